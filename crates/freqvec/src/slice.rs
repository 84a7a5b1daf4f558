//! The view of a range, and every query.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash, RandomState};
use std::ops::{Range, RangeBounds};

use freqvec_engine::{Colour, View};

use crate::dictionary::Dictionary;
use crate::error::{or_panic, resolve};
use crate::{Error, Iter};

/// A range of a [`FreqVec`](crate::FreqVec) or a [`FreqSeries`](crate::FreqSeries).
///
/// Every answer is exact. "First seen" means the earliest first occurrence in this range, so such
/// answers depend on the range's contents alone. Where a method returns "a" value, it may be any
/// right one, but the same edits and sampler seed give the same one.
///
/// ```
/// let v: freqvec::FreqVec<char> = "mississippi".chars().collect();
/// let middle = v.slice(2..8);
/// assert_eq!((middle.mode(), middle.distinct()), (Some((&'s', 4)), 2));
/// ```
pub struct FreqSlice<'a, T, S = RandomState> {
    pub(crate) view: View<'a>,
    pub(crate) dictionary: &'a Dictionary<T, S>,
}

impl<'a, T, S> FreqSlice<'a, T, S> {
    /// The number of elements. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7, 8, 9]).slice(1..).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.view.len()
    }

    /// Whether there are no elements. O(1).
    ///
    /// ```
    /// assert!(freqvec::FreqVec::from([7]).slice(1..).is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.view.is_empty()
    }

    /// Where this slice lies in its sequence or series. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7, 8, 9]).slice(1..).indices(), 1..3);
    /// ```
    pub fn indices(&self) -> Range<usize> {
        self.view.ranks()
    }

    /// A part of this slice, by indices relative to it. O(1).
    ///
    /// # Panics
    ///
    /// Where [`try_slice`](Self::try_slice) gives an error.
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7, 8, 9]).slice(1..).slice(1..).indices(), 2..3);
    /// ```
    #[must_use]
    #[track_caller]
    pub fn slice(&self, range: impl RangeBounds<usize>) -> Self {
        or_panic(self.try_slice(range))
    }

    /// As [`slice`](Self::slice), without panicking. O(1).
    ///
    /// # Errors
    ///
    /// If the range is reversed or reaches past the end of this slice.
    ///
    /// ```
    /// assert!(freqvec::FreqVec::from([7, 8, 9]).slice(..2).try_slice(..3).is_err());
    /// ```
    pub fn try_slice(&self, range: impl RangeBounds<usize>) -> Result<Self, Error> {
        let range = resolve(range, self.len())?;
        let offset = self.indices().start;
        let view = self.view.engine().view(offset + range.start..offset + range.end);
        Ok(Self { view, ..*self })
    }

    /// The value at `index` of this slice, if there is one. O(log n).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7, 8, 9]).slice(1..).get(1), Some(&9));
    /// ```
    pub fn get(&self, index: usize) -> Option<&'a T> {
        self.iter().nth(index)
    }

    /// The first value, if there is one. O(log n).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7, 8, 9]).slice(1..).first(), Some(&8));
    /// ```
    pub fn first(&self) -> Option<&'a T> {
        self.iter().next()
    }

    /// The last value, if there is one. O(log n).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7, 8, 9]).slice(..2).last(), Some(&8));
    /// ```
    pub fn last(&self) -> Option<&'a T> {
        self.iter().next_back()
    }

    /// Iterates over the values in order. O(log n), then O(1) an element.
    ///
    /// ```
    /// assert!(freqvec::FreqVec::from([7, 8, 9]).slice(1..).iter().eq(&[8, 9]));
    /// ```
    pub fn iter(&self) -> Iter<'a, T> {
        Iter { colours: self.view.iter(), values: &self.dictionary.values }
    }

    /// The most frequent value and its count. Of tied values, the first seen. O(n^(2/3)).
    ///
    /// ```
    /// let v = freqvec::FreqVec::from(['a', 'b', 'a', 'b', 'a']);
    /// assert_eq!(v.slice(1..5).mode(), Some((&'b', 2)));
    /// ```
    pub fn mode(&self) -> Option<(&'a T, usize)> {
        self.view.mode().map(|found| self.named(found))
    }

    /// Every value that ties for the mode, with its count, first seen first. O(n^(2/3)) for each,
    /// and O(len log len) at most.
    ///
    /// ```
    /// let v = freqvec::FreqVec::from([7, 4, 1, 1, 4]);
    /// assert_eq!(v.slice(..).modes(), [(&4, 2), (&1, 2)]);
    /// ```
    pub fn modes(&self) -> Vec<(&'a T, usize)> {
        self.all_named(self.view.modes())
    }

    /// The `k` most frequent values, or all if there are fewer, with their counts: count
    /// descending, then first seen. O(n^(2/3) · (k + log n)).
    ///
    /// ```
    /// let v = freqvec::FreqVec::from([7, 4, 1, 1]);
    /// assert_eq!(v.slice(..).top_k(2), [(&1, 2), (&7, 1)]);
    /// ```
    pub fn top_k(&self, k: usize) -> Vec<(&'a T, usize)> {
        self.all_named(self.view.top_k(k))
    }

    /// The `k` rarest values of those in the range, or all if there are fewer, with their counts:
    /// count ascending, then first seen.
    ///
    /// The counts take O(n^(2/3)). Naming the values may take a recount of the range, since a few
    /// rare values can hide among very many that are nearly as rare.
    ///
    /// ```
    /// let v: freqvec::FreqVec<char> = "aaabbccd".chars().collect();
    /// assert_eq!(v.slice(..).bottom_k(2), [(&'d', 1), (&'b', 2)]);
    /// ```
    pub fn bottom_k(&self, k: usize) -> Vec<(&'a T, usize)> {
        self.all_named(self.view.bottom_k(k))
    }

    /// A rarest value of those in the range, and its count.
    ///
    /// The count takes O(n^(2/3)), and naming the value costs what
    /// [`find_with_frequency`](Self::find_with_frequency) does.
    ///
    /// ```
    /// let v = freqvec::FreqVec::from(['a', 'b', 'b']);
    /// assert_eq!(v.slice(1..).least_frequent(), Some((&'b', 2)));
    /// ```
    pub fn least_frequent(&self) -> Option<(&'a T, usize)> {
        self.view.least_frequent().map(|found| self.named(found))
    }

    /// A value that is rarest in the range, of all that the whole sequence now has, and its count
    /// in the range. It is `None` only when the whole sequence is empty. O(n^(2/3) log n).
    ///
    /// ```
    /// let v = freqvec::FreqVec::from(['a', 'b', 'b']);
    /// assert_eq!(v.slice(1..).least_frequent_allowing_zero(), Some((&'a', 0)));
    /// ```
    pub fn least_frequent_allowing_zero(&self) -> Option<(&'a T, usize)> {
        self.view.least_frequent_allowing_zero().map(|found| self.named(found))
    }

    /// A value that occurs exactly `frequency` times, which is `None` for 0.
    ///
    /// Whether there is one takes O(n^(2/3)). Naming it takes expected O(n^(2/3)) with
    /// [`Builder::sampler`](crate::Builder::sampler). Without, it takes a recount of the range when
    /// a few infrequent values match among very many that do not.
    ///
    /// ```
    /// let v = freqvec::FreqVec::from(['a', 'b', 'b']);
    /// assert_eq!(v.slice(..).find_with_frequency(2), Some(&'b'));
    /// ```
    pub fn find_with_frequency(&self, frequency: usize) -> Option<&'a T> {
        self.view.find_with_frequency(frequency).map(|colour| self.dictionary.values.get(colour))
    }

    /// How many of the values in the range have a count in `frequencies`. O(n^(2/3)).
    ///
    /// ```
    /// let v: freqvec::FreqVec<char> = "aabccc".chars().collect();
    /// assert_eq!(v.slice(..).count_with_frequency(2..), 2);
    /// assert_eq!(v.slice(..).count_with_frequency(..3), 2);
    /// ```
    pub fn count_with_frequency(&self, frequencies: impl RangeBounds<usize>) -> usize {
        self.view.count_with_frequency(frequencies)
    }

    /// The values in the range whose count is in `frequencies`, with their counts, first seen first.
    ///
    /// For `k..` it takes O(n^(2/3)) for each value, and O(len log len) at most. A band with an
    /// upper end may take a recount of the range.
    ///
    /// ```
    /// let v: freqvec::FreqVec<char> = "aabccc".chars().collect();
    /// assert_eq!(v.slice(..).values_with_frequency(2..), [(&'a', 2), (&'c', 3)]);
    /// ```
    pub fn values_with_frequency(
        &self,
        frequencies: impl RangeBounds<usize>,
    ) -> Vec<(&'a T, usize)> {
        self.all_named(self.view.values_with_frequency(frequencies))
    }

    /// How many different values the range has. O(n^(2/3)), and O(1) for the whole sequence.
    ///
    /// After some hundreds of these it gets many times quicker, by [an index](crate#costs) that they build.
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7, 8, 7]).slice(..).distinct(), 2);
    /// ```
    pub fn distinct(&self) -> usize {
        self.view.distinct()
    }

    /// Each count that occurs in the range, ascending, with the number of values that have it.
    /// O(n^(2/3)), and a sort of the largest counts.
    ///
    /// ```
    /// let v: freqvec::FreqVec<char> = "aabbc".chars().collect();
    /// assert_eq!(v.slice(..).frequency_histogram(), [(1, 1), (2, 2)]);
    /// ```
    pub fn frequency_histogram(&self) -> Vec<(usize, usize)> {
        self.view.frequency_histogram()
    }

    /// The entropy of the values in bits, to within 10^-8. It is exactly 0 for one value or none, and
    /// costs what [`frequency_histogram`](Self::frequency_histogram) does.
    ///
    /// ```
    /// let v: freqvec::FreqVec<char> = "aabc".chars().collect();
    /// assert_eq!((v.slice(..).entropy(), v.slice(..2).entropy()), (1.5, 0.0));
    /// ```
    pub fn entropy(&self) -> f64 {
        freqvec_batch::internal::entropy_of(self.frequency_histogram(), self.len())
    }

    /// The occurrences of one value. O(n^(2/3)), and much the quickest query.
    ///
    /// ```
    /// let v = freqvec::FreqVec::from(["a", "b", "a"].map(String::from));
    /// assert_eq!(v.slice(..).count("a"), 2);
    /// ```
    pub fn count<Q>(&self, value: &Q) -> usize
    where
        T: Borrow<Q>,
        Q: Eq + Hash + ?Sized,
        S: BuildHasher,
    {
        self.dictionary.look_up(value).map_or(0, |colour| self.view.count(colour))
    }

    /// The index in this slice of the first `value`, if there is one. O(n^(2/3)).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7, 8, 7, 7]).slice(1..).position(&7), Some(1));
    /// ```
    pub fn position<Q>(&self, value: &Q) -> Option<usize>
    where
        T: Borrow<Q>,
        Q: Eq + Hash + ?Sized,
        S: BuildHasher,
    {
        self.view.position(self.dictionary.look_up(value).ok()?)
    }

    /// The index in this slice of the last `value`, if there is one. O(n^(2/3)).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7, 8, 7, 7]).slice(1..).rposition(&7), Some(2));
    /// ```
    pub fn rposition<Q>(&self, value: &Q) -> Option<usize>
    where
        T: Borrow<Q>,
        Q: Eq + Hash + ?Sized,
        S: BuildHasher,
    {
        self.view.rposition(self.dictionary.look_up(value).ok()?)
    }

    fn named(&self, (colour, count): (Colour, usize)) -> (&'a T, usize) {
        (self.dictionary.values.get(colour), count)
    }

    fn all_named(&self, found: Vec<(Colour, usize)>) -> Vec<(&'a T, usize)> {
        found.into_iter().map(|found| self.named(found)).collect()
    }
}

impl<T, S> Clone for FreqSlice<'_, T, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, S> Copy for FreqSlice<'_, T, S> {}
