//! Finds out which light colours the cells of the span counts hold.

use std::ops::Range;

use smallvec::SmallVec;

use super::budget::Budget;
use super::scratch::Marks;
use super::search::{Flow, Search, stop_if};
use crate::tables::{Cell, Summary};
use crate::{Colour, Engine};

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
        let homed =
            known.filter_map(|colour| Some((engine.nth_last(colour, span.end, nth)?, colour)));
        let known: SmallVec<_> = homed.filter(|&(segment, _)| segment >= span.start).collect();
        known.iter().for_each(|&(segment, colour)| cells[segment - span.start] -= Cell::of(colour));
        Self { engine, span, nth, cells, known }
    }

    /// The segments whose cells are not empty, in order.
    pub(super) fn occupied(&self) -> impl Iterator<Item = usize> {
        self.span
            .clone()
            .zip(&self.cells)
            .filter(|(_, cell)| cell.count() > 0)
            .map(|(segment, _)| segment)
    }

    /// Visits the colours of `segment`'s cell as they appear in `elements`, a part of that segment.
    /// The last of a cell needs no search, so it is visited wherever it lies.
    pub(super) fn visit(
        &self,
        segment: usize,
        elements: &[Colour],
        budget: &Budget,
        mut visit: impl FnMut(Colour) -> Flow,
    ) -> Flow {
        let (engine, mut unnamed) = (self.engine, self.cells[segment - self.span.start]);
        if unnamed.count() > 1 {
            let (mut named, mut flow) = (Marks::new(engine.colour_bound()), stop_if(false)?);
            self.known
                .iter()
                .filter(|known| known.0 == segment)
                .for_each(|known| named.insert(known.1, 1));
            _ = Search::new(engine, segment..self.span.end, budget).light(
                elements,
                self.nth,
                |colour, _| {
                    if !named.contains(colour)
                        && engine.nth_last(colour, self.span.end, self.nth) == Some(segment)
                    {
                        named.insert(colour, 1);
                        unnamed -= Cell::of(colour);
                        flow = visit(colour)?;
                    }
                    stop_if(flow.is_break() || unnamed.count() == 1)
                },
            )?;
            if flow.is_break() {
                return Ok(flow);
            }
        }
        unnamed.sole().map_or(stop_if(false), visit)
    }
}
