//! Takes a window through the ranges, on one thread or several, and reads a statistic off it at each.

use std::ops::Range;
use std::sync::OnceLock;

use super::exact::{Total, Wide};
use super::route::Route;
use super::window::{Sequence, Window};
use super::{Weight, Weighted};
use crate::error::Error;
use crate::numbers::Sinks;
use crate::threads::{Sink, in_callers_order, share, useful_threads};

/// The work between two looks at the flag, in elements recounted, and what an answer counts as.
const BLOCK_COST: usize = 1 << 14;
const ANSWER_COST: usize = 16;

/// What is read off a window.
pub(super) trait Statistic<W: Weight>: Sync {
    type Answer: Copy + Default + Send;
    /// What it keeps from one range to the next.
    type State<T: Total>: Default;
    const NEEDS_TIES: bool = false;

    /// It is called after every move. `place` is that of the range in the caller's list.
    fn read<T: Total>(
        &self,
        window: &Window<'_, W, T>,
        state: &mut Self::State<T>,
        place: usize,
        entries: &mut Vec<(u32, W)>,
    ) -> Self::Answer;
}

/// Takes a block of answers, and moves their entries to where they will stay.
type StoreEntries<'a, A, W> =
    &'a (dyn Fn(&mut [A], &mut Vec<(u32, W)>) -> Result<(), Error> + Sync);

impl<W: Weight> Weighted<'_, W> {
    /// For a statistic that has no entries.
    pub(super) fn numbers<S: Statistic<W>>(&self, statistic: &S) -> Result<Vec<S::Answer>, Error> {
        self.run(statistic, &|_, _| Ok(()))
    }

    pub(super) fn run<S: Statistic<W>>(
        &self,
        statistic: &S,
        store_entries: StoreEntries<'_, S::Answer, W>,
    ) -> Result<Vec<S::Answer>, Error> {
        self.batch.check_cancelled()?;
        let route = Route::new(&self.batch.list, self.batch.is_miniature)?;
        let run = |sink: Sink<'_, S::Answer>| match self.precision.bits {
            ..=64 => self.follow::<S, u64>(&route, statistic, store_entries, sink),
            65..=128 => self.follow::<S, u128>(&route, statistic, store_entries, sink),
            _ => self.follow::<S, Wide>(&route, statistic, store_entries, sink),
        };
        self.batch.collect(|sink| in_callers_order(route.reordered.as_ref(), run, sink), |it| it)
    }

    fn follow<S: Statistic<W>, T: Total>(
        &self,
        route: &Route,
        statistic: &S,
        store_entries: StoreEntries<'_, S::Answer, W>,
        sink: Sink<'_, S::Answer>,
    ) -> Result<(), Error> {
        let batch = &self.batch;
        let reordered = route.reordered.as_ref();
        let list = reordered.map_or(&*batch.list, |reordered| &reordered.list);
        let sequence = Sequence {
            ids: self.ids(),
            bound: batch.source().bound(),
            weights: self.weights,
            precision: self.precision,
            ties: S::NEEDS_TIES.then_some(batch.ties),
            heirs: OnceLock::new(),
        };
        let new_worker = || (Window::<W, T>::new(&sequence), S::State::<T>::default());
        let work = |(window, state): &mut (Window<'_, W, T>, S::State<T>),
                    places: Range<usize>,
                    sink: Sink<'_, S::Answer>| {
            let mut answers = Vec::new();
            let mut entries = Vec::new();
            let mut cost = 0;
            let mut at = places.start;
            for ranges in list.pieces(places.clone()) {
                for nth in 0..ranges.len() {
                    cost += ANSWER_COST + window.move_to(ranges.get(nth));
                    let place = reordered.map_or(at, |reordered| reordered.places[at] as usize);
                    answers.push(statistic.read(window, state, place, &mut entries));
                    at += 1;
                    if cost + entries.len() >= BLOCK_COST || at == places.end {
                        store_entries(&mut answers, &mut entries)?;
                        sink(&answers);
                        answers.clear();
                        cost = 0;
                        batch.check_cancelled()?;
                    }
                }
            }
            Ok(())
        };
        let repaid = useful_threads(route.nanoseconds(), batch.threads);
        match if batch.is_miniature { batch.threads } else { repaid } {
            1 => work(&mut new_worker(), 0..list.len(), sink),
            threads => share(threads, route.tasks(list, threads), new_worker, work, sink),
        }
    }
}
