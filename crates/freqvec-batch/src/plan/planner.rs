//! Prices the list as it stands, and then each remedy that may cost less: a sweep or a new order,
//! and an engine.

use super::trial::{Prospects, Referral};
use super::{Method, Plan, Way, time};
use crate::ranges::{List, Reordered, Span, Stretch};
use crate::source::Source;
use crate::statistics::Prices;

/// The spans that stand for all of a stretch.
const SAMPLES: usize = 16;

/// With more ids than this, a window's tables fall out of cache and a step takes twice as long.
const CACHED_IDS: usize = 1 << 14;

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
        if source.bound() > CACHED_IDS && !prices.may_go_back {
            prices.step *= 2.0;
        }
        if is_miniature {
            prices.recount *= 100.0;
        }
        Self { source, list, prices }
    }

    /// A plan that uses one method, if that can serve.
    pub(crate) fn forced(&self, method: Method) -> Option<Plan> {
        let whole = |way| Plan::whole(way, self.list, f64::from(u32::MAX));
        let sliding = |list| {
            let mut plan = Plan::default();
            Stretch::each(list, self.prices.may_go_back, |stretch| {
                plan.add(Way::through(stretch), stretch.places.end, self.sliding_cost(stretch));
            });
            plan
        };
        match method {
            Method::Recount => Some(whole(Way::Singly)),
            Method::Engine => Some(Plan { referral: Some(Referral::all()), ..whole(Way::Singly) }),
            Method::Sweep => self.prices.passes.map(|_| whole(Way::Sweep)),
            Method::Slide => Some(sliding(self.list)),
            Method::Mo if self.prices.needs_order => None,
            Method::Mo => {
                let reordered = Reordered::new(self.list, 0, self.prices.may_go_back);
                let plan = sliding(&reordered.list);
                Some(Plan { reordered: Some(reordered), ..plan })
            }
        }
    }

    /// `try_engine` answers a span by an engine, which it may build, and gives the reads that it took.
    pub(crate) fn cheapest(&self, try_engine: impl FnMut(Span) -> Option<usize>) -> Plan {
        let mut prospects = Prospects::default();
        let mut plan = self.in_order(self.list, None, &mut prospects);
        if let Some(reordered) = self.reordered(&plan) {
            let mut others = Prospects::default();
            let other = self.in_order(&reordered.list, None, &mut others);
            // The sort is paid for by now, so the new order stays unless it is dearer.
            if other.cost <= plan.cost + self.sorting_cost() {
                plan = Plan { reordered: Some(reordered), ..other };
                prospects = others;
            }
        }
        plan = self.or_swept(plan);
        plan = self.or_referred(plan, &prospects, try_engine);
        self.or_without_tables(plan)
    }

    fn reordered(&self, plan: &Plan) -> Option<Reordered> {
        let list = self.list;
        let may_pay = plan.cost > 3.0 * self.sorting_cost() + self.tables_cost() + time::STRETCH;
        let both_ends_ascend = |a: &Span, b: &Span| a.start <= b.start && a.end <= b.end;
        // A sweep of few passes costs less than the sort and the moves that would follow it.
        let is_swept = self.prices.passes.is_some_and(|passes| passes <= 2 && list.len() > 1000);
        if !may_pay || is_swept || self.prices.needs_order {
            return None;
        }
        if list.iter(0..list.len()).is_sorted_by(both_ends_ascend) {
            return None;
        }
        let min_len = (2.0 * time::SORT / self.prices.recount) as usize;
        Some(Reordered::new(list, min_len, self.prices.may_go_back))
    }

    fn or_swept(&self, plan: Plan) -> Plan {
        let Some(passes) = self.prices.passes else { return plan };
        let passes = passes as f64;
        let besides_elements =
            passes.max(1.0) * (passes * self.tables_cost() + self.sorting_cost());
        if plan.cost <= besides_elements {
            return plan;
        }
        let cost = besides_elements + passes * time::SWEEP * self.list.hull().len() as f64;
        plan.or_cheaper(Plan::whole(Way::Sweep, self.list, cost))
    }

    fn or_referred(
        &self,
        mut plan: Plan,
        prospects: &Prospects,
        try_engine: impl FnMut(Span) -> Option<usize>,
    ) -> Plan {
        let build = match self.source {
            Source::Engine(_) => 0.0,
            Source::Ids { ids, bound } => {
                time::BUILD * ids.len() as f64 + time::BUILD_ID * bound as f64
            }
        };
        // A build may turn out to be in vain, so it must promise more than it costs.
        if prospects.most_saved(plan.cost) <= 1.5 * build + plan.cost / 8.0 {
            return plan;
        }
        let usual = self.prices.query * (self.source.len() as f64).cbrt().powi(2);
        let referral = prospects.try_out(plan.cost, usual, self.prices.recount, try_engine);
        let order = plan.order(self.list);
        let referred = self.in_order(order, Some(&referral), &mut Prospects::default());
        if referred.cost >= plan.cost {
            return plan;
        }
        Plan { reordered: plan.reordered.take(), referral: Some(referral), ..referred }
    }

    /// An engine at hand needs no tables of ours, so it takes even short ranges if they are few.
    fn or_without_tables(&self, plan: Plan) -> Plan {
        let finding = time::LOCATE * self.list.len() as f64;
        if !matches!(self.source, Source::Engine(_)) || self.tables_cost() <= finding {
            return plan;
        }
        let referral = plan.referral.as_ref();
        let mut singly = 0.0;
        for span in self.list.iter(0..self.list.len()) {
            // What is not referred anyway, it would recount, and may be half as quick at that.
            let is_referred = referral.is_some_and(|referral| referral.takes(span));
            singly += if is_referred { 1.0 } else { 2.0 } * self.single_cost(span, referral);
        }
        if finding + singly >= plan.cost + self.tables_cost() {
            return plan;
        }
        Plan { referral: Some(Referral::all()), ..Plan::whole(Way::Singly, self.list, singly) }
    }

    /// Keeps the order of `list`, and slides through each stretch that repays it.
    fn in_order(
        &self,
        list: &List,
        referral: Option<&Referral>,
        prospects: &mut Prospects,
    ) -> Plan {
        let mut plan = Plan::default();
        // The cost of the spans since the last slide.
        let mut singly = 0.0;
        Stretch::each(list, self.prices.may_go_back, |stretch| {
            if stretch.places.len() == 1 {
                let alone = self.single_cost(stretch.first, referral);
                singly += alone;
                return prospects.consider(list, stretch, alone, alone);
            }
            let alone = self.singly_cost(list, stretch, referral);
            let sliding = self.sliding_cost(stretch);
            if sliding < alone {
                if singly > 0.0 {
                    plan.add(Way::Singly, stretch.places.start, std::mem::take(&mut singly));
                }
                plan.add(Way::through(stretch), stretch.places.end, sliding);
            } else {
                singly += alone;
            }
            prospects.consider(list, stretch, sliding.min(alone), alone);
        });
        if singly > 0.0 {
            plan.add(Way::Singly, list.len(), singly);
        }
        plan
    }

    #[inline]
    fn sliding_cost(&self, stretch: &Stretch) -> f64 {
        let steps = stretch.moves + (stretch.first.len() + stretch.last.len()) as u64;
        time::STRETCH
            + self.prices.step * (steps + stretch.places.len() as u64).cast_signed() as f64
    }

    #[inline(always)]
    fn singly_cost(&self, list: &List, stretch: &Stretch, referral: Option<&Referral>) -> f64 {
        let count = stretch.places.len();
        let ends =
            self.single_cost(stretch.first, referral) + self.single_cost(stretch.last, referral);
        if count <= SAMPLES {
            return ends * f64::from(count as u32) / 2.0;
        }
        let samples = stretch.places.clone().step_by(count / SAMPLES + 1);
        let weight = count as f64 / samples.len() as f64;
        weight * samples.map(|place| self.single_cost(list.get(place), referral)).sum::<f64>()
    }

    #[inline]
    fn single_cost(&self, span: Span, referral: Option<&Referral>) -> f64 {
        let recount = time::RANGE + self.prices.recount * f64::from(span.end - span.start);
        referral.map_or(recount, |referral| recount.min(referral.cost(span)))
    }

    fn sorting_cost(&self) -> f64 {
        time::SORT * self.list.len() as f64
    }

    fn tables_cost(&self) -> f64 {
        time::TABLE_ID * self.source.bound() as f64
    }
}
