//! A window around each row.

use std::ops::Range;

use pyo3::prelude::*;

use super::row_order::RowOrder;
use super::windows::{Fixed, Windows};
use crate::results::with_room;

/// How far a window reaches from its row, in rows or in ticks, with both ends included.
#[derive(Clone, Copy, FromPyObject)]
pub(crate) struct Reach {
    behind: i128,
    ahead: i128,
    is_in_ticks: bool,
    /// Whether a window by ticks may hold rows after its own.
    passes_its_row: bool,
}

/// The window of each place of `row_order`, whose keys are `ticks`.
pub(super) fn windows(
    row_order: &RowOrder,
    ticks: Option<&[i64]>,
    reach: Reach,
) -> PyResult<Windows> {
    let Some(ticks) = ticks.filter(|_| reach.is_in_ticks) else {
        let rows = |reach: i128| reach.clamp(0, i32::MAX.into()) as usize;
        let starts = row_order.starts.clone();
        let fixed = Fixed { starts, behind: rows(reach.behind), ahead: rows(reach.ahead + 1) };
        return Ok(Windows::Fixed(fixed));
    };
    let mut ranges = with_room(row_order.len())?;
    for group in row_order.groups() {
        by_ticks(ticks, group, reach, &mut ranges);
    }
    let longest = ranges.iter().map(|range| range.end - range.start).max().unwrap_or(0) as usize;
    Ok(Windows::Rolling { ranges, longest })
}

fn by_ticks(ticks: &[i64], group: Range<usize>, reach: Reach, windows: &mut Vec<Range<u32>>) {
    let mut start = group.start;
    let mut end = group.start;
    for place in group.clone() {
        let earliest = i128::from(ticks[place]) - reach.behind;
        let latest = i128::from(ticks[place]) + reach.ahead;
        while start < group.end && i128::from(ticks[start]) < earliest {
            start += 1;
        }
        let limit = if reach.passes_its_row { group.end } else { place + 1 };
        while end < limit && i128::from(ticks[end]) <= latest {
            end += 1;
        }
        windows.push(start as u32..end.max(start) as u32);
    }
}
