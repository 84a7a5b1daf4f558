//! The count of one given id in each range.

use freqvec_engine::Colour;

use super::{Prices, Statistic, table_by_id};
use crate::counts::methods::{Query, Slide, Sweep, Tally};
use crate::counts::windows::counts::{Afresh, Counts};
use crate::error::Error;
use crate::run::Turn;
use crate::tuning::price;

pub(crate) struct Occurrences<F> {
    /// Gives the id to count at each place of the caller's list. One that the sequence lacks counts 0.
    wanted: F,
    bound: usize,
    counts: Vec<u32>,
}

impl<F> Occurrences<F> {
    pub(crate) fn new(wanted: F, bound: usize) -> Self {
        Self { wanted, bound, counts: Vec::new() }
    }
}

impl<F: Fn(usize) -> u32> Statistic for Occurrences<F> {
    type Answer = u32;

    fn prices(&self) -> Prices {
        Prices { passes: Some(1), needs_order: true, ..Prices::of(price::OCCURRENCES) }
    }

    #[inline]
    fn recount(&mut self, _: &mut Tally, ids: &[u32], turn: Turn<'_>) -> u32 {
        let wanted = (self.wanted)(turn.place);
        ids.iter().map(|&id| u32::from(id == wanted)).sum()
    }

    fn ask(&mut self, query: &Query<'_>, turn: Turn<'_>) -> Option<u32> {
        let wanted = (self.wanted)(turn.place);
        let is_known = (wanted as usize) < self.bound;
        Some(if is_known { query.priced.count(Colour::new(wanted)) as u32 } else { 0 })
    }

    fn slide(&mut self, slide: &mut Slide<'_, '_, '_, u32>) -> Result<(), Error> {
        let mut place = slide.places.start;
        let follower = Afresh(|counts: &[u32], _| {
            place += 1;
            counts.get((self.wanted)(place - 1) as usize).copied().unwrap_or(0)
        });
        let counts = table_by_id(&mut self.counts, self.bound)?;
        slide.with(Counts { counts, follower })
    }

    fn sweep(&mut self, sweep: &Sweep<'_>, place: usize) -> Result<Vec<u32>, Error> {
        sweep.amounts(|at| (self.wanted)(place + at), |count, _| *count += 1, |a, b| a - b)
    }
}
