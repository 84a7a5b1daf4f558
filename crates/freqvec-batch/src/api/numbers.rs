//! The questions whose answer is a number, or one id.

use std::borrow::Borrow;
use std::ops::RangeBounds;

use super::batch::Batch;
use crate::Modes;
use crate::counts::selection::Band;
use crate::counts::statistics::{Best, Occurrences, Sum, Wanted};
use crate::counts::terms::{Distinct, Entropy, Term};
use crate::error::Error;
use crate::memory::{collect, reserve};
use crate::run::{Counted, Sink};

impl Batch<'_> {
    /// The most frequent id of each range.
    ///
    /// # Errors
    ///
    /// If it is cancelled, or there is no memory for the answers.
    pub fn mode(&self) -> Result<Modes, Error> {
        self.collect(|sink| self.mode_into(sink), |mode| mode).map(Modes)
    }

    /// The rarest id of those in each range. The tie rule decides among them.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    ///
    /// ```
    /// let rarest = freqvec_batch::Batch::new(&[5, 3, 5, 4], [0..4, 2..2])?.least_frequent()?;
    /// assert!(rarest.iter().eq([Some((3, 1)), None]));
    /// # Ok::<(), freqvec_batch::Error>(())
    /// ```
    pub fn least_frequent(&self) -> Result<Modes, Error> {
        self.collect(|sink| self.least_frequent_into(sink), |rarest| rarest).map(Modes)
    }

    /// How many different ids each range has.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    pub fn distinct(&self) -> Result<Vec<usize>, Error> {
        self.count_with_frequency(..)
    }

    /// How many of the ids in each range have a count in `frequencies`.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    ///
    /// ```
    /// let batch = freqvec_batch::Batch::new(&[5, 3, 5, 4], [0..4, 0..3])?;
    /// assert_eq!(batch.count_with_frequency(1..=1)?, [2, 1]);
    /// # Ok::<(), freqvec_batch::Error>(())
    /// ```
    pub fn count_with_frequency(
        &self,
        frequencies: impl RangeBounds<usize>,
    ) -> Result<Vec<usize>, Error> {
        self.collect(|sink| self.count_with_frequency_into(frequencies, sink), |ids| ids as usize)
    }

    /// The entropy of each range in bits, to within 10^-8. It is exactly 0 for one id or none.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    ///
    /// ```
    /// assert_eq!(freqvec_batch::Batch::new(&[5, 5, 3, 4], [0..4, 0..2])?.entropy()?, [1.5, 0.0]);
    /// # Ok::<(), freqvec_batch::Error>(())
    /// ```
    pub fn entropy(&self) -> Result<Vec<f64>, Error> {
        self.collect(|sink| self.entropy_into(sink), |bits| bits)
    }

    /// The occurrences of `id` in each range.
    ///
    /// # Errors
    ///
    /// As for [`mode`](Self::mode).
    ///
    /// ```
    /// assert_eq!(freqvec_batch::Batch::new(&[5, 3, 5], [0..3, 1..2])?.count(5)?, [2, 0]);
    /// # Ok::<(), freqvec_batch::Error>(())
    /// ```
    pub fn count(&self, id: u32) -> Result<Vec<usize>, Error> {
        self.collect(|sink| self.count_into(id, sink), |count| count as usize)
    }

    /// The occurrences in each range of its own one of `ids`.
    ///
    /// # Errors
    ///
    /// If there is not one id for each range, or as for [`mode`](Self::mode).
    ///
    /// ```
    /// assert_eq!(freqvec_batch::Batch::new(&[5, 3, 5], [0..3, 1..2])?.count_each([5, 3])?, [2, 1]);
    /// # Ok::<(), freqvec_batch::Error>(())
    /// ```
    pub fn count_each(
        &self,
        ids: impl IntoIterator<Item = impl Borrow<u32>>,
    ) -> Result<Vec<usize>, Error> {
        let mut wanted = Vec::new();
        reserve(&mut wanted, self.len() + 1)?;
        wanted.extend(ids.into_iter().take(self.len() + 1).map(|id| *id.borrow()));
        self.collect(|sink| self.count_each_into(&wanted, sink), |count| count as usize)
    }
}

/// The same questions, for a caller that writes the answers once, in a type of its own.
#[allow(missing_docs, clippy::missing_errors_doc)]
pub trait Sinks {
    /// An empty range has a count of 0.
    fn mode_into(&self, sink: Sink<'_, (u32, u32)>) -> Result<(), Error>;

    fn least_frequent_into(&self, sink: Sink<'_, (u32, u32)>) -> Result<(), Error>;

    fn count_with_frequency_into(
        &self,
        frequencies: impl RangeBounds<usize>,
        sink: Sink<'_, u32>,
    ) -> Result<(), Error>;

    fn entropy_into(&self, sink: Sink<'_, f64>) -> Result<(), Error>;

    fn count_into(&self, id: u32, sink: Sink<'_, u32>) -> Result<(), Error>;

    fn count_each_into(&self, ids: &[u32], sink: Sink<'_, u32>) -> Result<(), Error>;

    /// Gathers the answers that `ask` gives to a sink.
    fn collect<A: Copy, R>(
        &self,
        ask: impl FnOnce(Sink<'_, A>) -> Result<(), Error>,
        convert: impl Fn(A) -> R,
    ) -> Result<Vec<R>, Error>;
}

impl Sinks for Batch<'_> {
    fn mode_into(&self, sink: Sink<'_, (u32, u32)>) -> Result<(), Error> {
        self.best::<false>(sink)
    }

    fn least_frequent_into(&self, sink: Sink<'_, (u32, u32)>) -> Result<(), Error> {
        self.best::<true>(sink)
    }

    fn count_with_frequency_into(
        &self,
        frequencies: impl RangeBounds<usize>,
        sink: Sink<'_, u32>,
    ) -> Result<(), Error> {
        match Band::new(frequencies) {
            Band::ALL => self.sum(Distinct, sink),
            band => self.sum(band, sink),
        }
    }

    fn entropy_into(&self, sink: Sink<'_, f64>) -> Result<(), Error> {
        self.sum(Entropy, sink)
    }

    fn count_into(&self, id: u32, sink: Sink<'_, u32>) -> Result<(), Error> {
        let id = self.renumbered.as_ref().map_or(id, |dense| dense.rank_of(id));
        self.occurrences(Wanted::One(id), sink)
    }

    fn count_each_into(&self, ids: &[u32], sink: Sink<'_, u32>) -> Result<(), Error> {
        if ids.len() != self.len() {
            return Err(Error::Unmatched { ids: ids.len(), ranges: self.len() });
        }
        let Some(dense) = &self.renumbered else {
            return self.occurrences(Wanted::Each(ids), sink);
        };
        let ranks = collect(ids.iter().map(|&id| dense.rank_of(id)))?;
        self.occurrences(Wanted::Each(&ranks), sink)
    }

    fn collect<A: Copy, R>(
        &self,
        ask: impl FnOnce(Sink<'_, A>) -> Result<(), Error>,
        convert: impl Fn(A) -> R,
    ) -> Result<Vec<R>, Error> {
        let mut answers = Vec::new();
        reserve(&mut answers, self.len())?;
        ask(&mut |block| answers.extend(block.iter().map(|&answer| convert(answer))))?;
        Ok(answers)
    }
}

impl Batch<'_> {
    fn sum<T: Term>(&self, term: T, sink: Sink<'_, T::Answer>) -> Result<(), Error> {
        self.run(|| Sum::new(term, self.source()), sink)
    }

    fn best<const RAREST: bool>(&self, sink: Sink<'_, Counted>) -> Result<(), Error> {
        let name = |best: &mut [Counted], _: &mut Vec<Counted>| {
            if let Some(dense) = &self.renumbered {
                dense.name(best);
            }
            Ok(())
        };
        self.run_with_entries(|| Best::<RAREST>::new(self.ties, self.source().bound()), &name, sink)
    }

    fn occurrences(&self, wanted: Wanted<'_>, sink: Sink<'_, u32>) -> Result<(), Error> {
        self.run(|| Occurrences::new(wanted, self.source().bound()), sink)
    }
}
