//! Plans a call, and carries the plan out.

use std::cell::OnceCell;
use std::ops::Range;

use super::batch::Batch;
use super::sinks::answers_of;
use crate::counts::methods::Index;
use crate::counts::statistics::{Prices, Statistic};
use crate::error::Error;
use crate::input::{Excerpt, Reader, Source};
use crate::plan::{Plan, Planner, Shared, Worker};
use crate::run::{Output, Sink, StoreEntries, Turn, in_callers_order, share, useful_threads};
use crate::tuning::{ENTRY_READS, MINIATURE_READ_LEN, READ_LEN};

impl Batch<'_> {
    /// For a statistic that has no entries. Gives `sink` the answers, on the caller's thread.
    pub(crate) fn run<S: Statistic>(
        &self,
        statistic: impl Fn() -> S + Sync,
        sink: Sink<'_, S::Answer>,
    ) -> Result<(), Error> {
        self.run_with_entries(statistic, &|_, _| Ok(()), sink)
    }

    pub(crate) fn answers<S: Statistic>(
        &self,
        statistic: impl Fn() -> S + Sync,
        store_entries: StoreEntries<'_, S::Answer, u32>,
    ) -> Result<Vec<S::Answer>, Error> {
        answers_of(
            self,
            |sink| self.run_with_entries(statistic, store_entries, sink),
            |answer| answer,
        )
    }

    pub(crate) fn run_with_entries<S: Statistic>(
        &self,
        statistic: impl Fn() -> S + Sync,
        store_entries: StoreEntries<'_, S::Answer, u32>,
        sink: Sink<'_, S::Answer>,
    ) -> Result<(), Error> {
        self.check_cancelled()?;
        let source = self.source();
        let index = OnceCell::new();
        let index = || index.get_or_init(|| Index::new(source, self.ties, self.is_miniature));
        let plan = self.plan(statistic(), index)?;
        let excerpt = match source {
            Source::Engine(engine) if plan.repays_excerpt(&self.list, engine.len()) => {
                Some(Excerpt::new(source, &self.list)?)
            }
            _ => None,
        };
        let read_len = if self.is_miniature { MINIATURE_READ_LEN } else { READ_LEN };
        let shared = Shared {
            source,
            reader: Reader::new(source, excerpt.as_ref(), read_len),
            index: plan.engine_costs.is_some().then(index),
            plan: &plan,
            list: plan.order(&self.list),
            check_cancelled: &|| self.check_cancelled(),
        };
        let new_worker = || Ok(Worker::new(&shared, statistic()));
        self.carry_out(&plan, new_worker, Worker::work, store_entries, sink)
    }

    /// Runs `work` on all the places of a plan, with a worker for each thread. `sink` gets the answers in
    /// the caller's order, on the caller's thread.
    pub(crate) fn carry_out<W, A: Copy + Default + Send, C>(
        &self,
        plan: &Plan,
        new_worker: impl Fn() -> Result<W, Error> + Sync,
        work: impl Fn(&mut W, Range<usize>, &mut Output<'_, A, C>) -> Result<(), Error> + Sync,
        store_entries: StoreEntries<'_, A, C>,
        sink: Sink<'_, A>,
    ) -> Result<(), Error> {
        let do_task = |worker: &mut W, places, sink: Sink<'_, A>| {
            let mut deliver = |answers: &mut [A], entries: &mut Vec<(u32, C)>| {
                store_entries(answers, entries)?;
                sink(answers);
                self.check_cancelled()
            };
            work(worker, places, &mut Output::new(&mut deliver))
        };
        let threads =
            if self.is_miniature { self.threads } else { useful_threads(plan.cost, self.threads) };
        let do_all = |sink: Sink<'_, A>| match threads {
            1 => do_task(&mut new_worker()?, 0..self.len(), sink),
            _ => share(threads, &plan.tasks(threads), &new_worker, do_task, sink),
        };
        in_callers_order(plan.reordered.as_ref(), do_all, sink)
    }

    pub(crate) fn planner(&self, prices: Prices) -> Planner<'_> {
        Planner::new(self.source(), &self.list, prices, self.is_miniature)
    }

    pub(crate) fn plan<'i, S: Statistic>(
        &self,
        mut statistic: S,
        index: impl Fn() -> &'i Index<'i>,
    ) -> Result<Plan, Error> {
        let planner = self.planner(statistic.prices());
        let mut entries = Vec::new();
        let mut try_engine = |range| {
            let query = index().query(range);
            entries.clear();
            statistic.ask(&query, Turn { place: 0, entries: &mut entries })?;
            Some(query.priced.reads() + ENTRY_READS * entries.len())
        };
        let forced = self.method.map(|method| planner.forced(method)).transpose()?.flatten();
        forced.map_or_else(|| planner.cheapest(Some(&mut try_engine)), Ok)
    }
}
