//! The light colours, in falling order of their count in the outer span.

use std::cell::Cell;
use std::ops::Range;

use smallvec::SmallVec;

use crate::query::budget::Budget;
use crate::query::cuts::Cuts;
use crate::query::naming::Unknowns;
use crate::query::search::{Flow, Search, stop_if};
use crate::tuning::cost;
use crate::{Colour, kernels};

pub(super) struct Lights<'a> {
    cuts: &'a Cuts<'a>,
    /// The outer span, less a stale first segment.
    exact: Range<usize>,
    /// No colour that is left has a higher count in `exact`.
    in_cells: usize,
    /// Nor in the outer span, of those in the range's piece of a stale first segment.
    in_front: usize,
    /// Whether those are only the largest total.
    is_loose: bool,
    taken: SmallVec<[Colour; 16]>,
}

impl<'a> Lights<'a> {
    pub(super) fn new(cuts: &'a Cuts<'a>) -> Self {
        let light = &cuts.engine.tables.light;
        let outer = cuts.outer();
        Self {
            cuts,
            exact: outer.start.max(light.first_exact())..outer.end,
            in_cells: light.max_total(),
            in_front: 0,
            is_loose: true,
            taken: SmallVec::new(),
        }
    }

    /// No colour that is left has a higher count in the range.
    pub(super) fn bound(&self) -> usize {
        self.in_cells.max(self.in_front)
    }

    pub(super) fn is_loose(&self) -> bool {
        self.is_loose
    }

    /// Lowers the bound to the highest count, or to just below `needed`.
    pub(super) fn tighten(&mut self, needed: usize) {
        let light = &self.cuts.engine.tables.light;
        self.in_cells = light.row(self.exact.end).max_count(self.exact.clone(), needed - 1);
        if self.cuts.start.segment < self.exact.start {
            // The totals never go stale.
            self.in_front = light.max_total_in_front();
        }
        self.is_loose = false;
    }

    /// Visits the colours whose count is the bound, and lowers the bound. Those that have that count
    /// in the range too come first seen first. It passes over any that first occur after segment
    /// `until`, so the search must end at this level unless that is the last.
    pub(super) fn take_level(
        &mut self,
        until: usize,
        budget: &Budget,
        mut visit: impl FnMut(Colour) -> Flow,
    ) -> Flow {
        let level = self.bound();
        if self.in_front == level && self.take_from_front(budget, &mut visit)?.is_break() {
            return stop_if(true);
        }
        if self.in_cells == level {
            return self.take_from_cells(until, budget, &mut visit);
        }
        stop_if(false)
    }

    /// The cells say nothing of a stale segment, so this reads it.
    fn take_from_front(&mut self, budget: &Budget, mut visit: impl FnMut(Colour) -> Flow) -> Flow {
        let level = self.in_front;
        let search = Search::new(self.cuts.engine, self.cuts.outer(), budget);
        let next_level = Cell::new(0);
        let measure = |record| {
            let count = search.light_count(record);
            next_level.set(next_level.get().max(if count < level { count } else { 0 }));
            count
        };
        let flow = search.by(&self.cuts.piece(0), measure, level, |colour, _| {
            if kernels::find(&self.taken, colour).is_some() {
                return stop_if(false);
            }
            self.taken.push(colour);
            visit(colour)
        })?;
        self.in_front = next_level.get();
        Ok(flow)
    }

    /// A colour that meets its bound is in the cell of its first occurrence. One that lies in the
    /// cell only before the range cannot meet it, and can wait for the next level down.
    fn take_from_cells(
        &mut self,
        until: usize,
        budget: &Budget,
        mut visit: impl FnMut(Colour) -> Flow,
    ) -> Flow {
        let cuts = self.cuts;
        let level = self.in_cells;
        self.in_cells -= 1;
        budget.spend(self.exact.len() * cost::CELL)?;
        let taken = self.taken.iter().copied();
        let unknowns = Unknowns::new(cuts.engine, self.exact.clone(), level, taken);
        for segment in unknowns.occupied().take_while(|&segment| segment <= until) {
            let flow = unknowns.visit(segment, &cuts.piece(segment), budget, |colour| {
                self.taken.push(colour);
                visit(colour)
            })?;
            if flow.is_break() {
                return Ok(flow);
            }
        }
        stop_if(false)
    }
}
