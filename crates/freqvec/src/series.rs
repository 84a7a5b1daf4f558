//! Values in key order: a sorted vector of keys beside a `FreqVec`.

mod extend;

use std::borrow::Borrow;
use std::fmt;
use std::hash::{BuildHasher, Hash, RandomState};
use std::hint::black_box;
use std::ops::{Bound, Range, RangeBounds};

use freqvec_engine::internal::{Runs, gallop};

use crate::bulk::rejected_ranges;
use crate::deque::Deque;
use crate::error::or_panic;
use crate::{Error, FreqSlice, FreqSlices, FreqVec, SeriesIntoIter, SeriesIter};

/// In a longer series, the first cache line of each allocation is seldom the one that an event needs.
const PREFETCHED_LEN: usize = 256;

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
    pub(crate) keys: Deque<K>,
    pub(crate) values: FreqVec<T, S>,
}

impl<K, T> FreqSeries<K, T> {
    /// Makes an empty series. [`Builder::build_series`](crate::Builder::build_series) offers more choices.
    /// It allocates nothing. O(1).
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
        self.len() == 0
    }

    /// Iterates over the events in key order. O(1) an event.
    ///
    /// ```
    /// let series = freqvec::FreqSeries::from([(2, 'b'), (1, 'a')]);
    /// assert!(series.iter().eq([(&1, &'a'), (&2, &'b')]));
    /// ```
    pub fn iter(&self) -> SeriesIter<'_, K, T> {
        self.events_at(0..self.len())
    }

    /// The event at `index` in key order, if there is one. O(log n).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqSeries::from([(2, 'b'), (1, 'a')]).get(1), Some((&2, &'b')));
    /// ```
    pub fn get(&self, index: usize) -> Option<(&K, &T)> {
        self.keys.get(index).zip(self.values.get(index))
    }

    /// The event with the lowest key, if there is one. O(log n).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqSeries::from([(2, 'b'), (1, 'a')]).first(), Some((&1, &'a')));
    /// ```
    pub fn first(&self) -> Option<(&K, &T)> {
        self.get(0)
    }

    /// The event with the highest key, if there is one. O(log n).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqSeries::from([(2, 'b'), (1, 'a')]).last(), Some((&2, &'b')));
    /// ```
    pub fn last(&self) -> Option<(&K, &T)> {
        self.get(self.len().checked_sub(1)?)
    }

    /// Removes every event and frees the memory. The hasher and the sampler's seed stay. O(n).
    ///
    /// ```
    /// let mut series = freqvec::FreqSeries::from([(1, 'a')]);
    /// series.clear();
    /// assert!(series.is_empty());
    /// ```
    pub fn clear(&mut self) {
        let _keys = self.keys.take();
        self.values.clear();
    }

    /// Keeps the events that `keep` accepts. It sees each once, in key order, and if it panics, nothing
    /// is removed. It costs what [`FreqVec::retain`] does.
    ///
    /// ```
    /// let mut series = freqvec::FreqSeries::from([(1, 'a'), (2, 'b'), (3, 'a')]);
    /// series.retain(|&key, &value| key > 2 || value == 'b');
    /// assert!(series.iter().eq([(&2, &'b'), (&3, &'a')]));
    /// ```
    pub fn retain(&mut self, mut keep: impl FnMut(&K, &T) -> bool) {
        let removed = rejected_ranges(self.iter().map(|(key, value)| keep(key, value)));
        // Values and keys are dropped only once both are in step, in case a `Drop` panics.
        let _vanished = self.values.discard_ranges(&removed);
        let _keys = self.keys.drain_all(&removed);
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

    fn events_at(&self, indices: Range<usize>) -> SeriesIter<'_, K, T> {
        SeriesIter {
            keys: self.keys.range(indices.clone()),
            values: self.values.slice(indices).iter(),
        }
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

    /// Many ranges of keys, to query in one call. Each is as in [`range`](Self::range). O(log n) a
    /// range, and O(1) for one that lies just after the last.
    ///
    /// # Panics
    ///
    /// Where [`try_ranges`](Self::try_ranges) gives an error.
    ///
    /// ```
    /// let series = freqvec::FreqSeries::from([(5, 'a'), (20, 'b'), (70, 'b')]);
    /// let minutes = series.ranges((0..3).map(|minute| minute * 60..(minute + 1) * 60));
    /// assert_eq!(minutes.distinct(), [2, 1, 0]);
    /// ```
    #[track_caller]
    pub fn ranges(
        &self,
        keys: impl IntoIterator<Item = impl RangeBounds<K>>,
    ) -> FreqSlices<'_, T, S> {
        or_panic(self.try_ranges(keys))
    }

    /// As [`ranges`](Self::ranges), without panicking.
    ///
    /// # Errors
    ///
    /// If there are more than [`MAX_LEN`](crate::MAX_LEN), or there is no memory for them.
    ///
    /// ```
    /// let series = freqvec::FreqSeries::from([(5, 'a'), (20, 'b')]);
    /// assert_eq!(series.try_ranges([..9, ..99])?.distinct(), [1, 2]);
    /// # Ok::<(), freqvec::Error>(())
    /// ```
    pub fn try_ranges(
        &self,
        keys: impl IntoIterator<Item = impl RangeBounds<K>>,
    ) -> Result<FreqSlices<'_, T, S>, Error> {
        let mut start = 0;
        let mut end = 0;
        self.values.try_slices(keys.into_iter().map(|keys| {
            let from = (keys.start_bound(), Bound::Unbounded);
            let to = (Bound::Unbounded, keys.end_bound());
            start = self.partition_near(start, |key| !from.contains(key));
            end = self.partition_near(end, |key| to.contains(key));
            start..end.max(start)
        }))
    }

    /// Iterates over the events whose keys lie in `keys`, in key order. O(log n), then O(1) an event.
    ///
    /// ```
    /// let series = freqvec::FreqSeries::from([(1, 'a'), (5, 'b'), (9, 'c')]);
    /// assert!(series.events(2..9).eq([(&5, &'b')]));
    /// ```
    pub fn events(&self, keys: impl RangeBounds<K>) -> SeriesIter<'_, K, T> {
        self.events_at(self.indices(keys.start_bound(), keys.end_bound()))
    }

    /// Removes the events whose keys lie in `keys`, and returns how many there were. It costs what
    /// [`FreqVec::remove_range`] does.
    ///
    /// ```
    /// let mut series = freqvec::FreqSeries::from([(1, 'a'), (5, 'b'), (9, 'b')]);
    /// assert_eq!((series.remove_range(..9), series.len()), (2, 1));
    /// ```
    pub fn remove_range(&mut self, keys: impl RangeBounds<K>) -> usize {
        let indices = self.indices_from_start(keys);
        if !indices.is_empty() {
            self.remove_indices(indices.clone());
        }
        indices.len()
    }

    /// It searches for the end from the start, so it is quickest for a few events.
    #[inline]
    pub(crate) fn indices_from_start(&self, keys: impl RangeBounds<K>) -> Range<usize> {
        let start = self.start_of(keys.start_bound());
        let is_inside = |key: &K| (Bound::Unbounded, keys.end_bound()).contains(key);
        // A stream expires one event at a time, or none.
        let is_inside_at = |at: usize| self.keys.get(start + at).is_some_and(is_inside);
        let count = if !is_inside_at(0) {
            0
        } else if !is_inside_at(1) {
            1
        } else {
            count_passing(self.len() - start, is_inside_at)
        };
        start..start + count
    }

    /// The index for a new event.
    #[inline]
    pub(crate) fn place_for(&self, key: &K) -> usize {
        self.prefetch(key);
        let is_on_time = self.keys.last().is_none_or(|last| last <= key);
        if is_on_time { self.len() } else { Self::place_of(&self.keys, key) }
    }

    fn indices(&self, start: Bound<&K>, end: Bound<&K>) -> Range<usize> {
        let start = self.start_of(start);
        let end = match end {
            Bound::Unbounded => self.len(),
            end => self.keys.partition_point(|key| (Bound::Unbounded, end).contains(key)),
        };
        start..end.max(start)
    }

    #[inline]
    fn start_of(&self, start: Bound<&K>) -> usize {
        match start {
            Bound::Unbounded => 0,
            start => self.keys.partition_point(|key| !(start, Bound::Unbounded).contains(key)),
        }
    }

    /// How many keys pass, given that those come first. It looks just after `guess` before it
    /// searches them all.
    fn partition_near(&self, guess: usize, passes: impl Fn(&K) -> bool) -> usize {
        const NEAR: usize = 32;
        let is_reached = guess == 0 || passes(&self.keys[guess - 1]);
        if is_reached && !self.keys.get(guess + NEAR).is_some_and(&passes) {
            return guess
                + count_passing(NEAR.min(self.len() - guess), |at| passes(&self.keys[guess + at]));
        }
        self.keys.partition_point(passes)
    }

    /// Where an event with this key goes. The search starts from the end, where most do.
    #[inline]
    fn place_of(keys: &Deque<K>, key: &K) -> usize {
        keys.len() - count_passing(keys.len(), |back| keys[keys.len() - 1 - back] > *key)
    }

    /// A short series is likely to be one of many, and so out of cache. This reads each allocation that
    /// an insert and an expiry will need, so that the misses overlap.
    #[inline]
    fn prefetch(&self, key: &K) {
        if let Some(first) = self.keys.first_if_short()
            && self.len() <= PREFETCHED_LEN
        {
            // Comparing a key is the only way to read it.
            black_box(first <= key);
            self.values.engine.prefetch_ends();
            self.values.dictionary.prefetch_start();
        }
    }

    /// Hands back the values that vanish, so that the keys are in step if a `Drop` panics.
    #[inline]
    pub(crate) fn remove_indices(&mut self, indices: Range<usize>) -> Vec<T> {
        let vanished = self.values.discard_ranges(std::slice::from_ref(&indices));
        if indices == (0..1) {
            self.keys.pop_front();
        } else {
            self.keys.drain(indices);
        }
        vanished
    }
}

/// How many of `0..len` pass, given that all before one that does pass too. It is quickest for few.
#[inline]
fn count_passing(len: usize, passes: impl Fn(usize) -> bool) -> usize {
    gallop(0..len, |at| !passes(at)).unwrap_or(len)
}

impl<K: Ord, T: Eq + Hash, S: BuildHasher> FreqSeries<K, T, S> {
    /// Adds an event, after any others with an equal key. O(n^(2/3)) at worst, and far less for one
    /// that is on time or a little late.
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
        let index = self.place_for(&key);
        let _spare = self.values.admit(index, value)?;
        self.keys.insert(index, key);
        Ok(())
    }

    /// Removes the first event with this key and value, and returns whether there was one.
    /// O(n^(2/3)).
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
        let found = self.values.slice(indices.clone()).position(value).map(|at| indices.start + at);
        found.map(|index| self.remove_indices(index..index + 1)).is_some()
    }
}

impl<K, T, S: BuildHasher + Default> Default for FreqSeries<K, T, S> {
    fn default() -> Self {
        Self { keys: Deque::new(false), values: FreqVec::default() }
    }
}

impl<K: fmt::Debug, T: fmt::Debug, S> fmt::Debug for FreqSeries<K, T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

impl<K: PartialEq, T: PartialEq, S> PartialEq for FreqSeries<K, T, S> {
    fn eq(&self, other: &Self) -> bool {
        self.values == other.values && self.keys.iter().eq(other.keys.iter())
    }
}

impl<K: Eq, T: Eq, S> Eq for FreqSeries<K, T, S> {}

impl<K: Ord, T: Eq + Hash, S: BuildHasher + Default> FromIterator<(K, T)> for FreqSeries<K, T, S> {
    fn from_iter<I: IntoIterator<Item = (K, T)>>(events: I) -> Self {
        let mut series = Self::default();
        series.extend(events);
        series
    }
}

impl<K: Ord, T: Eq + Hash, const N: usize> From<[(K, T); N]> for FreqSeries<K, T> {
    fn from(events: [(K, T); N]) -> Self {
        Self::from_iter(events)
    }
}

impl<'a, K, T, S> IntoIterator for &'a FreqSeries<K, T, S> {
    type Item = (&'a K, &'a T);
    type IntoIter = SeriesIter<'a, K, T>;

    fn into_iter(self) -> SeriesIter<'a, K, T> {
        self.iter()
    }
}

impl<K, T: Clone, S> IntoIterator for FreqSeries<K, T, S> {
    type Item = (K, T);
    type IntoIter = SeriesIntoIter<K, T>;

    fn into_iter(self) -> SeriesIntoIter<K, T> {
        SeriesIntoIter { keys: self.keys.into_iter(), values: self.values.into_iter() }
    }
}
