//! Plans a query and runs it, on one thread or several. Its answers reach the caller in order.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::{panic, thread};

use crate::answers::Counted;
use crate::batch::Batch;
use crate::error::{Error, reserve};
use crate::methods::engine::Index;
use crate::outlet::Outlet;
use crate::plan::{Plan, Planner};
use crate::source::{Excerpt, Reader, Source};
use crate::statistics::Statistic;
use crate::worker::{Shared, Worker};

/// The ids that are read at once, and in a miniature batch. They should fit the nearest cache.
const READ_LEN: usize = 2048;
const MINIATURE_READ_LEN: usize = 8;

/// An engine's reads for naming one entry of a list, besides those that it counts.
const ENTRY_READS: usize = 8;

/// Takes a block of answers, and moves their entries to where they will stay.
pub(crate) type Settle<'a, A> =
    &'a (dyn Fn(&mut [A], &mut Vec<Counted>) -> Result<(), Error> + Sync);

impl Batch<'_> {
    /// For a statistic that has no entries. Gives `sink` the answers, on the caller's thread.
    pub(crate) fn run<S: Statistic>(
        &self,
        statistic: impl Fn() -> S + Sync,
        sink: &mut dyn FnMut(&[S::Answer]),
    ) -> Result<(), Error> {
        self.run_with_entries(statistic, &|_, _| Ok(()), sink)
    }

    pub(crate) fn run_with_entries<S: Statistic>(
        &self,
        statistic: impl Fn() -> S + Sync,
        settle: Settle<'_, S::Answer>,
        sink: &mut dyn FnMut(&[S::Answer]),
    ) -> Result<(), Error> {
        self.go_on()?;
        let source = self.source();
        let index = OnceCell::new();
        let index = || index.get_or_init(|| Index::new(source, self.ties, self.is_miniature));
        let plan = self.plan(statistic(), index);
        let excerpt = match source {
            Source::Engine(engine) if plan.repays_excerpt(&self.list, engine.len()) => {
                Some(Excerpt::new(engine, &self.list))
            }
            _ => None,
        };
        let read_len = if self.is_miniature { MINIATURE_READ_LEN } else { READ_LEN };
        let shared = Shared {
            source,
            reader: Reader::new(source, excerpt.as_ref(), read_len),
            index: plan.referral.is_some().then(index),
            plan: &plan,
            list: plan.order(&self.list),
            go_on: &|| self.go_on(),
        };
        let threads =
            if self.is_miniature { self.threads } else { plan.useful_threads(self.threads) };
        let run = Run { shared: &shared, statistic: &statistic, settle };
        let Some(reordered) = &plan.reordered else { return run.on_threads(threads, sink) };

        let mut answers = Vec::new();
        reserve(&mut answers, self.len())?;
        answers.resize(self.len(), S::Answer::default());
        let mut places = reordered.places.iter();
        run.on_threads(threads, &mut |block| {
            for (&answer, &place) in block.iter().zip(&mut places) {
                answers[place as usize] = answer;
            }
        })?;
        sink(&answers);
        Ok(())
    }

    pub(crate) fn plan<'i, S: Statistic>(
        &self,
        mut statistic: S,
        index: impl Fn() -> &'i Index<'i>,
    ) -> Plan {
        let planner =
            Planner::new(self.source(), &self.list, statistic.prices(), self.is_miniature);
        let mut entries = Vec::new();
        let try_engine = |span| {
            let index = index();
            let before = freqvec_engine::reads_done();
            entries.clear();
            statistic.ask(index, span, 0, &mut entries)?;
            Some(freqvec_engine::reads_done().wrapping_sub(before) + ENTRY_READS * entries.len())
        };
        let forced = self.method.and_then(|method| planner.forced(method));
        forced.unwrap_or_else(|| planner.cheapest(try_engine))
    }
}

struct Run<'a, S: Statistic> {
    shared: &'a Shared<'a>,
    statistic: &'a (dyn Fn() -> S + Sync),
    settle: Settle<'a, S::Answer>,
}

impl<S: Statistic> Run<'_, S> {
    /// Each thread takes the next task until there are none. Between its own, this one passes on
    /// those that are finished. It does not rely on the others, which may fail to start. There is no
    /// pool, so a forked child is like any other process.
    fn on_threads(&self, threads: usize, sink: &mut dyn FnMut(&[S::Answer])) -> Result<(), Error> {
        let new_worker = || Worker::new(self.shared, (self.statistic)());
        if threads == 1 {
            return self.work(&mut new_worker(), 0..self.shared.list.len(), sink);
        }
        let tasks = self.shared.plan.tasks(threads);
        let finished: Vec<Mutex<Option<Vec<S::Answer>>>> =
            tasks.iter().map(|_| Mutex::new(None)).collect();
        let tasks = Mutex::new(tasks.into_iter().zip(&finished));
        let take_tasks = |between_tasks: &mut dyn FnMut()| {
            let mut worker = new_worker();
            loop {
                let Some((places, finished)) = lock(&tasks).next() else { return Ok(()) };
                let mut answers = Vec::new();
                reserve(&mut answers, places.len())?;
                self.work(&mut worker, places, &mut |block| answers.extend_from_slice(block))?;
                *lock(finished) = Some(answers);
                between_tasks();
            }
        };
        let mut passed = 0;
        let mut pass_on = || {
            while let Some(answers) = finished.get(passed).and_then(|task| lock(task).take()) {
                sink(&answers);
                passed += 1;
            }
        };
        thread::scope(|scope| {
            let spawn =
                |_| thread::Builder::new().spawn_scoped(scope, || take_tasks(&mut || ())).ok();
            let helpers: Vec<_> = (1..threads).filter_map(spawn).collect();
            let mut outcome: Result<(), Error> = take_tasks(&mut pass_on);
            for helper in helpers {
                let theirs = helper.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
                outcome = outcome.and(theirs);
            }
            outcome
        })?;
        pass_on();
        Ok(())
    }

    fn work(
        &self,
        worker: &mut Worker<'_, S>,
        places: Range<usize>,
        sink: &mut dyn FnMut(&[S::Answer]),
    ) -> Result<(), Error> {
        let mut deliver = |answers: &mut [S::Answer], entries: &mut Vec<Counted>| {
            (self.settle)(answers, entries)?;
            sink(answers);
            (self.shared.go_on)()
        };
        worker.work(places, &mut Outlet::new(&mut deliver))
    }
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
