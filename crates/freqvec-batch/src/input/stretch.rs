//! Cuts a list where a window would do better to start afresh.

use std::ops::Range;

use super::{List, Piece, Range32};
use crate::error::Error;
use crate::tuning::TESTED_RANGES;

/// Consecutive ranges, one at least, each of which [leads to](Range32::leads_to) the next.
#[derive(Clone, Debug)]
pub(crate) struct Stretch {
    pub(crate) places: Range<usize>,
    pub(crate) first: Range32,
    pub(crate) last: Range32,
    /// The elements that enter or leave after the first range.
    pub(crate) moves: u64,
    pub(crate) longest: usize,
    /// The sum of the lengths.
    pub(crate) elements: u64,
}

impl Stretch {
    /// Visits the longest stretches of `list`, in order.
    #[inline(always)]
    pub(crate) fn each(
        list: &List,
        may_go_back: bool,
        mut visit: impl FnMut(&Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if list.len() == 0 {
            return Ok(());
        }
        let mut stretch = Self::of(0, list.get(0));
        let mut buffer = Vec::new();
        for piece in list.pieces(1..list.len()) {
            if stretch.try_add_even(piece, may_go_back) {
                continue;
            }
            for block in piece.chunks(TESTED_RANGES) {
                let block = block.written(&mut buffer);
                if stretch.places.len() >= TESTED_RANGES
                    && try_add_all(&mut stretch, block, may_go_back)
                {
                    continue;
                }
                for &range in block {
                    if stretch.last.leads_to(range, may_go_back) {
                        stretch.add(range);
                    } else {
                        visit(&stretch)?;
                        stretch = Self::of(stretch.places.end, range);
                    }
                }
            }
        }
        visit(&stretch)
    }

    #[inline]
    fn of(place: usize, range: Range32) -> Self {
        let longest = range.len();
        Self {
            places: place..place + 1,
            first: range,
            last: range,
            moves: 0,
            longest,
            elements: longest as u64,
        }
    }

    #[inline]
    fn add(&mut self, range: Range32) {
        self.places.end += 1;
        self.moves += u64::from(self.last.distance(range));
        self.longest = self.longest.max(range.len());
        self.elements += range.len() as u64;
        self.last = range;
    }

    /// In a progression the moves are equal and the lengths change evenly, so its ends decide.
    fn try_add_even(&mut self, ranges: Piece<'_>, may_go_back: bool) -> bool {
        if !matches!(ranges, Piece::Even(_)) || ranges.len() < 2 {
            return false;
        }
        let steps = ranges.len() - 1;
        let first = ranges.get(0);
        let last = ranges.get(steps);
        let follows = self.last.leads_to(first, may_go_back)
            && first.leads_to(ranges.get(1), may_go_back)
            && ranges.get(steps - 1).leads_to(last, may_go_back);
        if follows {
            self.add(first);
            self.add(last);
            self.places.end += steps - 1;
            self.elements += (first.len() + last.len()) as u64 * (steps as u64 - 1) / 2;
        }
        follows
    }
}

/// Adds all of `ranges` to a stretch if they continue it, and else none.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn try_add_all(stretch: &mut Stretch, ranges: &[Range32], may_go_back: bool) -> bool {
    let mut breaks = u32::from(!stretch.last.leads_to(ranges[0], may_go_back));
    let mut moves = 0;
    let mut elements = 0;
    let mut longest = 0;
    for (range, &next) in ranges.iter().zip(&ranges[1..]) {
        breaks |= u32::from(!range.leads_to(next, may_go_back));
        moves += u64::from(range.distance(next));
        elements += u64::from(next.end - next.start);
        longest = longest.max(next.end - next.start);
    }
    if breaks == 0 {
        stretch.add(ranges[0]);
        stretch.places.end += ranges.len() - 1;
        stretch.moves += moves;
        stretch.elements += elements;
        stretch.longest = stretch.longest.max(longest as usize);
        stretch.last = ranges[ranges.len() - 1];
    }
    breaks == 0
}
