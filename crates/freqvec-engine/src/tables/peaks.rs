//! Upper bounds that let a mode query skip most of the narrow columns.
//!
//! A few boundaries are *marks*. For each pair of marks and each block of columns, this keeps at
//! least the largest count between them. A query takes the pair that covers its range, and reads
//! only the blocks whose bound is high enough to matter.
//!
//! No answer depends on a bound being tight, or there at all. So a removal leaves them alone, and
//! pairs are recomputed in rotation, a few an edit.

use std::ops::Range;

use smallvec::SmallVec;

use super::{PrefixCounts, vec_bytes};
use crate::config::Tuning;
use crate::kernels::{self, BLOCK};
use crate::steps;

/// The most pairs that one edit recomputes.
const PAIRS_AN_EDIT: usize = 4;

#[derive(Clone, Debug, Default)]
pub(crate) struct Peaks {
    /// Ascending, from the first boundary to the last. Empty while columns are few.
    marks: Vec<usize>,
    /// At `left * marks.len() + right`: a bound a block, or nothing if not yet computed.
    bounds: Vec<Vec<u8>>,
    /// The next pair to recompute, and how many are due.
    next: usize,
    due: usize,
    /// Since the last pair fell due.
    removals: usize,
}

impl Peaks {
    /// Bounds on the counts in `span`, if they are known for all `columns`.
    pub(crate) fn covering(&self, span: Range<usize>, columns: usize) -> Option<&[u8]> {
        let left = self.marks.partition_point(|&mark| mark <= span.start).checked_sub(1)?;
        let right = self.marks.partition_point(|&mark| mark < span.end);
        self.bounds[left * self.marks.len() + right].get(..columns.div_ceil(BLOCK))
    }

    /// Takes note that a column gained an occurrence in `segment`.
    pub(super) fn added(&mut self, counts: &PrefixCounts<u8>, column: usize, segment: usize) {
        let after = self.marks.partition_point(|&mark| mark <= segment);
        self.raise(counts, column, 0..after, after);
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

    /// Takes note of a removal. Paying for a pair at this rate takes a few steps each.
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
    }

    pub(super) fn close(&mut self, segment: usize) {
        self.marks.iter_mut().for_each(|mark| *mark -= usize::from(*mark > segment));
    }

    /// Starts afresh if the marks no longer suit, and recomputes a few pairs if any are due.
    /// Returns whether more are.
    pub(super) fn tend(
        &mut self,
        counts: &PrefixCounts<u8>,
        segments: usize,
        tuning: Tuning,
    ) -> bool {
        let (columns, stretches) = (counts.colours().len(), tuning.peak_stretches);
        let is_worthwhile = columns >= tuning.peak_columns;
        if self.marks.is_empty() && !is_worthwhile || columns < tuning.peak_columns / 2 {
            *self = Self::default();
            return false;
        }
        let widest = self
            .marks
            .iter()
            .zip(self.marks.iter().skip(1))
            .map(|(left, right)| right - left)
            .max();
        if widest.is_none_or(|widest| widest > 2 * segments / stretches + 1) {
            self.marks = (0..=stretches).map(|mark| mark * segments / stretches).collect();
            self.bounds = vec![Vec::new(); self.marks.len().pow(2)];
            self.due = stretches * (stretches + 1) / 2;
        }
        for _ in 0..self.due.min(PAIRS_AN_EDIT) {
            self.recompute_next(counts);
            self.due -= 1;
        }
        self.due > 0
    }

    pub(super) fn heap_size(&self) -> usize {
        vec_bytes(&self.marks)
            + vec_bytes(&self.bounds)
            + self.bounds.iter().map(vec_bytes).sum::<usize>()
    }

    pub(super) fn validate(&self, counts: &PrefixCounts<u8>) {
        for (pair, bounds) in
            self.bounds.iter().enumerate().filter(|(_, bounds)| !bounds.is_empty())
        {
            let exact = self.compute(counts, pair);
            assert!(
                bounds.len() == exact.len()
                    && bounds.iter().zip(&exact).all(|(bound, peak)| bound >= peak)
            );
        }
    }

    fn recompute_next(&mut self, counts: &PrefixCounts<u8>) {
        let marks = self.marks.len();
        let pairs = (self.next + 1..marks * marks).chain(0..marks);
        self.next = pairs.into_iter().find(|pair| pair / marks < pair % marks).expect("two marks");
        self.bounds[self.next] = self.compute(counts, self.next);
    }

    fn compute(&self, counts: &PrefixCounts<u8>, pair: usize) -> Vec<u8> {
        let (left, right) = (pair / self.marks.len(), pair % self.marks.len());
        kernels::block_peaks(counts.row(self.marks[left]), counts.row(self.marks[right]))
    }

    /// Makes the bounds cover `column`, for the pairs from one of `lefts` to a mark from `right` on.
    fn raise(
        &mut self,
        counts: &PrefixCounts<u8>,
        column: usize,
        lefts: Range<usize>,
        right: usize,
    ) {
        let prefixes: SmallVec<[u8; 64]> =
            self.marks.iter().map(|&mark| counts.row(mark)[column]).collect();
        for left in lefts {
            let rights = right.max(left + 1)..prefixes.len();
            steps::add(rights.len());
            let pairs = self.bounds[left * prefixes.len()..][rights.clone()].iter_mut();
            for (bounds, prefix) in pairs.zip(&prefixes[rights]) {
                if let Some(bound) = bounds.get_mut(column / BLOCK) {
                    *bound = (*bound).max(prefix.wrapping_sub(prefixes[left]));
                }
            }
        }
    }
}
