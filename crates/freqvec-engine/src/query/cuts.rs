//! A range that is not empty, as the two segments that its ends cut.
//!
//! ```text
//! range          [===========================)
//! segments    |   .  .  .  |  .  .  .  .  |  .  .  .  .   |
//! outer span  [-------------------------------------------)
//! inner span               [--------------)
//! fringes     [--)                        [--)
//! ```
//!
//! A fringe runs from a cut to the nearer boundary, so it may lie outside the range.

use std::borrow::Cow;
use std::ops::Range;

use crate::long::Long;
use crate::tables::Sign;
use crate::tuning::{Tuning, cost};
use crate::{Colour, kernels};

pub(super) struct Cuts<'a> {
    pub(super) engine: &'a Long,
    len: usize,
    /// Just before the first element, in its segment.
    pub(super) start: Cut<'a>,
    /// Just after the last element, in its segment.
    pub(super) end: Cut<'a>,
}

/// A point inside a segment.
pub(super) struct Cut<'a> {
    pub(super) segment: usize,
    /// Under the ids that the slots hold, which a rename may not have reached.
    pub(super) stored: &'a [Colour],
    pub(super) offset: usize,
}

/// The elements between a cut and a boundary. What lies before the cut is what lies before the
/// boundary, plus or minus these.
pub(super) struct Fringe<'a> {
    pub(super) boundary: usize,
    pub(super) sign: Sign,
    pub(super) colours: Cow<'a, [Colour]>,
}

impl<'a> Cuts<'a> {
    #[inline]
    pub(super) fn new(engine: &'a Long, ranks: Range<usize>) -> Self {
        let layout = engine.slots.layout();
        let cut = |segment, offset| Cut { segment, stored: engine.slots.segment(segment), offset };
        let len = ranks.len();
        let first = layout.locate(ranks.start);
        let start = cut(first.segment, first.offset);
        let end = if first.offset + len <= start.stored.len() {
            Cut { offset: first.offset + len, ..start }
        } else {
            let last = layout.locate(ranks.end - 1);
            cut(last.segment, last.offset + 1)
        };
        Self { engine, len, start, end }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn tuning(&self) -> &'a Tuning {
        self.engine.tables.tuning
    }

    /// The smallest span that covers the range.
    pub(super) fn outer(&self) -> Range<usize> {
        self.start.segment..self.end.segment + 1
    }

    /// The segments between the two that are cut. It may be empty or reversed.
    pub(super) fn inner(&self) -> Range<usize> {
        self.start.segment + 1..self.end.segment
    }

    /// The part of the range that lies in `segment`, one of the outer span's.
    #[inline]
    pub(super) fn piece(&self, segment: usize) -> Cow<'a, [Colour]> {
        let stored = self.engine.slots.segment(segment);
        let end = if segment == self.end.segment { self.end.offset } else { stored.len() };
        self.engine.tables.alias.resolved(segment, &stored[self.piece_offset(segment)..end])
    }

    /// The range, a segment at a time.
    pub(super) fn pieces(&self) -> impl Iterator<Item = Cow<'a, [Colour]>> {
        self.outer().map(|segment| self.piece(segment))
    }

    /// What the outer span has before the range, and after it.
    pub(super) fn outside(&self) -> [Cow<'a, [Colour]>; 2] {
        let before = &self.start.stored[..self.start.offset];
        let after = &self.end.stored[self.end.offset..];
        [
            self.engine.tables.alias.resolved(self.start.segment, before),
            self.engine.tables.alias.resolved(self.end.segment, after),
        ]
    }

    /// From `cut` to the nearer end of its segment, or to the far end of a stale first segment.
    pub(super) fn fringe(&self, cut: &Cut<'a>) -> Fringe<'a> {
        let (boundary, sign, stored) = self.round(cut);
        Fringe { boundary, sign, colours: self.engine.tables.alias.resolved(cut.segment, stored) }
    }

    #[inline]
    pub(super) fn fringe_len(&self) -> usize {
        self.round(&self.start).2.len() + self.round(&self.end).2.len()
    }

    /// About how many elements of the fringes are light, going by the segments that they lie in.
    pub(super) fn light_fringe_len(&self) -> usize {
        self.light_share(&self.start) + self.light_share(&self.end)
    }

    /// The reads that one exact count takes at most.
    #[inline]
    pub(super) fn count_cost(&self) -> usize {
        cost::COUNT + self.fringe_len() / cost::ELEMENTS_A_READ
    }

    pub(super) fn count(&self, colour: Colour) -> usize {
        self.count_from(colour, self.engine.prefixes(colour, self.boundaries()), 1).unwrap_or(0)
    }

    /// Both ends of the first segment, then of the last.
    pub(super) fn boundaries(&self) -> [usize; 4] {
        [self.start.segment, self.start.segment + 1, self.end.segment, self.end.segment + 1]
    }

    /// The exact count of a colour, if it is `floor` or more, from its prefix counts at the
    /// `boundaries`. It takes at most one vector pass over each fringe.
    #[inline]
    pub(super) fn count_from(
        &self,
        colour: Colour,
        [a, b, c, d]: [usize; 4],
        floor: usize,
    ) -> Option<usize> {
        let before = self.count_before(&self.start, colour, a..b);
        if d - before < floor {
            return None;
        }
        Some(self.count_before(&self.end, colour, c..d) - before).filter(|&count| count >= floor)
    }

    /// The rank of the first `colour` in the range. At most two of its segments are read.
    pub(super) fn first_rank(&self, colour: Colour) -> Option<usize> {
        let mut segment = self.engine.next_segment(colour, self.start.segment)?;
        while segment <= self.end.segment {
            if let Some(offset) = kernels::find(&self.piece(segment), colour) {
                return Some(self.piece_rank(segment) + offset);
            }
            segment = self.engine.next_segment(colour, segment + 1)?;
        }
        None
    }

    pub(super) fn last_rank(&self, colour: Colour) -> Option<usize> {
        let mut segment = self.engine.previous_segment(colour, self.end.segment + 1)?;
        while segment >= self.start.segment {
            if let Some(offset) = kernels::rfind(&self.piece(segment), colour) {
                return Some(self.piece_rank(segment) + offset);
            }
            segment = self.engine.previous_segment(colour, segment)?;
        }
        None
    }

    fn light_share(&self, cut: &Cut<'a>) -> usize {
        let light = &self.engine.tables.light;
        let fringe = self.round(cut).2.len();
        if cut.segment < light.first_exact() {
            return fringe;
        }
        let stack = light.row(cut.segment + 1).stack(cut.segment);
        let lights: u64 = stack.iter().map(|cell| cell.count() as u64).sum();
        let segment_len = cut.stored.len() as u64;
        (fringe as u64 * lights.min(segment_len) / segment_len) as usize
    }

    pub(super) fn piece_offset(&self, segment: usize) -> usize {
        if segment == self.start.segment { self.start.offset } else { 0 }
    }

    fn piece_rank(&self, segment: usize) -> usize {
        self.engine.slots.layout().ranks(segment).start + self.piece_offset(segment)
    }

    #[inline]
    fn round(&self, cut: &Cut<'a>) -> (usize, Sign, &'a [Colour]) {
        let (before, after) = cut.stored.split_at(cut.offset);
        if before.len() <= after.len() && cut.segment >= self.engine.tables.light.first_exact() {
            (cut.segment, Sign::Plus, before)
        } else {
            (cut.segment + 1, Sign::Minus, after)
        }
    }

    /// The occurrences before `cut`, given those before each end of its segment.
    #[inline]
    fn count_before(&self, cut: &Cut<'a>, colour: Colour, prefixes: Range<usize>) -> usize {
        let (before, after) = cut.stored.split_at(cut.offset);
        let count = |stored| {
            kernels::count(&self.engine.tables.alias.resolved(cut.segment, stored), colour)
        };
        if prefixes.is_empty() {
            prefixes.start
        } else if before.len() <= after.len() {
            prefixes.start + count(before)
        } else {
            prefixes.end - count(after)
        }
    }
}
