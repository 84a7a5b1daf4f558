//! Finds out which colours a cell of the span counts holds.

use std::ops::Range;

use smallvec::SmallVec;

use crate::tables::Cell;
use crate::{Colour, Engine};

/// The cells for the `nth` last occurrences before `boundary`, over some segments, less the
/// colours that the caller knows already.
pub(super) struct Unknowns<'a> {
    engine: &'a Engine,
    boundary: usize,
    nth: usize,
    first_segment: usize,
    cells: Vec<Cell>,
}

pub(super) type Members = SmallVec<[Colour; 8]>;

impl<'a> Unknowns<'a> {
    /// `known` must not repeat a colour.
    pub(super) fn new(
        engine: &'a Engine,
        boundary: usize,
        segments: Range<usize>,
        nth: usize,
        known: impl Iterator<Item = Colour>,
    ) -> Self {
        let row = engine.tables.light.row(boundary);
        let mut cells: Vec<Cell> = segments.clone().map(|segment| row.cell(segment, nth)).collect();
        for colour in known {
            if let Some(segment) =
                engine.nth_last(colour, boundary, nth).filter(|at| segments.contains(at))
            {
                cells[segment - segments.start] -= Cell::of(colour);
            }
        }
        Self { engine, boundary, nth, first_segment: segments.start, cells }
    }

    /// The cells that are not empty, with their segments, in order.
    pub(super) fn occupied(&self) -> impl Iterator<Item = (usize, Cell)> {
        (self.first_segment..).zip(self.cells.iter().copied()).filter(|(_, cell)| cell.count() > 0)
    }

    /// The colours in `segment`'s cell, in any order. O(n^(2/3)), and usually far less.
    pub(super) fn members(&self, segment: usize, is_known: impl Fn(Colour) -> bool) -> Members {
        let belongs = |colour| {
            self.engine.nth_last(colour, self.boundary, self.nth) == Some(segment)
                && !is_known(colour)
        };
        let mut unnamed = self.cells[segment - self.first_segment];
        let (mut members, colours) = (Members::new(), self.engine.colours_in(segment));
        let scan = self.engine.tables.palette.prefetching(&colours);
        if unnamed.count() > self.engine.config.tuning.few {
            members.extend(scan.filter(|&c| belongs(c)));
            members.sort_unstable();
            members.dedup();
            return members;
        }
        let mut suspects = self.guesses(segment).chain(scan);
        while unnamed.count() > 1 {
            let found = suspects.find(|&colour| belongs(colour) && !members.contains(&colour));
            let member = found.expect("a cell's colours occur in its segment");
            members.push(member);
            unnamed -= Cell::of(member);
        }
        members.extend(unnamed.sole());
        members
    }

    /// Colours that share a cell seldom share all their other segments too. Moving the boundary
    /// left, each leaves the cell at its last occurrence; moving it right, each enters the cell
    /// above at its next. Where one does so alone, the difference of two rows names it.
    fn guesses(&self, segment: usize) -> impl Iterator<Item = Colour> {
        let light = &self.engine.tables.light;
        let change = move |boundary: usize, nth| {
            (light.row(boundary + 1).cell(segment, nth) - light.row(boundary).cell(segment, nth))
                .sole()
        };
        let leftwards =
            (segment + 1..self.boundary).rev().filter_map(move |at| change(at, self.nth));
        let rightwards = self.boundary..self.engine.slots.layout().segments();
        leftwards.chain(rightwards.filter_map(move |at| change(at, self.nth + 1)))
    }
}
