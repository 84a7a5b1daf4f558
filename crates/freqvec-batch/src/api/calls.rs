//! Plans a call without weights, and runs it.

use std::cell::OnceCell;

use super::batch::Batch;
use crate::counts::methods::Index;
use crate::counts::statistics::Statistic;
use crate::error::Error;
use crate::input::{Excerpt, Reader, Source};
use crate::plan::{Plan, Planner, Shared, Worker};
use crate::run::{Call, Counted, Sink, StoreEntries, useful_threads};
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

    pub(crate) fn run_with_entries<S: Statistic>(
        &self,
        statistic: impl Fn() -> S + Sync,
        store_entries: StoreEntries<'_, S::Answer, Counted>,
        sink: Sink<'_, S::Answer>,
    ) -> Result<(), Error> {
        self.check_cancelled()?;
        let source = self.source();
        let index = OnceCell::new();
        let index = || index.get_or_init(|| Index::new(source, self.ties, self.is_miniature));
        let plan = self.plan(statistic(), index)?;
        let excerpt = match source {
            Source::Engine(engine) if plan.repays_excerpt(&self.list, engine.len()) => {
                Some(Excerpt::new(engine, &self.list)?)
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
        let threads = self.useful_threads(plan.cost);
        let call = Call {
            threads,
            len: self.len(),
            tasks: &|| plan.tasks(threads),
            reordered: plan.reordered.as_ref(),
            store_entries,
            check_cancelled: shared.check_cancelled,
        };
        call.run(|| Ok(Worker::new(&shared, statistic())), Worker::work, sink)
    }

    /// For work of so many nanoseconds.
    pub(crate) fn useful_threads(&self, cost: f64) -> usize {
        if self.is_miniature { self.threads } else { useful_threads(cost, self.threads) }
    }

    pub(crate) fn plan<'i, S: Statistic>(
        &self,
        mut statistic: S,
        index: impl Fn() -> &'i Index<'i>,
    ) -> Result<Plan, Error> {
        let planner =
            Planner::new(self.source(), &self.list, statistic.prices(), self.is_miniature);
        let mut entries = Vec::new();
        let try_engine = |range| {
            let query = index().query(range);
            entries.clear();
            statistic.ask(&query, 0, &mut entries)?;
            Some(query.priced.reads() + ENTRY_READS * entries.len())
        };
        let forced = self.method.map(|method| planner.forced(method)).transpose()?.flatten();
        forced.map_or_else(|| planner.cheapest(try_engine), Ok)
    }
}
