//! A checked range, in eight bytes.

use std::ops::Range;

/// Once a stretch is this long, so many spans are tested together, with no branch.
const BLOCK: usize = 64;

/// It is not reversed, and it fits the sequence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Where it lies in a copy of `outer`.
    pub(crate) fn within(self, outer: Self) -> Range<usize> {
        (self.start - outer.start) as usize..(self.end - outer.start) as usize
    }

    /// Whether a window does well to slide from here to `next`: neither end goes back, and at least
    /// half of `next` is in the window already.
    fn leads_to(self, next: Self) -> bool {
        self.slack(next) >= 0
    }

    /// It is negative if any of those three conditions fails, which a vector pass can test.
    fn slack(self, next: Self) -> i32 {
        let start_gain = next.start.wrapping_sub(self.start);
        let end_gain = next.end.wrapping_sub(self.end);
        let overlap = (2 * self.end).wrapping_sub(next.start + next.end);
        (start_gain | end_gain | overlap).cast_signed()
    }
}

/// The smallest span that covers all of `spans`.
pub(crate) fn hull(spans: &[Span]) -> Span {
    let start = spans.iter().map(|span| span.start).min().unwrap_or(0);
    let end = spans.iter().map(|span| span.end).max().unwrap_or(0);
    Span { start, end }
}

/// Consecutive spans, one at least, through which a window can slide.
#[derive(Clone, Copy)]
pub(crate) struct Stretch<'a>(pub(crate) &'a [Span]);

impl<'a> Stretch<'a> {
    /// Cuts any list into the longest stretches.
    pub(crate) fn all(mut spans: &'a [Span]) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let (stretch, rest) = spans.split_at_checked(first_len(spans))?;
            spans = rest;
            Some(Self(stretch))
        })
    }

    pub(crate) fn hull(self) -> Span {
        Span { start: self.0[0].start, end: self.0[self.0.len() - 1].end }
    }

    /// Whether the window never loses an element.
    pub(crate) fn only_grows(self) -> bool {
        self.0[0].start == self.0[self.0.len() - 1].start
    }

    pub(crate) fn longest(self) -> usize {
        self.0.iter().map(|span| span.end - span.start).max().unwrap_or(0) as usize
    }
}

/// The length of the first stretch, or 1 if there are no spans.
#[inline]
fn first_len(spans: &[Span]) -> usize {
    let mut len = 1;
    while len < spans.len() && spans[len - 1].leads_to(spans[len]) {
        len += 1;
        if len == BLOCK {
            len += whole_blocks(&spans[len - 1..]);
        }
    }
    len
}

/// How many spans follow the first in a stretch, rounded down to whole blocks.
fn whole_blocks(spans: &[Span]) -> usize {
    let mut len = 0;
    for (block, later) in spans.chunks_exact(BLOCK).zip(spans[1..].chunks_exact(BLOCK)) {
        let slacks = block.iter().zip(later).map(|(span, &next)| span.slack(next));
        if slacks.fold(0, |signs, slack| signs | slack) < 0 {
            break;
        }
        len += BLOCK;
    }
    len
}
