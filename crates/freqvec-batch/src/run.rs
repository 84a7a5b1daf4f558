//! Plans a query and runs it, on one thread or several. Its answers reach the caller in order.

use std::cell::OnceCell;
use std::ops::Range;

use crate::answers::Counted;
use crate::batch::Batch;
use crate::error::Error;
use crate::methods::engine::Index;
use crate::output::Output;
use crate::plan::{Plan, Planner};
use crate::source::{Excerpt, Reader, Source};
use crate::statistics::Statistic;
use crate::threads::{Sink, in_callers_order, share};
use crate::worker::{Shared, Worker};

/// The ids that are read at once, and in a miniature batch. They should fit the nearest cache.
const READ_LEN: usize = 2048;
const MINIATURE_READ_LEN: usize = 8;

/// An engine's reads for naming one entry of a list, besides those that it counts.
const ENTRY_READS: usize = 8;

/// Takes a block of answers, and moves their entries to where they will stay.
pub(crate) type StoreEntries<'a, A> =
    &'a (dyn Fn(&mut [A], &mut Vec<Counted>) -> Result<(), Error> + Sync);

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
        store_entries: StoreEntries<'_, S::Answer>,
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
        let threads =
            if self.is_miniature { self.threads } else { plan.useful_threads(self.threads) };
        let run = Call { shared: &shared, statistic: &statistic, store_entries };
        in_callers_order(plan.reordered.as_ref(), |sink| run.on_threads(threads, sink), sink)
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

struct Call<'a, S: Statistic> {
    shared: &'a Shared<'a>,
    statistic: &'a (dyn Fn() -> S + Sync),
    store_entries: StoreEntries<'a, S::Answer>,
}

impl<S: Statistic> Call<'_, S> {
    fn on_threads(&self, threads: usize, sink: Sink<'_, S::Answer>) -> Result<(), Error> {
        let new_worker = || Worker::new(self.shared, (self.statistic)());
        if threads == 1 {
            return self.work(&mut new_worker(), 0..self.shared.list.len(), sink);
        }
        let tasks = self.shared.plan.tasks(threads);
        share(
            threads,
            tasks,
            new_worker,
            |worker, places, sink| self.work(worker, places, sink),
            sink,
        )
    }

    fn work(
        &self,
        worker: &mut Worker<'_, S>,
        places: Range<usize>,
        sink: Sink<'_, S::Answer>,
    ) -> Result<(), Error> {
        let mut deliver = |answers: &mut [S::Answer], entries: &mut Vec<Counted>| {
            (self.store_entries)(answers, entries)?;
            sink(answers);
            (self.shared.check_cancelled)()
        };
        worker.work(places, &mut Output::new(&mut deliver))
    }
}
