//! Insertion and removal.

use alloc::vec::Vec;
use core::mem;
use core::ops::{Bound, Range, RangeBounds};

use crate::{Location, TieredVec};

impl<T> TieredVec<T> {
    /// Adds an element at the end. O(1) amortized, O(√n) at worst.
    ///
    /// ```
    /// let mut v = freqvec_tiered::TieredVec::new();
    /// v.push(7);
    /// assert_eq!(v[0], 7);
    /// ```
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

    /// Inserts an element at `index`, moving the later ones up. O(√n).
    ///
    /// # Panics
    ///
    /// If `index > len`.
    ///
    /// ```
    /// let mut v = freqvec_tiered::TieredVec::from([7, 9]);
    /// v.insert(1, 8);
    /// assert!(v.iter().eq(&[7, 8, 9]));
    /// ```
    #[track_caller]
    pub fn insert(&mut self, index: usize, value: T) {
        self.shift_in(index, value);
        self.resize_step();
    }

    /// Removes the element at `index`, moving the later ones down. O(√n).
    ///
    /// # Panics
    ///
    /// If `index >= len`.
    ///
    /// ```
    /// let mut v = freqvec_tiered::TieredVec::from([7, 8, 9]);
    /// assert_eq!(v.remove(1), 8);
    /// ```
    #[track_caller]
    pub fn remove(&mut self, index: usize) -> T {
        self.refill_tail(index);
        let (removed, _) = self.shift_out(index);
        self.resize_step();
        removed
    }

    /// As [`insert`](Self::insert), and calls `moved` with the new element and with each one whose
    /// [`Location`] changed. An element may be reported more than once. O(√n).
    ///
    /// # Panics
    ///
    /// If `index > len`.
    ///
    /// ```
    /// let mut v = freqvec_tiered::TieredVec::new();
    /// let mut locations = std::collections::HashMap::new();
    /// for id in 0..500 {
    ///     v.insert_tracked(0, id, |&id, to| drop(locations.insert(id, to)));
    /// }
    /// assert_eq!(v.index_of(locations[&0]), Some(499));
    /// ```
    #[track_caller]
    pub fn insert_tracked(&mut self, index: usize, value: T, mut moved: impl FnMut(&T, Location)) {
        let shifted = self.shift_in(index, value);
        let later = self.ring_of(index) + 1..self.rings.len();
        let firsts = later.map(|ring| self.start_of(ring));
        let tail = index.max(self.tail_start)..self.len();
        self.report(shifted.chain(firsts).chain(tail), &mut moved);
        let resized = self.resize_step();
        self.report(resized, &mut moved);
    }

    /// As [`remove`](Self::remove), and calls `moved` with each element whose [`Location`]
    /// changed. An element may be reported more than once. O(√n).
    ///
    /// # Panics
    ///
    /// If `index >= len`.
    ///
    /// ```
    /// let mut v = freqvec_tiered::TieredVec::from(['a', 'b']);
    /// let mut b = v.location(1).unwrap();
    /// v.remove_tracked(0, |_, to| b = to);
    /// assert_eq!(v.index_of(b), Some(0));
    /// ```
    #[track_caller]
    pub fn remove_tracked(&mut self, index: usize, mut moved: impl FnMut(&T, Location)) -> T {
        let unwound = self.refill_tail(index);
        self.report(unwound, &mut moved);
        let (removed, shifted) = self.shift_out(index);
        let later = self.ring_of(index)..self.rings.len();
        let lasts = later.map(|ring| self.start_of(ring + 1) - 1);
        let tail = index.max(self.tail_start)..self.len();
        self.report(shifted.chain(lasts).chain(tail), &mut moved);
        let resized = self.resize_step();
        self.report(resized, &mut moved);
        removed
    }

    /// Removes the elements of `range`. For k of them, O(min(k√n, n)).
    ///
    /// # Panics
    ///
    /// If the range is reversed or ends past `len`.
    ///
    /// ```
    /// let mut v: freqvec_tiered::TieredVec<_> = (0..5).collect();
    /// v.remove_range(1..4);
    /// assert!(v.iter().eq(&[0, 4]));
    /// ```
    #[track_caller]
    pub fn remove_range(&mut self, range: impl RangeBounds<usize>) {
        let range = self.resolve(range);
        // Dropped only once the edit is complete, in case a `Drop` panics.
        let mut removed = Vec::with_capacity(range.len());
        if range.end == self.len() || range.len() <= self.block_len() / 16 {
            removed.extend(range.rev().map(|index| self.remove(index)));
        } else {
            let mut all = Vec::from(mem::take(self));
            removed.extend(all.drain(range));
            *self = all.into();
        }
    }

    /// Keeps the first `len` elements and drops the rest. O(√n) plus the number dropped.
    ///
    /// ```
    /// let mut v = freqvec_tiered::TieredVec::from([7, 8, 9]);
    /// v.truncate(1);
    /// assert!(v.iter().eq(&[7]));
    /// ```
    pub fn truncate(&mut self, len: usize) {
        while self.len() > len {
            self.pop();
        }
    }

    /// Drops every element and frees all memory. O(n).
    ///
    /// ```
    /// let mut v = freqvec_tiered::TieredVec::from([7]);
    /// v.clear();
    /// assert!(v.is_empty());
    /// ```
    pub fn clear(&mut self) {
        *self = Self::new();
    }

    /// Inserts, passing one element on from each later ring to the next. Returns the indices
    /// that changed cell in the ring of `index`.
    #[track_caller]
    fn shift_in(&mut self, index: usize, value: T) -> Range<usize> {
        let len = self.len();
        assert!(index <= len, "insertion index {index} is past the length {len}");
        self.make_room();
        let ring = self.ring_of(index);
        let Some([target, later @ ..]) = self.rings.get_mut(ring..) else {
            self.tail.insert(index - self.tail_start, value);
            return 0..0;
        };
        let (carried, offsets) = target.insert(index, value);
        let carried = later.iter_mut().fold(carried, |carried, ring| ring.push_front(carried));
        self.tail.insert(0, carried);
        self.indices(ring, offsets)
    }

    /// The inverse of `shift_in`. The tail must not be empty.
    fn shift_out(&mut self, index: usize) -> (T, Range<usize>) {
        let ring = self.ring_of(index);
        let Some([target, later @ ..]) = self.rings.get_mut(ring..) else {
            return (self.tail.remove(index - self.tail_start), 0..0);
        };
        let carried = self.tail.remove(0);
        let carried = later.iter_mut().rfold(carried, |carried, ring| ring.push_back(carried));
        let (removed, offsets) = target.remove(index, carried);
        (removed, self.indices(ring, offsets))
    }

    /// Gets the tail ready to give up an element for the removal of `index`. Returns the indices
    /// that changed location.
    #[track_caller]
    fn refill_tail(&mut self, index: usize) -> Range<usize> {
        let len = self.len();
        assert!(index < len, "removal index {index} is not below the length {len}");
        if self.tail.is_empty() { self.unwind_last_ring() } else { 0..0 }
    }

    fn indices(&self, ring: usize, offsets: Range<usize>) -> Range<usize> {
        self.start_of(ring) + offsets.start..self.start_of(ring) + offsets.end
    }

    #[track_caller]
    fn resolve(&self, range: impl RangeBounds<usize>) -> Range<usize> {
        let len = self.len() as u128;
        let start = match range.start_bound() {
            Bound::Included(&start) => start as u128,
            Bound::Excluded(&start) => start as u128 + 1,
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(&end) => end as u128 + 1,
            Bound::Excluded(&end) => end as u128,
            Bound::Unbounded => len,
        };
        assert!(start <= end && end <= len, "range {start}..{end} does not fit the length {len}");
        start as usize..end as usize
    }
}
