//! What the tables say of one colour, whatever its class, in whole segments.

use std::ops::Range;

use crate::tables::Class;
use crate::{Colour, Engine};

impl Engine {
    /// The occurrences of `colour` before each of `boundaries`.
    #[inline]
    pub(super) fn prefixes<const N: usize>(
        &self,
        colour: Colour,
        boundaries: [usize; N],
    ) -> [usize; N] {
        match self.tables.palette.class(colour) {
            Class::Heavy(column) => {
                boundaries.map(|boundary| self.tables.heavy.prefix(column, boundary))
            }
            _ => boundaries.map(|boundary| self.light_prefix(colour, boundary)),
        }
    }

    /// The occurrences of `colour` in `span` if it is light, or else 0.
    #[inline]
    pub(super) fn light_count(&self, colour: Colour, span: &Range<usize>) -> usize {
        self.light_prefix(colour, span.end) - self.light_prefix(colour, span.start)
    }

    /// The segment of a light colour's `nth` last occurrence before `boundary`, counting from 1.
    #[inline]
    pub(super) fn nth_last(&self, colour: Colour, boundary: usize, nth: usize) -> Option<usize> {
        let list = self.tables.palette.occurrences(colour);
        if list.len() < nth {
            return None;
        }
        let index = self.light_prefix(colour, boundary).checked_sub(nth)?;
        Some(self.slots.layout().index(list[index]))
    }

    /// The first segment, from index `from` on, in which `colour` occurs.
    pub(crate) fn next_segment(&self, colour: Colour, from: usize) -> Option<usize> {
        let layout = self.slots.layout();
        let Class::Heavy(column) = self.tables.palette.class(colour) else {
            let next = self.tables.palette.occurrences(colour).get(self.light_prefix(colour, from));
            return next.map(|&id| layout.index(id));
        };
        let before = self.tables.heavy.prefix(column, from);
        gallop(from..layout.segments(), |segment| {
            self.tables.heavy.prefix(column, segment + 1) > before
        })
    }

    /// The colours of `segment`, for a search that will read their occurrence lists.
    pub(super) fn scan(&self, segment: usize) -> impl Iterator<Item = Colour> {
        const BATCH: usize = 128;
        let colours = self.colours_in(segment);
        (0..colours.len()).map(move |offset| {
            if offset % BATCH == 0 {
                self.tables.palette.prefetch(&colours[offset..colours.len().min(offset + BATCH)]);
            }
            colours[offset]
        })
    }

    #[inline]
    fn light_prefix(&self, colour: Colour, boundary: usize) -> usize {
        let layout = self.slots.layout();
        self.tables.palette.occurrences(colour).partition_point(|&id| layout.index(id) < boundary)
    }
}

/// The first of `range` that is `reached`, given that all after it are. Early ones are found soonest.
pub(super) fn gallop(range: Range<usize>, reached: impl Fn(usize) -> bool) -> Option<usize> {
    let (mut low, mut high, mut stride) = (range.start, range.end, 1);
    while low < high {
        let probe = low + (stride - 1).min((high - low) / 2);
        if reached(probe) {
            high = probe;
        } else {
            (low, stride) = (probe + 1, stride * 2);
        }
    }
    (low < range.end).then_some(low)
}
