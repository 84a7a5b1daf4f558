//! A window of values: the queue of ids, beside a dictionary.

use std::borrow::Borrow;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher, RandomState};

use freqvec_engine::Colour;
use freqvec_queue::Queue;
use freqvec_queue::internal::Counts;

use crate::dictionary::Dictionary;
use crate::hash_index::ShortHash;
use crate::{Error, IntoIter, MAX_LEN, QueueIter};

/// So many vacant ids are always kept, so that a short queue that fills and empties never renumbers.
const SPARE_IDS: usize = 128;

/// A first-in, first-out window that knows its mode after every step.
///
/// It answers for its whole contents only, and in return a step costs O(log d) for d distinct
/// values, however many of them tie. Memory follows the contents, and as with `VecDeque`, the cost
/// of resizing is amortized. If `Hash`, `Eq` or `Clone` panics during a step, it is unchanged.
///
/// ```
/// let mut window = freqvec::FreqQueue::new();
/// let mut modes = String::new();
/// for letter in "abbaccc".chars() {
///     window.push_back(letter);
///     if window.len() > 3 {
///         window.pop_front();
///     }
///     modes.extend(window.mode().map(|(letter, _)| letter));
/// }
/// assert_eq!(modes, "aabbbcc");
/// ```
#[derive(Clone)]
pub struct FreqQueue<T, S = RandomState> {
    pub(crate) ids: Queue,
    pub(crate) dictionary: Dictionary<T, S>,
    /// The ids below the dictionary's bound that have no value.
    vacant: Vec<Colour>,
}

impl<T> FreqQueue<T> {
    /// Makes an empty queue. O(1).
    ///
    /// ```
    /// assert!(freqvec::FreqQueue::<u8>::new().is_empty());
    /// ```
    pub fn new() -> Self {
        Self::default()
    }
}

impl<T, S> FreqQueue<T, S> {
    /// Makes an empty queue that hashes values with `hasher`. No answer depends on it. O(1).
    ///
    /// ```
    /// let hasher = std::hash::RandomState::new();
    /// assert!(freqvec::FreqQueue::<u8, _>::with_hasher(hasher).is_empty());
    /// ```
    pub fn with_hasher(hasher: S) -> Self {
        Self { ids: Queue::new(), dictionary: Dictionary::new(hasher), vacant: Vec::new() }
    }

    /// The number of elements. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqQueue::from([7, 7]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// Whether there are no elements. O(1).
    ///
    /// ```
    /// assert!(!freqvec::FreqQueue::from([7]).is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    /// The oldest value, if there is one. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqQueue::from([7, 8]).front(), Some(&7));
    /// ```
    pub fn front(&self) -> Option<&T> {
        self.iter().next()
    }

    /// The newest value, if there is one. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqQueue::from([7, 8]).back(), Some(&8));
    /// ```
    pub fn back(&self) -> Option<&T> {
        self.iter().next_back()
    }

    /// Iterates over the values from the oldest. O(1) an element.
    ///
    /// ```
    /// assert!(freqvec::FreqQueue::from([7, 8]).iter().eq(&[7, 8]));
    /// ```
    pub fn iter(&self) -> QueueIter<'_, T> {
        QueueIter { ids: self.ids.iter(), values: &self.dictionary.values }
    }

    /// The most frequent value and its count. Of tied values, the first seen. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqQueue::from([8, 7, 7, 8]).mode(), Some((&8, 2)));
    /// ```
    #[inline]
    pub fn mode(&self) -> Option<(&T, usize)> {
        self.ids.mode().map(|mode| self.named(mode))
    }

    /// Every value that ties for the mode, with its count, first seen first. O(m log m) for m of them.
    ///
    /// ```
    /// assert_eq!(freqvec::FreqQueue::from([7, 4, 1, 1, 4]).modes(), [(&4, 2), (&1, 2)]);
    /// ```
    pub fn modes(&self) -> Vec<(&T, usize)> {
        self.top_k(self.ids.mode_ties())
    }

    /// The `k` most frequent values, or all if there are fewer, with their counts: count descending,
    /// then first seen. O(k log k), or if fewer than `k` values repeat, up to O(n) to find the others.
    ///
    /// ```
    /// assert_eq!(freqvec::FreqQueue::from([7, 4, 1, 1]).top_k(2), [(&1, 2), (&7, 1)]);
    /// ```
    pub fn top_k(&self, k: usize) -> Vec<(&T, usize)> {
        self.ids.top_k(k).into_iter().map(|entry| self.named(entry)).collect()
    }

    /// The entropy of the values in bits, as [a slice's](crate::FreqSlice::entropy). O(1) for each
    /// value that occurs more than once.
    ///
    /// ```
    /// assert_eq!(freqvec::FreqQueue::from([7, 7, 8, 9]).entropy(), 1.5);
    /// ```
    pub fn entropy(&self) -> f64 {
        freqvec_batch::internal::entropy_of(
            self.ids.repeated_counts().map(|count| (count, 1)),
            self.len(),
        )
    }

    /// How many different values there are. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqQueue::from([7, 8, 7]).distinct(), 2);
    /// ```
    pub fn distinct(&self) -> usize {
        self.ids.distinct()
    }

    /// The occurrences of one value. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec::FreqQueue::from([7, 8, 7]).count(&7), 2);
    /// ```
    pub fn count<Q>(&self, value: &Q) -> usize
    where
        T: Borrow<Q>,
        Q: Eq + Hash + ?Sized,
        S: BuildHasher,
    {
        self.dictionary.look_up(value).map_or(0, |colour| self.ids.count(colour.index() as u32))
    }

    /// Adds `value` at the back. O(log d) for d distinct values.
    ///
    /// # Panics
    ///
    /// If the length is [`MAX_LEN`].
    ///
    /// ```
    /// let mut queue = freqvec::FreqQueue::new();
    /// queue.push_back(7);
    /// assert_eq!(queue.mode(), Some((&7, 1)));
    /// ```
    #[inline]
    #[track_caller]
    pub fn push_back(&mut self, value: T)
    where
        T: Eq + Hash,
        S: BuildHasher,
    {
        assert!(self.len() < MAX_LEN, "{}", Error::Full { max_len: MAX_LEN });
        let colour = match self.dictionary.look_up(&value) {
            Ok(colour) => colour,
            Err(hash) => self.store(hash, value),
        };
        self.ids.push_back(colour.index() as u32);
    }

    /// Removes the oldest element, if there is one, and returns it: a clone, unless it was the last
    /// of its value. O(log d) for d distinct values.
    ///
    /// ```
    /// let mut queue = freqvec::FreqQueue::from([7, 8]);
    /// assert_eq!((queue.pop_front(), queue.len()), (Some(7), 1));
    /// ```
    #[inline]
    pub fn pop_front(&mut self) -> Option<T>
    where
        T: Clone,
    {
        let id = self.ids.front()?;
        let is_shared = self.ids.count(id) > 1;
        let copy = is_shared.then(|| self.dictionary.values.get(Colour::new(id)).clone());
        self.discard_front().or(copy)
    }

    /// Removes every element and frees the memory. The hasher stays. O(n).
    ///
    /// ```
    /// let mut queue = freqvec::FreqQueue::from([7]);
    /// queue.clear();
    /// assert!(queue.is_empty());
    /// ```
    pub fn clear(&mut self) {
        self.ids.clear();
        self.renumber();
    }

    /// The bytes that the queue has allocated, without what its values own. O(d).
    ///
    /// ```
    /// assert!(freqvec::FreqQueue::from([7]).heap_size() < 1000);
    /// ```
    pub fn heap_size(&self) -> usize {
        self.ids.heap_size()
            + self.dictionary.heap_size()
            + self.vacant.capacity() * size_of::<Colour>()
    }

    /// Gives a new value its id, which must then be pushed.
    #[inline]
    pub(crate) fn store(&mut self, hash: ShortHash, value: T) -> Colour {
        let colour = self.vacant.pop().unwrap_or(self.dictionary.bound());
        self.dictionary.insert(colour, (value, hash));
        colour
    }

    /// Removes the oldest element, and returns its value if no other has it.
    #[inline]
    pub(crate) fn discard_front(&mut self) -> Option<T> {
        let id = self.ids.pop_front()?;
        let mut vanished = None;
        if self.ids.count(id) == 0 {
            self.vacant.push(Colour::new(id));
            vanished = Some(self.dictionary.remove(Colour::new(id)).0);
        }
        if self.vacant.len() > self.distinct() + self.len() / 2 + SPARE_IDS {
            self.renumber();
        }
        vanished
    }

    #[inline]
    fn named(&self, (id, count): (u32, usize)) -> (&T, usize) {
        (self.dictionary.values.get(Colour::new(id)), count)
    }

    /// Closes the gaps between ids. The pops that left them pay for it.
    #[cold]
    fn renumber(&mut self) {
        let mut colours: Vec<Colour> = self.ids.iter().map(Colour::new).collect();
        let _vanished = self.dictionary.retain(&mut colours);
        self.ids = colours.iter().map(|colour| colour.index() as u32).collect();
        self.vacant = Vec::new();
    }
}

impl<T, S: Default> Default for FreqQueue<T, S> {
    fn default() -> Self {
        Self::with_hasher(S::default())
    }
}

impl<T: fmt::Debug, S> fmt::Debug for FreqQueue<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().fmt(f)
    }
}

impl<T: PartialEq, S> PartialEq for FreqQueue<T, S> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other)
    }
}

impl<T: Eq, S> Eq for FreqQueue<T, S> {}

impl<T: Hash, S> Hash for FreqQueue<T, S> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.len());
        for value in self.iter() {
            value.hash(state);
        }
    }
}

impl<T: Eq + Hash, S: BuildHasher> Extend<T> for FreqQueue<T, S> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, values: I) {
        for value in values {
            self.push_back(value);
        }
    }
}

impl<'a, T: Copy + Eq + Hash, S: BuildHasher> Extend<&'a T> for FreqQueue<T, S> {
    fn extend<I: IntoIterator<Item = &'a T>>(&mut self, values: I) {
        self.extend(values.into_iter().copied());
    }
}

impl<T: Eq + Hash, S: BuildHasher + Default> FromIterator<T> for FreqQueue<T, S> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let mut queue = Self::default();
        queue.extend(values);
        queue
    }
}

impl<T: Eq + Hash> From<Vec<T>> for FreqQueue<T> {
    fn from(values: Vec<T>) -> Self {
        Self::from_iter(values)
    }
}

impl<T: Eq + Hash, const N: usize> From<[T; N]> for FreqQueue<T> {
    fn from(values: [T; N]) -> Self {
        Self::from_iter(values)
    }
}

impl<'a, T, S> IntoIterator for &'a FreqQueue<T, S> {
    type Item = &'a T;
    type IntoIter = QueueIter<'a, T>;

    fn into_iter(self) -> QueueIter<'a, T> {
        self.iter()
    }
}

impl<T: Clone, S> IntoIterator for FreqQueue<T, S> {
    type Item = T;
    type IntoIter = IntoIter<T>;

    fn into_iter(self) -> IntoIter<T> {
        IntoIter::new(self.ids.iter().map(Colour::new).collect(), self.dictionary.values)
    }
}
