//! Edits at the two ends, which touch only the head or the tail.

use alloc::vec::Vec;
use core::mem;

use crate::TieredVec;
use crate::ring::Ring;

impl<T> TieredVec<T> {
    /// Adds an element at the end. O(1) amortized, O(√n) at worst.
    ///
    /// ```
    /// let mut v = freqvec_tiered::TieredVec::new();
    /// v.push(7);
    /// assert_eq!(v[0], 7);
    /// ```
    #[inline]
    pub fn push(&mut self, value: T) {
        self.make_room();
        self.tail.push(value);
        self.resize_step();
    }

    /// Removes the last element, if there is one. O(1) amortized, O(√n) at worst.
    ///
    /// ```
    /// let mut v = freqvec_tiered::TieredVec::from([7]);
    /// assert_eq!((v.pop(), v.pop()), (Some(7), None));
    /// ```
    pub fn pop(&mut self) -> Option<T> {
        Some(self.remove(self.len().checked_sub(1)?))
    }

    /// Adds an element at the front. O(1) amortized, O(√n) at worst.
    ///
    /// ```
    /// let mut v = freqvec_tiered::TieredVec::from([8]);
    /// v.push_front(7);
    /// assert!(v.iter().eq(&[7, 8]));
    /// ```
    #[inline]
    pub fn push_front(&mut self, value: T) {
        // A block more than a wide ring, so that a pop does not open the ring again at once.
        if self.head.len() >= 3 * self.block_len() {
            self.close_head();
        }
        self.head.push_front(value);
        self.resize_step();
    }

    /// Removes the first element, if there is one. O(1) amortized, O(√n) at worst.
    ///
    /// ```
    /// let mut v = freqvec_tiered::TieredVec::from([7, 8]);
    /// assert_eq!((v.pop_front(), v.len()), (Some(7), 1));
    /// ```
    #[inline]
    pub fn pop_front(&mut self) -> Option<T> {
        if self.head.is_empty() {
            self.refill_head();
        }
        let first = self.head.pop_front();
        self.trim_head();
        self.resize_step();
        first
    }

    /// Makes the first ring, or else the tail, the head. That must be empty.
    #[cold]
    pub(crate) fn refill_head(&mut self) {
        let first = self.take_first_rings(self.rings.len().min(1)).pop();
        self.head = first.map_or_else(|| mem::take(&mut self.tail), Ring::into_vec).into();
    }

    /// Wide rings come first, so the rest still start at multiples of their own lengths.
    pub(crate) fn take_first_rings(&mut self, count: usize) -> Vec<Ring<T>> {
        if count == 0 {
            return Vec::new();
        }
        self.tail_start -= self.start_of(count);
        self.wide = self.wide.saturating_sub(count);
        let rings = self.rings.drain(..count).collect();
        self.trim_rings();
        rings
    }

    /// Turns the end of the head into a first ring, as wide as the one after it.
    #[cold]
    fn close_head(&mut self) {
        let is_wide = self.wide > 0;
        let len = self.block_len() << u32::from(is_wide);
        self.rings.insert(0, Ring::new(self.head.split_off(self.head.len() - len).into()));
        self.wide += usize::from(is_wide);
        self.tail_start += len;
        self.trim_head();
    }
}
