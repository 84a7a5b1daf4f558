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

/// The least start and end of some ranges, the greatest, and their greatest length.
#[derive(Clone, Copy)]
pub(crate) struct Extremes {
    pub(crate) least: Range32,
    pub(crate) most: Range32,
    pub(crate) longest: u32,
}

impl Extremes {
    pub(crate) fn of(range: Range32) -> Self {
        Self { least: range, most: range, longest: range.end - range.start }
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
pub(crate) fn widened(extremes: Extremes, others: &[Range32]) -> Extremes {
    let Extremes { mut least, mut most, mut longest } = extremes;
    for range in others {
        least = Range32 { start: least.start.min(range.start), end: least.end.min(range.end) };
        most = Range32 { start: most.start.max(range.start), end: most.end.max(range.end) };
        longest = longest.max(range.end - range.start);
    }
    Extremes { least, most, longest }
}
