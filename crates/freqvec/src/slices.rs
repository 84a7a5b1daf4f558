//! Many ranges, queried in one call.

use std::fmt;
use std::hash::RandomState;
use std::ops::RangeBounds;

use freqvec_batch::{Batch, Lists};
use freqvec_engine::{Colour, Engine};

use crate::dictionary::Dictionary;
use crate::error::{Error, or_panic, resolve};

/// A list of ranges of a [`FreqVec`](crate::FreqVec) or a [`FreqSeries`](crate::FreqSeries).
///
/// Answer `i` of a query is what a [`FreqSlice`](crate::FreqSlice) of range `i` gives, ties included.
/// A query costs about the least of asking each slice, recounting each range, sliding a window
/// through them and, for distinct counts, one sweep of the sequence.
///
/// ```
/// let v: freqvec::FreqVec<char> = "abbaccc".chars().collect();
/// let last_three = v.slices((1..=v.len()).map(|end| end.saturating_sub(3)..end));
/// let modes: String = last_three.mode().into_iter().flatten().map(|(&mode, _)| mode).collect();
/// assert_eq!(modes, "aabbbcc");
/// ```
pub struct FreqSlices<'a, T, S = RandomState> {
    batch: Batch<'a>,
    dictionary: &'a Dictionary<T, S>,
}

impl<'a, T, S> FreqSlices<'a, T, S> {
    pub(crate) fn new(
        engine: &'a Engine,
        dictionary: &'a Dictionary<T, S>,
        ranges: impl IntoIterator<Item = impl RangeBounds<usize>>,
    ) -> Result<Self, Error> {
        let len = engine.len();
        let mut fault = None;
        let resolved =
            ranges.into_iter().enumerate().map_while(|(place, range)| match resolve(range, len) {
                Ok(range) => Some(range),
                Err(error) => {
                    fault = Some(error.in_list(place));
                    None
                }
            });
        let batch = Batch::of_engine(engine, resolved).map_err(refusal)?;
        fault.map_or(Ok(Self { batch, dictionary }), Err)
    }

    /// The number of ranges. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7]).slices([.., ..]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.batch.len()
    }

    /// Whether there are no ranges. O(1).
    ///
    /// ```
    /// assert!(!freqvec::FreqVec::from([7]).slices([..0]).is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.batch.is_empty()
    }

    /// The same ranges, to be queried on up to `threads` threads, where the work repays it. The
    /// default is one, which 0 also means. Other threads see only ids, so `T` need not be `Sync`. O(1).
    ///
    /// ```
    /// let v = freqvec::FreqVec::from([7, 8, 8]);
    /// assert_eq!(v.slices([..2, ..3]).threads(4).distinct(), [2, 2]);
    /// ```
    #[must_use]
    pub fn threads(&self, threads: usize) -> Self {
        Self { batch: self.batch.clone().threads(threads), dictionary: self.dictionary }
    }

    /// Each range's most frequent value and its count, or `None` for an empty range.
    ///
    /// ```
    /// let v = freqvec::FreqVec::from([7, 8, 8]);
    /// assert_eq!(v.slices([0..2, 0..3, 1..1]).mode(), [Some((&7, 1)), Some((&8, 2)), None]);
    /// ```
    pub fn mode(&self) -> Vec<Option<(&'a T, usize)>> {
        self.batch.named_mode(|id, count| (self.value(id), count)).expect("nothing cancels it")
    }

    /// How many different values each range has.
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7, 8, 7]).slices([0.., 2..]).distinct(), [2, 1]);
    /// ```
    pub fn distinct(&self) -> Vec<usize> {
        self.batch.distinct().expect("nothing cancels it")
    }

    /// Every value that ties for each range's mode, with its count, first seen first.
    ///
    /// # Panics
    ///
    /// Where [`try_modes`](Self::try_modes) gives an error.
    ///
    /// ```
    /// let v = freqvec::FreqVec::from([7, 8, 8]);
    /// assert_eq!(v.slices([..2, ..3]).modes(), [vec![(&7, 1), (&8, 1)], vec![(&8, 2)]]);
    /// ```
    #[track_caller]
    pub fn modes(&self) -> Vec<Vec<(&'a T, usize)>> {
        or_panic(self.try_modes())
    }

    /// As [`modes`](Self::modes), without panicking.
    ///
    /// # Errors
    ///
    /// If the lists would hold more than 2^28 entries in all. It finds that out without writing them.
    pub fn try_modes(&self) -> Result<Vec<Vec<(&'a T, usize)>>, Error> {
        Ok(self.named(&self.batch.modes().map_err(refusal)?))
    }

    /// Each range's `k` most frequent values, or all if there are fewer, with their counts: count
    /// descending, then first seen.
    ///
    /// # Panics
    ///
    /// Where [`try_top_k`](Self::try_top_k) gives an error.
    ///
    /// ```
    /// let v = freqvec::FreqVec::from([7, 8, 8, 9]);
    /// assert_eq!(v.slices([..1, ..4]).top_k(2), [vec![(&7, 1)], vec![(&8, 2), (&7, 1)]]);
    /// ```
    #[track_caller]
    pub fn top_k(&self, k: usize) -> Vec<Vec<(&'a T, usize)>> {
        or_panic(self.try_top_k(k))
    }

    /// As [`top_k`](Self::top_k), without panicking.
    ///
    /// # Errors
    ///
    /// If the lists would hold more than 2^28 entries in all. It finds that out without writing them.
    pub fn try_top_k(&self, k: usize) -> Result<Vec<Vec<(&'a T, usize)>>, Error> {
        Ok(self.named(&self.batch.top_k(k).map_err(refusal)?))
    }

    /// The layer below, which answers in ids. For tests, and for the Python package.
    #[doc(hidden)]
    pub fn batch(&self) -> Batch<'a> {
        self.batch.clone()
    }

    /// The value of an id that the layer below has named.
    #[doc(hidden)]
    pub fn value(&self, id: u32) -> &'a T {
        self.dictionary.values.get(Colour::new(id))
    }

    fn named(&self, lists: &Lists) -> Vec<Vec<(&'a T, usize)>> {
        lists.iter().map(|list| list.map(|(id, count)| (self.value(id), count)).collect()).collect()
    }
}

impl<T, S> Clone for FreqSlices<'_, T, S> {
    fn clone(&self) -> Self {
        Self { batch: self.batch.clone(), dictionary: self.dictionary }
    }
}

impl<T, S> fmt::Debug for FreqSlices<'_, T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("FreqSlices").field(&self.batch).finish()
    }
}

fn refusal(error: freqvec_batch::Error) -> Error {
    match error {
        freqvec_batch::Error::TooMany { len, limit, .. } => {
            Error::TooManyRanges { len, max_len: limit }
        }
        freqvec_batch::Error::TooManyEntries { entries, limit, .. } => {
            Error::TooManyEntries { entries, limit }
        }
        other => unreachable!("the ranges are checked, and nothing cancels them: {other}"),
    }
}
