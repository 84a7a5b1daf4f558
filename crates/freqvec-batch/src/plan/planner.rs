//! Prices the list as it stands, and then each remedy that may cost less: a sweep or a new order,
//! and an engine.

use super::trial::{CostlyRanges, EngineCosts};
use super::{Method, Plan, Way};
use crate::counts::statistics::Prices;
use crate::error::Error;
use crate::input::{Cover, List, Range32, Reordered, Source, Stretch};
use crate::memory::trim;
use crate::tuning::{
    BYTES_A_STEP, CACHED_COUNTS, CACHED_IDS, FEW_PASSES, FEW_RANGES, LANED_IDS, MANY_RANGES,
    MINIATURE_RECOUNT, PROBED_IDS, RANKED_IDS, REPEAT_WAIT, UNCACHED, margin, time,
};

/// Answers a range by an engine, which it may build, and gives the reads that it took.
pub(crate) type TryEngine<'a> = &'a mut dyn FnMut(Range32) -> Option<usize>;

pub(crate) struct Planner<'a> {
    source: Source<'a>,
    list: &'a List,
    prices: Prices,
}

impl<'a> Planner<'a> {
    /// A miniature plan takes a recount to be so dear that short inputs reach every other method.
    pub(crate) fn new(
        source: Source<'a>,
        list: &'a List,
        mut prices: Prices,
        is_miniature: bool,
    ) -> Self {
        if source.bound() > if prices.may_go_back { CACHED_COUNTS } else { CACHED_IDS } {
            prices.times.step *= UNCACHED;
            prices.times.recount *= UNCACHED;
        }
        if prices.may_go_back {
            let waiting = 1.0 + REPEAT_WAIT * share_of_repeats(source, list);
            prices.times.step *= waiting;
            // So does a recount, unless it counts few ids in lanes, or only seeks or stamps ids.
            if source.bound() > LANED_IDS && !prices.needs_order && !prices.is_engines_own {
                prices.times.recount *= waiting;
            }
        }
        if let Source::Engine(_) = source {
            prices.times.step += time::COPY;
            prices.times.recount += time::COPY;
        }
        if is_miniature {
            prices.times.recount *= MINIATURE_RECOUNT;
        }
        Self { source, list, prices }
    }

    /// A plan that uses one method, if that can serve.
    pub(crate) fn forced(&self, method: Method) -> Result<Option<Plan>, Error> {
        let whole = |way| Plan::whole(way, self.list, f64::from(u32::MAX));
        Ok(match method {
            Method::Recount => Some(whole(Way::Singly)),
            Method::Engine => {
                Some(Plan { engine_costs: Some(EngineCosts::all()), ..whole(Way::Singly) })
            }
            Method::Sweep => self.prices.passes.map(|_| whole(Way::Sweep)),
            Method::Slide => Some(self.all_sliding(self.list)?),
            Method::Mo if self.prices.needs_order => None,
            Method::Mo => {
                let reordered = Reordered::new(self.list, 0, self.prices.may_go_back)?;
                let plan = self.all_sliding(&reordered.list)?;
                Some(Plan { reordered: Some(reordered), ..plan })
            }
        })
    }

    /// Without a means to try an engine, it plans for none.
    pub(crate) fn cheapest(&self, try_engine: Option<TryEngine<'_>>) -> Result<Plan, Error> {
        let mut costly = CostlyRanges::default();
        let mut plan = self.in_order(self.list, None, &mut costly)?;
        let min_len = (margin::SORTED_RANGE * time::SORT / self.prices.times.recount) as usize;
        if self.may_repay_sorting(&plan) && self.list.longest() >= min_len {
            // Only one plan's jobs are kept at a time, since there may be nearly one a range.
            plan.jobs = Vec::new();
            let reordered = Reordered::new(self.list, min_len, self.prices.may_go_back)?;
            let mut others = CostlyRanges::default();
            let other = self.in_order(&reordered.list, None, &mut others)?;
            if other.cost <= margin::NEW_ORDER * plan.cost {
                plan = Plan { reordered: Some(reordered), ..other };
                costly = others;
            }
        }
        plan = self.or_swept(plan)?;
        if let Some(try_engine) = try_engine {
            plan = self.or_by_engine(plan, &costly, try_engine)?;
            plan = self.or_without_tables(plan);
        }
        if plan.jobs.is_empty() {
            plan.jobs = self.in_order(plan.order(self.list), None, &mut costly)?.jobs;
        }
        trim(&mut plan.jobs);
        Ok(plan)
    }

    fn all_sliding(&self, list: &List) -> Result<Plan, Error> {
        let mut plan = Plan::default();
        Stretch::each(list, self.prices.may_go_back, |stretch| {
            plan.add(Way::through(stretch), stretch.places.end, self.sliding_cost(stretch))
        })?;
        Ok(plan)
    }

    fn may_repay_sorting(&self, plan: &Plan) -> bool {
        let list = self.list;
        let may_pay = plan.cost > margin::SORTED_LIST * self.sorting_cost() + time::STRETCH;
        let has_few_passes = self.prices.passes.is_some_and(|passes| passes <= FEW_PASSES);
        let is_swept = has_few_passes && list.len() > MANY_RANGES;
        if !may_pay || is_swept || self.prices.needs_order || self.is_sure_of_engine() {
            return false;
        }
        let both_ends_ascend = |a: &Range32, b: &Range32| a.start <= b.start && a.end <= b.end;
        !list.iter(0..list.len()).is_sorted_by(both_ends_ascend)
    }

    /// Whether an engine at hand would answer a few ranges before a window had even taken in the longest.
    fn is_sure_of_engine(&self) -> bool {
        if !matches!(self.source, Source::Engine(_)) || self.list.len() > FEW_RANGES {
            return false;
        }
        self.prices.is_engines_own
            && self.usual_engine_cost() * (self.list.len() as f64)
                < self.prices.times.step * self.list.longest() as f64
    }

    fn or_swept(&self, plan: Plan) -> Result<Plan, Error> {
        let Some(passes) = self.prices.passes else { return Ok(plan) };
        let passes = passes as f64;
        let besides_elements =
            passes.max(1.0) * (passes * self.tables_cost() + self.sorting_cost());
        if plan.cost <= besides_elements {
            return Ok(plan);
        }
        let elements = Cover::of(self.list, 0..self.list.len())?.len();
        let cost = besides_elements + passes * time::SWEEP * elements as f64;
        Ok(if cost < plan.cost { Plan::whole(Way::Sweep, self.list, cost) } else { plan })
    }

    fn or_by_engine(
        &self,
        mut plan: Plan,
        costly: &CostlyRanges,
        try_engine: TryEngine<'_>,
    ) -> Result<Plan, Error> {
        let build = match self.source {
            Source::Engine(_) => 0.0,
            // A build reads every element, and takes several times as long for each as a sweep.
            Source::Ids { .. } if self.prices.passes.is_some() => f64::INFINITY,
            Source::Ids { ids, bound } => {
                time::BUILD * ids.len() as f64 + time::BUILD_ID * bound as f64
            }
        };
        if costly.most_saved(plan.cost) <= margin::BUILD * build + margin::TRIALS * plan.cost {
            return Ok(plan);
        }
        let engine_costs =
            costly.try_out(plan.cost, self.usual_engine_cost(), self.prices, try_engine);
        if plan.jobs.len() > 1 {
            plan.jobs = Vec::new();
        }
        let order = plan.order(self.list);
        let other = self.in_order(order, Some(&engine_costs), &mut CostlyRanges::default())?;
        if other.cost >= plan.cost {
            return Ok(plan);
        }
        Ok(Plan { reordered: plan.reordered.take(), engine_costs: Some(engine_costs), ..other })
    }

    /// An engine at hand needs no tables of ours, so it takes even short ranges if they are few.
    fn or_without_tables(&self, plan: Plan) -> Plan {
        let finding = time::LOCATE * self.list.len() as f64;
        if !matches!(self.source, Source::Engine(_)) || self.tables_cost() <= finding {
            return plan;
        }
        let engine_costs = plan.engine_costs.as_ref();
        let mut singly = 0.0;
        for range in self.list.iter(0..self.list.len()) {
            // What is not referred anyway, it would recount.
            let is_referred = engine_costs.is_some_and(|engine_costs| engine_costs.takes(range));
            let share = if is_referred { 1.0 } else { margin::ENGINE_RECOUNTS };
            singly += share * self.single_cost(range.len() as u32, engine_costs);
        }
        if finding + singly >= plan.cost + self.tables_cost() {
            return plan;
        }
        Plan {
            engine_costs: Some(EngineCosts::all()),
            ..Plan::whole(Way::Singly, self.list, singly)
        }
    }

    /// Keeps the order of `list`, and slides through each stretch that repays it.
    fn in_order(
        &self,
        list: &List,
        engine_costs: Option<&EngineCosts>,
        costly: &mut CostlyRanges,
    ) -> Result<Plan, Error> {
        let mut plan = Plan::default();
        // The cost of the ranges since the last slide.
        let mut singly = 0.0;
        Stretch::each(
            list,
            self.prices.may_go_back,
            #[inline(always)]
            |stretch| {
                if stretch.places.len() == 1 {
                    let alone = self.single_cost(stretch.longest as u32, engine_costs);
                    singly += alone;
                    costly.consider(list, stretch, alone, alone);
                    return Ok(());
                }
                let ranges = stretch.places.len() as u32;
                let mean_len = (stretch.elements / u64::from(ranges)) as u32;
                let alone = f64::from(ranges) * self.single_cost(mean_len, engine_costs);
                let sliding = self.sliding_cost(stretch);
                if sliding < alone {
                    if singly > 0.0 {
                        plan.add(Way::Singly, stretch.places.start, std::mem::take(&mut singly))?;
                    }
                    plan.add(Way::through(stretch), stretch.places.end, sliding)?;
                } else {
                    singly += alone;
                }
                costly.consider(list, stretch, sliding.min(alone), alone);
                Ok(())
            },
        )?;
        if singly > 0.0 {
            plan.add(Way::Singly, list.len(), singly)?;
        }
        Ok(plan)
    }

    #[inline]
    fn sliding_cost(&self, stretch: &Stretch) -> f64 {
        // The last window is not emptied, but the first takes as long to make its tables.
        let mut emptying = stretch.last.len();
        if self.prices.may_go_back {
            // A window of plain counts can be zeroed in one pass.
            emptying = emptying.min(self.source.bound() * size_of::<u32>() / BYTES_A_STEP);
        }
        let steps = stretch.moves + (stretch.first.len() + emptying) as u64;
        let mut step = self.prices.times.step;
        if self.prices.ranked > 0 {
            // The listed ids are the frequent ones, so they take more than their share of the steps.
            let share = self.prices.ranked as f64 / stretch.longest.max(1) as f64;
            step += time::RANKED_STEP * share.min(1.0).sqrt();
        }
        time::STRETCH + step * (steps + stretch.places.len() as u64).cast_signed() as f64
    }

    /// Of a range of `len` elements.
    #[inline]
    fn single_cost(&self, len: u32, engine_costs: Option<&EngineCosts>) -> f64 {
        let mut recount = time::RANGE + self.prices.times.recount * f64::from(len);
        if self.prices.ranked > 0 {
            recount += time::RANKING * f64::from(len.min(RANKED_IDS));
        }
        engine_costs.map_or(recount, |engine_costs| recount.min(engine_costs.cost(len)))
    }

    /// Of a range, where there are too few to try.
    fn usual_engine_cost(&self) -> f64 {
        self.prices.times.query * (self.source.len() as f64).cbrt().powi(2)
    }

    fn sorting_cost(&self) -> f64 {
        time::SORT * self.list.len() as f64
    }

    fn tables_cost(&self) -> f64 {
        time::TABLE_ID * self.source.bound() as f64
    }
}

/// How often an element equals the one before it, in the middle of the list's middle range.
fn share_of_repeats(source: Source<'_>, list: &List) -> f64 {
    let range = if list.len() == 0 { Range32::default() } else { list.get(list.len() / 2) };
    if range.len() < 8 * PROBED_IDS {
        return 0.0;
    }
    let start = range.start.midpoint(range.end);
    let mut ids = Vec::with_capacity(PROBED_IDS);
    source.copy(Range32 { start, end: start + PROBED_IDS as u32 }, &mut ids);
    ids.windows(2).filter(|pair| pair[0] == pair[1]).count() as f64 / PROBED_IDS as f64
}

#[test]
fn repeats_are_seen_in_long_ranges() {
    let share = |ids: &[u32]| {
        let list = List::new(std::iter::once(0..ids.len()), ids.len()).unwrap();
        share_of_repeats(Source::Ids { ids, bound: 2000 }, &list)
    };
    assert_eq!(share(&Vec::from_iter(0..2000)), 0.0);
    assert_eq!(share(&Vec::from_iter((0..2000).map(|at| at / 2))), 0.5);
    assert_eq!(share(&[7; 1000]), 0.0);
}
