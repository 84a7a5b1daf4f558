//! Which rows each window holds, whatever their values.

mod asking;
mod blocks;
mod bounded;
mod present;
mod rolling;
mod row_order;
mod sort;
mod windows;

use std::ops::Range;
use std::sync::Arc;

use asking::Asking;
use bounded::{Bounded, Ends, Ruler};
use freqvec_batch::Batch;
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use rolling::Reach;
use row_order::{Groups, RowKeys, RowOrder};
use windows::Windows;

use crate::interrupt::interruptible;
use crate::keys::{Key, KeyColumn};
use crate::question::{Measure, Question, WantedIds};
use crate::results::{Arrays, collect, with_room};
use crate::weights::WeightColumn;

/// A call that may read more rows than this may take a user's patience.
const LONG: usize = 1 << 22;

/// The group of each row, and how many groups there are.
type GroupColumn<'py> = (PyReadonlyArray1<'py, i32>, usize);

/// Each row's tick, and whether it is missing.
type TickColumn<'py> = (PyReadonlyArray1<'py, i64>, PyReadonlyArray1<'py, bool>);

/// A bound for each window, and whether a key equal to it lies before the cut.
type BoundColumn<'py> = (KeyColumn<'py>, bool);

#[pyclass(frozen, module = "freqvec._native")]
pub(crate) struct Placement {
    /// The row at each place, unless each is at its own.
    rows: Option<Arc<Vec<u32>>>,
    windows: Windows,
    order: Order,
}

/// Which window each result is of.
enum Order {
    InTurn,
    /// The window of each place gives the result of its row. Any other row gets a null.
    AtRows,
    /// By result, or a negative number for a null.
    Picked(Vec<i32>),
}

#[pymethods]
impl Placement {
    /// For each of `reaches`, a window for each of `len` rows. They share one order of the rows.
    #[staticmethod]
    fn rolling(
        py: Python<'_>,
        len: usize,
        on: Option<TickColumn<'_>>,
        by: Option<GroupColumn<'_>>,
        reaches: Vec<Reach>,
    ) -> PyResult<Vec<Self>> {
        let on = on.as_ref().map(keys).transpose()?;
        let by = by.as_ref().map(groups).transpose()?;
        py.detach(|| {
            let (row_order, ticks) = RowOrder::new(len, on, by);
            let place = |reach| {
                let windows = rolling::windows(&row_order, ticks.as_deref(), reach)?;
                let order = if row_order.rows.is_some() { Order::AtRows } else { Order::InTurn };
                Ok(Self { rows: row_order.rows.clone(), windows, order })
            };
            reaches.into_iter().map(place).collect()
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
        let window_of = collect(window_of.as_slice()?.iter().copied())?;
        Ok(py.detach(|| {
            let (row_order, _) = RowOrder::new(by.0.len(), None, Some(by));
            let windows =
                row_order.groups().map(|group| group.start as u32..group.end as u32).collect();
            Self {
                rows: row_order.rows,
                windows: Windows::Listed(windows),
                order: Order::Picked(window_of),
            }
        }))
    }

    /// One for each of `count` pairs of bounds, over `len` rows. `on` comes with the scale and the
    /// offset that make a tick a key.
    #[staticmethod]
    fn bounded(
        py: Python<'_>,
        len: usize,
        on: Option<(TickColumn<'_>, Key, Key)>,
        by: Option<GroupColumn<'_>>,
        count: usize,
        bounds: (Option<BoundColumn<'_>>, Option<BoundColumn<'_>>),
        groups: Option<PyReadonlyArray1<'_, i32>>,
    ) -> PyResult<Self> {
        let by = by.as_ref().map(self::groups).transpose()?;
        let starts = bounds.0.as_ref().map(ends).transpose()?;
        let ends = bounds.1.as_ref().map(ends).transpose()?;
        let groups = groups.as_ref().map(PyReadonlyArray1::as_slice).transpose()?;
        let row_keys = on.as_ref().map(|(ticks, ..)| keys(ticks)).transpose()?;
        let (scale, offset) = on.as_ref().map_or((1, 0), |&(_, scale, offset)| (scale, offset));
        py.detach(|| {
            let (row_order, ticks) = RowOrder::new(len, row_keys, by);
            let ruler = ticks.as_deref().map(|ticks| Ruler { ticks, scale, offset });
            let windows =
                Bounded { row_order: &row_order, ruler, starts, ends, groups }.windows(count)?;
            Ok(Self { rows: row_order.rows, ..Self::of_ranges(windows) })
        })
    }

    /// One for each pair of places, of rows that are in order already.
    #[staticmethod]
    fn listed(
        starts: PyReadonlyArray1<'_, u32>,
        ends: PyReadonlyArray1<'_, u32>,
    ) -> PyResult<Self> {
        let bounds = starts.as_slice()?.iter().zip(ends.as_slice()?);
        Ok(Self::of_ranges(collect(bounds.map(|(&start, &end)| start..end))?))
    }

    /// The number of results, given that of the rows.
    fn results(&self, rows: usize) -> usize {
        match &self.order {
            Order::InTurn => self.windows.len(),
            Order::AtRows => rows,
            Order::Picked(picks) => picks.len(),
        }
    }

    /// `rows` has an id for each row, a bound on those, and any weights. The two highest ids mark rows
    /// that are not counted, as `present.rs` says.
    fn answer<'py>(
        &self,
        py: Python<'py>,
        rows: (PyReadonlyArray1<'_, u32>, usize, Option<WeightColumn<'_>>),
        question: Question,
        wanted: WantedIds<'_>,
        min_periods: usize,
        threads: usize,
    ) -> PyResult<Arrays<'py>> {
        let ids = rows.0.as_slice()?;
        let bound = rows.1;
        let weights = rows.2.as_ref().map(WeightColumn::get).transpose()?;
        let wanted = wanted.get()?;
        let is_single = matches!(question.measure, Measure::Single(_));
        let is_linear = self.windows.longest_rolling().is_some() && is_single;
        let is_long = ids.len() > LONG || !is_linear && self.windows.held() > LONG;
        let results = interruptible(py, is_long, |cancelled| {
            let asking = Asking {
                ids,
                bound,
                weights: weights.as_ref(),
                rows: self.rows.as_deref().map(Vec::as_slice),
                windows: &self.windows,
                order: &self.order,
                question: &question,
                wanted,
                min_periods,
                threads,
                cancelled,
            };
            asking.results()
        })?;
        Ok(results.into_arrays(py))
    }
}

impl Placement {
    /// The parts of a sequence that the ranges of `batch` cover, and those ranges within the parts laid
    /// end to end.
    pub(crate) fn without_gaps(batch: &Batch<'_>) -> PyResult<(Self, Vec<Range<usize>>)> {
        let mut ranges: Vec<Range<u32>> = with_room(batch.len())?;
        ranges.extend(
            freqvec_batch::internal::ranges(batch)
                .map(|range| range.start as u32..range.end as u32),
        );
        let mut by_start: Vec<u32> = with_room(ranges.len())?;
        by_start.extend(0..ranges.len() as u32);
        by_start.sort_unstable_by_key(|&at| ranges[at as usize].start);

        let mut covered = with_room(ranges.len())?;
        let mut reached = 0;
        let mut skipped = 0;
        for at in by_start {
            let range = &mut ranges[at as usize];
            skipped += range.start.saturating_sub(reached);
            if range.end > reached {
                covered.push(range.start.max(reached) as usize..range.end as usize);
                reached = range.end;
            }
            *range = range.start - skipped..range.end - skipped;
        }
        Ok((Self::of_ranges(ranges), covered))
    }

    fn of_ranges(ranges: Vec<Range<u32>>) -> Self {
        Self { rows: None, windows: Windows::Listed(ranges), order: Order::InTurn }
    }
}

fn groups<'a>((codes, count): &'a GroupColumn<'_>) -> PyResult<Groups<'a>> {
    Ok((codes.as_slice()?, *count))
}

fn ends<'a>((bounds, is_past): &'a BoundColumn<'_>) -> PyResult<Ends<'a>> {
    Ok(Ends { bounds: bounds.keys()?, past: Key::from(*is_past) })
}

fn keys<'a>((ticks, missing): &'a TickColumn<'_>) -> PyResult<RowKeys<'a>> {
    Ok((ticks.as_slice()?, missing.as_slice()?))
}
