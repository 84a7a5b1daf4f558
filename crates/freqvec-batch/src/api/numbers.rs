//! The questions whose answer is a number, or one id.

use std::borrow::Borrow;
use std::ops::RangeBounds;

use super::batch::Batch;
use super::sinks::{
    answers_of, best_into, count_each_into, count_into, count_with_frequency_into, entropy_into,
};
use crate::Modes;
use crate::error::Error;

impl Batch<'_> {
    /// The most frequent id of each range.
    ///
    /// # Errors
    ///
    /// If it is cancelled, or there is no memory for the answers.
    pub fn mode(&self) -> Result<Modes, Error> {
        answers_of(self, |sink| best_into::<false>(self, sink), |mode| mode).map(Modes)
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
        answers_of(self, |sink| best_into::<true>(self, sink), |rarest| rarest).map(Modes)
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
        answers_of(
            self,
            |sink| count_with_frequency_into(self, frequencies, sink),
            |ids| ids as usize,
        )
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
        answers_of(self, |sink| entropy_into(self, sink), |bits| bits)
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
        answers_of(self, |sink| count_into(self, id, sink), |count| count as usize)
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
        let ids = ids.into_iter().map(|id| *id.borrow());
        answers_of(self, |sink| count_each_into(self, ids, sink), |count| count as usize)
    }
}
