//! What calls with and without weights share: threads, output and the tournament.

mod entries;
mod output;
mod threads;
mod tournament;

use std::ops::Range;

pub(crate) use entries::{Count, Counted, Entries, EntryStore};
pub(crate) use output::Output;
pub(crate) use threads::{Sink, useful_threads};
pub(crate) use tournament::{Tournament, highest};

use crate::error::Error;
use crate::input::Reordered;

/// Takes a block of answers, and moves their entries to where they will stay.
pub(crate) type StoreEntries<'a, A, E> =
    &'a (dyn Fn(&mut [A], &mut Vec<E>) -> Result<(), Error> + Sync);

/// A planned call. Its answers have the type `A`, and the entries of any lists `E`.
pub(crate) struct Call<'a, A, E> {
    pub(crate) len: usize,
    pub(crate) threads: usize,
    /// The places that a thread takes at a time, in the new order if there is one.
    pub(crate) tasks: &'a (dyn Fn() -> Vec<Range<usize>> + Sync),
    pub(crate) reordered: Option<&'a Reordered>,
    pub(crate) store_entries: StoreEntries<'a, A, E>,
    pub(crate) check_cancelled: &'a (dyn Fn() -> Result<(), Error> + Sync),
}

impl<A: Copy + Default + Send, E> Call<'_, A, E> {
    /// Runs `work` on each task, with a worker for each thread. `sink` gets the answers in the caller's
    /// order, on the caller's thread.
    pub(crate) fn run<W>(
        &self,
        new_worker: impl Fn() -> Result<W, Error> + Sync,
        work: impl Fn(&mut W, Range<usize>, &mut Output<'_, A, E>) -> Result<(), Error> + Sync,
        sink: Sink<'_, A>,
    ) -> Result<(), Error> {
        let do_task = |worker: &mut W, places, sink: Sink<'_, A>| {
            let mut deliver = |answers: &mut [A], entries: &mut Vec<E>| {
                (self.store_entries)(answers, entries)?;
                sink(answers);
                (self.check_cancelled)()
            };
            work(worker, places, &mut Output::new(&mut deliver))
        };
        let do_all = |sink: Sink<'_, A>| match self.threads {
            1 => do_task(&mut new_worker()?, 0..self.len, sink),
            threads => threads::share(threads, &(self.tasks)(), &new_worker, do_task, sink),
        };
        threads::in_callers_order(self.reordered, do_all, sink)
    }
}
