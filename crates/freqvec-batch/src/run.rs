//! Carries out a plan, on one thread or several.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::{panic, thread};

use crate::answers::Counted;
use crate::error::Error;
use crate::methods::engine::Index;
use crate::methods::recount::Tally;
use crate::methods::slide::Slider;
use crate::plan::{Plan, Way};
use crate::source::{Reader, Source};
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
    /// The answers to `spans`, which are in the plan's order, and each job's entries. Between its
    /// jobs, this thread shows `early` the next answers that are finished.
    pub(crate) fn answer<S: Statistic>(
        &self,
        spans: &[Span],
        statistic: impl Fn() -> S + Sync,
        early: impl FnMut(&[S::Answer]),
    ) -> Result<(Vec<S::Answer>, Entries), Error> {
        let jobs = &self.plan.jobs;
        let mut answers = vec![S::Answer::default(); spans.len()];
        let mut entries = vec![Vec::new(); jobs.len()];
        let mut unassigned = &mut answers[..];
        let tasks = jobs.iter().zip(&mut entries).map(|(job, entries)| {
            let answers =
                unassigned.split_off_mut(..job.spans.len()).expect("jobs cover the spans");
            Task { way: job.way, spans: &spans[job.spans.clone()], answers, entries }
        });
        self.share(tasks, statistic, early)?;
        Ok((answers, entries))
    }

    /// Each thread takes the next task until there are none.
    fn share<'t, S: Statistic<Answer: 't>>(
        &self,
        tasks: impl ExactSizeIterator<Item = Task<'t, S::Answer>> + Send,
        statistic: impl Fn() -> S + Sync,
        mut early: impl FnMut(&[S::Answer]),
    ) -> Result<(), Error> {
        let finished = vec![OnceLock::new(); tasks.len()];
        let tasks = Mutex::new(tasks.zip(&finished));
        let next_task = || tasks.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = |between_tasks: &mut dyn FnMut()| {
            let mut worker = Worker::new(self, statistic());
            while let Some((task, finished)) = next_task() {
                let answers = worker.work(task)?;
                finished.get_or_init(|| answers);
                between_tasks();
            }
            self.report(worker.unreported)
        };
        let mut shown = 0;
        let mut show_finished = || {
            while let Some(answers) = finished.get(shown).and_then(OnceLock::get) {
                early(answers);
                shown += 1;
            }
        };
        on_threads(self.plan.threads, || work(&mut show_finished), || work(&mut || ()))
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

/// Runs `work` here, and `help` on `threads - 1` others. It must not rely on the others, which may
/// fail to start. There is no pool, so a forked child is like any other process.
fn on_threads(
    threads: usize,
    work: impl FnOnce() -> Result<(), Error>,
    help: impl Fn() -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    if threads == 1 {
        return work();
    }
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, &help).ok();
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
    slider: Slider<'a>,
    reader: Reader<'a>,
    unreported: usize,
}

impl<'a, S: Statistic> Worker<'a, S> {
    fn new(run: &'a Run<'a>, statistic: S) -> Self {
        let reader = Reader::new(run.source, run.plan.read_len);
        let slider = Slider::new(reader.clone());
        Self { run, statistic, tally: None, slider, reader, unreported: 0 }
    }

    fn work<'t>(&mut self, task: Task<'t, S::Answer>) -> Result<&'t [S::Answer], Error> {
        let run = self.run;
        match task.way {
            Way::Singly => self.singly(task.spans, task.answers)?,
            Way::Slide => self.slide(task.spans, task.answers)?,
            Way::Sweep => {
                self.statistic.sweep(run.source, task.spans, task.answers, || run.go_on())?;
            }
        }
        *task.entries = self.statistic.take_entries();
        Ok(task.answers)
    }

    fn singly(&mut self, spans: &[Span], answers: &mut [S::Answer]) -> Result<(), Error> {
        for (spans, answers) in spans.chunks(PREFETCHED).zip(answers.chunks_mut(PREFETCHED)) {
            self.run.source.prefetch(spans);
            for (&span, answer) in spans.iter().zip(answers) {
                *answer = self.answer_one(span);
                self.run.check(&mut self.unreported, S::entries(*answer))?;
            }
        }
        Ok(())
    }

    fn answer_one(&mut self, span: Span) -> S::Answer {
        let run = self.run;
        match (&run.index, run.plan.engine_from) {
            (Some(index), Some(from)) if span.len() >= from => self.statistic.ask(index, span),
            _ => {
                let tally = self.tally.get_or_insert_with(|| Tally::new(run.source.bound()));
                self.statistic.recount(tally, self.reader.read(span))
            }
        }
    }

    fn slide(&mut self, spans: &[Span], mut answers: &mut [S::Answer]) -> Result<(), Error> {
        let run = self.run;
        for stretch in Stretch::all(spans) {
            let answers = answers.split_off_mut(..stretch.0.len()).expect("there is one a span");
            let check = |entries| run.check(&mut self.unreported, entries);
            self.statistic.slide(&mut self.slider, stretch, answers, check)?;
        }
        Ok(())
    }
}
