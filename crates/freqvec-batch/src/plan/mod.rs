//! Chooses the method for each range, and carries that out. No choice here affects an answer.
//!
//! A list gives away the work of a recount, a slide and a sweep before any is done, so those are
//! priced. An engine's work depends on the data, on k and on the tie rule, so it is counted, on a few
//! of the ranges.

mod planner;
mod sharing;
mod trial;
mod worker;

use std::ops::Range;

pub(crate) use planner::Planner;
pub(crate) use trial::EngineCosts;
pub(crate) use worker::{Shared, Worker};

use crate::error::Error;
use crate::input::{List, Reordered, Stretch};
use crate::memory::push;
use crate::tuning::time;

/// A way to count. It is public so that tests can force each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Each range afresh.
    Recount,
    /// One window through the ranges as they come.
    Slide,
    /// The same after a sort: into Mo's order if the window can go back, and else into chains.
    Mo,
    /// A pass or a few for all ranges. It serves only counts of ids, and the count of one.
    Sweep,
    /// The paper's tables.
    Engine,
}

impl Method {
    /// Every method.
    pub const ALL: [Self; 5] = [Self::Recount, Self::Slide, Self::Mo, Self::Sweep, Self::Engine];
}

/// How to answer some consecutive ranges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Way {
    /// By the engine if the plan refers the range to it, or else by a recount.
    Singly,
    /// They are one stretch, with so many moves for each range, or more if that is `u16::MAX`.
    Slide {
        moves: u16,
        longest: u32,
    },
    Sweep,
}

/// There may be one for every other range, so it is kept small.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Job {
    pub(crate) way: Way,
    /// It starts where the one before ends.
    end: u32,
    cost: f32,
}

#[derive(Debug, Default)]
pub(crate) struct Plan {
    /// The ranges in a better order than the caller's.
    pub(crate) reordered: Option<Reordered>,
    jobs: Vec<Job>,
    /// Which ranges go to an engine, if any do.
    pub(crate) engine_costs: Option<EngineCosts>,
    pub(crate) cost: f64,
}

impl Plan {
    /// The ranges in the plan's order, given the caller's.
    pub(crate) fn order<'s>(&'s self, list: &'s List) -> &'s List {
        self.reordered.as_ref().map_or(list, |reordered| &reordered.list)
    }

    /// The jobs, or parts of them, that cover `places`.
    pub(crate) fn jobs(&self, places: Range<usize>) -> impl Iterator<Item = (Way, Range<usize>)> {
        let skipped = self.jobs.partition_point(|job| job.end as usize <= places.start);
        let mut start = places.start;
        self.jobs[skipped..].iter().map_while(move |job| {
            let own = start..places.end.min(job.end as usize);
            start = own.end;
            (!own.is_empty()).then_some((job.way, own))
        })
    }

    /// Whether to copy an engine's ids once, and not those of each range. That pays if very many
    /// ranges would each have to be found. Those that move forward are found together.
    pub(crate) fn repays_excerpt(&self, list: &List, len: usize) -> bool {
        let list = self.order(list);
        let mut scattered = 0;
        for (way, places) in self.jobs(0..list.len()) {
            let is_recounted =
                |range| !self.engine_costs.as_ref().is_some_and(|to| to.takes(range));
            let is_scattered = match way {
                Way::Singly => is_recounted(list.get(places.start + places.len() / 2)),
                Way::Slide { .. } => self.reordered.is_some(),
                Way::Sweep => false,
            };
            if is_scattered && !list.iter(places.clone()).is_sorted_by_key(|range| range.start) {
                scattered += places.len();
            }
        }
        time::COPY * (len as f64) < time::LOCATE * scattered as f64
    }

    fn whole(way: Way, list: &List, cost: f64) -> Self {
        let job = Job { way, end: list.len() as u32, cost: cost as f32 };
        Self { jobs: vec![job], cost, ..Self::default() }
    }

    #[inline]
    fn add(&mut self, way: Way, end: usize, cost: f64) -> Result<(), Error> {
        let job = Job { way, end: end as u32, cost: cost as f32 };
        self.cost += cost;
        match self.jobs.last_mut() {
            Some(last) if last.way == Way::Singly && way == Way::Singly => {
                *last = Job { cost: last.cost + job.cost, ..job };
                Ok(())
            }
            _ => push(&mut self.jobs, job),
        }
    }
}

impl Way {
    fn through(stretch: &Stretch) -> Self {
        let moves = (stretch.moves / stretch.places.len() as u64).min(u16::MAX.into()) as u16;
        Self::Slide { moves, longest: stretch.longest as u32 }
    }
}

/// Of a look at every element of every range, for the weights of some ids.
pub(crate) fn scanning_cost(list: &List) -> f64 {
    let elements: usize = list.iter(0..list.len()).map(|range| range.len()).sum();
    time::RANGE * list.len() as f64 + time::SCAN * elements as f64
}

/// Of the same by running totals of `len` elements.
pub(crate) fn running_cost(list: &List, len: usize) -> f64 {
    time::RANGE * list.len() as f64 + time::RUNNING_TOTAL * len as f64
}
