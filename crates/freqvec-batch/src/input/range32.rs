//! A checked range, in eight bytes.

use std::ops::Range;

/// It is not reversed, and it fits the sequence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Range32 {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Range32 {
    #[inline]
    pub(crate) fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    #[inline]
    pub(crate) fn to_usize(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Where it lies in a copy of `outer`.
    #[inline]
    pub(crate) fn within(self, outer: Self) -> Range<usize> {
        (self.start - outer.start) as usize..(self.end - outer.start) as usize
    }

    /// The elements that enter or leave as a window moves from here to `next`.
    #[inline]
    pub(crate) fn distance(self, next: Self) -> u32 {
        self.start.abs_diff(next.start) + self.end.abs_diff(next.end)
    }

    /// Whether a window can move from here to `next` in no more steps than would fill it afresh.
    /// The two then overlap or touch.
    #[inline]
    pub(crate) fn leads_to(self, next: Self, may_go_back: bool) -> bool {
        let goes_forward = (self.start <= next.start) & (self.end <= next.end);
        (goes_forward | may_go_back) & (self.distance(next) <= next.end - next.start)
    }
}
