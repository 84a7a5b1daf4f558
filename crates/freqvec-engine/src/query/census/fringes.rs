//! A range as a span, plus or minus two fringes.

use std::cell::OnceCell;
use std::ops::Range;

use crate::colour::Colour;
use crate::long::Long;
use crate::query::cuts::{Cuts, Fringe};
use crate::query::scratch::{self, Scratch};
use crate::tables::Record;

pub(super) struct Fringes<'a> {
    engine: &'a Long,
    /// At the start and at the end, each with the sign that it has in the range.
    pub(super) sides: [Fringe<'a>; 2],
    records: OnceCell<[Vec<Record>; 2]>,
}

impl<'a> Fringes<'a> {
    pub(super) fn new(cuts: &Cuts<'a>) -> Self {
        // The range is what lies before its end, less what lies before its start.
        let mut start = cuts.fringe(&cuts.start);
        start.sign = -start.sign;
        let end = cuts.fringe(&cuts.end);
        Self { engine: cuts.engine, sides: [start, end], records: OnceCell::new() }
    }

    pub(super) fn span(&self) -> Range<usize> {
        self.sides[0].boundary..self.sides[1].boundary
    }

    pub(super) fn len(&self) -> usize {
        self.sides[0].colours.len() + self.sides[1].colours.len()
    }

    /// The record of each element of each fringe.
    pub(super) fn records(&self) -> &[Vec<Record>; 2] {
        let palette = &self.engine.tables.palette;
        let records_of = |side: &Fringe<'_>| palette.records_of(&side.colours).collect();
        self.records.get_or_init(|| self.sides.each_ref().map(records_of))
    }

    /// Takes some elements of each fringe, and gives a [`Sum`] for each id. The caller clears them.
    pub(super) fn sum_by_id(&self, elements: [&[Colour]; 2]) -> Scratch {
        let mut scratch = Scratch::new(self.engine.colour_bound());
        let by_id = &mut scratch.get_mut().by_id;
        for (colours, side) in elements.into_iter().zip(&self.sides) {
            let step = (side.sign.unit() as u32).wrapping_mul(2);
            scratch::update(by_id, colours, |sum| sum.wrapping_add(step) | 1);
        }
        scratch
    }
}

/// Twice what the fringes add to a colour's count. The low bit is set if it occurs in them at all,
/// even if the two cancel.
#[derive(Clone, Copy)]
pub(super) struct Sum(pub(super) u32);

impl Sum {
    pub(super) fn occurs(self) -> bool {
        self.0 != 0
    }

    /// For wrapping arithmetic.
    pub(super) fn change(self) -> usize {
        (self.0.cast_signed() >> 1) as usize
    }
}
