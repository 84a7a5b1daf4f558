#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod bulk;
mod edit;
mod ends;
#[doc(hidden)]
pub mod internal;
mod iter;
mod location;
mod resize;
mod ring;
mod search;
#[cfg(feature = "serde")]
mod serde;
#[cfg(test)]
mod tests;
mod traits;

use alloc::collections::VecDeque;
use alloc::vec::Vec;

pub use iter::{IntoIter, Iter, IterMut};
pub use location::Location;
use resize::Sizing;
use ring::Ring;

/// A sequence with O(1) indexing and worst-case O(√n) edits at any index.
///
/// It takes O(√n) words beyond its elements.
///
/// ```
/// let mut v = freqvec_tiered::TieredVec::from(['a', 'c']);
/// v.insert(1, 'b');
/// assert!(v.iter().eq(&['a', 'b', 'c']));
/// ```
#[derive(Clone)]
pub struct TieredVec<T> {
    /// The first elements, a few blocks of them at most. Only edits at the front fill it. The rest
    /// is the *body*, and private methods take indices into that.
    head: VecDeque<T>,
    /// Full circular queues: first `wide` of two blocks each, then the rest of one block each.
    /// So every ring starts at a multiple of its own length.
    rings: Vec<Ring<T>>,
    /// The last elements, at most one block of them.
    tail: Vec<T>,
    /// The number of elements in `rings`.
    tail_start: usize,
    wide: usize,
    /// A block is `1 << shift` elements.
    shift: u32,
    sizing: Sizing,
}

impl<T> TieredVec<T> {
    /// Makes an empty vector, without allocating. O(1).
    ///
    /// ```
    /// assert!(freqvec_tiered::TieredVec::<u8>::new().is_empty());
    /// ```
    pub const fn new() -> Self {
        Self::sized(Sizing::DEFAULT)
    }

    /// The number of elements. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_tiered::TieredVec::from([7, 8]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.head.len() + self.body_len()
    }

    /// Whether there are no elements. O(1).
    ///
    /// ```
    /// assert!(!freqvec_tiered::TieredVec::from([7]).is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The element at `index`, if there is one. O(1).
    ///
    /// ```
    /// let v = freqvec_tiered::TieredVec::from([7, 8]);
    /// assert_eq!((v.get(1), v.get(2)), (Some(&8), None));
    /// ```
    #[inline]
    pub fn get(&self, index: usize) -> Option<&T> {
        let Some(index) = index.checked_sub(self.head.len()) else { return self.head.get(index) };
        match self.rings.get(self.ring_of(index)) {
            Some(ring) => ring.get(index),
            None => self.tail.get(index - self.tail_start),
        }
    }

    /// The element at `index`, if there is one, to change. O(1).
    ///
    /// ```
    /// let mut v = freqvec_tiered::TieredVec::from([7, 8]);
    /// *v.get_mut(1).unwrap() += 1;
    /// assert_eq!(v[1], 9);
    /// ```
    #[inline]
    pub fn get_mut(&mut self, index: usize) -> Option<&mut T> {
        let Some(index) = index.checked_sub(self.head.len()) else {
            return self.head.get_mut(index);
        };
        let ring = self.ring_of(index);
        match self.rings.get_mut(ring) {
            Some(ring) => ring.get_mut(index),
            None => self.tail.get_mut(index - self.tail_start),
        }
    }

    /// The first element, if there is one. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_tiered::TieredVec::from([7, 8]).first(), Some(&7));
    /// ```
    pub fn first(&self) -> Option<&T> {
        self.get(0)
    }

    /// The last element, if there is one. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_tiered::TieredVec::from([7, 8]).last(), Some(&8));
    /// ```
    pub fn last(&self) -> Option<&T> {
        self.get(self.len().checked_sub(1)?)
    }

    /// The bytes that the vector has allocated, without what its elements own. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_tiered::TieredVec::<u8>::new().heap_size(), 0);
    /// ```
    pub fn heap_size(&self) -> usize {
        // Elements of no size have a capacity of `usize::MAX`, so each term is weighed first.
        let cells = [self.head.capacity(), self.tail_start, self.tail.capacity()];
        let cell_bytes: usize = cells.iter().map(|cells| cells * size_of::<T>()).sum();
        cell_bytes + self.rings.capacity() * size_of::<Ring<T>>()
    }

    #[inline]
    fn body_len(&self) -> usize {
        self.tail_start + self.tail.len()
    }

    const fn sized(sizing: Sizing) -> Self {
        Self {
            head: VecDeque::new(),
            rings: Vec::new(),
            tail: Vec::new(),
            tail_start: 0,
            wide: 0,
            shift: sizing.min_shift as u32,
            sizing,
        }
    }

    fn block_len(&self) -> usize {
        1 << self.shift
    }

    /// The ring that holds `index`. Past the rings, it is `rings.len()` or more.
    #[inline]
    fn ring_of(&self, index: usize) -> usize {
        let block = index >> self.shift;
        block - self.wide.min(block.div_ceil(2))
    }

    /// The index of the first element of `ring`.
    fn start_of(&self, ring: usize) -> usize {
        (ring + self.wide.min(ring)) << self.shift
    }
}
