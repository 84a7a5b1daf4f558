//! A non-empty range, as the two segments that its ends cut.

use std::borrow::Cow;
use std::ops::Range;

use super::View;
use crate::config::Tuning;
use crate::tables::Sign;
use crate::{Colour, Engine, kernels, steps};

pub(super) struct Window<'a> {
    pub(super) engine: &'a Engine,
    pub(super) view: View<'a>,
    /// Just before the first element, in its segment.
    pub(super) start: Cut<'a>,
    /// Just after the last element, in its segment.
    pub(super) end: Cut<'a>,
}

/// A point inside a segment.
pub(super) struct Cut<'a> {
    pub(super) segment: usize,
    colours: Cow<'a, [Colour]>,
    offset: usize,
}

impl<'a> Window<'a> {
    #[inline]
    pub(super) fn new(view: View<'a>) -> Self {
        let engine = view.engine;
        let layout = engine.slots.layout();
        let cut = |segment, offset| Cut { segment, colours: engine.colours_in(segment), offset };
        let first = layout.locate(view.start);
        let start = cut(first.segment, first.offset);
        let end = if first.offset + view.len() <= start.colours.len() {
            cut(first.segment, first.offset + view.len())
        } else {
            let last = layout.locate(view.end - 1);
            cut(last.segment, last.offset + 1)
        };
        Self { engine, view, start, end }
    }

    pub(super) fn tuning(&self) -> Tuning {
        self.engine.config.tuning
    }

    /// The smallest span that covers the range.
    pub(super) fn outer(&self) -> Range<usize> {
        self.start.segment..self.end.segment + 1
    }

    /// Whether the range is no longer than a fringe may be, so that reading it beats a census.
    pub(super) fn is_brief(&self) -> bool {
        self.view.len() <= self.engine.slots.scale().segment_len() / 2
    }

    /// The outer span's count in the first wide column, the likeliest to lead, or 0. O(1).
    pub(super) fn likely_lead(&self) -> usize {
        let (wide, outer) = (&self.engine.tables.heavy.wide, self.outer());
        let counts = wide.row(outer.start).first().zip(wide.row(outer.end).first());
        counts.map_or(0, |(low, high)| high.wrapping_sub(*low) as usize)
    }

    /// The part of the range that lies in `segment`, one of the outer span's.
    #[inline]
    pub(super) fn piece(&self, segment: usize) -> Cow<'_, [Colour]> {
        let start = if segment == self.start.segment { self.start.offset } else { 0 };
        if segment == self.end.segment {
            Cow::from(&self.end.colours[start..self.end.offset])
        } else if segment == self.start.segment {
            Cow::from(&self.start.colours[start..])
        } else {
            self.engine.colours_in(segment)
        }
    }

    /// The range, a segment at a time.
    #[inline]
    pub(super) fn pieces(&self) -> impl Iterator<Item = Cow<'_, [Colour]>> {
        self.outer().map(|segment| self.piece(segment))
    }

    /// The whole range, copied if it crosses a boundary.
    #[inline]
    pub(super) fn colours(&self) -> Cow<'_, [Colour]> {
        if self.start.segment == self.end.segment {
            return self.piece(self.start.segment);
        }
        let mut colours = Vec::with_capacity(self.view.len());
        self.pieces().for_each(|piece| colours.extend_from_slice(&piece));
        colours.into()
    }

    /// The first `limit` colours of the range's first two segments, with each run of one colour cut
    /// to one.
    pub(super) fn leading(&self, limit: usize) -> Vec<Colour> {
        let mut leading = Vec::with_capacity(limit.min(self.view.len()));
        for segment in self.outer().take(2) {
            if leading.len() < limit {
                let piece = self.piece(segment);
                steps::add(piece.len());
                leading.extend(
                    piece.chunk_by(Colour::eq).map(|run| run[0]).take(limit - leading.len()),
                );
            }
        }
        leading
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
    pub(super) fn count_from(
        &self,
        colour: Colour,
        [a, b, c, d]: [usize; 4],
        floor: usize,
    ) -> Option<usize> {
        let before = self.start.count_before(colour, a..b);
        if d - before < floor {
            return None;
        }
        Some(self.end.count_before(colour, c..d) - before).filter(|&count| count >= floor)
    }
}

impl Cut<'_> {
    /// The nearer end of the segment, and the *fringe* between it and the cut. What lies before the
    /// cut is what lies before that boundary, plus or minus the fringe.
    pub(super) fn round(&self) -> (usize, Sign, &[Colour]) {
        let (before, after) = self.colours.split_at(self.offset);
        if before.len() <= after.len() {
            (self.segment, Sign::Plus, before)
        } else {
            (self.segment + 1, Sign::Minus, after)
        }
    }

    /// The occurrences before the cut, given those before each end of its segment.
    fn count_before(&self, colour: Colour, prefixes: Range<usize>) -> usize {
        match self.round() {
            _ if prefixes.is_empty() => prefixes.start,
            (_, Sign::Plus, fringe) => prefixes.start + kernels::count(fringe, colour),
            (_, Sign::Minus, fringe) => prefixes.end - kernels::count(fringe, colour),
        }
    }
}
