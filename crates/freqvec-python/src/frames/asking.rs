//! One question of some windows.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use freqvec_batch::Batch;
use pyo3::prelude::*;

use super::present::Present;
use crate::question::{Answers, NULL, Question, Statistic, refusal};

pub(super) struct Asking<'a> {
    pub(super) present: &'a Present<'a>,
    pub(super) question: &'a Question,
    pub(super) min_periods: usize,
    pub(super) cancelled: &'a AtomicBool,
}

impl Asking<'_> {
    /// One answer a window, even for those that have no result.
    pub(super) fn all(&self, windows: &[Range<u32>], threads: usize) -> PyResult<Answers> {
        self.within(0..self.present.ids.len(), windows, threads)
    }

    /// Writes a number or a null for each of some windows whose ends ascend.
    pub(super) fn block(&self, windows: &[Range<u32>], numbers: &mut [i64]) -> PyResult<()> {
        let hull = self.range(&windows[0]).start..self.range(&windows[windows.len() - 1]).end;
        numbers.copy_from_slice(&self.within(hull, windows, 1)?.numbers);
        self.write_nulls(windows, numbers);
        Ok(())
    }

    /// For each window that is missing, or has too few values.
    pub(super) fn write_nulls(&self, windows: &[Range<u32>], numbers: &mut [i64]) {
        for (number, window) in numbers.iter_mut().zip(windows) {
            if self.present.range(window).is_none_or(|range| range.len() < self.min_periods) {
                *number = NULL;
            }
        }
    }

    fn within(
        &self,
        hull: Range<usize>,
        windows: &[Range<u32>],
        threads: usize,
    ) -> PyResult<Answers> {
        let ranges = windows.iter().map(|window| self.range(window));
        if self.question.statistic == Statistic::Count {
            return Ok(Answers::of_numbers(ranges.map(|range| range.len() as i64)));
        }
        let in_hull = ranges.map(|range| range.start - hull.start..range.end - hull.start);
        let batch = Batch::new(&self.present.ids[hull.clone()], in_hull).map_err(refusal)?;
        self.question.ask(batch, threads, self.cancelled, |id| id)
    }

    #[inline]
    fn range(&self, window: &Range<u32>) -> Range<usize> {
        self.present.range(window).unwrap_or_default()
    }
}
