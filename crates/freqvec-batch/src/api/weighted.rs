//! Queries in which each element has a weight.

use std::borrow::Borrow;
use std::fmt;
use std::ops::RangeBounds;
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;

use freqvec_queue::Ties;

use super::numbers::Sinks;
use super::{Batch, WeightedLists, WeightedModes};
use crate::counts::methods::Sweep;
use crate::error::Error;
use crate::input::Range32;
use crate::memory::with_room;
use crate::plan::Route;
use crate::run::{Call, EntryStore, Sink, StoreEntries};
use crate::totals::{
    Champion, InLimits, Ledger, Limits, Order, Reading, Standings, Tied, TotalOf, Walk, Weighed,
    Weight, WeightedEntropy, running_totals, with_total,
};

/// A [`Batch`] in which an element of weight 3 counts as that element three times. So a count becomes a
/// total, in the weights' type, and an element of weight 0 is left out.
///
/// Totals are summed and compared exactly, whatever the order and the sizes of the weights. A float is
/// rounded once, as it is returned.
///
/// A query takes O(1) for each element that it recounts or that enters or leaves its window, and up to
/// O(log d) where it ranks d ids. It takes O(n√q) such steps for any q ranges.
#[derive(Clone)]
#[must_use]
pub struct Weighted<'a, W> {
    batch: Batch<'a>,
    weighed: Weighed<'a, W>,
}

impl<'a> Batch<'a> {
    /// Gives each element a weight, and keeps the tie rule, the threads and the flag. O(1) an element.
    ///
    /// # Errors
    ///
    /// If there is not one weight for each element, or one is negative, infinite or NaN. Also if
    /// integers sum to more than 2^63 − 1, or floats to more than 1.79 × 10^308.
    ///
    /// ```
    /// let weighted = freqvec_batch::Batch::new(&[7, 7, 8], [0..3, 0..2])?.weighted(&[1_u64, 1, 900])?;
    /// assert!(weighted.mode()?.iter().eq([Some((8, 900)), Some((7, 2))]));
    /// # Ok::<(), freqvec_batch::Error>(())
    /// ```
    pub fn weighted<W: Weight>(&self, weights: &'a [W]) -> Result<Weighted<'a, W>, Error> {
        if weights.len() != self.given.len() {
            return Err(Error::UnmatchedWeights { weights: weights.len(), len: self.given.len() });
        }
        Ok(Weighted {
            batch: self.clone(),
            weighed: Weighed::new(self.given, self.renumbered.as_ref(), &self.list, weights)?,
        })
    }
}

impl<'a, W: Weight> Weighted<'a, W> {
    /// The number of ranges. O(1).
    pub fn len(&self) -> usize {
        self.batch.len()
    }

    /// Whether there are no ranges. O(1).
    pub fn is_empty(&self) -> bool {
        self.batch.is_empty()
    }

    /// As [`Batch::ties`].
    pub fn ties(self, ties: Ties) -> Self {
        Self { batch: self.batch.ties(ties), ..self }
    }

    /// As [`Batch::threads`].
    pub fn threads(self, threads: usize) -> Self {
        Self { batch: self.batch.threads(threads), ..self }
    }

    /// As [`Batch::cancel_on`].
    pub fn cancel_on(self, flag: &'a AtomicBool) -> Self {
        Self { batch: self.batch.cancel_on(flag), ..self }
    }

    /// The id with the highest total in each range.
    ///
    /// # Errors
    ///
    /// If it is cancelled, or there is no memory for the answers.
    pub fn mode(&self) -> Result<WeightedModes<W>, Error> {
        self.winners(Order::Heaviest)
    }

    /// The id with the lowest total above 0 in each range.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    pub fn least_frequent(&self) -> Result<WeightedModes<W>, Error> {
        self.winners(Order::Lightest)
    }

    /// How many different ids have a total above 0 in each range.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    pub fn distinct(&self) -> Result<Vec<usize>, Error> {
        self.batch.check_cancelled()?;
        let ranges = &self.weighed.list.copied(0..self.len())?;
        let weights = self.weighed.weights();
        let check_cancelled = &|| self.batch.check_cancelled();
        let sweep =
            Sweep { ranges, ids: self.weighed.ids(), bound: self.weighed.bound, check_cancelled };
        sweep.distinct_among(|index| weights[index] != W::default())
    }

    /// How many of those have a total in `totals`. A float is compared as it would be returned.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    pub fn count_with_frequency(&self, totals: impl RangeBounds<W>) -> Result<Vec<usize>, Error> {
        self.numbers(&InLimits(limits(&totals)))
    }

    /// The entropy of each range's totals in bits, to within 10^-8. It is exactly 0 for one id or none.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    pub fn entropy(&self) -> Result<Vec<f64>, Error> {
        self.numbers(&WeightedEntropy)
    }

    /// The weight of each range.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    pub fn total(&self) -> Result<Vec<W>, Error> {
        self.totals(|_| true)
    }

    /// The total of `id` in each range.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    pub fn count(&self, id: u32) -> Result<Vec<W>, Error> {
        let id = self.rank_of(id);
        self.totals(|other| other == id)
    }

    /// The total in each range of its own one of `ids`.
    ///
    /// # Errors
    ///
    /// If there is not one id for each range, or as for [`mode`](Self::mode).
    pub fn count_each(
        &self,
        ids: impl IntoIterator<Item = impl Borrow<u32>>,
    ) -> Result<Vec<W>, Error> {
        let mut wanted = with_room(self.len() + 1)?;
        wanted.extend(ids.into_iter().take(self.len() + 1).map(|id| self.rank_of(*id.borrow())));
        if wanted.len() != self.len() {
            return Err(Error::Unmatched { ids: wanted.len(), ranges: self.len() });
        }
        self.numbers(&TotalOf(&wanted))
    }

    /// Every id that ties for each range's highest total, in the order of the tie rule.
    ///
    /// # Errors
    ///
    /// As for [`Batch::modes`].
    pub fn modes(&self) -> Result<WeightedLists<W>, Error> {
        self.lists(Standings { order: Order::Heaviest, k: usize::MAX, only_ties: true })
    }

    /// The `k` ids with the highest totals in each range, highest first, then by the tie rule.
    ///
    /// # Errors
    ///
    /// As for [`Batch::modes`].
    pub fn top_k(&self, k: usize) -> Result<WeightedLists<W>, Error> {
        self.lists(Standings { order: Order::Heaviest, k, only_ties: false })
    }

    /// The `k` ids with the lowest totals above 0 in each range, lowest first, then by the tie rule.
    ///
    /// # Errors
    ///
    /// As for [`Batch::modes`].
    pub fn bottom_k(&self, k: usize) -> Result<WeightedLists<W>, Error> {
        self.lists(Standings { order: Order::Lightest, k, only_ties: false })
    }

    /// The ids in each range whose total is above 0 and in `totals`, in the order of the tie rule.
    ///
    /// # Errors
    ///
    /// As for [`Batch::modes`].
    pub fn values_with_frequency(
        &self,
        totals: impl RangeBounds<W>,
    ) -> Result<WeightedLists<W>, Error> {
        self.lists(Standings {
            order: Order::Within(limits(&totals)),
            k: usize::MAX,
            only_ties: false,
        })
    }

    fn winners(&self, order: Order<W>) -> Result<WeightedModes<W>, Error> {
        let mut winners = self.numbers(&Champion(order))?;
        self.name(&mut winners);
        Ok(crate::Modes(winners))
    }

    fn lists(&self, listing: Standings<W>) -> Result<WeightedLists<W>, Error> {
        let store = EntryStore::new(self.batch.max_entries(), || self.measure(&listing));
        let lists = self.run(&listing, &|lists, entries| store.add(lists, entries))?;
        let mut entries = store.finish();
        self.name(&mut entries);
        Ok(WeightedLists { lists, entries })
    }

    /// The entries of all the lists, or a bound on them that is within the limit.
    fn measure(&self, listing: &Standings<W>) -> Result<usize, Error> {
        let longest = listing.k.min(self.weighed.bound);
        let add = |sum: usize, len: usize| sum.saturating_add(len.min(longest));
        let most = self.batch.list.iter(0..self.len()).map(Range32::len).fold(0, add);
        if most <= self.batch.max_entries() {
            return Ok(most);
        }
        let lens = match listing.order {
            _ if listing.only_ties => self.numbers(&Tied)?,
            Order::Within(limits) => self.count_with_frequency(limits)?,
            Order::Heaviest | Order::Lightest => self.distinct()?,
        };
        Ok(lens.into_iter().fold(0, add))
    }

    fn totals(&self, counts: impl Fn(u32) -> bool) -> Result<Vec<W>, Error> {
        self.batch.check_cancelled()?;
        with_total!(self.weighed.precision, T => running_totals::<W, T>(&self.weighed, counts))
    }

    /// For a statistic that has no entries.
    fn numbers<R: Reading<W>>(&self, reading: &R) -> Result<Vec<R::Answer>, Error> {
        self.run(reading, &|_, _| Ok(()))
    }

    fn run<R: Reading<W>>(
        &self,
        reading: &R,
        store_entries: StoreEntries<'_, R::Answer, (u32, W)>,
    ) -> Result<Vec<R::Answer>, Error> {
        let Self { batch, weighed } = self;
        batch.check_cancelled()?;
        let route = Route::new(&weighed.list, batch.is_miniature)?;
        let reordered = route.reordered.as_ref();
        let threads = batch.useful_threads(route.nanoseconds());
        let call = Call {
            threads,
            len: self.len(),
            tasks: &|| route.tasks(&weighed.list, threads),
            reordered,
            store_entries,
            check_cancelled: &|| batch.check_cancelled(),
        };
        let walk = Walk {
            weighed,
            reordered,
            ties: R::NEEDS_TIES.then_some(batch.ties),
            heirs: OnceLock::new(),
        };
        let longest = weighed.list.longest();
        let run = |sink: Sink<'_, R::Answer>| {
            with_total!(weighed.precision, T => {
                let new_worker = || Ok((Ledger::<W, T>::new(&walk, longest)?, Default::default()));
                call.run(new_worker, |worker, places, output| walk.read(reading, worker, places, output), sink)
            })
        };
        batch.collect(run, |answer| answer)
    }

    fn rank_of(&self, id: u32) -> u32 {
        self.weighed.renumbered.as_ref().map_or(id, |dense| dense.rank_of(id))
    }

    fn name(&self, totals: &mut [(u32, W)]) {
        if let Some(dense) = &self.weighed.renumbered {
            dense.name(totals);
        }
    }
}

impl<W> fmt::Debug for Weighted<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.batch.fmt(f)
    }
}

fn limits<W: Copy>(totals: &impl RangeBounds<W>) -> Limits<W> {
    (totals.start_bound().cloned(), totals.end_bound().cloned())
}
