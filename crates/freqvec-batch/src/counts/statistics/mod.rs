//! Each family of statistics, by each method.

mod best;
mod histogram;
mod listing;
mod occurrences;
mod sum;

pub(crate) use best::Best;
pub(crate) use histogram::Histogram;
pub(crate) use listing::Listing;
pub(crate) use occurrences::Occurrences;
pub(crate) use sum::Sum;

use bytemuck::Zeroable;

use crate::counts::methods::{Query, Slide, Sweep, Tally};
use crate::error::Error;
use crate::memory::zeroed;
use crate::run::Turn;
use crate::tuning::price::Times;

/// One thread's means to compute a statistic. Its tables are made when they are first needed.
pub(crate) trait Statistic {
    type Answer: Copy + Default + Send;

    fn prices(&self) -> Prices;

    fn recount(&mut self, tally: &mut Tally, ids: &[u32], turn: Turn<'_>) -> Self::Answer;

    /// It may decline, if a recount would be quicker.
    fn ask(&mut self, query: &Query<'_>, turn: Turn<'_>) -> Option<Self::Answer>;

    fn slide(&mut self, slide: &mut Slide<'_, '_, '_, Self::Answer>) -> Result<(), Error>;

    /// Only a statistic whose prices have passes is asked for one. `place` is the first range's.
    fn sweep(&mut self, _sweep: &Sweep<'_>, _place: usize) -> Result<Vec<Self::Answer>, Error> {
        unreachable!("the plan sweeps only where it has a price")
    }
}

/// What the planner knows of a family.
#[derive(Clone, Copy, Default)]
pub(crate) struct Prices {
    pub(crate) times: Times,
    /// How many ids an answer keeps in order, if it is a list of them.
    pub(crate) ranked: usize,
    pub(crate) may_go_back: bool,
    /// The passes of a sweep, if there can be one.
    pub(crate) passes: Option<usize>,
    /// Whether the question differs from range to range, so that they must keep their places.
    pub(crate) needs_order: bool,
    /// Whether it is a query that an engine has a quick recount of its own for.
    pub(crate) is_engines_own: bool,
}

impl Prices {
    /// For a window that may go back, and no other method's favour.
    pub(crate) fn of(times: Times) -> Self {
        Self { times, may_go_back: true, ..Self::default() }
    }
}

/// A table by id, made when it is first used.
fn table_by_id<T: Zeroable>(table: &mut Vec<T>, bound: usize) -> Result<&mut [T], Error> {
    if table.is_empty() {
        *table = zeroed(bound)?;
    }
    Ok(table)
}
