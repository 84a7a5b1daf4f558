//! The window and its counts.
//!
//! Each element links to the next with its id, so that a pop knows where that id is now first seen.
//! A heap orders the ids by count and then by the tie rule.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::fmt;

use crate::heap::{Frontier, Heap, KEPT_CAPACITY, Score};
use crate::iter::{Element, Iter};

/// The most elements that a [`Queue`] holds.
pub const MAX_LEN: usize = 1 << 30;

/// Which of the ids with the highest count is the mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ties {
    /// The one nearest the front.
    #[default]
    FirstSeen,
    /// The smallest id.
    Smallest,
    /// The largest id.
    Largest,
    /// The one nearest the back.
    LastSeen,
}

/// A queue of ids that knows its mode.
#[derive(Clone)]
pub struct Queue {
    elements: VecDeque<Element>,
    /// The position of the first element, counting every element that was ever pushed.
    front: u64,
    /// By id.
    entries: Vec<Entry>,
    /// The ids that occur at least `min_ranked` times.
    heap: Heap,
    min_ranked: u32,
    distinct: usize,
    ties: Ties,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    count: u32,
    /// The low half of the position of the id's last element.
    last: u32,
}

impl Queue {
    /// Makes an empty queue in which the first seen wins a tie. O(1).
    ///
    /// ```
    /// assert!(freqvec_queue::Queue::new().is_empty());
    /// ```
    pub const fn new() -> Self {
        Self::with_ties(Ties::FirstSeen)
    }

    /// Makes an empty queue with another tie rule. O(1).
    ///
    /// ```
    /// use freqvec_queue::{Queue, Ties};
    ///
    /// let mut queue = Queue::with_ties(Ties::Smallest);
    /// queue.extend([8, 3]);
    /// assert_eq!(queue.mode(), Some((3, 1)));
    /// ```
    pub const fn with_ties(ties: Ties) -> Self {
        // Where no id repeats, the first or last seen is simply at an end. So under those rules,
        // single ids need no place in the heap.
        let min_ranked = match ties {
            Ties::FirstSeen | Ties::LastSeen => 2,
            Ties::Smallest | Ties::Largest => 1,
        };
        Self::ranking_from(min_ranked, ties)
    }

    pub(crate) const fn ranking_from(min_ranked: u32, ties: Ties) -> Self {
        Self {
            elements: VecDeque::new(),
            front: 0,
            entries: Vec::new(),
            heap: Heap::new(),
            min_ranked,
            distinct: 0,
            ties,
        }
    }

    /// The number of elements. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_queue::Queue::from_iter([7, 7]).len(), 2);
    /// ```
    #[inline]
    pub fn len(&self) -> usize {
        self.elements.len()
    }

    /// Whether there are no elements. O(1).
    ///
    /// ```
    /// assert!(!freqvec_queue::Queue::from_iter([7]).is_empty());
    /// ```
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.elements.is_empty()
    }

    /// The oldest id, if there is one. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_queue::Queue::from_iter([7, 8]).front(), Some(7));
    /// ```
    #[inline]
    pub fn front(&self) -> Option<u32> {
        self.elements.front().map(|element| element.id)
    }

    /// Iterates over the ids from the oldest. O(1) an element, and to skip any number.
    ///
    /// ```
    /// assert!(freqvec_queue::Queue::from_iter([7, 8]).iter().eq([7, 8]));
    /// ```
    #[inline]
    pub fn iter(&self) -> Iter<'_> {
        Iter(self.elements.iter())
    }

    /// The most frequent id and its count, with ties broken by the queue's rule. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_queue::Queue::from_iter([7, 8, 8]).mode(), Some((8, 2)));
    /// ```
    #[inline]
    pub fn mode(&self) -> Option<(u32, usize)> {
        let id = match self.heap.top() {
            Some(id) => id,
            None if self.ties == Ties::LastSeen => self.elements.back()?.id,
            None => self.front()?,
        };
        Some((id, self.count(id)))
    }

    /// How many different ids there are. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_queue::Queue::from_iter([7, 8, 8]).distinct(), 2);
    /// ```
    #[inline]
    pub fn distinct(&self) -> usize {
        self.distinct
    }

    /// The occurrences of `id`. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_queue::Queue::from_iter([7, 8, 8]).count(8), 2);
    /// ```
    #[inline]
    pub fn count(&self, id: u32) -> usize {
        self.entries.get(id as usize).map_or(0, |entry| entry.count as usize)
    }

    /// Adds `id` at the back. O(log d) for d distinct ids, plus O(1) for each id that it skips if
    /// it is the largest so far.
    ///
    /// # Panics
    ///
    /// If the length is [`MAX_LEN`].
    ///
    /// ```
    /// let mut queue = freqvec_queue::Queue::new();
    /// queue.push_back(7);
    /// assert_eq!(queue.mode(), Some((7, 1)));
    /// ```
    #[inline]
    #[track_caller]
    pub fn push_back(&mut self, id: u32) {
        assert!(self.len() < MAX_LEN, "the length is at its maximum, {MAX_LEN}");
        if self.entries.len() <= id as usize {
            self.entries.resize(id as usize + 1, Entry::default());
            self.heap.grow(id as usize + 1);
        }
        let index = self.len() as u32;
        let front = self.front as u32;
        let entry = &mut self.entries[id as usize];
        let previous = if entry.count == 0 { index } else { entry.last.wrapping_sub(front) };
        *entry = Entry { count: entry.count + 1, last: front.wrapping_add(index) };
        let count = entry.count;
        self.elements.push_back(Element { id, gap: 0 });
        self.elements[previous as usize].gap = index - previous;
        self.distinct += usize::from(count == 1);

        if count > self.min_ranked {
            let later = if self.ties == Ties::LastSeen { index - previous } else { 0 };
            self.heap.raise(id, Score::one_more(later));
        } else if count == self.min_ranked {
            let handicap = match self.ties {
                Ties::FirstSeen => self.front.wrapping_add(previous.into()),
                Ties::LastSeen => self.front.wrapping_add(index.into()).wrapping_neg(),
                Ties::Smallest => id.into(),
                Ties::Largest => (!id).into(),
            };
            self.heap.insert(id, Score::new(count, handicap));
        }
    }

    /// Removes the oldest id, if there is one. O(log d) for d distinct ids.
    ///
    /// ```
    /// let mut queue = freqvec_queue::Queue::from_iter([7, 8]);
    /// assert_eq!((queue.pop_front(), queue.len()), (Some(7), 1));
    /// ```
    #[inline]
    pub fn pop_front(&mut self) -> Option<u32> {
        let Element { id, gap } = self.elements.pop_front()?;
        self.front = self.front.wrapping_add(1);
        let count = self.entries[id as usize].count;
        self.entries[id as usize].count -= 1;
        self.distinct -= usize::from(count == 1);

        if count > self.min_ranked {
            let later = if self.ties == Ties::FirstSeen { gap } else { 0 };
            self.heap.lower(id, Score::one_more(later));
        } else if count == self.min_ranked {
            self.heap.remove(id);
        }
        if self.elements.capacity() > KEPT_CAPACITY.max(4 * self.len()) {
            self.elements.shrink_to(2 * self.len());
        }
        Some(id)
    }

    /// Removes every element and frees all memory. The tie rule stays. O(1).
    ///
    /// ```
    /// let mut queue = freqvec_queue::Queue::from_iter([7]);
    /// queue.clear();
    /// assert_eq!(queue.mode(), None);
    /// ```
    pub fn clear(&mut self) {
        *self = Self::with_ties(self.ties);
    }

    /// The bytes that the queue has allocated. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_queue::Queue::new().heap_size(), 0);
    /// ```
    pub fn heap_size(&self) -> usize {
        self.elements.capacity() * size_of::<Element>()
            + self.entries.capacity() * size_of::<Entry>()
            + self.heap.heap_size()
    }

    /// Writes the top `k` to `listed`. Ids that the heap does not rank are found among the elements.
    pub(crate) fn list(&self, k: usize, frontier: &mut Frontier, listed: &mut Vec<(u32, usize)>) {
        listed.clear();
        let len = k.min(self.distinct);
        if len > 0 {
            self.heap.walk(frontier, |id| {
                listed.push((id, self.count(id)));
                listed.len() < len
            });
        }
        let singles = self.iter().filter(|&id| self.count(id) == 1).map(|id| (id, 1));
        let lacking = len - listed.len();
        match self.ties {
            Ties::LastSeen => listed.extend(singles.rev().take(lacking)),
            _ => listed.extend(singles.take(lacking)),
        }
    }

    #[cfg(test)]
    pub(crate) fn starting_at(front: u64, ties: Ties) -> Self {
        Self { front, ..Self::with_ties(ties) }
    }
}

impl Default for Queue {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Queue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().fmt(f)
    }
}

/// Queues are equal if they have the same ids in the same order, whatever their tie rules.
impl PartialEq for Queue {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other)
    }
}

impl Eq for Queue {}

impl Extend<u32> for Queue {
    fn extend<I: IntoIterator<Item = u32>>(&mut self, ids: I) {
        for id in ids {
            self.push_back(id);
        }
    }
}

impl FromIterator<u32> for Queue {
    fn from_iter<I: IntoIterator<Item = u32>>(ids: I) -> Self {
        let mut queue = Self::new();
        queue.extend(ids);
        queue
    }
}

impl<'a> IntoIterator for &'a Queue {
    type Item = u32;
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

/// What the facade's and the Python package's queues read besides the mode.
pub trait Counts {
    /// The `k` most frequent ids with their counts, or all if there are fewer.
    fn top_k(&self, k: usize) -> Vec<(u32, usize)>;

    /// How many ids have the highest count.
    fn mode_ties(&self) -> usize;

    /// The counts above 1, in no order.
    fn repeated_counts(&self) -> impl Iterator<Item = usize>;
}

impl Counts for Queue {
    fn top_k(&self, k: usize) -> Vec<(u32, usize)> {
        let mut top = Vec::new();
        self.list(k, &mut Frontier::new(), &mut top);
        top
    }

    fn mode_ties(&self) -> usize {
        match self.mode() {
            None => 0,
            Some((_, 1)) => self.distinct,
            Some((_, most)) => self.heap.count_from(0, &|id| self.count(id) == most),
        }
    }

    fn repeated_counts(&self) -> impl Iterator<Item = usize> {
        self.heap.ids().map(|id| self.count(id)).filter(|&count| count > 1)
    }
}
