//! What the tables say of one colour, whatever its class, in whole segments.

use std::ops::Range;

use freqvec_segments::SegmentId;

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
        let mut prefixes = boundaries;
        match self.tables.palette.class(colour).column() {
            Some(column) => {
                prefixes.iter_mut().for_each(|at| *at = self.tables.heavy.prefix(column, *at));
            }
            _ => {
                let list = self.tables.palette.occurrences(colour);
                prefixes.iter_mut().for_each(|at| *at = self.count_before(list, *at));
            }
        }
        prefixes
    }

    /// The occurrences of `colour` in `span` if it is light, or else 0.
    #[inline(always)]
    pub(super) fn light_count(&self, colour: Colour, span: &Range<usize>) -> usize {
        let layout = self.slots.layout();
        let is_inside = |id| layout.index(id).wrapping_sub(span.start) < span.len();
        if let Class::Rare(len, ids) = self.tables.palette.class(colour) {
            // Reading every entry spares a branch on the length, which would be a coin toss.
            return (0..).zip(ids).map(|(nth, id)| usize::from((nth < len) & is_inside(id))).sum();
        }
        match self.tables.palette.occurrences(colour) {
            list if list.len() <= self.config.tuning.short_list => {
                list.iter().filter(|&&id| is_inside(id)).count()
            }
            list => self.count_before(list, span.end) - self.count_before(list, span.start),
        }
    }

    /// The segment of a light colour's `nth` last occurrence before `boundary`, counting from 1.
    #[inline]
    pub(super) fn nth_last(&self, colour: Colour, boundary: usize, nth: usize) -> Option<usize> {
        let list = self.tables.palette.occurrences(colour);
        if list.len() < nth {
            return None;
        }
        let index = self.count_before(list, boundary).checked_sub(nth)?;
        Some(self.slots.layout().index(list[index]))
    }

    /// The first segment, from index `from` on, in which `colour` occurs.
    pub(crate) fn next_segment(&self, colour: Colour, from: usize) -> Option<usize> {
        let layout = self.slots.layout();
        let Some(column) = self.tables.palette.class(colour).column() else {
            let list = self.tables.palette.occurrences(colour);
            return list.get(self.count_before(list, from)).map(|&id| layout.index(id));
        };
        let before = self.tables.heavy.prefix(column, from);
        gallop(from..layout.segments(), |segment| {
            self.tables.heavy.prefix(column, segment + 1) > before
        })
    }

    #[inline]
    fn count_before(&self, list: &[SegmentId], boundary: usize) -> usize {
        list.partition_point(|&id| self.slots.layout().index(id) < boundary)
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
