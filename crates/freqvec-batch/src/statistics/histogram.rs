//! Each count with the number of ids that have it, and what follows from that.

use super::{Prices, Statistic, table_by_id};
use crate::answers::Counted;
use crate::error::Error;
use crate::methods::engine::Query;
use crate::methods::recount::Tally;
use crate::methods::slide::Slider;
use crate::output::Output;
use crate::ranges::Stretch;
use crate::windows::counts::{Counts, CountsOfCounts};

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
        Prices {
            recount: 1.5,
            step: 2.0,
            ranked: 0,
            may_go_back: true,
            query: 2.0,
            passes: None,
            needs_order: false,
            is_engines_own: false,
        }
    }

    fn recount(
        &mut self,
        tally: &mut Tally,
        ids: &[u32],
        _: usize,
        entries: &mut Vec<Counted>,
    ) -> A {
        let start = entries.len();
        tally.histogram(ids, entries);
        (self.read)(start, entries)
    }

    fn ask(&mut self, query: &Query<'_>, _: usize, entries: &mut Vec<Counted>) -> Option<A> {
        let start = entries.len();
        let histogram = query.priced.frequency_histogram();
        entries.extend(histogram.into_iter().map(|(count, ids)| (count as u32, ids as u32)));
        Some((self.read)(start, entries))
    }

    fn slide(
        &mut self,
        slider: &mut Slider<'_>,
        stretch: &Stretch,
        output: &mut Output<'_, A>,
    ) -> Result<(), Error> {
        let counts = table_by_id(&mut self.counts, self.bound);
        let follower = CountsOfCounts::new(stretch.longest, self.read);
        slider.slide(&mut Counts { counts, follower }, stretch, output)
    }
}
