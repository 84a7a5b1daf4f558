//! The sequence, and edits of one element.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash, RandomState};
use std::ops::RangeBounds;

use freqvec_engine::internal::Compaction;
use freqvec_engine::{Colour, Engine};

use crate::dictionary::Dictionary;
use crate::error::{or_panic, resolve};
use crate::hash_index::ShortHash;
use crate::{Error, FreqSlice, FreqSlices, Iter, MAX_LEN};

/// A sequence that is edited like a `Vec` and answers frequency queries over any
/// [`slice`](Self::slice).
///
/// Equal values are stored once, so of values that are equal but distinguishable, the one that
/// was there first stands for all. If `Hash`, `Eq` or `Clone` panics during an edit of one
/// element, the sequence is unchanged.
///
/// ```
/// let mut v = freqvec::FreqVec::from(['a', 'b', 'b']);
/// v.insert(0, 'a');
/// assert_eq!(v.slice(..).mode(), Some((&'a', 2)));
/// assert_eq!(v.slice(1..).mode(), Some((&'b', 2)));
/// ```
#[derive(Clone)]
pub struct FreqVec<T, S = RandomState> {
    pub(crate) engine: Engine,
    pub(crate) dictionary: Dictionary<T, S>,
    pub(crate) max_len: usize,
}

impl<T> FreqVec<T> {
    /// Makes an empty sequence. [`Builder`](crate::Builder) offers more choices. It allocates
    /// nothing. O(1).
    ///
    /// ```
    /// assert!(freqvec::FreqVec::<u8>::new().is_empty());
    /// ```
    pub fn new() -> Self {
        Self::with_hasher(RandomState::new())
    }
}

impl<T, S> FreqVec<T, S> {
    pub(crate) fn with_hasher(hasher: S) -> Self {
        Self { engine: Engine::default(), dictionary: Dictionary::new(hasher), max_len: MAX_LEN }
    }

    /// The number of elements. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7, 7]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.engine.len()
    }

    /// Whether there are no elements. O(1).
    ///
    /// ```
    /// assert!(!freqvec::FreqVec::from([7]).is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.engine.is_empty()
    }

    /// The value at `index`, if there is one. O(log n).
    ///
    /// ```
    /// let v = freqvec::FreqVec::from([7, 8]);
    /// assert_eq!((v.get(1), v.get(2)), (Some(&8), None));
    /// ```
    pub fn get(&self, index: usize) -> Option<&T> {
        self.engine.get(index).map(|colour| self.dictionary.values.get(colour))
    }

    /// The first value, if there is one. O(log n).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7, 8]).first(), Some(&7));
    /// ```
    pub fn first(&self) -> Option<&T> {
        self.get(0)
    }

    /// The last value, if there is one. O(log n).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7, 8]).last(), Some(&8));
    /// ```
    pub fn last(&self) -> Option<&T> {
        self.slice(..).last()
    }

    /// Whether any element equals `value`. O(1).
    ///
    /// ```
    /// assert!(freqvec::FreqVec::from([7, 8]).contains(&8));
    /// ```
    pub fn contains<Q>(&self, value: &Q) -> bool
    where
        T: Borrow<Q>,
        Q: Eq + Hash + ?Sized,
        S: BuildHasher,
    {
        self.dictionary.look_up(value).is_ok()
    }

    /// Iterates over the values in order. O(1) an element.
    ///
    /// ```
    /// assert!(freqvec::FreqVec::from([7, 8]).iter().eq(&[7, 8]));
    /// ```
    pub fn iter(&self) -> Iter<'_, T> {
        self.slice(..).iter()
    }

    /// A view of `range`, to query. O(1).
    ///
    /// # Panics
    ///
    /// Where [`try_slice`](Self::try_slice) gives an error.
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7, 8, 8]).slice(1..).distinct(), 1);
    /// ```
    #[track_caller]
    pub fn slice(&self, range: impl RangeBounds<usize>) -> FreqSlice<'_, T, S> {
        or_panic(self.try_slice(range))
    }

    /// A view of `range`, to query. An empty range is valid, `len..len` included. O(1).
    ///
    /// # Errors
    ///
    /// If the range is reversed or reaches past the end.
    ///
    /// ```
    /// let v = freqvec::FreqVec::from([7, 8, 9]);
    /// assert!(v.try_slice(3..).is_ok() && v.try_slice(4..).is_err());
    /// ```
    pub fn try_slice(&self, range: impl RangeBounds<usize>) -> Result<FreqSlice<'_, T, S>, Error> {
        let view = self.engine.view(resolve(range, self.len())?);
        Ok(FreqSlice { view, dictionary: &self.dictionary })
    }

    /// Many ranges, to query in one call. They may be empty, repeat, nest and come in any order.
    /// O(1) a range.
    ///
    /// # Panics
    ///
    /// Where [`try_slices`](Self::try_slices) gives an error.
    ///
    /// ```
    /// let v = freqvec::FreqVec::from([7, 8, 8, 9]);
    /// assert_eq!(v.slices([0..2, 1..3, 0..4]).distinct(), [2, 1, 3]);
    /// ```
    #[track_caller]
    pub fn slices(
        &self,
        ranges: impl IntoIterator<Item = impl RangeBounds<usize>>,
    ) -> FreqSlices<'_, T, S> {
        or_panic(self.try_slices(ranges))
    }

    /// As [`slices`](Self::slices), without panicking. O(1) a range.
    ///
    /// # Errors
    ///
    /// At the first range that is reversed or reaches past the end, or if there are more than
    /// [`MAX_LEN`](crate::MAX_LEN).
    ///
    /// ```
    /// let error = freqvec::FreqVec::from([7]).try_slices([..1, ..2]).unwrap_err();
    /// assert_eq!(error.to_string(), "in range 1 of the list, index 2 is out of bounds for length 1");
    /// ```
    pub fn try_slices(
        &self,
        ranges: impl IntoIterator<Item = impl RangeBounds<usize>>,
    ) -> Result<FreqSlices<'_, T, S>, Error> {
        FreqSlices::new(&self.engine, &self.dictionary, ranges)
    }

    /// Removes the element at `index` and returns it: a clone, unless it was the last of its value.
    /// O(n^(2/3)).
    ///
    /// # Panics
    ///
    /// If `index >= len`.
    ///
    /// ```
    /// assert_eq!(freqvec::FreqVec::from([7, 8]).remove(1), 8);
    /// ```
    #[track_caller]
    pub fn remove(&mut self, index: usize) -> T
    where
        T: Clone,
    {
        or_panic(self.try_remove(index))
    }

    /// As [`remove`](Self::remove), without panicking. O(n^(2/3)).
    ///
    /// # Errors
    ///
    /// If `index >= len`.
    ///
    /// ```
    /// let mut v = freqvec::FreqVec::from([7]);
    /// assert_eq!(v.try_remove(0), Ok(7));
    /// assert!(v.try_remove(0).is_err());
    /// ```
    pub fn try_remove(&mut self, index: usize) -> Result<T, Error>
    where
        T: Clone,
    {
        let copy = self.clone_if_shared(self.colour_at(index)?);
        Ok(self.discard(index).or(copy).expect("a value is shared or it vanishes"))
    }

    /// Removes the last element, if there is one. O(n^(2/3)).
    ///
    /// ```
    /// let mut v = freqvec::FreqVec::from([7]);
    /// assert_eq!((v.pop(), v.pop()), (Some(7), None));
    /// ```
    pub fn pop(&mut self) -> Option<T>
    where
        T: Clone,
    {
        self.try_remove(self.len().checked_sub(1)?).ok()
    }

    /// Exchanges two elements. O(n^(2/3)).
    ///
    /// # Panics
    ///
    /// If either index is not below `len`.
    ///
    /// ```
    /// let mut v = freqvec::FreqVec::from([7, 8, 9]);
    /// v.swap(0, 2);
    /// assert!(v.iter().eq(&[9, 8, 7]));
    /// ```
    #[track_caller]
    pub fn swap(&mut self, a: usize, b: usize) {
        let first = or_panic(self.colour_at(a));
        let second = or_panic(self.colour_at(b));
        self.engine.set(a, second);
        self.engine.set(b, first);
    }

    /// The bytes that the sequence has allocated, without what its values own. O(1) a distinct
    /// value, plus O(n^(1/3)).
    ///
    /// ```
    /// let v: freqvec::FreqVec<u32> = (0..100_000).map(|i| i % 100).collect();
    /// assert!(v.heap_size() < 32 * v.len());
    /// ```
    pub fn heap_size(&self) -> usize {
        self.engine.heap_size() + self.dictionary.heap_size()
    }

    pub(crate) fn colour_at(&self, index: usize) -> Result<Colour, Error> {
        self.engine.get(index).ok_or_else(|| Error::out_of_bounds(index, self.len()))
    }

    /// Whether an element may go in at `index`.
    #[inline]
    pub(crate) fn check_room(&self, index: usize) -> Result<(), Error> {
        if index > self.len() {
            return Err(Error::out_of_bounds(index, self.len()));
        }
        if self.len() >= self.max_len {
            return Err(Error::Full { max_len: self.max_len });
        }
        Ok(())
    }

    /// Gives a new value its colour, which must then be inserted.
    #[inline]
    pub(crate) fn store(&mut self, hash: ShortHash, value: T) -> Colour {
        let colour = self.engine.fresh_colour();
        self.dictionary.insert(colour, (value, hash));
        colour
    }

    #[inline]
    pub(crate) fn insert_colour(&mut self, index: usize, colour: Colour) {
        self.engine.insert(index, colour);
        self.compact();
    }

    /// Removes the element at `index`, and returns its value if no other element has it.
    #[inline]
    pub(crate) fn discard(&mut self, index: usize) -> Option<T> {
        let colour = self.engine.remove(index);
        self.release(colour)
    }

    fn clone_if_shared(&self, colour: Colour) -> Option<T>
    where
        T: Clone,
    {
        (self.engine.total(colour) > 1).then(|| self.dictionary.values.get(colour).clone())
    }

    /// Takes out the value of a colour that lost an element, if it was the last.
    #[inline]
    fn release(&mut self, colour: Colour) -> Option<T> {
        let mut vanished = None;
        if self.engine.total(colour) == 0 {
            let (value, _) = self.dictionary.remove(colour);
            vanished = Some(value);
        }
        self.compact();
        vanished
    }

    #[inline]
    fn compact(&mut self) {
        if self.engine.needs_compaction() {
            self.compact_after(1);
        }
    }
}

impl<T: Eq + Hash, S: BuildHasher> FreqVec<T, S> {
    /// Replaces the value at `index`, and returns the old one as [`remove`](Self::remove) does.
    /// O(n^(2/3)).
    ///
    /// # Panics
    ///
    /// If `index >= len`.
    ///
    /// ```
    /// let mut v = freqvec::FreqVec::from([7, 8]);
    /// assert_eq!((v.set(1, 9), v[1]), (8, 9));
    /// ```
    #[track_caller]
    pub fn set(&mut self, index: usize, value: T) -> T
    where
        T: Clone,
    {
        or_panic(self.try_set(index, value))
    }

    /// As [`set`](Self::set), without panicking. O(n^(2/3)).
    ///
    /// # Errors
    ///
    /// If `index >= len`.
    ///
    /// ```
    /// let mut v = freqvec::FreqVec::from([7]);
    /// assert_eq!(v.try_set(0, 8), Ok(7));
    /// assert!(v.try_set(1, 8).is_err());
    /// ```
    pub fn try_set(&mut self, index: usize, value: T) -> Result<T, Error>
    where
        T: Clone,
    {
        let old = self.colour_at(index)?;
        let known = self.dictionary.look_up(&value);
        // `value` is dropped before the result is returned, which would leak if that panicked.
        if known == Ok(old) {
            let copy = self.dictionary.values.get(old).clone();
            drop(value);
            return Ok(copy);
        }
        let copy = self.clone_if_shared(old);
        let colour = known.unwrap_or_else(|_| self.engine.fresh_colour());
        self.engine.set(index, colour);
        let mut spare = None;
        match known {
            Ok(_) => spare = Some(value),
            Err(hash) => self.dictionary.insert(colour, (value, hash)),
        }
        let replaced = self.release(old).or(copy).expect("a value is shared or it vanishes");
        drop(spare);
        Ok(replaced)
    }

    /// Inserts `value` at `index`, moving the later elements up. O(n^(2/3)).
    ///
    /// # Panics
    ///
    /// Where [`try_insert`](Self::try_insert) gives an error.
    ///
    /// ```
    /// let mut v = freqvec::FreqVec::from([7, 9]);
    /// v.insert(1, 8);
    /// assert!(v.iter().eq(&[7, 8, 9]));
    /// ```
    #[track_caller]
    pub fn insert(&mut self, index: usize, value: T) {
        or_panic(self.try_insert(index, value));
    }

    /// As [`insert`](Self::insert), without panicking. O(n^(2/3)).
    ///
    /// # Errors
    ///
    /// If `index > len`, or the length is [`MAX_LEN`](crate::MAX_LEN).
    ///
    /// ```
    /// let error = freqvec::FreqVec::from([7]).try_insert(2, 8).unwrap_err();
    /// assert_eq!(error.to_string(), "index 2 is out of bounds for length 1");
    /// ```
    pub fn try_insert(&mut self, index: usize, value: T) -> Result<(), Error> {
        self.admit(index, value).map(drop)
    }

    /// Adds `value` at the end. O(n^(2/3)) at worst, and on average far less than an
    /// edit in the middle. So is an edit near the end, or removing the first element.
    ///
    /// # Panics
    ///
    /// If the length is [`MAX_LEN`](crate::MAX_LEN).
    ///
    /// ```
    /// let mut v = freqvec::FreqVec::new();
    /// v.push(7);
    /// assert_eq!(v[0], 7);
    /// ```
    #[track_caller]
    pub fn push(&mut self, value: T) {
        self.insert(self.len(), value);
    }

    /// Inserts `value`, and hands it back if an equal one is stored already.
    #[inline]
    pub(crate) fn admit(&mut self, index: usize, value: T) -> Result<Option<T>, Error> {
        self.check_room(index)?;
        let (colour, spare) = match self.dictionary.look_up(&value) {
            Ok(colour) => (colour, Some(value)),
            Err(hash) => (self.store(hash, value), None),
        };
        self.insert_colour(index, colour);
        Ok(spare)
    }
}
