//! Each count with the number of ids that have it, and what follows from that.

use super::{Prices, Statistic, table_by_id};
use crate::counts::methods::{Query, Slide, Tally};
use crate::counts::windows::counts::{Counts, CountsOfCounts};
use crate::error::Error;
use crate::run::{Counted, Turn};
use crate::tuning::price;

pub(crate) struct Histogram<A> {
    /// Makes an answer of a histogram, which is the entries from an index on.
    read: fn(usize, &mut Vec<Counted>) -> A,
    bound: usize,
    counts: Vec<u32>,
}

impl<A> Histogram<A> {
    pub(crate) fn new(bound: usize, read: fn(usize, &mut Vec<Counted>) -> A) -> Self {
        Self { read, bound, counts: Vec::new() }
    }
}

impl<A: Copy + Default + Send> Statistic for Histogram<A> {
    type Answer = A;

    fn prices(&self) -> Prices {
        Prices::of(price::HISTOGRAM)
    }

    fn recount(&mut self, tally: &mut Tally, ids: &[u32], turn: Turn<'_>) -> A {
        let start = turn.entries.len();
        tally.histogram(ids, turn.entries);
        (self.read)(start, turn.entries)
    }

    fn ask(&mut self, query: &Query<'_>, turn: Turn<'_>) -> Option<A> {
        let start = turn.entries.len();
        let histogram = query.priced.frequency_histogram();
        turn.entries.extend(histogram.into_iter().map(|(count, ids)| (count as u32, ids as u32)));
        Some((self.read)(start, turn.entries))
    }

    fn slide(&mut self, slide: &mut Slide<'_, '_, '_, A>) -> Result<(), Error> {
        let counts = table_by_id(&mut self.counts, self.bound)?;
        let follower = CountsOfCounts::new(slide.longest, self.read);
        slide.with(Counts { counts, follower })
    }
}
