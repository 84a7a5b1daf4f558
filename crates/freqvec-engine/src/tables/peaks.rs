//! Upper bounds that let a mode query skip most of the narrow columns.
//!
//! A few boundaries are *marks*, and the segments between two neighbours a *stretch*. For each run
//! of stretches and each block of columns, this keeps at least the largest count there. A query
//! takes the run that covers its range, and reads only the blocks whose bound is high enough.
//!
//! No answer depends on a bound being tight, or there at all. So a removal leaves them alone, and
//! runs are recomputed in rotation, a few an edit.

use std::ops::Range;

use smallvec::SmallVec;

use super::{PrefixCounts, vec_bytes};
use crate::config::Grid;
use crate::kernels::{self, BLOCK};
use crate::steps;

/// The most runs that one edit recomputes.
const RUNS_AN_EDIT: usize = 3;

#[derive(Clone, Debug)]
pub(crate) struct Peaks {
    grid: Grid,
    /// Ascending, from the first boundary to the last. Empty while columns are few.
    marks: Vec<usize>,
    /// At `first stretch * grid.longest_run + length - 1`: a bound a block, or nothing if it is not
    /// yet computed or would pass the last mark.
    bounds: Vec<Vec<u8>>,
    /// The run last recomputed, and how many more are due.
    last: usize,
    due: usize,
    /// Since a run last fell due.
    removals: usize,
    /// The segments in the longest stretch.
    widest: usize,
}

impl Peaks {
    pub(super) fn new(grid: Grid) -> Self {
        Self {
            grid,
            marks: Vec::new(),
            bounds: Vec::new(),
            last: 0,
            due: 0,
            removals: 0,
            widest: 0,
        }
    }

    /// Bounds on the counts in `span`, if they are known for all `columns`.
    pub(crate) fn covering(&self, span: Range<usize>, columns: usize) -> Option<&[u8]> {
        let left = self.marks.partition_point(|&mark| mark <= span.start).checked_sub(1)?;
        let beyond = self.marks[left + 1..]
            .iter()
            .take(self.grid.longest_run)
            .position(|&mark| mark >= span.end)?;
        self.bounds[left * self.grid.longest_run + beyond].get(..columns.div_ceil(BLOCK))
    }

    /// Takes note that a column gained an occurrence in `segment`.
    pub(super) fn added(&mut self, counts: &PrefixCounts<u8>, column: usize, segment: usize) {
        let after = self.marks.partition_point(|&mark| mark <= segment);
        self.raise(counts, column, after.saturating_sub(self.grid.longest_run)..after, after);
    }

    /// Takes note that an occurrence in a column crossed `boundary` into `segment`.
    pub(super) fn crossed(
        &mut self,
        counts: &PrefixCounts<u8>,
        column: usize,
        boundary: usize,
        segment: usize,
    ) {
        if self.marks.binary_search(&boundary).is_ok() {
            self.added(counts, column, segment);
        }
    }

    /// Takes note of a removal. At this rate, each pays for reading a few blocks.
    pub(super) fn removed(&mut self, counts: &PrefixCounts<u8>) {
        self.removals += 1;
        if self.removals > counts.colours().len() / 1024 + 16 {
            (self.removals, self.due) = (0, self.due + 1);
        }
    }

    /// Takes note that `column` is new, gone, or has another colour.
    pub(super) fn replaced(&mut self, counts: &PrefixCounts<u8>, column: usize) {
        let columns = counts.colours().len();
        if columns % BLOCK < 2 {
            let known = self.bounds.iter_mut().filter(|bounds| !bounds.is_empty());
            known.for_each(|bounds| bounds.resize(columns.div_ceil(BLOCK), 0));
        }
        if column < columns {
            self.raise(counts, column, 0..self.marks.len(), 0);
        }
    }

    /// A new segment joins the stretch on its left.
    pub(super) fn open(&mut self, segment: usize) {
        self.marks.iter_mut().for_each(|mark| *mark += usize::from(*mark >= segment));
        self.measure();
    }

    pub(super) fn close(&mut self, segment: usize) {
        self.marks.iter_mut().for_each(|mark| *mark -= usize::from(*mark > segment));
        self.measure();
    }

    /// Starts afresh if the marks no longer suit, and recomputes a few runs if any are due.
    /// Returns whether more are.
    pub(super) fn tend(&mut self, counts: &PrefixCounts<u8>, segments: usize) -> bool {
        let Grid { stretches, longest_run, min_columns } = self.grid;
        let needed = if self.marks.is_empty() { min_columns } else { min_columns / 2 };
        if counts.colours().len() < needed {
            *self = Self::new(self.grid);
            return false;
        }
        if self.marks.is_empty() || self.widest > 2 * segments / stretches + 2 {
            self.marks = (0..=stretches).map(|mark| mark * segments / stretches).collect();
            self.bounds = vec![Vec::new(); stretches * longest_run];
            self.due = self.bounds.len();
            self.measure();
        }
        for _ in 0..self.due.min(RUNS_AN_EDIT) {
            (self.last, self.due) = ((self.last + 1) % self.bounds.len(), self.due - 1);
            self.bounds[self.last] = self.compute(counts, self.last);
        }
        self.due > 0
    }

    pub(super) fn heap_size(&self) -> usize {
        vec_bytes(&self.marks)
            + vec_bytes(&self.bounds)
            + self.bounds.iter().map(vec_bytes).sum::<usize>()
    }

    pub(super) fn validate(&self, counts: &PrefixCounts<u8>) {
        let known = self.bounds.iter().enumerate().filter(|(_, bounds)| !bounds.is_empty());
        for (run, bounds) in known {
            let exact = self.compute(counts, run);
            assert_eq!(bounds.len(), exact.len());
            assert!(bounds.iter().zip(&exact).all(|(bound, peak)| bound >= peak));
        }
    }

    fn measure(&mut self) {
        self.widest = self.marks.windows(2).map(|pair| pair[1] - pair[0]).fold(0, usize::max);
    }

    fn compute(&self, counts: &PrefixCounts<u8>, run: usize) -> Vec<u8> {
        let left = run / self.grid.longest_run;
        let right = self.marks.get(left + 1 + run % self.grid.longest_run);
        right.map_or_else(Vec::new, |&right| {
            kernels::block_peaks(counts.row(self.marks[left]), counts.row(right))
        })
    }

    /// Makes the bounds cover `column`, for the runs from one of `lefts` to a mark from `right` on.
    fn raise(
        &mut self,
        counts: &PrefixCounts<u8>,
        column: usize,
        lefts: Range<usize>,
        right: usize,
    ) {
        let longest = self.grid.longest_run;
        let mut prefixes = SmallVec::<[u8; 128]>::from_elem(0, self.marks.len());
        for (prefix, &mark) in
            prefixes.iter_mut().zip(&self.marks).take(lefts.end + longest).skip(lefts.start)
        {
            *prefix = counts.row(mark)[column];
        }
        for (left, runs) in
            self.bounds.chunks_mut(longest).enumerate().take(lefts.end).skip(lefts.start)
        {
            let (base, first) = (prefixes[left], right.max(left + 1));
            steps::add(longest);
            for (bounds, prefix) in runs[first - left - 1..].iter_mut().zip(&prefixes[first..]) {
                if let Some(bound) = bounds.get_mut(column / BLOCK) {
                    *bound = (*bound).max(prefix.wrapping_sub(base));
                }
            }
        }
    }
}
