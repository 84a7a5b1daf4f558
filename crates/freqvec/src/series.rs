//! Values in key order: a sorted vector of keys beside a `FreqVec`.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash, RandomState};
use std::ops::{Bound, Range, RangeBounds};
use std::{fmt, iter};

use freqvec_tiered::TieredVec;

use crate::error::or_panic;
use crate::{Builder, Error, FreqSlice, FreqVec, SeriesIter};

/// Events ordered by a key, typically a time, with frequency queries over any
/// [`range`](Self::range) of keys.
///
/// Events may arrive in any order, and keys may repeat. If `Ord`, `Hash` or `Eq` panics during an
/// edit other than `extend`, the series is unchanged.
///
/// ```
/// let mut errors = freqvec::FreqSeries::new();
/// errors.insert(100, "timeout");
/// errors.insert(300, "refused");
/// errors.insert(200, "refused"); // late
/// assert_eq!(errors.range(100..=300).mode(), Some((&"refused", 2)));
/// assert_eq!(errors.remove_range(..250), 2); // expire
/// ```
#[derive(Clone)]
pub struct FreqSeries<K, T, S = RandomState> {
    pub(crate) keys: TieredVec<K>,
    pub(crate) values: FreqVec<T, S>,
}

impl<K, T> FreqSeries<K, T> {
    /// Makes an empty series. [`Builder::build_series`] offers more choices. O(1).
    ///
    /// ```
    /// assert!(freqvec::FreqSeries::<u64, char>::new().is_empty());
    /// ```
    pub fn new() -> Self {
        Self::default()
    }
}

impl<K, T, S> FreqSeries<K, T, S> {
    /// The number of events. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqSeries::from([(1, 'a'), (1, 'a')]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// Whether there are no events. O(1).
    ///
    /// ```
    /// assert!(!freqvec::FreqSeries::from([(1, 'a')]).is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// Iterates over the events in key order. O(1) an event.
    ///
    /// ```
    /// let series = freqvec::FreqSeries::from([(2, 'b'), (1, 'a')]);
    /// assert!(series.iter().eq([(&1, &'a'), (&2, &'b')]));
    /// ```
    pub fn iter(&self) -> SeriesIter<'_, K, T> {
        SeriesIter(self.keys.iter().zip(&self.values))
    }

    /// The bytes that the series has allocated, without what its keys and values own. It costs
    /// what [`FreqVec::heap_size`] does.
    ///
    /// ```
    /// assert!(freqvec::FreqSeries::from([(1, 'a')]).heap_size() < 2000);
    /// ```
    pub fn heap_size(&self) -> usize {
        self.keys.heap_size() + self.values.heap_size()
    }
}

impl<K: Ord, T, S> FreqSeries<K, T, S> {
    /// A view of the values whose keys lie in `keys`, to query. It is empty if no key does, or the
    /// range is reversed. O(log n).
    ///
    /// ```
    /// let series = freqvec::FreqSeries::from([(1, 'a'), (5, 'b'), (9, 'b')]);
    /// assert_eq!(series.range(2..).mode(), Some((&'b', 2)));
    /// assert!(series.range(2..5).is_empty());
    /// ```
    pub fn range(&self, keys: impl RangeBounds<K>) -> FreqSlice<'_, T, S> {
        self.values.slice(self.indices(keys.start_bound(), keys.end_bound()))
    }

    /// Removes the events whose keys lie in `keys`, and returns how many there were. It costs what
    /// [`FreqVec::remove_range`] does.
    ///
    /// ```
    /// let mut series = freqvec::FreqSeries::from([(1, 'a'), (5, 'b'), (9, 'b')]);
    /// assert_eq!((series.remove_range(..9), series.len()), (2, 1));
    /// ```
    pub fn remove_range(&mut self, keys: impl RangeBounds<K>) -> usize {
        self.remove_indices(self.indices(keys.start_bound(), keys.end_bound()))
    }

    fn indices(&self, start: Bound<&K>, end: Bound<&K>) -> Range<usize> {
        let start = self.keys.partition_point(|key| !(start, Bound::Unbounded).contains(key));
        let end = self.keys.partition_point(|key| (Bound::Unbounded, end).contains(key));
        start..end.max(start)
    }

    fn remove_indices(&mut self, indices: Range<usize>) -> usize {
        // Dropped only once the keys are in step, in case a `Drop` panics.
        let _vanished = self.values.discard_range(indices.clone());
        self.keys.remove_range(indices.clone());
        indices.len()
    }
}

impl<K: Ord, T: Eq + Hash, S: BuildHasher> FreqSeries<K, T, S> {
    /// Adds an event, after any others with an equal key. O(n^(2/3)).
    ///
    /// # Panics
    ///
    /// If the length is [`MAX_LEN`](crate::MAX_LEN).
    ///
    /// ```
    /// let mut series = freqvec::FreqSeries::from([(1, 'a'), (2, 'c')]);
    /// series.insert(1, 'b');
    /// assert!(series.range(..).iter().eq(&['a', 'b', 'c']));
    /// ```
    #[track_caller]
    pub fn insert(&mut self, key: K, value: T) {
        or_panic(self.try_insert(key, value));
    }

    /// As [`insert`](Self::insert), without panicking. O(n^(2/3)).
    ///
    /// # Errors
    ///
    /// If the length is [`MAX_LEN`](crate::MAX_LEN).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqSeries::new().try_insert(1, 'a'), Ok(()));
    /// ```
    pub fn try_insert(&mut self, key: K, value: T) -> Result<(), Error> {
        let index = self.keys.partition_point(|earlier| *earlier <= key);
        let _spare = self.values.admit(index, value)?;
        self.keys.insert(index, key);
        Ok(())
    }

    /// Removes the first event with this key and value, and returns whether there was one.
    /// O(n^(2/3)), plus O(1) for each event with this key.
    ///
    /// ```
    /// let mut series = freqvec::FreqSeries::from([(1, 'a'), (1, 'b')]);
    /// assert!(series.remove(&1, &'b') && !series.remove(&1, &'b'));
    /// ```
    pub fn remove<Q>(&mut self, key: &K, value: &Q) -> bool
    where
        T: Borrow<Q>,
        Q: Eq + Hash + ?Sized,
    {
        let indices = self.indices(Bound::Included(key), Bound::Included(key));
        let mut values = indices.clone().zip(self.values.slice(indices));
        let found = values.find(|&(_, candidate)| candidate.borrow() == value);
        found
            .map(|(index, _)| index)
            .is_some_and(|index| self.remove_indices(index..index + 1) == 1)
    }
}

impl<K, T, S: BuildHasher + Default> Default for FreqSeries<K, T, S> {
    fn default() -> Self {
        Self { keys: TieredVec::new(), values: FreqVec::default() }
    }
}

impl<K: fmt::Debug, T: fmt::Debug, S> fmt::Debug for FreqSeries<K, T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

impl<K: PartialEq, T: PartialEq, S> PartialEq for FreqSeries<K, T, S> {
    fn eq(&self, other: &Self) -> bool {
        self.keys == other.keys && self.values == other.values
    }
}

impl<K: Eq, T: Eq, S> Eq for FreqSeries<K, T, S> {}

/// Late events are inserted one by one. Each run of the others costs what extending a [`FreqVec`]
/// does, so a long one is as quick as a build. After a panic, a prefix of the events has been added.
impl<K: Ord, T: Eq + Hash, S: BuildHasher> Extend<(K, T)> for FreqSeries<K, T, S> {
    #[track_caller]
    fn extend<I: IntoIterator<Item = (K, T)>>(&mut self, events: I) {
        let mut events = events.into_iter().fuse().peekable();
        while let Some((key, value)) = events.next() {
            self.insert(key, value);
            let guard = InStep(self);
            let Self { keys, values } = guard.0;
            values.extend(iter::from_fn(|| {
                let (key, value) = events.next_if(|(key, _)| keys.last() <= Some(key))?;
                keys.push(key);
                Some(value)
            }));
        }
    }
}

/// Drops the keys that a panic has left without a value.
struct InStep<'a, K, T, S>(&'a mut FreqSeries<K, T, S>);

impl<K, T, S> Drop for InStep<'_, K, T, S> {
    fn drop(&mut self) {
        self.0.keys.truncate(self.0.values.len());
    }
}

impl<K: Ord, T: Eq + Hash, S: BuildHasher + Default> FromIterator<(K, T)> for FreqSeries<K, T, S> {
    fn from_iter<I: IntoIterator<Item = (K, T)>>(events: I) -> Self {
        Builder::new().hasher(S::default()).build_series(events)
    }
}

impl<K: Ord, T: Eq + Hash, const N: usize> From<[(K, T); N]> for FreqSeries<K, T> {
    fn from(events: [(K, T); N]) -> Self {
        Self::from_iter(events)
    }
}
