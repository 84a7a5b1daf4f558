//! Windows between given bounds.

use std::ops::Range;

use pyo3::PyResult;

use super::row_order::RowOrder;
use super::windows::NO_WINDOW;
use crate::keys::{Key, Keys};
use crate::results::with_room;

/// The places after the last one found that are tried before a binary search.
const NEAR: usize = 16;

/// One end of every window. Each cuts its group before the first key that reaches its bound plus
/// `past`, which is 1 if a key equal to the bound lies before the cut.
#[derive(Clone, Copy)]
pub(super) struct Ends<'a> {
    pub(super) bounds: Keys<'a>,
    pub(super) past: Key,
}

/// The key at each place of a `RowOrder`, which is `tick * scale + offset`.
#[derive(Clone, Copy)]
pub(super) struct Ruler<'a> {
    pub(super) ticks: &'a [i64],
    pub(super) scale: Key,
    pub(super) offset: Key,
}

pub(super) struct Bounded<'a> {
    pub(super) row_order: &'a RowOrder,
    /// Without one, a key is a row's number in its group.
    pub(super) ruler: Option<Ruler<'a>>,
    /// An end that is left out is open.
    pub(super) starts: Option<Ends<'a>>,
    pub(super) ends: Option<Ends<'a>>,
    /// Negative where missing.
    pub(super) groups: Option<&'a [i32]>,
}

impl Bounded<'_> {
    pub(super) fn windows(&self, count: usize) -> PyResult<Vec<Range<u32>>> {
        let mut windows = with_room(count)?;
        let mut last = 0..0;
        for at in 0..count {
            match self.window(at, &last) {
                Some(window) => {
                    windows.push(window.start as u32..window.end.max(window.start) as u32);
                    last = window;
                }
                None => windows.push(NO_WINDOW),
            }
        }
        Ok(windows)
    }

    fn window(&self, at: usize, last: &Range<usize>) -> Option<Range<usize>> {
        let group = match self.groups {
            Some(groups) => self.row_order.group(usize::try_from(groups[at]).ok()?),
            None => self.row_order.group(0),
        };
        let cut = |ends: Ends<'_>, guess| {
            let key = ends.bounds.get(at)?.saturating_add(ends.past);
            Some(self.first_from(key, group.clone(), guess))
        };
        let start = self.starts.map_or(Some(group.start), |starts| cut(starts, last.start))?;
        let end = self.ends.map_or(Some(group.end), |ends| cut(ends, last.end))?;
        Some(start..end)
    }

    /// The first place of `group` whose key is `key` or more, or else its end.
    fn first_from(&self, key: Key, group: Range<usize>, guess: usize) -> usize {
        let Some(ruler) = self.ruler else {
            return group.start + key.clamp(0, group.len() as Key) as usize;
        };
        let tick = ruler.first_tick_from(key);
        let Ok(tick) = i64::try_from(tick) else {
            return if tick < 0 { group.start } else { group.end };
        };
        let is_near = group.start < guess
            && guess + NEAR < group.end
            && ruler.ticks[guess - 1] < tick
            && tick <= ruler.ticks[guess + NEAR];
        let searched = if is_near { guess..guess + NEAR } else { group };
        searched.start + ruler.ticks[searched].partition_point(|&other| other < tick)
    }
}

impl Ruler<'_> {
    fn first_tick_from(self, key: Key) -> Key {
        let key = key.saturating_sub(self.offset);
        if self.scale == 1 {
            return key;
        }
        key.div_euclid(self.scale) + Key::from(key.rem_euclid(self.scale) > 0)
    }
}
