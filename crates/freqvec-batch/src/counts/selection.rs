//! Which ids of a range an answer names.

use std::ops::{Bound, RangeBounds};

use crate::MAX_LEN;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Selection {
    /// Those that tie for the highest count.
    Modes,
    /// So many of the most frequent, or of the rarest. It is not 0.
    Top(usize),
    Bottom(usize),
    /// Those with a count in the band, by the tie rule alone.
    Within(Band),
}

/// The counts from `least`, which is not 0, to just before `least + width`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Band {
    pub(crate) least: usize,
    pub(crate) width: usize,
}

impl Band {
    pub(crate) const ALL: Self = Self { least: 1, width: MAX_LEN };

    pub(crate) fn new(counts: impl RangeBounds<usize>) -> Self {
        let least = match counts.start_bound() {
            Bound::Included(&least) => least,
            Bound::Excluded(&below) => below.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match counts.end_bound() {
            Bound::Included(&most) => most.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => usize::MAX,
        };
        let least = least.clamp(1, MAX_LEN + 1);
        Self { least, width: end.min(MAX_LEN + 1).saturating_sub(least) }
    }

    #[inline]
    pub(crate) fn has(self, count: usize) -> bool {
        // In 32 bits, many are tested at once.
        (count as u32).wrapping_sub(self.least as u32) < self.width as u32
    }

    pub(crate) fn end(self) -> usize {
        self.least + self.width
    }
}
