//! Queries in which each element has a weight.
//!
//! Weights fit neither the engine, whose tables count occurrences, nor the kernels that pack a count into
//! a few bits. So one window of exact totals serves every statistic. It moves from each range to the
//! next, or is filled afresh where that is less work.

mod answers;
mod exact;
mod ranking;
mod route;
mod run;
mod sums;
#[cfg(test)]
mod tests;
mod weight;
mod window;

use std::borrow::Borrow;
use std::fmt;
use std::ops::{Bound, RangeBounds};
use std::sync::atomic::AtomicBool;

use freqvec_queue::Ties;

pub use self::answers::{WeightedLists, WeightedModes};
use self::exact::Precision;
use self::ranking::{Listing, Order, Winner};
use self::sums::{Distinct, Entropy, InBand, Tied, TotalOf, Whole};
pub use self::weight::Weight;
use crate::batch::Batch;
use crate::entries::EntryStore;
use crate::error::Error;
use crate::memory::with_room;
use crate::ranges::Range32;
use crate::source::Source;

/// The totals that a query asks about.
type Band<W> = (Bound<W>, Bound<W>);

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
    /// The ids of an engine. Any others are read where they lie.
    copied: Vec<u32>,
    weights: &'a [W],
    precision: Precision,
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
        let source = self.source();
        if weights.len() != source.len() {
            return Err(Error::UnmatchedWeights { weights: weights.len(), len: source.len() });
        }
        let precision = W::precision_of(weights)?;
        let mut copied = Vec::new();
        if let Source::Engine(_) = source {
            source.read_all(&[Range32 { start: 0, end: source.len() as u32 }], &mut copied)?;
        }
        Ok(Weighted { batch: self.clone(), copied, weights, precision })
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
        self.numbers(&Distinct)
    }

    /// How many of those have a total in `totals`. A float is compared as it would be returned.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    pub fn count_with_frequency(&self, totals: impl RangeBounds<W>) -> Result<Vec<usize>, Error> {
        self.numbers(&InBand(band(&totals)))
    }

    /// The entropy of each range's totals in bits, to within 10^-8. It is exactly 0 for one id or none.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    pub fn entropy(&self) -> Result<Vec<f64>, Error> {
        self.numbers(&Entropy)
    }

    /// The weight of each range.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    pub fn total(&self) -> Result<Vec<W>, Error> {
        self.numbers(&Whole)
    }

    /// The total of `id` in each range.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    pub fn count(&self, id: u32) -> Result<Vec<W>, Error> {
        let id = self.rank_of(id);
        self.numbers(&TotalOf(|_| id))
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
        self.numbers(&TotalOf(|place: usize| wanted[place]))
    }

    /// Every id that ties for each range's highest total, in the order of the tie rule.
    ///
    /// # Errors
    ///
    /// As for [`Batch::modes`].
    pub fn modes(&self) -> Result<WeightedLists<W>, Error> {
        self.lists(Listing { order: Order::Heaviest, k: usize::MAX, only_ties: true })
    }

    /// The `k` ids with the highest totals in each range, highest first, then by the tie rule.
    ///
    /// # Errors
    ///
    /// As for [`Batch::modes`].
    pub fn top_k(&self, k: usize) -> Result<WeightedLists<W>, Error> {
        self.lists(Listing { order: Order::Heaviest, k, only_ties: false })
    }

    /// The `k` ids with the lowest totals above 0 in each range, lowest first, then by the tie rule.
    ///
    /// # Errors
    ///
    /// As for [`Batch::modes`].
    pub fn bottom_k(&self, k: usize) -> Result<WeightedLists<W>, Error> {
        self.lists(Listing { order: Order::Lightest, k, only_ties: false })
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
        self.lists(Listing { order: Order::Within(band(&totals)), k: usize::MAX, only_ties: false })
    }

    fn winners(&self, order: Order<W>) -> Result<WeightedModes<W>, Error> {
        let mut winners = self.numbers(&Winner(order))?;
        self.name(&mut winners);
        Ok(WeightedModes(winners))
    }

    fn lists(&self, listing: Listing<W>) -> Result<WeightedLists<W>, Error> {
        let store = EntryStore::new(self.batch.max_entries(), || self.measure(&listing));
        let lists = self.run(&listing, &|lists, entries| store.add(lists, entries))?;
        let mut entries = store.finish();
        self.name(&mut entries);
        Ok(WeightedLists { lists, entries })
    }

    /// The entries of all the lists, or a bound on them that is within the limit.
    fn measure(&self, listing: &Listing<W>) -> Result<usize, Error> {
        let longest = listing.k.min(self.batch.source().bound());
        let add = |sum: usize, len: usize| sum.saturating_add(len.min(longest));
        let most = self.batch.list.iter(0..self.len()).map(Range32::len).fold(0, add);
        if most <= self.batch.max_entries() {
            return Ok(most);
        }
        let lens = match listing.order {
            _ if listing.only_ties => self.numbers(&Tied)?,
            Order::Within(band) => self.count_with_frequency(band)?,
            Order::Heaviest | Order::Lightest => self.distinct()?,
        };
        Ok(lens.into_iter().fold(0, add))
    }

    fn ids(&self) -> &[u32] {
        match self.batch.source() {
            Source::Ids { ids, .. } => ids,
            Source::Engine(_) => &self.copied,
        }
    }

    fn rank_of(&self, id: u32) -> u32 {
        self.batch.renumbered.as_ref().map_or(id, |dense| dense.rank_of(id))
    }

    fn name(&self, totals: &mut [(u32, W)]) {
        if let Some(dense) = &self.batch.renumbered {
            dense.name(totals);
        }
    }
}

impl<W> fmt::Debug for Weighted<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.batch.fmt(f)
    }
}

fn band<W: Copy>(totals: &impl RangeBounds<W>) -> Band<W> {
    (totals.start_bound().cloned(), totals.end_bound().cloned())
}
