//! What the tables say of one colour, whatever its class, in whole segments.

use std::ops::Range;

use crate::{Colour, Engine};

impl Engine {
    /// The occurrences of `colour` from the first of `boundaries` to each.
    #[inline]
    pub(super) fn prefixes<const N: usize>(
        &self,
        colour: Colour,
        boundaries: [usize; N],
    ) -> [usize; N] {
        let (palette, record) = (&self.tables.palette, self.tables.palette.record(colour));
        if let Some(column) = record.column() {
            return boundaries.map(|at| self.tables.heavy.count_in(column, &(boundaries[0]..at)));
        }
        let before = boundaries.map(|at| palette.count_before(record, at, self.slots.layout()));
        before.map(|count| count - before[0])
    }

    #[inline]
    pub(super) fn count_in(&self, colour: Colour, span: &Range<usize>) -> usize {
        self.prefixes(colour, [span.start, span.end])[1]
    }

    /// The segment of a light colour's `nth` last occurrence before `boundary`, counting from 1.
    #[inline]
    pub(super) fn nth_last(&self, colour: Colour, boundary: usize, nth: usize) -> Option<usize> {
        let (palette, layout, record) =
            (&self.tables.palette, self.slots.layout(), self.tables.palette.record(colour));
        palette.home(
            record,
            palette.count_before(record, boundary, layout).checked_sub(nth)?,
            layout,
        )
    }

    /// The segment of a light colour's `nth` occurrence from `boundary` on, counting from 0.
    #[inline]
    pub(super) fn nth_next(&self, colour: Colour, boundary: usize, nth: usize) -> Option<usize> {
        let (palette, layout, record) =
            (&self.tables.palette, self.slots.layout(), self.tables.palette.record(colour));
        palette.home(record, palette.count_before(record, boundary, layout) + nth, layout)
    }

    /// The first segment, from index `from` on, in which `colour` occurs.
    pub(crate) fn next_segment(&self, colour: Colour, from: usize) -> Option<usize> {
        let Some(column) = self.tables.palette.record(colour).column() else {
            return self.nth_next(colour, from, 0);
        };
        let has_occurred = |segment| self.tables.heavy.count_in(column, &(from..segment + 1)) > 0;
        gallop(from..self.slots.layout().segments(), has_occurred)
    }

    /// The last segment before `boundary` in which `colour` occurs.
    pub(super) fn previous_segment(&self, colour: Colour, boundary: usize) -> Option<usize> {
        let Some(column) = self.tables.palette.record(colour).column() else {
            return self.nth_last(colour, boundary, 1);
        };
        let has_occurred =
            |back| self.tables.heavy.count_in(column, &(boundary - back..boundary)) > 0;
        gallop(1..boundary + 1, has_occurred).map(|back| boundary - back)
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
