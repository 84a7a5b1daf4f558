//! A window around each row.

use std::ops::Range;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::layout::{Layout, gather};

/// How far a window reaches from its row, in rows or in ticks, with both ends included.
#[derive(Clone, Copy, FromPyObject)]
pub(crate) struct Reach {
    behind: i128,
    ahead: i128,
    /// Whether a window by ticks may hold rows after its own.
    passes_its_row: bool,
}

/// The window of each place of `layout`.
pub(super) fn windows(
    layout: &Layout,
    ticks: Option<&[i64]>,
    reach: Reach,
) -> PyResult<Vec<Range<u32>>> {
    let mut windows = Vec::with_capacity(layout.len());
    let ticks = ticks.map(|ticks| gather(ticks, layout.rows.as_deref()));
    for group in layout.groups() {
        match &ticks {
            Some(ticks) => {
                check_order(layout, ticks, group.clone())?;
                by_ticks(ticks, group, reach, &mut windows);
            }
            None => by_rows(group, reach, &mut windows),
        }
    }
    Ok(windows)
}

fn by_rows(group: Range<usize>, reach: Reach, windows: &mut Vec<Range<u32>>) {
    let behind = reach.behind.min(i32::MAX.into()) as i64;
    let ahead = reach.ahead.min(i32::MAX.into()) as i64;
    let first = group.start as i64;
    let end = group.end as i64;
    let clip = |place: i64| place.max(first).min(end) as u32;
    windows.extend((first..end).map(|place| clip(place - behind)..clip(place + ahead + 1)));
}

fn by_ticks(ticks: &[i64], group: Range<usize>, reach: Reach, windows: &mut Vec<Range<u32>>) {
    let mut start = group.start;
    let mut end = group.start;
    for place in group.clone() {
        let earliest = i128::from(ticks[place]) - reach.behind;
        let latest = i128::from(ticks[place]) + reach.ahead;
        while start < place && i128::from(ticks[start]) < earliest {
            start += 1;
        }
        let limit = if reach.passes_its_row { group.end } else { place + 1 };
        while end < limit && i128::from(ticks[end]) <= latest {
            end += 1;
        }
        windows.push(start as u32..end.max(start) as u32);
    }
}

fn check_order(layout: &Layout, ticks: &[i64], group: Range<usize>) -> PyResult<()> {
    let Some(at) = ticks[group.clone()].windows(2).position(|two| two[1] < two[0]) else {
        return Ok(());
    };
    let earlier = layout.row_at(group.start + at);
    let later = layout.row_at(group.start + at + 1);
    Err(PyValueError::new_err(format!(
        "on must ascend, but the key in row {later} is before that in row {earlier}; \
         sort the rows, or use windows(), which takes keys in any order"
    )))
}
