//! What the tables say of one colour, whatever its class, in whole segments.

use std::ops::Range;

use crate::colour::Colour;
use crate::gallop::gallop;
use crate::kernels::Count;
use crate::long::Long;
use crate::tables::PrefixCounts;

impl Long {
    /// The occurrences of `colour` from the first of `boundaries` to each.
    #[inline]
    pub(super) fn prefixes<const N: usize>(
        &self,
        colour: Colour,
        boundaries: [usize; N],
    ) -> [usize; N] {
        let palette = &self.tables.palette;
        let record = palette.record(colour);
        if let Some(column) = record.column() {
            return boundaries.map(|at| self.tables.heavy.count_in(column, &(boundaries[0]..at)));
        }
        let before = boundaries.map(|at| palette.count_before(record, at, self.slots.layout()));
        before.map(|count| count - before[0])
    }

    #[inline]
    pub(crate) fn count_in(&self, colour: Colour, span: &Range<usize>) -> usize {
        self.prefixes(colour, [span.start, span.end])[1]
    }

    /// The segment of a light colour's `nth` last occurrence before `boundary`, counting from 1.
    pub(super) fn nth_last(&self, colour: Colour, boundary: usize, nth: usize) -> Option<usize> {
        self.home_near(colour, boundary, |before| before.checked_sub(nth))
    }

    /// The segment of a light colour's `nth` occurrence from `boundary` on, counting from 0.
    pub(super) fn nth_next(&self, colour: Colour, boundary: usize, nth: usize) -> Option<usize> {
        self.home_near(colour, boundary, |before| Some(before + nth))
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
    pub(crate) fn previous_segment(&self, colour: Colour, boundary: usize) -> Option<usize> {
        let Some(column) = self.tables.palette.record(colour).column() else {
            return self.nth_last(colour, boundary, 1);
        };
        let has_occurred =
            |back| self.tables.heavy.count_in(column, &(boundary - back..boundary)) > 0;
        gallop(1..boundary + 1, has_occurred).map(|back| boundary - back)
    }

    /// The first of `segments` in which a chosen column occurs, or else their end.
    ///
    /// `first_chosen` takes a column, and two rows from there on. It gives the distance to the first
    /// chosen column in which they differ. Each either lowers the answer or is passed over, so this is
    /// one pass.
    pub(super) fn first_segment_with<C: Count>(
        &self,
        columns: &PrefixCounts<C>,
        segments: Range<usize>,
        mut first_chosen: impl FnMut(usize, [&[C]; 2]) -> Option<usize>,
    ) -> usize {
        let mut earliest = segments.end;
        let mut next = 0;
        while earliest > segments.start {
            let rows = [segments.start, earliest].map(|boundary| &columns.row(boundary)[next..]);
            let Some(skipped) = first_chosen(next, rows) else { break };
            let colour = columns.colours()[next + skipped];
            earliest = self.next_segment(colour, segments.start).expect("its rows differ");
            next += skipped + 1;
        }
        earliest
    }

    /// The segment of the occurrence that `pick` chooses, given how many lie before `boundary`.
    #[inline]
    fn home_near(
        &self,
        colour: Colour,
        boundary: usize,
        pick: impl FnOnce(usize) -> Option<usize>,
    ) -> Option<usize> {
        let palette = &self.tables.palette;
        let layout = self.slots.layout();
        let record = palette.record(colour);
        palette.home(record, pick(palette.count_before(record, boundary, layout))?, layout)
    }
}
