//! Many ranges, queried in one call.

use std::borrow::Borrow;
use std::fmt;
use std::hash::{BuildHasher, Hash, RandomState};
use std::ops::{Bound, Range, RangeBounds};

use freqvec_batch::internal::{answers_of, best_into};
use freqvec_batch::{Batch, Lists, MAX_ENTRIES};
use freqvec_engine::{Colour, Engine};
use smallvec::SmallVec;

use crate::dictionary::Dictionary;
use crate::error::{Error, or_panic, resolve};
use crate::{FreqSlice, MAX_LEN};

/// A list of ranges of a [`FreqVec`](crate::FreqVec) or a [`FreqSeries`](crate::FreqSeries).
///
/// Answer `i` of a query is what a [`FreqSlice`](crate::FreqSlice) of range `i` gives. Only
/// `least_frequent` may name another of the values that tie.
///
/// A query costs about the least of asking each slice, recounting each range, sliding a window
/// through them, and sweeping the sequence. One that finds no memory for its answers panics, or in
/// its `try_` form gives an error.
///
/// ```
/// let v: freqvec::FreqVec<char> = "abbaccc".chars().collect();
/// let last_three = v.slices((1..=v.len()).map(|end| end.saturating_sub(3)..end));
/// let modes: String = last_three.mode().into_iter().flatten().map(|(&mode, _)| mode).collect();
/// assert_eq!(modes, "aabbbcc");
/// ```
pub struct FreqSlices<'a, T, S = RandomState> {
    ranges: Ranges<'a>,
    engine: &'a Engine,
    dictionary: &'a Dictionary<T, S>,
}

/// So few ranges are asked about one by one, since planning would take longer than it could save.
const FEW: usize = 8;

#[derive(Clone)]
enum Ranges<'a> {
    Few(SmallVec<[Range<usize>; FEW]>),
    Many(Batch<'a>),
}

impl<'a, T, S> FreqSlices<'a, T, S> {
    pub(crate) fn new(
        engine: &'a Engine,
        dictionary: &'a Dictionary<T, S>,
        ranges: impl IntoIterator<Item = impl RangeBounds<usize>>,
    ) -> Result<Self, Error> {
        let len = engine.len();
        let ranges = ranges.into_iter();
        let (least, most) = ranges.size_hint();
        if least > MAX_LEN {
            return Err(Error::TooManyRanges { len: least, max_len: MAX_LEN });
        }
        // Their lists cannot pass the limit on entries.
        if most.is_some_and(|most| most <= FEW && most * len <= MAX_ENTRIES) {
            let mut few = SmallVec::new();
            for (place, range) in ranges.enumerate() {
                few.push(resolve(range, len).map_err(|error| error.in_list(place))?);
            }
            return Ok(Self { ranges: Ranges::Few(few), engine, dictionary });
        }
        let mut fault = None;
        // A range that fails becomes one that the batch refuses too, which stops it there.
        let resolved = ranges.enumerate().map(|(place, range)| {
            resolve(range, len).unwrap_or_else(|error| {
                fault = Some(error.in_list(place));
                0..usize::MAX
            })
        });
        let ranges = Batch::of_engine(engine, resolved).map(Ranges::Many);
        Ok(Self {
            ranges: ranges.map_err(|error| fault.unwrap_or_else(|| refusal(error)))?,
            engine,
            dictionary,
        })
    }

    /// The number of ranges. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7]).slices([.., ..]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        match &self.ranges {
            Ranges::Few(few) => few.len(),
            Ranges::Many(batch) => batch.len(),
        }
    }

    /// Whether there are no ranges. O(1).
    ///
    /// ```
    /// assert!(!freqvec::FreqVec::from([7]).slices([..0]).is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.len() == 0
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
        match &self.ranges {
            Ranges::Few(_) => self.clone(),
            Ranges::Many(batch) => {
                Self { ranges: Ranges::Many(batch.clone().threads(threads)), ..*self }
            }
        }
    }

    /// Each range's most frequent value and its count, or `None` for an empty range.
    ///
    /// ```
    /// let v = freqvec::FreqVec::from([7, 8, 8]);
    /// assert_eq!(v.slices([0..2, 0..3, 1..1]).mode(), [Some((&7, 1)), Some((&8, 2)), None]);
    /// ```
    pub fn mode(&self) -> Vec<Option<(&'a T, usize)>> {
        or_panic(self.each(|slice| slice.mode(), |batch| self.best::<false>(batch)))
    }

    /// Each range's rarest value and its count, or `None` for an empty range. Of tied values, the
    /// first seen, as in `bottom_k(1)`.
    ///
    /// ```
    /// let v = freqvec::FreqVec::from([7, 8, 7, 9]);
    /// assert_eq!(v.slices([0..4, 1..1]).least_frequent(), [Some((&8, 1)), None]);
    /// ```
    pub fn least_frequent(&self) -> Vec<Option<(&'a T, usize)>> {
        or_panic(self.each(|slice| slice.bottom_k(1).pop(), |batch| self.best::<true>(batch)))
    }

    /// How many different values each range has.
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7, 8, 7]).slices([0.., 2..]).distinct(), [2, 1]);
    /// ```
    pub fn distinct(&self) -> Vec<usize> {
        or_panic(self.each(|slice| slice.distinct(), |batch| batch.distinct().map_err(refusal)))
    }

    /// How many of the values in each range have a count in `frequencies`.
    ///
    /// ```
    /// let v = freqvec::FreqVec::from([7, 8, 7, 9]);
    /// assert_eq!(v.slices([..4, ..3]).count_with_frequency(1..=1), [2, 1]);
    /// ```
    pub fn count_with_frequency(&self, frequencies: impl RangeBounds<usize>) -> Vec<usize> {
        let counts = bounds(&frequencies);
        or_panic(self.each(
            |slice| slice.count_with_frequency(counts),
            |batch| batch.count_with_frequency(counts).map_err(refusal),
        ))
    }

    /// The entropy of each range, in bits.
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7, 7, 8, 9]).slices([..4, ..2]).entropy(), [1.5, 0.0]);
    /// ```
    pub fn entropy(&self) -> Vec<f64> {
        or_panic(self.each(|slice| slice.entropy(), |batch| batch.entropy().map_err(refusal)))
    }

    /// The occurrences of one value in each range.
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7, 8, 7]).slices([0.., 1..]).count(&7), [2, 1]);
    /// ```
    pub fn count<Q>(&self, value: &Q) -> Vec<usize>
    where
        T: Borrow<Q>,
        Q: Eq + Hash + ?Sized,
        S: BuildHasher,
    {
        or_panic(self.each(
            |slice| slice.count(value),
            |batch| batch.count(self.id_of(value)).map_err(refusal),
        ))
    }

    /// The occurrences in each range of its own one of `values`.
    ///
    /// # Panics
    ///
    /// Where [`try_count_each`](Self::try_count_each) gives an error.
    ///
    /// ```
    /// let v = freqvec::FreqVec::from([7, 8, 7, 7]);
    /// assert_eq!(v.slices((0..4).map(|row| ..=row)).count_each(&v), [1, 1, 2, 3]);
    /// ```
    #[track_caller]
    pub fn count_each<'q, Q>(&self, values: impl IntoIterator<Item = &'q Q>) -> Vec<usize>
    where
        T: Borrow<Q>,
        Q: Eq + Hash + ?Sized + 'q,
        S: BuildHasher,
    {
        or_panic(self.try_count_each(values))
    }

    /// As [`count_each`](Self::count_each), without panicking.
    ///
    /// # Errors
    ///
    /// If there is not one value for each range.
    pub fn try_count_each<'q, Q>(
        &self,
        values: impl IntoIterator<Item = &'q Q>,
    ) -> Result<Vec<usize>, Error>
    where
        T: Borrow<Q>,
        Q: Eq + Hash + ?Sized + 'q,
        S: BuildHasher,
    {
        self.batch().count_each(values.into_iter().map(|value| self.id_of(value))).map_err(refusal)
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
    /// If the lists would hold more than 2^28 entries in all. It finds that out before it has written
    /// many.
    pub fn try_modes(&self) -> Result<Vec<Vec<(&'a T, usize)>>, Error> {
        self.each(|slice| slice.modes(), |batch| self.all_named(batch.modes()))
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
    /// As for [`try_modes`](Self::try_modes).
    pub fn try_top_k(&self, k: usize) -> Result<Vec<Vec<(&'a T, usize)>>, Error> {
        self.each(|slice| slice.top_k(k), |batch| self.all_named(batch.top_k(k)))
    }

    /// Each range's `k` rarest values, or all if there are fewer, with their counts: count ascending,
    /// then first seen.
    ///
    /// # Panics
    ///
    /// Where [`try_bottom_k`](Self::try_bottom_k) gives an error.
    ///
    /// ```
    /// let v = freqvec::FreqVec::from([7, 7, 8]);
    /// assert_eq!(v.slices([..2, ..3]).bottom_k(1), [[(&7, 2)], [(&8, 1)]]);
    /// ```
    #[track_caller]
    pub fn bottom_k(&self, k: usize) -> Vec<Vec<(&'a T, usize)>> {
        or_panic(self.try_bottom_k(k))
    }

    /// As [`bottom_k`](Self::bottom_k), without panicking.
    ///
    /// # Errors
    ///
    /// As for [`try_modes`](Self::try_modes).
    pub fn try_bottom_k(&self, k: usize) -> Result<Vec<Vec<(&'a T, usize)>>, Error> {
        self.each(|slice| slice.bottom_k(k), |batch| self.all_named(batch.bottom_k(k)))
    }

    /// The values in each range whose count is in `frequencies`, with their counts, first seen first.
    /// With `..` that is all the counts.
    ///
    /// # Panics
    ///
    /// Where [`try_values_with_frequency`](Self::try_values_with_frequency) gives an error.
    ///
    /// ```
    /// let v = freqvec::FreqVec::from([8, 7, 7]);
    /// assert_eq!(v.slices([..]).values_with_frequency(..), [[(&8, 1), (&7, 2)]]);
    /// ```
    #[track_caller]
    pub fn values_with_frequency(
        &self,
        frequencies: impl RangeBounds<usize>,
    ) -> Vec<Vec<(&'a T, usize)>> {
        or_panic(self.try_values_with_frequency(frequencies))
    }

    /// As [`values_with_frequency`](Self::values_with_frequency), without panicking.
    ///
    /// # Errors
    ///
    /// As for [`try_modes`](Self::try_modes).
    pub fn try_values_with_frequency(
        &self,
        frequencies: impl RangeBounds<usize>,
    ) -> Result<Vec<Vec<(&'a T, usize)>>, Error> {
        let counts = bounds(&frequencies);
        self.each(
            |slice| slice.values_with_frequency(counts),
            |batch| self.all_named(batch.values_with_frequency(counts)),
        )
    }

    /// Each count that occurs in each range, ascending, with the number of values that have it.
    ///
    /// # Panics
    ///
    /// Where [`try_frequency_histogram`](Self::try_frequency_histogram) gives an error.
    ///
    /// ```
    /// let v = freqvec::FreqVec::from([8, 7, 7, 9]);
    /// assert_eq!(v.slices([..]).frequency_histogram(), [[(1, 2), (2, 1)]]);
    /// ```
    #[track_caller]
    pub fn frequency_histogram(&self) -> Vec<Vec<(usize, usize)>> {
        or_panic(self.try_frequency_histogram())
    }

    /// As [`frequency_histogram`](Self::frequency_histogram), without panicking.
    ///
    /// # Errors
    ///
    /// As for [`try_modes`](Self::try_modes).
    pub fn try_frequency_histogram(&self) -> Result<Vec<Vec<(usize, usize)>>, Error> {
        self.each(
            |slice| slice.frequency_histogram(),
            |batch| nested(&batch.frequency_histogram().map_err(refusal)?, |count| count as usize),
        )
    }

    #[inline]
    fn each<A>(
        &self,
        of_one: impl Fn(FreqSlice<'a, T, S>) -> A,
        of_many: impl FnOnce(&Batch<'a>) -> Result<Vec<A>, Error>,
    ) -> Result<Vec<A>, Error> {
        let slice =
            |range| FreqSlice { view: self.engine.view(range), dictionary: self.dictionary };
        match &self.ranges {
            Ranges::Few(few) => Ok(few.iter().cloned().map(slice).map(of_one).collect()),
            Ranges::Many(batch) => of_many(batch),
        }
    }

    fn best<const RAREST: bool>(
        &self,
        batch: &Batch<'a>,
    ) -> Result<Vec<Option<(&'a T, usize)>>, Error> {
        let named = |(id, count): (u32, u32)| (count > 0).then(|| (self.value(id), count as usize));
        answers_of(batch, |sink| best_into::<RAREST>(batch, sink), named).map_err(refusal)
    }

    fn all_named(
        &self,
        lists: Result<Lists, freqvec_batch::Error>,
    ) -> Result<Vec<Vec<(&'a T, usize)>>, Error> {
        nested(&lists.map_err(refusal)?, |id| self.value(id))
    }
}

/// The layer below a list of ranges, which answers in ids.
pub trait InIds<'a, T, S> {
    /// The layer below, which answers in ids.
    fn batch(&self) -> Batch<'a>;

    /// The value of an id that the layer below has named.
    fn value(&self, id: u32) -> &'a T;

    /// The id that the layer below has for a value. One that the sequence lacks gets an id that none has.
    fn id_of<Q>(&self, value: &Q) -> u32
    where
        T: Borrow<Q>,
        Q: Eq + Hash + ?Sized,
        S: BuildHasher;

    /// The ids of some elements of the sequence.
    fn ids(&self, indices: Range<usize>) -> impl Iterator<Item = u32>;
}

impl<'a, T, S> InIds<'a, T, S> for FreqSlices<'a, T, S> {
    fn batch(&self) -> Batch<'a> {
        match &self.ranges {
            Ranges::Few(few) => {
                or_panic(Batch::of_engine(self.engine, few.iter().cloned()).map_err(refusal))
            }
            Ranges::Many(batch) => batch.clone(),
        }
    }

    fn value(&self, id: u32) -> &'a T {
        self.dictionary.values.get(Colour::new(id))
    }

    fn ids(&self, indices: Range<usize>) -> impl Iterator<Item = u32> {
        self.engine.view(indices).iter().map(|colour| colour.index() as u32)
    }

    fn id_of<Q>(&self, value: &Q) -> u32
    where
        T: Borrow<Q>,
        Q: Eq + Hash + ?Sized,
        S: BuildHasher,
    {
        self.dictionary.look_up(value).map_or(u32::MAX, |colour| colour.index() as u32)
    }
}

impl<T, S> Clone for FreqSlices<'_, T, S> {
    fn clone(&self) -> Self {
        Self { ranges: self.ranges.clone(), ..*self }
    }
}

impl<T, S> fmt::Debug for FreqSlices<'_, T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("FreqSlices").field(&self.batch()).finish()
    }
}

fn bounds(counts: &impl RangeBounds<usize>) -> (Bound<usize>, Bound<usize>) {
    (counts.start_bound().cloned(), counts.end_bound().cloned())
}

/// A vector for each list, with its ids put through `name`.
fn nested<N>(lists: &Lists, name: impl Fn(u32) -> N) -> Result<Vec<Vec<(N, usize)>>, Error> {
    let mut nested = with_room(lists.len())?;
    for list in lists.iter() {
        let mut named = with_room(list.len())?;
        named.extend(list.map(|(id, count)| (name(id), count)));
        nested.push(named);
    }
    Ok(nested)
}

fn with_room<A>(len: usize) -> Result<Vec<A>, Error> {
    let mut vec = Vec::new();
    vec.try_reserve_exact(len).map_err(|_| Error::OutOfMemory { bytes: len * size_of::<A>() })?;
    Ok(vec)
}

fn refusal(error: freqvec_batch::Error) -> Error {
    match error {
        freqvec_batch::Error::TooMany { len, limit, .. } => {
            Error::TooManyRanges { len, max_len: limit }
        }
        freqvec_batch::Error::TooManyEntries { entries, limit, .. } => {
            Error::TooManyEntries { entries, limit }
        }
        freqvec_batch::Error::Unmatched { ids, ranges, .. } => {
            Error::Unmatched { values: ids, ranges }
        }
        freqvec_batch::Error::OutOfMemory { bytes, .. } => Error::OutOfMemory { bytes },
        other => unreachable!("the ranges are checked, and nothing cancels them: {other}"),
    }
}
