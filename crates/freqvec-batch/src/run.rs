//! Carries out a plan, on one thread or several.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::{panic, thread};

use crate::answers::Counted;
use crate::error::Error;
use crate::methods::engine::Index;
use crate::methods::recount::Tally;
use crate::plan::{Plan, Way};
use crate::source::Source;
use crate::span::{Span, Stretch};
use crate::statistic::Statistic;

/// The entries that a thread lists between two additions to the shared total.
const UNREPORTED: usize = 4096;

/// The spans whose ids are brought into cache together.
const PREFETCHED: usize = 32;

/// The entries of the lists, job by job.
pub(crate) type Entries = Vec<Vec<Counted>>;

/// What all threads share.
pub(crate) struct Run<'a> {
    pub(crate) source: Source<'a>,
    pub(crate) plan: &'a Plan,
    pub(crate) index: Option<Index<'a>>,
    pub(crate) cancelled: &'a AtomicBool,
    /// The entries of the lists so far, and the most that there may be.
    pub(crate) entries: AtomicUsize,
    pub(crate) limit: usize,
}

/// One job, with the place for its results.
struct Task<'a, A> {
    way: Way,
    spans: &'a [Span],
    answers: &'a mut [A],
    entries: &'a mut Vec<Counted>,
}

impl Run<'_> {
    /// The answers to `spans`, which are in the plan's order, and each job's entries.
    pub(crate) fn answer<S: Statistic>(
        &self,
        spans: &[Span],
        statistic: impl Fn() -> S + Sync,
    ) -> Result<(Vec<S::Answer>, Entries), Error> {
        let mut answers = vec![S::Answer::default(); spans.len()];
        let mut entries = vec![Vec::new(); self.plan.jobs.len()];
        let mut unassigned = &mut answers[..];
        let tasks = self.plan.jobs.iter().zip(&mut entries).map(|(job, entries)| {
            let answers =
                unassigned.split_off_mut(..job.spans.len()).expect("jobs cover the spans");
            Task { way: job.way, spans: &spans[job.spans.clone()], answers, entries }
        });
        let tasks = Mutex::new(tasks);
        let next_task = || tasks.lock().unwrap_or_else(PoisonError::into_inner).next();

        on_threads(self.plan.threads, || {
            let mut worker = Worker::new(self, statistic());
            while let Some(task) = next_task() {
                worker.work(task)?;
            }
            self.report(worker.unreported)
        })?;
        Ok((answers, entries))
    }

    fn go_on(&self) -> Result<(), Error> {
        if self.cancelled.load(Ordering::Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Takes note of `entries` more, of which a thread may keep a few `unreported` for a while.
    #[inline]
    fn check(&self, unreported: &mut usize, entries: usize) -> Result<(), Error> {
        *unreported += entries;
        if entries > 0 && *unreported >= UNREPORTED {
            self.report(std::mem::take(unreported))?;
        }
        self.go_on()
    }

    fn report(&self, more: usize) -> Result<(), Error> {
        let entries = self.entries.fetch_add(more, Ordering::Relaxed) + more;
        if entries > self.limit {
            return Err(Error::TooManyEntries { entries, limit: self.limit });
        }
        Ok(())
    }
}

/// Runs `work` here and on `threads - 1` others. It must not rely on the others, which may fail to
/// start. There is no pool, so a forked child is like any other process.
fn on_threads(threads: usize, work: impl Fn() -> Result<(), Error> + Sync) -> Result<(), Error> {
    if threads == 1 {
        return work();
    }
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, &work).ok();
        let helpers: Vec<_> = (1..threads).filter_map(spawn).collect();
        let mut outcome = work();
        for helper in helpers {
            outcome =
                outcome.and(helper.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        }
        outcome
    })
}

/// One thread's state.
struct Worker<'a, S> {
    run: &'a Run<'a>,
    statistic: S,
    tally: Option<Tally>,
    buffer: Vec<u32>,
    unreported: usize,
}

impl<'a, S: Statistic> Worker<'a, S> {
    fn new(run: &'a Run<'a>, statistic: S) -> Self {
        Self { run, statistic, tally: None, buffer: Vec::new(), unreported: 0 }
    }

    fn work(&mut self, task: Task<'_, S::Answer>) -> Result<(), Error> {
        let run = self.run;
        match task.way {
            Way::Singly => {
                for (spans, answers) in
                    task.spans.chunks(PREFETCHED).zip(task.answers.chunks_mut(PREFETCHED))
                {
                    run.source.prefetch(spans);
                    self.singly(spans, answers)?;
                }
            }
            Way::Slide => self.slide(task.spans, task.answers)?,
            Way::Sweep => {
                self.statistic.sweep(run.source, task.spans, task.answers, || run.go_on())?;
            }
        }
        *task.entries = self.statistic.take_entries();
        Ok(())
    }

    fn singly(&mut self, spans: &[Span], answers: &mut [S::Answer]) -> Result<(), Error> {
        let run = self.run;
        for (&span, answer) in spans.iter().zip(answers) {
            *answer = match (&run.index, run.plan.engine_from) {
                (Some(index), Some(from)) if span.len() >= from => self.statistic.ask(index, span),
                _ => {
                    let tally = self.tally.get_or_insert_with(|| Tally::new(run.source.bound()));
                    self.statistic.recount(tally, run.source.read(span, &mut self.buffer))
                }
            };
            run.check(&mut self.unreported, S::entries(*answer))?;
        }
        Ok(())
    }

    fn slide(&mut self, spans: &[Span], mut answers: &mut [S::Answer]) -> Result<(), Error> {
        let run = self.run;
        for stretch in Stretch::all(spans) {
            let answers = answers.split_off_mut(..stretch.0.len()).expect("there is one a span");
            let ids = run.source.read(stretch.hull(), &mut self.buffer);
            let check = |entries| run.check(&mut self.unreported, entries);
            self.statistic.slide(ids, stretch, answers, check)?;
        }
        Ok(())
    }
}
