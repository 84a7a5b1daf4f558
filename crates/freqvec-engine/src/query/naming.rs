//! Finds out which light colours the cells of the span counts hold.

use std::ops::{ControlFlow, Range};

use smallvec::SmallVec;

use super::budget::{Budget, Declined};
use super::scratch::Marks;
use super::search::{Flow, Search, stop_if};
use crate::colour::Colour;
use crate::kernels;
use crate::long::Long;
use crate::tables::{Cell, Summary};
use crate::tuning::{ARRIVALS, cost};

type Few = SmallVec<[Colour; ARRIVALS]>;

/// The cells of the colours that occur `nth` times or more in a span, less those known already.
pub(super) struct Unknowns<'a> {
    engine: &'a Long,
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
        engine: &'a Long,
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
    /// Those that do not appear may be visited too, after the others.
    pub(super) fn visit(
        &self,
        segment: usize,
        elements: &[Colour],
        budget: &Budget,
        mut visit: impl FnMut(Colour) -> Flow,
    ) -> Flow {
        if !self.is_small(segment, elements.len()) {
            return self.search(segment, &[], elements, budget, visit);
        }
        let arrived = self.by_arrival(segment, budget)?;
        let mut colours = arrived.clone();
        _ = self.search(segment, &arrived, elements, budget, |colour| {
            colours.push(colour);
            stop_if(false)
        })?;
        budget.spend(colours.len() * elements.len() / cost::ELEMENTS_A_READ)?;
        colours.sort_by_cached_key(|&colour| kernels::find(elements, colour).unwrap_or(usize::MAX));
        for colour in colours {
            if visit(colour)?.is_break() {
                return stop_if(true);
            }
        }
        stop_if(false)
    }

    /// Whether a cell has so few colours that the rows name them sooner than reading `len` elements.
    fn is_small(&self, segment: usize, len: usize) -> bool {
        let boundaries = self.span.end - segment - 1;
        let search_reads = len * cost::SEARCH * self.engine.tables.tuning.element_cost;
        (2..=ARRIVALS.min(boundaries)).contains(&self.cell(segment).count())
            && boundaries * cost::FAR_CELL <= search_reads / 2
    }

    /// Names colours of a cell from the rows of earlier boundaries, until one is left. A colour
    /// *arrives* in the cell at the boundary after its `nth` occurrence. If it does so alone, it is the
    /// difference of two rows. Each guess is checked.
    fn by_arrival(&self, segment: usize, budget: &Budget) -> Result<Few, Declined> {
        let light = &self.engine.tables.light;
        let boundaries = segment + 1..self.span.end;
        let mut named = Few::new();
        let mut later = light.row(self.span.end).cell(segment, self.nth);
        for boundary in boundaries.rev() {
            budget.spend(cost::FAR_CELL)?;
            let earlier = light.row(boundary).cell(segment, self.nth);
            if let Some(guess) = (later - earlier).sole()
                && self.is_unknown(guess, segment)
                && !named.contains(&guess)
            {
                named.push(guess);
            }
            if named.len() + 1 == self.cell(segment).count() {
                break;
            }
            later = earlier;
        }
        Ok(named)
    }

    /// Reads `elements` for the colours that are not `known`, until one is left, which the cell names.
    fn search(
        &self,
        segment: usize,
        known: &[Colour],
        elements: &[Colour],
        budget: &Budget,
        mut visit: impl FnMut(Colour) -> Flow,
    ) -> Flow {
        let mut unnamed = self.cell(segment);
        for &colour in known {
            unnamed -= Cell::of(colour);
        }
        let mut flow = ControlFlow::Continue(());
        if unnamed.count() > 1 {
            let mut named = self.known_in(segment);
            let search = Search::new(self.engine, segment..self.span.end, budget);
            _ = search.light(elements, self.nth, |colour, _| {
                if !named.contains(colour)
                    && !known.contains(&colour)
                    && self.is_in_cell(colour, segment)
                {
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

    /// It takes any number as an id.
    fn is_unknown(&self, colour: Colour, segment: usize) -> bool {
        self.engine.tables.palette.record(colour).is_light()
            && self.is_in_cell(colour, segment)
            && !self.known.contains(&(segment, colour))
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

#[test]
fn a_few_colours_in_a_cell_are_named_in_order_without_a_search() {
    let mut colours: Vec<Colour> = (0..100_000).map(Colour).collect();
    let len =
        Long::build(&colours, colours.len(), crate::Config::new()).slots.layout().ranks(0).len();
    let firsts = [len - 3, len - 2, len - 1];
    for (first, again) in firsts.into_iter().zip([9 * len, 5 * len, 7 * len]) {
        colours[again] = colours[first];
    }
    let engine = Long::build(&colours, colours.len(), crate::Config::new());

    let mut named = Vec::new();
    let unknowns = Unknowns::new(&engine, 0..12, 2, std::iter::empty());
    let less_than_a_search = Budget::new(len);
    let flow = unknowns.visit(0, &colours[..len], &less_than_a_search, |colour| {
        named.push(colour.index());
        stop_if(false)
    });
    assert!(flow.is_ok());
    assert_eq!(named, firsts);
}
