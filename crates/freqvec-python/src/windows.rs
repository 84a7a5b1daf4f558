//! The rows of each window, as pandas chooses them.

use std::ops::Range;

use pyo3::prelude::*;

#[derive(Clone, Copy, FromPyObject)]
pub(crate) struct Shape {
    /// In rows, or in the unit of the times.
    size: i128,
    center: bool,
    closed_left: bool,
    closed_right: bool,
}

impl Shape {
    /// The window of each of `len` rows. Neither end ever moves back.
    pub(crate) fn by_rows(self, len: usize) -> impl Iterator<Item = Range<usize>> {
        // No window can use more, and the sums below then cannot overflow.
        let size = self.size.min(4 * len as i128 + 4) as i64;
        let ahead = 1 + if self.center { (size - 1) / 2 } else { 0 };
        let clip = move |row: i64| row.clamp(0, len as i64) as usize;
        (ahead..ahead + len as i64).map(move |end| {
            clip(end - size - i64::from(self.closed_left))
                ..clip(end - i64::from(!self.closed_right))
        })
    }

    /// The same for rows at ascending `times`. A window that is not centred ends at its own row at
    /// the latest, even if later rows have the same time.
    pub(crate) fn by_times(self, times: &[i64]) -> impl Iterator<Item = Range<usize>> {
        // Half of an odd size falls between two ticks, so there is nothing on the ends to leave out.
        let is_odd = self.center && self.size % 2 == 1;
        let reach = if self.center { self.size / 2 } else { self.size };
        let behind = reach - i128::from(!(self.closed_left || is_odd));
        let ahead = reach * i128::from(self.center) - i128::from(!(self.closed_right || is_odd));
        let (mut start, mut end) = (0, 0);
        times.iter().enumerate().map(move |(row, &now)| {
            let offset = |row: usize| i128::from(times[row]) - i128::from(now);
            while start < row && offset(start) < -behind {
                start += 1;
            }
            let last = if self.center { times.len() } else { row + 1 };
            while end < last && offset(end) <= ahead {
                end += 1;
            }
            start..end
        })
    }
}
