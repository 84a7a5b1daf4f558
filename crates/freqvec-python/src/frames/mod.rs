//! Which rows each window holds, whatever their values.

mod asking;
mod blocks;
mod bounded;
mod layout;
mod present;
mod rolling;

use std::ops::Range;

use asking::Asking;
use bounded::{Bounded, Ends, Ruler};
use freqvec_batch::MAX_ENTRIES;
use layout::{Groups, Layout, gather};
use numpy::PyReadonlyArray1;
use present::Present;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rolling::Reach;

use crate::interrupt::interruptible;
use crate::keys::{Key, KeyColumn};
use crate::question::{AnswerArrays, Answers, NULL, Question};

/// Windows that hold more rows than this in all, or are cut from more, may take a user's patience.
const LONG: u64 = 1 << 22;

/// The group of each row, and how many groups there are.
type GroupColumn<'py> = (PyReadonlyArray1<'py, i32>, usize);

/// Each row's tick and whether it is missing, and the scale and offset that make a tick a key.
type TickColumn<'py> = (PyReadonlyArray1<'py, i64>, PyReadonlyArray1<'py, bool>, Key, Key);

/// A bound for each window, and whether a key equal to it lies before the cut.
type BoundColumn<'py> = (KeyColumn<'py>, bool);

#[pyclass(frozen, module = "freqvec._native")]
pub(crate) struct Frames {
    /// The row at each place, unless each is at its own.
    rows: Option<Vec<u32>>,
    /// As ranges of places.
    windows: Vec<Range<u32>>,
    /// The window of each result, or a negative number for a null, unless each has one in turn.
    window_of: Option<Vec<i32>>,
    is_long: bool,
    /// The length of the longest window, if both ends of the windows ascend.
    longest_rolling: Option<usize>,
}

#[pymethods]
impl Frames {
    /// One for each of `len` rows.
    #[staticmethod]
    fn rolling(
        py: Python<'_>,
        len: usize,
        ticks: Option<PyReadonlyArray1<'_, i64>>,
        by: Option<GroupColumn<'_>>,
        reach: Reach,
    ) -> PyResult<Self> {
        let ticks = ticks.as_ref().map(PyReadonlyArray1::as_slice).transpose()?;
        let by = by.as_ref().map(groups).transpose()?;
        py.detach(|| {
            let layout = Layout::by_group(len, by);
            let windows = rolling::windows(&layout, ticks, reach)?;
            let window_of = layout.rows.as_deref().map(|rows| places_of(rows, len));
            let longest_rolling = windows
                .iter()
                .map(|window| window.end - window.start)
                .max()
                .map(|len| len as usize);
            Ok(Self { longest_rolling, ..Self::new(layout, windows, window_of) })
        })
    }

    /// One for each group. `window_of` is the group of each result.
    #[staticmethod]
    fn grouped(
        py: Python<'_>,
        by: GroupColumn<'_>,
        window_of: PyReadonlyArray1<'_, i32>,
    ) -> PyResult<Self> {
        let by = groups(&by)?;
        let window_of = window_of.as_slice()?.to_vec();
        Ok(py.detach(|| {
            let layout = Layout::by_group(by.0.len(), Some(by));
            let windows =
                layout.groups().map(|group| group.start as u32..group.end as u32).collect();
            Self::new(layout, windows, Some(window_of))
        }))
    }

    /// One for each of `count` pairs of bounds, over `len` rows.
    #[staticmethod]
    fn bounded(
        py: Python<'_>,
        len: usize,
        on: Option<TickColumn<'_>>,
        by: Option<GroupColumn<'_>>,
        count: usize,
        bounds: (Option<BoundColumn<'_>>, Option<BoundColumn<'_>>),
        groups: Option<PyReadonlyArray1<'_, i32>>,
    ) -> PyResult<Self> {
        let by = by.as_ref().map(self::groups).transpose()?;
        let starts = bounds.0.as_ref().map(ends).transpose()?;
        let ends = bounds.1.as_ref().map(ends).transpose()?;
        let groups = groups.as_ref().map(PyReadonlyArray1::as_slice).transpose()?;
        let on = on.as_ref().map(ruler).transpose()?;
        Ok(py.detach(|| {
            let layout = match on {
                Some((ruler, missing)) => Layout::by_key(ruler.ticks, missing, by),
                None => Layout::by_group(len, by),
            };
            let ticks = on.map(|(ruler, _)| gather(ruler.ticks, layout.rows.as_deref()));
            let ruler =
                on.zip(ticks.as_deref()).map(|((ruler, _), ticks)| Ruler { ticks, ..ruler });
            let windows = Bounded { layout: &layout, ruler, starts, ends, groups }.windows(count);
            Self::new(layout, windows, None)
        }))
    }

    /// `ids` has one for each row, with all bits set for a row that is not counted.
    fn answer<'py>(
        &self,
        py: Python<'py>,
        ids: PyReadonlyArray1<'_, u32>,
        question: Question,
        min_periods: usize,
        threads: usize,
    ) -> PyResult<AnswerArrays<'py>> {
        let ids = ids.as_slice()?;
        let answers = interruptible(py, self.is_long, |cancelled| {
            let present = Present::new(gather(ids, self.rows.as_deref()));
            self.ask(
                &Asking { present: &present, question: &question, min_periods, cancelled },
                threads,
            )
        })?;
        Ok(answers.into_arrays(py))
    }
}

impl Frames {
    fn new(layout: Layout, windows: Vec<Range<u32>>, window_of: Option<Vec<i32>>) -> Self {
        let held: u64 = windows.iter().map(|window| u64::from(window.end - window.start)).sum();
        let is_long = held.max(layout.len() as u64) > LONG;
        Self { rows: layout.rows, windows, window_of, is_long, longest_rolling: None }
    }

    /// The results in the caller's order, with a null for each window that has none.
    fn ask(&self, asking: &Asking<'_>, threads: usize) -> PyResult<Answers> {
        if let Some(longest) = self.longest_rolling
            && !asking.question.statistic.gives_lists()
            && let Some(len) = blocks::block_len(self.windows.len(), longest, &asking.present.ids)
        {
            let answer = |windows: &_, numbers: &mut _| asking.block(windows, numbers);
            let numbers = blocks::in_blocks(&self.windows, len, threads, answer)?;
            return Ok(Answers { numbers: self.in_result_order(numbers), entries: None });
        }
        let Answers { mut numbers, entries } = asking.all(&self.windows, threads)?;
        let starts = entries.as_ref().map(|_| starts_of(&numbers));
        asking.write_nulls(&self.windows, &mut numbers);
        let numbers = self.in_result_order(numbers);
        let Some((entries, starts)) = entries.zip(starts) else {
            return Ok(Answers { numbers, entries: None });
        };
        let entries = join_lists(&entries, &self.in_result_order(starts), &numbers)?;
        Ok(Answers { numbers, entries: Some(entries) })
    }

    fn in_result_order(&self, by_window: Vec<i64>) -> Vec<i64> {
        let Some(window_of) = &self.window_of else { return by_window };
        let result = |&window: &i32| usize::try_from(window).map_or(NULL, |at| by_window[at]);
        window_of.iter().map(result).collect()
    }
}

/// The place of each of `len` rows, or -1 if it has none.
fn places_of(rows: &[u32], len: usize) -> Vec<i32> {
    let mut places = vec![-1; len];
    for (place, &row) in (0..).zip(rows) {
        places[row as usize] = place;
    }
    places
}

/// Where lists of these lengths start, if they lie end to end.
fn starts_of(lens: &[i64]) -> Vec<i64> {
    let mut starts = Vec::with_capacity(lens.len());
    let mut start = 0;
    for len in lens {
        starts.push(start);
        start += len;
    }
    starts
}

/// Lays some lists of `entries` end to end. A list may be taken many times, or be null.
fn join_lists(entries: &[i64], starts: &[i64], lens: &[i64]) -> PyResult<Vec<i64>> {
    let total: i64 = lens.iter().map(|&len| len.max(0)).sum();
    if total > MAX_ENTRIES as i64 {
        let message =
            format!("the lists would hold {total} entries in all, and the limit is {MAX_ENTRIES}");
        return Err(PyValueError::new_err(message));
    }
    let mut joined = Vec::with_capacity(total as usize);
    for (&start, &len) in starts.iter().zip(lens) {
        if len > 0 {
            joined.extend_from_slice(&entries[start as usize..][..len as usize]);
        }
    }
    Ok(joined)
}

fn groups<'a>((codes, count): &'a GroupColumn<'_>) -> PyResult<Groups<'a>> {
    Ok((codes.as_slice()?, *count))
}

fn ends<'a>((bounds, is_past): &'a BoundColumn<'_>) -> PyResult<Ends<'a>> {
    Ok(Ends { bounds: bounds.keys()?, past: Key::from(*is_past) })
}

/// In the order of the rows, with whether each is missing.
fn ruler<'a>(
    (ticks, missing, scale, offset): &'a TickColumn<'_>,
) -> PyResult<(Ruler<'a>, &'a [bool])> {
    Ok((Ruler { ticks: ticks.as_slice()?, scale: *scale, offset: *offset }, missing.as_slice()?))
}
