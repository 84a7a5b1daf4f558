//! Queries in which each element has a weight.

use std::borrow::Borrow;
use std::fmt;
use std::ops::RangeBounds;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use freqvec_queue::Ties;

use super::{Batch, WeightedLists, WeightedModes};
use crate::error::Error;
use crate::input::Source;
use crate::totals::{Limits, Order, Weighed, Weight, entropy, in_limits, with_total};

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
    pub(super) batch: Batch<'a>,
    pub(super) weighed: Weighed<'a, W>,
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
        if !self.weighed.weights().contains(&W::default()) {
            return self.covered().distinct();
        }
        let (ids, list) = self.weighed.without_weightless()?;
        let given = Source::Ids { ids: &ids, bound: self.weighed.bound };
        Batch { given, renumbered: None, list: Arc::new(list), ..self.batch.clone() }.distinct()
    }

    /// How many of those have a total in `totals`. A float is compared as it would be returned.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    pub fn count_with_frequency(&self, totals: impl RangeBounds<W>) -> Result<Vec<usize>, Error> {
        let one_unit = self.weighed.rounded(&1_u64);
        if totals.contains(&one_unit) && totals.contains(&W::MOST) {
            return self.distinct();
        }
        let limits = limits(&totals);
        with_total!(self.weighed, T => self.numbers(|| in_limits::<W, T>(limits)))
    }

    /// The entropy of each range's totals in bits, to within 10^-8. It is exactly 0 for one id or none.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    pub fn entropy(&self) -> Result<Vec<f64>, Error> {
        with_total!(self.weighed, T => self.numbers(entropy::<W, T>))
    }

    /// The weight of each range.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    pub fn total(&self) -> Result<Vec<W>, Error> {
        with_total!(self.weighed, T => self.totals::<T>(|_| true))
    }

    /// The total of `id` in each range.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    pub fn count(&self, id: u32) -> Result<Vec<W>, Error> {
        let id = self.covered().rank_of(id);
        with_total!(self.weighed, T => self.totals::<T>(|other| other == id))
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
        let wanted = self.covered().ranks_of(ids.into_iter().map(|id| *id.borrow()))?;
        with_total!(self.weighed, T => self.totals_of::<T>(&wanted))
    }

    /// Every id that ties for each range's highest total, in the order of the tie rule.
    ///
    /// # Errors
    ///
    /// As for [`Batch::modes`].
    pub fn modes(&self) -> Result<WeightedLists<W>, Error> {
        self.lists(Order::Heaviest, None)
    }

    /// The `k` ids with the highest totals in each range, highest first, then by the tie rule.
    ///
    /// # Errors
    ///
    /// As for [`Batch::modes`].
    pub fn top_k(&self, k: usize) -> Result<WeightedLists<W>, Error> {
        self.lists(Order::Heaviest, Some(k))
    }

    /// The `k` ids with the lowest totals above 0 in each range, lowest first, then by the tie rule.
    ///
    /// # Errors
    ///
    /// As for [`Batch::modes`].
    pub fn bottom_k(&self, k: usize) -> Result<WeightedLists<W>, Error> {
        self.lists(Order::Lightest, Some(k))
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
        self.lists(Order::Within(limits(&totals)), Some(usize::MAX))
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
