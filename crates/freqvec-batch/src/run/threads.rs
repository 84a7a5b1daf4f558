//! Shares tasks among threads, and passes their answers on in the caller's order.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{panic, thread};

use crate::error::Error;
use crate::input::Reordered;
use crate::memory::{filled, with_room};
use crate::tuning::LEAST_WORK;

/// Takes the answers in order, a cacheful at a time, on the caller's thread.
pub(crate) type Sink<'s, A> = &'s mut dyn FnMut(&[A]);

/// How many of the `allowed` threads to use for work of this `cost`.
pub(crate) fn useful_threads(cost: f64, allowed: usize) -> usize {
    let repaid = allowed.min((cost / LEAST_WORK) as usize);
    if repaid < 2 {
        return 1;
    }
    thread::available_parallelism().map_or(repaid, |cores| repaid.min(cores.get()))
}

/// Runs `work` on the places of each task, with a worker for each thread.
///
/// Each thread takes the next task until there are none. Between its own, this one passes on those that
/// are finished. It does not rely on the others, which may fail to start. There is no pool, so a forked
/// child is like any other process.
pub(crate) fn share<W, A: Copy + Send>(
    threads: usize,
    tasks: &[Range<usize>],
    new_worker: impl Fn() -> Result<W, Error> + Sync,
    work: impl Fn(&mut W, Range<usize>, Sink<'_, A>) -> Result<(), Error> + Sync,
    sink: Sink<'_, A>,
) -> Result<(), Error> {
    let finished: Vec<Mutex<Option<Vec<A>>>> = tasks.iter().map(|_| Mutex::new(None)).collect();
    let tasks = Mutex::new(tasks.iter().cloned().zip(&finished));
    let take_tasks = |between_tasks: &mut dyn FnMut()| {
        let mut worker = new_worker()?;
        loop {
            let Some((places, finished)) = lock(&tasks).next() else { return Ok(()) };
            let mut answers = with_room(places.len())?;
            work(&mut worker, places, &mut |block| answers.extend_from_slice(block))?;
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
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, || take_tasks(&mut || ())).ok();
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

/// Gives `sink` the answers of `run` in the caller's order, where that has `reordered` the ranges.
pub(crate) fn in_callers_order<A: Copy + Default>(
    reordered: Option<&Reordered>,
    run: impl FnOnce(Sink<'_, A>) -> Result<(), Error>,
    sink: Sink<'_, A>,
) -> Result<(), Error> {
    let Some(reordered) = reordered else { return run(sink) };
    let mut answers = filled(A::default(), reordered.places.len())?;
    let mut places = reordered.places.iter();
    run(&mut |block| {
        for (&answer, &place) in block.iter().zip(&mut places) {
            answers[place as usize] = answer;
        }
    })?;
    sink(&answers);
    Ok(())
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
