//! Each window as a range of places.

use std::borrow::Cow;
use std::ops::Range;

use pyo3::PyResult;

use crate::results::with_room;

/// Stands for a window that has a missing bound or group.
pub(super) const NO_WINDOW: Range<u32> = u32::MAX..u32::MAX;

pub(super) enum Windows {
    Fixed(Fixed),
    /// One for each place, and both ends ascend.
    Rolling {
        ranges: Vec<Range<u32>>,
        longest: usize,
    },
    Listed(Vec<Range<u32>>),
}

/// For each place, from `behind` before it to just before `ahead` after it, within its group. No
/// range is stored.
pub(super) struct Fixed {
    /// The place where each group starts, and then the end of the last.
    pub(super) starts: Vec<u32>,
    pub(super) behind: usize,
    pub(super) ahead: usize,
}

impl Windows {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Fixed(fixed) => fixed.starts[fixed.starts.len() - 1] as usize,
            Self::Rolling { ranges, .. } | Self::Listed(ranges) => ranges.len(),
        }
    }

    /// The length of the longest, if both ends of the windows ascend.
    pub(super) fn longest_rolling(&self) -> Option<usize> {
        match self {
            Self::Fixed(fixed) => {
                let groups = fixed.starts.windows(2).map(|ends| (ends[1] - ends[0]) as usize);
                Some(groups.max().unwrap_or(0).min(fixed.behind + fixed.ahead))
            }
            Self::Rolling { longest, .. } => Some(*longest),
            Self::Listed(_) => None,
        }
    }

    /// About the rows that they hold in all.
    pub(super) fn held(&self) -> usize {
        match self {
            Self::Listed(ranges) => ranges.iter().map(ExactSizeIterator::len).sum(),
            _ => self.len() * self.longest_rolling().unwrap_or(0),
        }
    }

    pub(super) fn ranges(&self, windows: Range<usize>) -> PyResult<Cow<'_, [Range<u32>]>> {
        Ok(match self {
            Self::Fixed(fixed) => fixed.ranges(windows)?.into(),
            Self::Rolling { ranges, .. } | Self::Listed(ranges) => ranges[windows].into(),
        })
    }
}

impl Fixed {
    pub(super) fn group_of(&self, place: usize) -> Range<usize> {
        let next = self.starts.partition_point(|&start| start as usize <= place);
        self.starts[next - 1] as usize..self.starts[next] as usize
    }

    #[inline]
    pub(super) fn window(&self, place: usize, group: &Range<usize>) -> Range<usize> {
        place.saturating_sub(self.behind).max(group.start)..group.end.min(place + self.ahead)
    }

    fn ranges(&self, places: Range<usize>) -> PyResult<Vec<Range<u32>>> {
        let mut ranges = with_room(places.len())?;
        let skipped = self.starts.partition_point(|&start| start as usize <= places.start) - 1;
        for ends in self.starts[skipped..].windows(2) {
            let group = ends[0] as usize..ends[1] as usize;
            if group.start >= places.end {
                break;
            }
            ranges.extend((group.start.max(places.start)..group.end.min(places.end)).map(
                |place| {
                    let window = self.window(place, &group);
                    window.start as u32..window.end as u32
                },
            ));
        }
        Ok(ranges)
    }
}
