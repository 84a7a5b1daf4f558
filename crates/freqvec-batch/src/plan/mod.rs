//! Chooses the method for each range. No choice here affects an answer.
//!
//! A list gives away the work of a recount, a slide and a sweep before any is done, so those are
//! priced. An engine's work depends on the data, on k and on the tie rule, so it is counted, on a few
//! of the ranges.

mod planner;
mod sharing;
mod trial;

use std::ops::Range;

pub(crate) use planner::Planner;
pub(crate) use trial::EngineCosts;

use crate::error::Error;
use crate::memory::push;
use crate::ranges::{List, Reordered, Stretch};

/// Rough times in nanoseconds that hold for every statistic, from `cargo xtask bench batch`.
mod time {
    /// Making room in a method's tables for one id.
    pub(super) const TABLE_ID: f64 = 0.5;
    /// Starting on a range, and on a stretch.
    pub(super) const RANGE: f64 = 15.0;
    pub(super) const STRETCH: f64 = 100.0;
    /// Ranking the ids of a recount, and a step of a window that moves an id in its ranked list.
    pub(super) const RANKING: f64 = 200.0;
    pub(super) const RANKED_STEP: f64 = 70.0;
    /// Copying one id out of an engine, and finding a range there.
    pub(super) const COPY: f64 = 0.3;
    pub(super) const LOCATE: f64 = 50.0;
    /// Sorting one range, and its answer back.
    pub(super) const SORT: f64 = 40.0;
    /// One pass of a sweep, for each element.
    pub(super) const SWEEP: f64 = 3.0;
    /// Building an engine, for each element and for each id.
    pub(super) const BUILD: f64 = 20.0;
    pub(super) const BUILD_ID: f64 = 50.0;
    /// An engine's quickest answer, and each read that it counts.
    pub(super) const QUICKEST: f64 = 300.0;
    pub(super) const READ: f64 = 0.6;
}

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
    cost: f64,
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

    fn or_cheaper(self, other: Self) -> Self {
        if other.cost < self.cost { other } else { self }
    }
}

impl Way {
    fn through(stretch: &Stretch) -> Self {
        let moves = (stretch.moves / stretch.places.len() as u64).min(u16::MAX.into()) as u16;
        Self::Slide { moves, longest: stretch.longest as u32 }
    }
}
