//! Picks the method for each query. No choice here affects an answer.
//!
//! There are two general methods, the census and a recount, and the cheaper runs. A shortcut goes
//! first if there is one, with a [`Budget`] of part of that cost. A census that must name many
//! colours has a budget too, of part of a recount's cost. So no query costs more than a small
//! multiple of the better general method. A sequence without tables has only the recount.

use super::budget::{Budget, Declined};
use super::census::Census;
use super::cuts::Cuts;
use super::elements::Elements;
use super::frequencies::Frequencies;
use super::shortcuts::{self, Linked, Listed, Recount, Ties};
use super::{Band, Counted, Leaders};
use crate::Config;
use crate::tuning::BOUNDED_SEGMENTS;
use crate::tuning::cost;

pub(super) fn mode(elements: &Elements<'_>) -> Counted {
    let plan = Plan::new(elements);
    match plan.top_by_bounds(1, Ties::FirstSeen) {
        Ok(top) => top[0],
        Err(Declined) if plan.prefers_narrow_recount() => plan.recounted(shortcuts::mode),
        Err(Declined) => plan.run(|counts| counts.top_k(1))[0],
    }
}

pub(super) fn modes(elements: &Elements<'_>) -> Vec<Counted> {
    let plan = Plan::new(elements);
    match plan.top_by_bounds(1, Ties::All) {
        Ok(top) => top.into_vec(),
        Err(Declined) => plan.list(|counts| counts.list(&(counts.max_count()..=usize::MAX))),
    }
}

pub(super) fn top_k(elements: &Elements<'_>, k: usize) -> Vec<Counted> {
    let plan = Plan::new(elements);
    match plan.top_by_bounds(k, Ties::FirstSeen) {
        Ok(top) => top.into_vec(),
        Err(Declined) if plan.prefers_narrow_recount() && k <= plan.config.tuning.short_top => {
            plan.recounted(|elements| shortcuts::top(elements, k))
        }
        Err(Declined) => plan.list(|counts| counts.top_k(k)),
    }
}

pub(super) fn distinct(elements: &Elements<'_>) -> usize {
    let plan = Plan::new(elements);
    let by_links = plan.by_links(|linked| {
        let reads =
            Some(linked.distinct_cost()).filter(|&reads| reads < plan.cheaper()).ok_or(Declined)?;
        elements.charge(reads);
        Ok(linked.distinct())
    });
    if let Some(Ok(distinct)) = by_links {
        return distinct;
    }
    if plan.prefers_narrow_recount() {
        return plan.recounted(shortcuts::distinct);
    }
    if let Some(cuts) = plan.cuts_for_shortcuts().filter(|cuts| shortcuts::has_every_colour(cuts)) {
        return cuts.engine.distinct();
    }
    if by_links.is_none() {
        plan.miss_links();
    }
    plan.run(|counts| Ok(counts.count_within(&(1..=usize::MAX))))
}

pub(super) fn bottom_k(elements: &Elements<'_>, k: usize) -> Vec<Counted> {
    let plan = Plan::new(elements);
    plan.singles(k).unwrap_or_else(|Declined| plan.list(|counts| counts.bottom_k(k)))
}

pub(super) fn least_frequent(elements: &Elements<'_>) -> Option<Counted> {
    let plan = Plan::new(elements);
    match plan.singles(1) {
        Ok(singles) => Some(singles[0]),
        Err(Declined) => plan.run(|counts| counts.least_frequent()),
    }
}

pub(super) fn within(elements: &Elements<'_>, band: &Band) -> Vec<Counted> {
    Plan::new(elements).run_with(|recount| recount.listed_for(band), |counts| counts.list(band))
}

pub(super) fn rarest_of_all(elements: &Elements<'_>) -> Option<Counted> {
    let plan = Plan::new(elements);
    if let Some(absent) = plan.cuts_for_shortcuts().and_then(shortcuts::probe_for_absent) {
        return Some((absent, 0));
    }
    if plan.prefers_recount()
        && let Ok(rarest) = plan.recounted(Recount::new).into_rarest_of_all(plan.census)
    {
        return rarest;
    }
    let cuts = elements.cuts().expect("without tables, a recount has no limit");
    Census::new(cuts, Budget::unlimited()).rarest_of_all()
}

/// The reads that the count of one colour takes.
pub(super) fn count_cost(elements: &Elements<'_>) -> usize {
    elements.cuts().map_or(cost::COUNT + elements.len() / cost::ELEMENTS_A_READ, Cuts::count_cost)
}

/// Runs a query that has no shortcut of its own.
pub(super) fn exactly<R>(
    elements: &Elements<'_>,
    query: impl Fn(&dyn Frequencies) -> Result<R, Declined>,
) -> R {
    Plan::new(elements).run(query)
}

/// What the two general methods would cost on a range.
struct Plan<'w> {
    elements: &'w Elements<'w>,
    config: &'w Config,
    recount: usize,
    /// It is `usize::MAX` where there are no tables.
    census: usize,
}

impl<'w> Plan<'w> {
    #[inline]
    fn new(elements: &'w Elements<'w>) -> Self {
        let recount = recount_cost(elements);
        let census = elements.cuts().map_or(usize::MAX, |cuts| census_cost(cuts, recount));
        Self { elements, config: &elements.engine.config, recount, census }
    }

    #[inline]
    fn cuts_for_shortcuts(&self) -> Option<&'w Cuts<'w>> {
        self.elements.cuts().filter(|_| !self.config.census_only)
    }

    /// The cost of the better general method.
    #[inline]
    fn cheaper(&self) -> usize {
        self.recount.min(self.census.saturating_mul(self.config.tuning.element_cost))
    }

    /// Links serve a range with a whole segment or more between its ends. In a shorter one, so many
    /// elements link from one end to the other that a recount is as quick.
    #[inline]
    fn cuts_for_links(&self) -> Option<&'w Cuts<'w>> {
        self.cuts_for_shortcuts().filter(|cuts| !cuts.inner().is_empty())
    }

    /// It gives `None` if the links do not reach the range.
    #[inline]
    fn by_links<R>(
        &self,
        query: impl FnOnce(Linked<'_>) -> Result<R, Declined>,
    ) -> Option<Result<R, Declined>> {
        let cuts = self.cuts_for_links()?;
        let links = cuts.engine.tables.links.try_read(cuts.end.segment)?;
        Some(Linked::new(cuts, &links).ok_or(Declined).and_then(query))
    }

    fn miss_links(&self) {
        if let Some(cuts) = self.cuts_for_links() {
            cuts.engine.miss_links(self.cheaper());
        }
    }

    /// The first `k` colours that occur once are the rarest, if there are so many. Unless some
    /// colours are light, there are seldom any.
    fn singles(&self, k: usize) -> Result<Vec<Counted>, Declined> {
        let tables = &self.cuts_for_shortcuts().ok_or(Declined)?.engine.tables;
        if k == 0 || tables.distinct() - tables.heavy.colours() < k {
            return Err(Declined);
        }
        let singles = self.by_links(|linked| {
            let budget = Budget::new(self.cheaper() / 6);
            let singles = linked.singles(k, &budget);
            self.elements.charge(cost::LINKS + budget.spent());
            singles
        });
        singles.unwrap_or_else(|| {
            self.miss_links();
            Err(Declined)
        })
    }

    /// A census may go on to spend more on naming colours, and a recount holds no such surprise.
    #[inline]
    fn prefers_recount(&self) -> bool {
        !self.config.census_only && self.recount / 2 <= self.census
    }

    #[inline]
    fn prefers_narrow_recount(&self) -> bool {
        self.prefers_recount() && self.elements.len() <= self.config.tuning.narrow_range
    }

    #[inline]
    fn recounted<R>(&self, recount: impl FnOnce(&'w Elements<'w>) -> R) -> R {
        self.elements.charge(self.recount);
        recount(self.elements)
    }

    /// It often needs three exact counts for each place, so it is not tried on less.
    #[inline]
    fn top_by_bounds(&self, k: usize, ties: Ties) -> Result<Leaders, Declined> {
        let cuts = self.cuts_for_shortcuts().ok_or(Declined)?;
        let is_short = cuts.len() < BOUNDED_SEGMENTS * cuts.engine.slots.scale().segment_len();
        let reads = (self.recount / 3).min(self.census * self.config.tuning.element_cost);
        if reads / cuts.count_cost() / 3 <= k || is_short && !has_clear_leader(cuts) {
            return Err(Declined);
        }
        let budget = Budget::new(reads);
        let top = shortcuts::top_by_bounds(cuts, k, ties, &budget);
        self.elements.charge(cost::BOUNDS + budget.spent());
        top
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
        if let Some(cuts) = self.elements.cuts().filter(|_| !self.prefers_recount()) {
            let reads = if self.config.census_only { usize::MAX } else { self.recount / 4 };
            let census = Census::new(cuts, Budget::new(reads));
            let outcome = query(&census);
            self.elements.charge(self.census + census.budget.spent());
            if let Ok(answer) = outcome {
                return answer;
            }
        }
        query(&listed(self.recounted(Recount::new))).expect("a recount never declines")
    }
}

/// A colour can lead only if its count in the outer span reaches the leader's in the range.
#[inline]
fn has_clear_leader(cuts: &Cuts<'_>) -> bool {
    let layout = cuts.engine.slots.layout();
    let outer = layout.ranks(cuts.end.segment).end - layout.ranks(cuts.start.segment).start;
    let least = cuts.tuning().clear_count * (cuts.engine.len() / cuts.len());
    cuts.engine.tables.heavy.has_clear_leader(least, cuts.len() as f32 / outer as f32)
}

#[inline]
fn recount_cost(elements: &Elements<'_>) -> usize {
    let read_back = if Recount::has_few_ids(elements) {
        elements.engine.colour_bound() / cost::IDS_A_READ
    } else {
        elements.len().saturating_mul(cost::RECOUNT_READ_BACK)
    };
    let element_cost = elements.engine.config.tuning.element_cost;
    elements.len().saturating_add(read_back).saturating_mul(element_cost)
}

/// It is exact enough only to compare with that of a `recount`.
fn census_cost(cuts: &Cuts<'_>, recount: usize) -> usize {
    let tables = &cuts.engine.tables;
    let fringes = cuts.fringe_len();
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
        return least + cuts.light_fringe_len() * cost::FRINGE_LIST;
    }
    most
}
