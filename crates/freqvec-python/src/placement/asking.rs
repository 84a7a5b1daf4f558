//! One question of some windows.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, MutexGuard, PoisonError};

use freqvec_batch::Batch;
use pyo3::prelude::*;

use super::present::Present;
use super::row_order::gather;
use super::windows::{Fixed, NO_WINDOW, Windows};
use super::{Order, blocks};
use crate::question::{Block, List, Measure, Question, Single, Wanted, refusal};
use crate::results::{Count, Places, Results, collect, with_room};
use crate::weights::Weights;

#[derive(Clone, Copy)]
pub(super) struct Asking<'a> {
    /// By row, and below `bound` unless they are missing.
    pub(super) ids: &'a [u32],
    pub(super) bound: usize,
    /// By row.
    pub(super) weights: Option<&'a Weights<'a>>,
    /// The row at each place, unless each is at its own.
    pub(super) rows: Option<&'a [u32]>,
    pub(super) windows: &'a Windows,
    pub(super) order: &'a Order,
    pub(super) question: &'a Question,
    /// By result.
    pub(super) wanted: Wanted<'a>,
    pub(super) min_periods: usize,
    pub(super) threads: usize,
    pub(super) cancelled: &'a AtomicBool,
}

impl Asking<'_> {
    /// In the caller's order, with a null for each window that is missing or has too few values.
    pub(super) fn results(self) -> PyResult<Results> {
        let measure = match self.question.measure {
            Measure::List(measure) => return self.lists(measure),
            Measure::Single(measure) => measure,
        };
        let Order::Picked(picks) = self.order else { return self.singles(measure) };
        if let Wanted::One(_) = self.wanted {
            return self.singles(measure)?.picked(picks);
        }
        // Results that share a window may each want another id counted.
        let ranges = self.windows.ranges(0..self.windows.len())?;
        let range_of = |&pick: &i32| ranges.get(pick as usize).cloned().unwrap_or(NO_WINDOW);
        let windows = Windows::Listed(collect(picks.iter().map(range_of))?);
        Asking { windows: &windows, order: &Order::InTurn, ..self }.singles(measure)
    }

    fn singles(&self, measure: Single) -> PyResult<Results> {
        let count = self.windows.len();
        let mut results = Results::with_room(self.question, self.len())?;
        if let Order::AtRows = self.order {
            results.pad(self.ids.len());
        }
        let results = Mutex::new(results);
        let longest = self.windows.longest_rolling();
        match longest.and_then(|longest| blocks::block_len(count, longest, self.bound)) {
            Some(len) => blocks::in_blocks(count, len, self.threads, |windows| {
                Asking { threads: 1, ..*self }.block(measure, windows, &results)
            })?,
            None if count > 0 => self.block(measure, 0..count, &results)?,
            None => {}
        }
        Ok(results.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// The results that are written by window.
    fn len(&self) -> usize {
        if let Order::AtRows = self.order { self.ids.len() } else { self.windows.len() }
    }

    fn block(
        &self,
        measure: Single,
        windows: Range<usize>,
        results: &Mutex<Results>,
    ) -> PyResult<()> {
        if let Windows::Fixed(fixed) = self.windows
            && self.try_without_ranges(measure, fixed, windows.clone(), results)?
        {
            return Ok(());
        }
        let ranges = self.windows.ranges(windows.clone())?;
        let present = match self.windows {
            Windows::Listed(_) => self.present(0..self.rows.map_or(self.ids.len(), <[_]>::len)),
            _ => self.present(ranges[0].start as usize..ranges[ranges.len() - 1].end as usize),
        };
        let squeezed = ranges.iter().map(|window| present.range(window).unwrap_or_default());
        let batch = Batch::new(&present.ids, squeezed).map_err(refusal)?;
        self.answer(measure, batch, &present, windows.clone(), results)?;
        let mut results = lock(results);
        for (at, window) in windows.zip(&*ranges) {
            if self.range_if_answered(&present, window).is_none() {
                results.set_null(self.result_of(at));
            }
        }
        Ok(())
    }

    /// Answers windows that lie in one group and hold no missing value. Says whether they do.
    fn try_without_ranges(
        &self,
        measure: Single,
        fixed: &Fixed,
        places: Range<usize>,
        results: &Mutex<Results>,
    ) -> PyResult<bool> {
        let group = fixed.group_of(places.start);
        if places.end > group.end {
            return Ok(false);
        }
        let start = fixed.window(places.start, &group).start;
        let present = self.present(start..fixed.window(places.end - 1, &group).end.max(places.end));
        if !present.is_whole() {
            return Ok(false);
        }
        let within = places.start - start..places.end - start;
        let batch =
            freqvec_batch::internal::rolling(&present.ids, within, fixed.behind, fixed.ahead);
        self.answer(measure, batch.map_err(refusal)?, &present, places.clone(), results)?;

        // Windows grow, stay and shrink, so the short ones are at the two ends.
        let is_short = |at: &usize| fixed.window(*at, &group).len() < self.min_periods;
        let first = places.clone().take_while(is_short);
        let mut results = lock(results);
        for at in first.chain(places.rev().take_while(is_short)) {
            results.set_null(self.result_of(at));
        }
        Ok(true)
    }

    fn answer(
        &self,
        measure: Single,
        batch: Batch<'_>,
        present: &Present<'_>,
        windows: Range<usize>,
        results: &Mutex<Results>,
    ) -> PyResult<()> {
        let rows = self.rows.filter(|_| matches!(self.order, Order::AtRows));
        let gathered;
        let wanted = match self.wanted {
            Wanted::Each(ids) => {
                gathered = gather_some(ids, rows, windows.clone());
                Wanted::Each(&gathered)
            }
            one => one,
        };
        let mut next = windows.start;
        let batch = batch.threads(self.threads).cancel_on(self.cancelled);
        let sink = |block: Block<'_>| {
            let places = rows.map_or(Places::From(next), |rows| Places::At(&rows[next..]));
            next += lock(results).write(places, block);
        };
        let question = self.question;
        let outcome = match &present.weights {
            None => question.singles(measure, batch, wanted, sink),
            Some(Weights::Integers(weights)) => {
                question.weighted_singles(measure, batch, weights, wanted, sink)
            }
            Some(Weights::Floats(weights)) => {
                question.weighted_singles(measure, batch, weights, wanted, sink)
            }
        };
        outcome.map_err(refusal)
    }

    /// A window whose result is null is not asked about, since its list may be very long.
    fn lists(&self, measure: List) -> PyResult<Results> {
        let present = self.present(0..self.rows.map_or(self.ids.len(), <[_]>::len));
        let ranges = self.windows.ranges(0..self.windows.len())?;
        let mut list_of = with_room(self.len())?;
        list_of.resize(self.len(), -1);
        let mut asked = 0;
        let answered = ranges.iter().enumerate().filter_map(|(at, window)| {
            let range = self.range_if_answered(&present, window)?;
            list_of[self.result_of(at)] = asked;
            asked += 1;
            Some(range)
        });
        let batch = Batch::new(&present.ids, answered).map_err(refusal)?;
        let batch = batch.threads(self.threads).cancel_on(self.cancelled);
        let question = self.question;
        match &present.weights {
            None => {
                let lists = question.lists(measure, batch).map_err(refusal)?;
                self.picked_lists(&list_of, |at| lists.get(at))
            }
            Some(Weights::Integers(weights)) => {
                let lists = question.weighted_lists(measure, batch, weights).map_err(refusal)?;
                self.picked_lists(&list_of, |at| lists.get(at))
            }
            Some(Weights::Floats(weights)) => {
                let lists = question.weighted_lists(measure, batch, weights).map_err(refusal)?;
                self.picked_lists(&list_of, |at| lists.get(at))
            }
        }
    }

    /// `list_of` has what `get` takes for each window, or a negative number for a null.
    fn picked_lists<C: Count, L: ExactSizeIterator<Item = (u32, C)>>(
        &self,
        list_of: &[i32],
        get: impl Fn(usize) -> Option<L>,
    ) -> PyResult<Results> {
        let list = |at: &i32| get(usize::try_from(*at).ok()?);
        match self.order {
            Order::Picked(picks) => {
                let picked = picks.iter().map(|&pick| list(list_of.get(pick as usize)?));
                Results::of_lists(self.question, picked)
            }
            Order::InTurn | Order::AtRows => {
                Results::of_lists(self.question, list_of.iter().map(list))
            }
        }
    }

    fn present(&self, places: Range<usize>) -> Present<'_> {
        let weights = self.weights.map(|weights| match weights {
            Weights::Integers(all) => {
                Weights::Integers(gather_some(all, self.rows, places.clone()))
            }
            Weights::Floats(all) => Weights::Floats(gather_some(all, self.rows, places.clone())),
        });
        Present::new(gather_some(self.ids, self.rows, places.clone()), weights, places.start)
    }

    #[inline]
    fn range_if_answered(
        &self,
        present: &Present<'_>,
        window: &Range<u32>,
    ) -> Option<Range<usize>> {
        let range = present.range(window)?;
        (range.len() + present.weightless(window) >= self.min_periods).then_some(range)
    }

    fn result_of(&self, window: usize) -> usize {
        match (self.order, self.rows) {
            (Order::AtRows, Some(rows)) => rows[window] as usize,
            _ => window,
        }
    }
}

/// A column's entries at some places.
fn gather_some<'c, T: Copy>(
    column: &'c [T],
    rows: Option<&[u32]>,
    places: Range<usize>,
) -> Cow<'c, [T]> {
    match rows {
        Some(rows) => gather(column, Some(&rows[places])),
        None => column[places].into(),
    }
}

fn lock(results: &Mutex<Results>) -> MutexGuard<'_, Results> {
    results.lock().unwrap_or_else(PoisonError::into_inner)
}
