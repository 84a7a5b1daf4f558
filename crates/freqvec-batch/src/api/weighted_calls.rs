//! Plans a call with weights, and carries the plan out.

use std::sync::OnceLock;

use freqvec_queue::Ties;

use super::{Batch, Lists, Modes, Weighted, sinks};
use crate::counts::methods::Sweep;
use crate::counts::statistics::Prices;
use crate::error::Error;
use crate::input::Source;
use crate::memory::collect;
use crate::plan::{Plan, Way, running_cost, scanning_cost};
use crate::run::{Sink, StoreEntries};
use crate::totals::{
    Ledger, Order, Reading, Standings, Total, Walk, Weight, champion, read, tied, total_of,
    with_total,
};
use crate::tuning::{SWEPT_BITS, price};

/// Under this rule a ledger need not follow where its ids are seen, so it serves where no id is named.
const ANY_TIES: Ties = Ties::Smallest;

impl<W: Weight> Weighted<'_, W> {
    /// The same batch, of only the elements that its ranges cover.
    pub(super) fn covered(&self) -> Batch<'_> {
        Batch {
            given: Source::Ids { ids: self.weighed.ids(), bound: self.weighed.bound },
            renumbered: self.weighed.renumbered.clone(),
            list: self.weighed.list.clone(),
            ..self.batch.clone()
        }
    }

    pub(super) fn winners(&self, order: Order<W>) -> Result<Modes<W>, Error> {
        let plan = self.plan(None)?;
        let mut winners = with_total!(self.weighed, T => {
            self.walk(&plan, self.batch.ties, || champion::<W, T>(order), &|_, _| Ok(()))?
        });
        self.covered().name(&mut winners);
        Ok(Modes(winners))
    }

    /// The first `k` ids of each range, or without a `k`, all that tie for the first place.
    pub(super) fn lists(&self, order: Order<W>, k: Option<usize>) -> Result<Lists<W>, Error> {
        let standings = Standings { order, k: k.unwrap_or(usize::MAX), only_ties: k.is_none() };
        let plan = self.plan(None)?;
        let covered = self.covered();
        let lens = || match order {
            _ if standings.only_ties => with_total!(self.weighed, T => self.numbers(tied::<W, T>)),
            Order::Within(limits) => self.count_with_frequency(limits),
            Order::Heaviest | Order::Lightest => self.distinct(),
        };
        let mut lists = covered.lists(standings.k, lens, |store| {
            with_total!(self.weighed, T => {
                self.walk(&plan, covered.ties, || standings.reading::<T>(), store)
            })
        })?;
        covered.name(&mut lists.entries);
        Ok(lists)
    }

    /// The total in each range of the ids that `count`.
    pub(super) fn totals<T: Total>(&self, count: impl Fn(u32) -> bool) -> Result<Vec<W>, Error> {
        let Self { batch, weighed } = self;
        batch.check_cancelled()?;
        if scanning_cost(&weighed.list) < running_cost(&weighed.list, weighed.ids().len()) {
            return weighed.scanned_totals::<T>(|_, id| count(id));
        }
        weighed.running_totals::<T>(count)
    }

    /// The total in each range of the id that is `wanted` of it.
    pub(super) fn totals_of<T: Total>(&self, wanted: &[u32]) -> Result<Vec<W>, Error> {
        let Self { batch, weighed } = self;
        let plan = self.plan((weighed.precision.bits <= SWEPT_BITS).then_some(1))?;
        if scanning_cost(&weighed.list) < plan.cost {
            return weighed.scanned_totals::<T>(|at, id| id == wanted[at]);
        }
        if let Some((Way::Sweep, places)) = plan.jobs(0..self.len()).next() {
            let ranges = &weighed.list.mapped(places, |range| range)?;
            let check_cancelled = &|| batch.check_cancelled();
            let sweep = Sweep { ranges, ids: weighed.ids(), bound: weighed.bound, check_cancelled };
            let weights = weighed.weights();
            let add = |total: &mut T, index: usize| weighed.add(total, weights[index]);
            let totals = sweep.amounts(|at| wanted[at], add, T::minus)?;
            return collect(totals.iter().map(|total| weighed.rounded(total)));
        }
        let wanted = |at| wanted[plan.reordered.as_ref().map_or(at, |new| new.places[at] as usize)];
        self.walk(&plan, ANY_TIES, || total_of::<W, T>(wanted), &|_, _| Ok(()))
    }

    /// For a statistic that names no id.
    pub(super) fn numbers<T: Total, A: Copy + Default + Send, R: Reading<W, T, A>>(
        &self,
        reading: impl Fn() -> R + Sync,
    ) -> Result<Vec<A>, Error> {
        self.walk(&self.plan(None)?, ANY_TIES, reading, &|_, _| Ok(()))
    }

    /// `passes` are those of a sweep, if there can be one.
    fn plan(&self, passes: Option<usize>) -> Result<Plan, Error> {
        self.batch.check_cancelled()?;
        self.covered().planner(Prices { passes, ..Prices::of(price::LEDGER) }).cheapest(None)
    }

    fn walk<T: Total, A: Copy + Default + Send, R: Reading<W, T, A>>(
        &self,
        plan: &Plan,
        ties: Ties,
        reading: impl Fn() -> R + Sync,
        store_entries: StoreEntries<'_, A, W>,
    ) -> Result<Vec<A>, Error> {
        let Self { batch, weighed } = self;
        let walk = Walk { weighed, list: plan.order(&weighed.list), ties, heirs: OnceLock::new() };
        let new_worker = || Ok((Ledger::new(&walk)?, reading()));
        let run = |sink: Sink<'_, A>| batch.carry_out(plan, new_worker, read, store_entries, sink);
        sinks::answers_of(batch, run, |answer| answer)
    }
}
