//! Picks the method for each query. No choice here affects an answer.
//!
//! There are two general methods, the census and a recount, and the cheaper runs. A shortcut goes
//! first if there is one, with a [`Budget`] of part of that cost. A census that must name many
//! colours has a budget too, of part of a recount's cost. So no query costs more than a small
//! multiple of the better general method.

use super::budget::{Budget, Declined};
use super::census::Census;
use super::frequencies::Frequencies;
use super::shortcuts::{self, Listed, Recount, Ties};
use super::{Band, Counted, Leaders, Window};
use crate::tuning::cost;

/// The longest top list that a recount keeps sorted as it goes.
const SHORT_TOP: usize = if cfg!(test) { 3 } else { 16 };

/// On a range of fewer segments than this, so much of the outer span lies outside that its counts
/// are poor bounds.
const BOUNDED_SEGMENTS: usize = 3;

pub(super) fn mode(window: &Window<'_>) -> Counted {
    let plan = Plan::new(window);
    match plan.top_by_bounds(1, Ties::FirstSeen) {
        Ok(top) => top[0],
        Err(Declined) if plan.prefers_recount() => Recount::new(window).into_mode(),
        Err(Declined) => plan.run(|counts| counts.top_k(1))[0],
    }
}

pub(super) fn modes(window: &Window<'_>) -> Vec<Counted> {
    let plan = Plan::new(window);
    let top = plan.top_by_bounds(1, Ties::All).map(|top| top.into_vec());
    top.unwrap_or_else(|Declined| {
        plan.list(|counts| counts.list(&(counts.max_count()..=usize::MAX)))
    })
}

pub(super) fn top_k(window: &Window<'_>, k: usize) -> Vec<Counted> {
    let plan = Plan::new(window);
    match plan.top_by_bounds(k, Ties::FirstSeen) {
        Ok(top) => top.into_vec(),
        Err(Declined) if plan.prefers_recount() && k <= SHORT_TOP => {
            Recount::new(window).into_top(k)
        }
        Err(Declined) => plan.list(|counts| counts.top_k(k)),
    }
}

pub(super) fn distinct(window: &Window<'_>) -> usize {
    let plan = Plan::new(window);
    if plan.prefers_recount() {
        Recount::new(window).into_distinct()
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
    let recounted = plan
        .prefers_recount()
        .then(|| Recount::new(window).into_rarest_of_all(&Budget::new(plan.census)));
    recounted
        .and_then(Result::ok)
        .unwrap_or_else(|| Census::new(window, Budget::unlimited()).rarest_of_all())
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
    #[inline]
    fn new(window: &'w Window<'w>) -> Self {
        let (config, tables) = (&window.engine.config, &window.engine.tables);
        let read_back = if Recount::has_few_ids(window) {
            window.engine.colour_bound() / cost::IDS_A_READ
        } else {
            window.len().saturating_mul(cost::RECOUNT_READ_BACK)
        };
        let recount =
            window.len().saturating_add(read_back).saturating_mul(config.tuning.element_cost);

        let (fringes, columns) = (window.fringe_len(), tables.heavy.colours());
        let has_lists = tables.distinct() > columns;
        let looked_up = if has_lists { fringes } else { fringes.min(columns / 2) };
        let census = cost::CENSUS
            + tables.heavy.row_bytes() / cost::ROW_BYTES_A_READ
            + fringes * cost::FRINGE_COUNT
            + looked_up * cost::FRINGE_RECORD;
        // Finding how many are light costs cache misses, so it is done only where it may decide.
        let is_close =
            has_lists && (census..2 * (census + fringes * cost::FRINGE_LIST)).contains(&recount);
        let light =
            if is_close { window.light_fringe_len() } else { fringes * usize::from(has_lists) };
        Self {
            window,
            has_shortcuts: !config.census_only,
            recount,
            census: census + light * cost::FRINGE_LIST,
        }
    }

    /// A census may go on to spend more on naming colours, and a recount holds no such surprise.
    #[inline]
    fn prefers_recount(&self) -> bool {
        self.has_shortcuts && self.recount <= 2 * self.census
    }

    /// It often needs three exact counts for each place, so it is not tried on less.
    #[inline]
    fn top_by_bounds(&self, k: usize, ties: Ties) -> Result<Leaders, Declined> {
        let reads =
            (self.recount / 3).min(self.census * self.window.engine.config.tuning.element_cost);
        if self.window.len() < BOUNDED_SEGMENTS * self.window.engine.slots.scale().segment_len()
            || !self.has_shortcuts
            || reads / self.window.count_cost() / 3 <= k
        {
            return Err(Declined);
        }
        shortcuts::top_by_bounds(self.window, k, ties, &Budget::new(reads))
    }

    #[inline]
    fn run<R>(&self, query: impl Fn(&dyn Frequencies) -> Result<R, Declined>) -> R {
        self.run_with(Recount::listed, query)
    }

    /// For a query that names colours in first-seen order.
    #[inline]
    fn list<R>(&self, query: impl Fn(&dyn Frequencies) -> Result<R, Declined>) -> R {
        self.run_with(Recount::listed_for_order, query)
    }

    #[inline]
    fn run_with<R>(
        &self,
        listed: impl FnOnce(Recount<'w>) -> Listed<'w>,
        query: impl Fn(&dyn Frequencies) -> Result<R, Declined>,
    ) -> R {
        if !self.prefers_recount() {
            let reads = if self.has_shortcuts { self.recount / 4 } else { usize::MAX };
            if let Ok(answer) = query(&Census::new(self.window, Budget::new(reads))) {
                return answer;
            }
        }
        query(&listed(Recount::new(self.window))).expect("a recount never declines")
    }
}
