//! Upper bounds that let a query for the top colours skip most of the narrow columns.
//!
//! A few evenly spaced boundaries are *marks*. For two marks and each block of columns, this keeps
//! at least the largest count between them. A query takes the pair that covers its range, and reads
//! only the blocks whose bound is high enough.
//!
//! No answer depends on a bound being tight, or there at all. So a removal leaves them alone, they
//! are computed a few an edit, and the newest segments lie past the last mark, where appends are free.

use std::ops::Range;

use smallvec::SmallVec;

use super::{PrefixCounts, vec_bytes};
use crate::kernels::BLOCK;
use crate::meter::{Meter, Task};
use crate::steps;
use crate::tuning::Grid;
use crate::tuning::PAIRS_AN_EDIT;

#[derive(Clone, Debug)]
pub(crate) struct Peaks {
    grid: Grid,
    /// Ascending, from the first boundary. Empty while columns are few.
    marks: Vec<usize>,
    /// For each mark and each of the next `grid.reach`: a bound a block, if it has been computed.
    /// Blocks past its end have a bound of zero.
    bounds: Vec<Vec<Option<Vec<u8>>>>,
    /// Whether the marks suit the segments, and every pair has its bounds.
    is_settled: bool,
    /// The pair that removals last made it compute again, and the removals since.
    refreshed: usize,
    removals: usize,
    pub(super) meter: Meter,
}

impl Peaks {
    pub(super) fn new(grid: Grid) -> Self {
        Self {
            grid,
            marks: Vec::new(),
            bounds: Vec::new(),
            is_settled: false,
            refreshed: 0,
            removals: 0,
            meter: Meter::default(),
        }
    }

    /// Bounds on the counts in `span`, if they are known.
    pub(crate) fn covering(&self, span: Range<usize>) -> Option<&[u8]> {
        let left = self.marks.partition_point(|&mark| mark <= span.start).checked_sub(1)?;
        let beyond = self.marks[left + 1..].partition_point(|&mark| mark < span.end);
        self.bounds[left].get(beyond)?.as_deref()
    }

    /// Takes note that a column gained occurrences in `segments`.
    #[inline]
    pub(super) fn added(
        &mut self,
        counts: &PrefixCounts<u8>,
        column: usize,
        segments: Range<usize>,
    ) {
        if self.marks.last().is_some_and(|&last| segments.start < last) {
            self.raise(counts, column, segments);
        }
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
            self.added(counts, column, segment..segment + 1);
        }
    }

    /// Takes note of a removal. At this rate, each pays for reading a few blocks.
    pub(super) fn removed(&mut self, counts: &PrefixCounts<u8>) {
        self.removals += 1;
        if self.removals > counts.colours().len() / 1024 + 16 && !self.marks.is_empty() {
            let reach = self.grid.reach;
            self.removals = 0;
            self.refreshed = (self.refreshed + 1) % (self.marks.len() * reach);
            let left = self.refreshed / reach;
            let beyond = self.refreshed % reach;
            self.refresh(counts, left, beyond);
        }
    }

    /// A new segment goes to the left of a mark at its place, unless it is the last.
    pub(super) fn open(&mut self, segment: usize, is_last: bool) {
        for mark in &mut self.marks {
            if *mark >= segment && !is_last {
                *mark += 1;
            }
        }
        self.is_settled = false;
    }

    /// Takes note that `boundary` is gone. If it is the first, the segment after it was empty.
    pub(super) fn close(&mut self, boundary: usize) {
        if let Ok(at) = self.marks.binary_search(&boundary.max(1)) {
            self.remove_mark(if boundary == 0 { at - 1 } else { at });
        }
        for mark in &mut self.marks {
            if *mark > boundary {
                *mark -= 1;
            }
        }
        self.is_settled = false;
    }

    /// Moves a mark or computes a few pairs, if that is due. Returns whether it was.
    #[inline]
    pub(super) fn tend(&mut self, counts: &PrefixCounts<u8>, segments: usize) -> bool {
        // Bounds that are there already are kept down to half as many columns.
        let needed = self.grid.min_columns / if self.marks.is_empty() { 1 } else { 2 };
        if counts.colours().len() < needed {
            if !self.marks.is_empty() {
                *self = Self { meter: self.meter, ..Self::new(self.grid) };
            }
            return false;
        }
        if !self.is_settled {
            let has_worked = self.space_marks(segments) || self.fill_in(counts);
            self.is_settled = !has_worked;
        }
        !self.is_settled
    }

    pub(super) fn heap_size(&self) -> usize {
        let pairs = self.bounds.iter().flatten().flatten().map(vec_bytes);
        vec_bytes(&self.marks)
            + vec_bytes(&self.bounds)
            + self.bounds.iter().map(vec_bytes).chain(pairs).sum::<usize>()
    }

    pub(super) fn validate(&self, counts: &PrefixCounts<u8>) {
        assert!(
            self.marks.is_sorted_by(|a, b| a < b) && self.marks.first().is_none_or(|&at| at == 0)
        );
        for (left, pairs) in self.bounds.iter().enumerate() {
            for (beyond, bounds) in pairs.iter().enumerate() {
                let Some(bounds) = bounds else { continue };
                let exact = self.compute(counts, left, beyond).expect("both marks are there");
                let padded = bounds.iter().chain(std::iter::repeat(&0));
                assert!(padded.zip(&exact).all(|(bound, peak)| bound >= peak));
            }
        }
    }

    /// Adds or removes a mark, if any is out of place. Returns whether one was.
    fn space_marks(&mut self, segments: usize) -> bool {
        let step = (segments / self.grid.marks).max(1);
        let Some(&last) = self.marks.last() else {
            let marks = (0..segments).step_by(step).chain([segments]);
            for mark in marks {
                self.insert_mark(self.marks.len(), mark);
            }
            return true;
        };
        if last + step < segments {
            self.insert_mark(self.marks.len(), last + step);
        } else if let Some(at) = self.marks.windows(2).position(|two| two[1] - two[0] >= 2 * step) {
            self.insert_mark(at + 1, self.marks[at] + step);
        } else if let Some(at) =
            self.marks.windows(3).position(|three| three[2] - three[0] <= step + step / 3)
        {
            self.remove_mark(at + 1);
            // A stream wears the first gap down again and again, so the first mark never goes.
            // Its bounds would still count all that has expired.
            if at == 0 {
                self.bounds[0].fill(None);
            }
        } else {
            return false;
        }
        true
    }

    fn insert_mark(&mut self, at: usize, boundary: usize) {
        for (beyond, pairs) in self.bounds[..at].iter_mut().rev().take(self.grid.reach).enumerate()
        {
            pairs.pop();
            pairs.insert(beyond, None);
        }
        self.marks.insert(at, boundary);
        self.bounds.insert(at, vec![None; self.grid.reach]);
    }

    fn remove_mark(&mut self, at: usize) {
        for (beyond, pairs) in self.bounds[..at].iter_mut().rev().take(self.grid.reach).enumerate()
        {
            pairs.remove(beyond);
            pairs.push(None);
        }
        self.marks.remove(at);
        self.bounds.remove(at);
    }

    /// Computes a few pairs that lack bounds. Returns whether any did.
    fn fill_in(&mut self, counts: &PrefixCounts<u8>) -> bool {
        let mut computed = 0;
        for left in 0..self.marks.len() {
            for beyond in 0..self.grid.reach.min(self.marks.len() - left - 1) {
                if computed < PAIRS_AN_EDIT && self.bounds[left][beyond].is_none() {
                    self.refresh(counts, left, beyond);
                    computed += 1;
                }
            }
        }
        computed > 0
    }

    fn refresh(&mut self, counts: &PrefixCounts<u8>, left: usize, beyond: usize) {
        self.bounds[left][beyond] = self.compute(counts, left, beyond);
        self.meter.add(Task::CopyByte, counts.colours().len());
    }

    fn compute(&self, counts: &PrefixCounts<u8>, left: usize, beyond: usize) -> Option<Vec<u8>> {
        let right = *self.marks.get(left + 1 + beyond)?;
        Some(counts.largest_by_block(self.marks[left]..right))
    }

    /// Makes the bounds cover `column`, for the pairs of marks that overlap `segments`.
    fn raise(&mut self, counts: &PrefixCounts<u8>, column: usize, segments: Range<usize>) {
        let reach = self.grid.reach;
        let first_right = self.marks.partition_point(|&mark| mark <= segments.start);
        let first_left = first_right.saturating_sub(reach);
        let lefts = first_left..self.marks.partition_point(|&mark| mark < segments.end);
        let marks = self.marks[first_left..].iter().take(lefts.len() + reach);
        let prefixes: SmallVec<[u8; 128]> = marks.map(|&mark| counts.row(mark)[column]).collect();
        self.meter.add(Task::Peak, lefts.len() * reach / 2);

        for (at, pairs) in self.bounds[lefts].iter_mut().enumerate() {
            steps::add(reach);
            let skipped = first_right.saturating_sub(first_left + at + 1);
            for (bounds, prefix) in pairs[skipped..].iter_mut().zip(&prefixes[at + 1 + skipped..]) {
                let count = prefix.wrapping_sub(prefixes[at]);
                if count > 0
                    && let Some(bounds) = bounds
                {
                    raise_block(bounds, column / BLOCK, count);
                }
            }
        }
    }
}

fn raise_block(bounds: &mut Vec<u8>, block: usize, count: u8) {
    if bounds.len() <= block {
        bounds.reserve_exact(block + 1 - bounds.len());
        bounds.resize(block + 1, 0);
    }
    bounds[block] = bounds[block].max(count);
}
