//! Finds out which light colours the cells of the span counts hold.

use std::ops::{ControlFlow, Range};

use smallvec::SmallVec;

use super::budget::Budget;
use super::scratch::Marks;
use super::search::{Flow, Search, stop_if};
use crate::colour::Colour;
use crate::engine::Engine;
use crate::tables::{Cell, Summary};

/// The cells of the colours that occur `nth` times or more in a span, less those known already.
pub(super) struct Unknowns<'a> {
    engine: &'a Engine,
    span: Range<usize>,
    nth: usize,
    /// By segment of the span.
    cells: Vec<Cell>,
    /// The colours taken out of the cells, with their segments.
    known: SmallVec<[(usize, Colour); 16]>,
}

impl<'a> Unknowns<'a> {
    /// `known` must not repeat a colour.
    pub(super) fn new(
        engine: &'a Engine,
        span: Range<usize>,
        nth: usize,
        known: impl Iterator<Item = Colour>,
    ) -> Self {
        let row = engine.tables.light.row(span.end);
        let mut cells: Vec<Cell> = span.clone().map(|segment| row.cell(segment, nth)).collect();
        let mut taken = SmallVec::new();
        for colour in known {
            if let Some(segment) = engine.nth_last(colour, span.end, nth)
                && segment >= span.start
            {
                cells[segment - span.start] -= Cell::of(colour);
                taken.push((segment, colour));
            }
        }
        Self { engine, span, nth, cells, known: taken }
    }

    /// The segments whose cells are not empty, in order.
    pub(super) fn occupied(&self) -> impl Iterator<Item = usize> {
        self.span.clone().filter(|&segment| self.cell(segment).count() > 0)
    }

    /// Visits the colours of `segment`'s cell as they appear in `elements`, a part of that segment.
    /// It reads until one is left, which the cell names, and which is visited even if it lies outside.
    pub(super) fn visit(
        &self,
        segment: usize,
        elements: &[Colour],
        budget: &Budget,
        mut visit: impl FnMut(Colour) -> Flow,
    ) -> Flow {
        let mut unnamed = self.cell(segment);
        let mut flow = ControlFlow::Continue(());
        if unnamed.count() > 1 {
            let mut named = self.known_in(segment);
            let search = Search::new(self.engine, segment..self.span.end, budget);
            _ = search.light(elements, self.nth, |colour, _| {
                if !named.contains(colour) && self.is_in_cell(colour, segment) {
                    named.insert(colour, 1);
                    unnamed -= Cell::of(colour);
                    flow = visit(colour)?;
                }
                stop_if(flow.is_break() || unnamed.count() == 1)
            })?;
        }
        match unnamed.sole() {
            Some(last) if flow.is_continue() => visit(last),
            _ => Ok(flow),
        }
    }

    fn cell(&self, segment: usize) -> Cell {
        self.cells[segment - self.span.start]
    }

    fn is_in_cell(&self, colour: Colour, segment: usize) -> bool {
        self.engine.nth_last(colour, self.span.end, self.nth) == Some(segment)
    }

    fn known_in(&self, segment: usize) -> Marks {
        let mut marks = Marks::new(self.engine.colour_bound());
        for &(home, colour) in &self.known {
            if home == segment {
                marks.insert(colour, 1);
            }
        }
        marks
    }
}
