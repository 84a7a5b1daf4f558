//! Picks the method for each query. No choice here affects an answer.
//!
//! There are two general methods, the census and a recount, and the cheaper runs. A shortcut goes
//! first if there is one, with a [`Budget`] of part of that cost. A census that must name many
//! colours has a budget too, of part of a recount's cost. So no query costs more than a small
//! multiple of the better general method.

use super::budget::{Budget, Declined};
use super::census::Census;
use super::frequencies::Frequencies;
use super::meter::count_reads;
use super::shortcuts::{self, Listed, Recount, Ties};
use super::window::Window;
use super::{Band, Counted, Leaders};
use crate::tuning::BOUNDED_SEGMENTS;
use crate::tuning::cost;

pub(super) fn mode(window: &Window<'_>) -> Counted {
    let plan = Plan::new(window);
    match plan.top_by_bounds(1, Ties::FirstSeen) {
        Ok(top) => top[0],
        Err(Declined) if plan.prefers_recount() => plan.recount().into_mode(),
        Err(Declined) => plan.run(|counts| counts.top_k(1))[0],
    }
}

pub(super) fn modes(window: &Window<'_>) -> Vec<Counted> {
    let plan = Plan::new(window);
    match plan.top_by_bounds(1, Ties::All) {
        Ok(top) => top.into_vec(),
        Err(Declined) => plan.list(|counts| counts.list(&(counts.max_count()..=usize::MAX))),
    }
}

pub(super) fn top_k(window: &Window<'_>, k: usize) -> Vec<Counted> {
    let plan = Plan::new(window);
    match plan.top_by_bounds(k, Ties::FirstSeen) {
        Ok(top) => top.into_vec(),
        Err(Declined) if plan.prefers_recount() && k <= window.tuning().short_top => {
            plan.recount().into_top(k)
        }
        Err(Declined) => plan.list(|counts| counts.top_k(k)),
    }
}

pub(super) fn distinct(window: &Window<'_>) -> usize {
    let plan = Plan::new(window);
    if plan.prefers_recount() {
        plan.recount().into_distinct()
    } else if plan.has_shortcuts && shortcuts::has_every_colour(window) {
        window.engine.tables.distinct()
    } else {
        plan.run(|counts| Ok(counts.count_within(&(1..=usize::MAX))))
    }
}

pub(super) fn within(window: &Window<'_>, band: &Band) -> Vec<Counted> {
    Plan::new(window).run_with(|recount| recount.listed_for(band), |counts| counts.list(band))
}

pub(super) fn rarest_of_all(window: &Window<'_>) -> Option<Counted> {
    let plan = Plan::new(window);
    if plan.has_shortcuts
        && let Some(absent) = shortcuts::probe_for_absent(window)
    {
        return Some((absent, 0));
    }
    if plan.prefers_recount()
        && let Ok(rarest) = plan.recount().into_rarest_of_all(&Budget::new(plan.census))
    {
        return rarest;
    }
    Census::new(window, Budget::unlimited()).rarest_of_all()
}

/// Runs a query that has no shortcut of its own.
pub(super) fn exactly<R>(
    window: &Window<'_>,
    query: impl Fn(&dyn Frequencies) -> Result<R, Declined>,
) -> R {
    Plan::new(window).run(query)
}

/// The same for a query that names colours in first-seen order.
pub(super) fn in_order(
    window: &Window<'_>,
    query: impl Fn(&dyn Frequencies) -> Result<Vec<Counted>, Declined>,
) -> Vec<Counted> {
    Plan::new(window).list(query)
}

/// What the two general methods would cost on a range.
struct Plan<'w> {
    window: &'w Window<'w>,
    has_shortcuts: bool,
    recount: usize,
    census: usize,
}

impl<'w> Plan<'w> {
    fn new(window: &'w Window<'w>) -> Self {
        let recount = recount_cost(window);
        let census = census_cost(window, recount);
        Self { window, has_shortcuts: !window.engine.config.census_only, recount, census }
    }

    /// A census may go on to spend more on naming colours, and a recount holds no such surprise.
    fn prefers_recount(&self) -> bool {
        self.has_shortcuts && self.recount <= 2 * self.census
    }

    fn recount(&self) -> Recount<'w> {
        count_reads(self.recount);
        Recount::new(self.window)
    }

    fn top_by_bounds(&self, k: usize, ties: Ties) -> Result<Leaders, Declined> {
        let budget = self.budget_for_bounds(k)?;
        count_reads(cost::BOUNDS);
        shortcuts::top_by_bounds(self.window, k, ties, &budget)
    }

    /// It often needs three exact counts for each place, so it is not tried on less.
    fn budget_for_bounds(&self, k: usize) -> Result<Budget, Declined> {
        let window = self.window;
        let is_short = window.len() < BOUNDED_SEGMENTS * window.engine.slots.scale().segment_len();
        let reads = (self.recount / 3).min(self.census * window.tuning().element_cost);
        if is_short || !self.has_shortcuts || reads / window.count_cost() / 3 <= k {
            return Err(Declined);
        }
        Ok(Budget::new(reads))
    }

    fn run<R>(&self, query: impl Fn(&dyn Frequencies) -> Result<R, Declined>) -> R {
        self.run_with(Recount::listed, query)
    }

    /// For a query that names colours in first-seen order.
    fn list<R>(&self, query: impl Fn(&dyn Frequencies) -> Result<R, Declined>) -> R {
        self.run_with(Recount::listed_for_order, query)
    }

    fn run_with<R>(
        &self,
        listed: impl FnOnce(Recount<'w>) -> Listed<'w>,
        query: impl Fn(&dyn Frequencies) -> Result<R, Declined>,
    ) -> R {
        if !self.prefers_recount() {
            let reads = if self.has_shortcuts { self.recount / 4 } else { usize::MAX };
            count_reads(self.census);
            if let Ok(answer) = query(&Census::new(self.window, Budget::new(reads))) {
                return answer;
            }
        }
        query(&listed(self.recount())).expect("a recount never declines")
    }
}

fn recount_cost(window: &Window<'_>) -> usize {
    let read_back = if Recount::has_few_ids(window) {
        window.engine.colour_bound() / cost::IDS_A_READ
    } else {
        window.len().saturating_mul(cost::RECOUNT_READ_BACK)
    };
    window.len().saturating_add(read_back).saturating_mul(window.tuning().element_cost)
}

/// It is exact enough only to compare with that of a `recount`.
fn census_cost(window: &Window<'_>, recount: usize) -> usize {
    let tables = &window.engine.tables;
    let fringes = window.fringe_len();
    let columns = tables.heavy.colours();
    let rows_and_fringes = cost::CENSUS
        + tables.heavy.row_bytes() / cost::ROW_BYTES_A_READ
        + fringes * cost::FRINGE_COUNT;
    if tables.distinct() <= columns {
        return rows_and_fringes + fringes.min(columns / 2) * cost::FRINGE_RECORD;
    }
    let least = rows_and_fringes + fringes * cost::FRINGE_RECORD;
    let most = least + fringes * cost::FRINGE_LIST;
    // Finding how many are light costs cache misses, so it is done only where it may decide.
    if (least..2 * most).contains(&recount) {
        return least + window.light_fringe_len() * cost::FRINGE_LIST;
    }
    most
}
