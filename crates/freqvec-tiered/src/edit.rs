//! Edits of one element at any index.

use core::mem;
use core::ops::Range;

use crate::{Location, TieredVec};

impl<T> TieredVec<T> {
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
        if index == 0 && !self.rings.is_empty() {
            return self.push_front(value);
        }
        let (index, value) = self.pass_through_head(index, value);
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
        self.check_removal(index);
        if index == 0 && !self.rings.is_empty() {
            return self.pop_front().expect("it is not empty");
        }
        let Some(index) = index.checked_sub(self.head.len()) else {
            return self.remove_from_head(index);
        };
        self.refill_tail();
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
        let in_head = index..self.head.len();
        let (index, value) = self.pass_through_head(index, value);
        let shifted = self.shift_in(index, value);
        self.report(in_head, &mut moved);
        let later = self.ring_of(index) + 1..self.rings.len();
        let firsts = later.map(|ring| self.start_of(ring));
        let tail = index.max(self.tail_start)..self.body_len();
        self.report_body(shifted.chain(firsts).chain(tail), &mut moved);
        let resized = self.resize_step();
        self.report_body(resized, &mut moved);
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
        self.check_removal(index);
        let Some(index) = index.checked_sub(self.head.len()) else {
            let removed = self.remove_from_head(index);
            self.report(0..index, &mut moved);
            return removed;
        };
        let unwound = self.refill_tail();
        self.report_body(unwound, &mut moved);
        let (removed, shifted) = self.shift_out(index);
        let later = self.ring_of(index)..self.rings.len();
        let lasts = later.map(|ring| self.start_of(ring + 1) - 1);
        let tail = index.max(self.tail_start)..self.body_len();
        self.report_body(shifted.chain(lasts).chain(tail), &mut moved);
        let resized = self.resize_step();
        self.report_body(resized, &mut moved);
        removed
    }

    /// Exchanges two elements. O(log n).
    ///
    /// # Panics
    ///
    /// If either index is not below `len`.
    ///
    /// ```
    /// let mut v = freqvec_tiered::TieredVec::from([7, 8, 9]);
    /// v.swap(0, 2);
    /// assert!(v.iter().eq(&[9, 8, 7]));
    /// ```
    #[track_caller]
    pub fn swap(&mut self, a: usize, b: usize) {
        let low = a.min(b);
        let high = a.max(b);
        let _ = &self[high];
        if low < high {
            let mut elements = self.iter_mut();
            let pair = elements.nth(low).zip(elements.nth(high - low - 1));
            let (first, second) = pair.expect("both are in bounds");
            mem::swap(first, second);
        }
    }

    /// Turns an insertion into one in the body. The head keeps its length, and passes on its last.
    #[track_caller]
    fn pass_through_head(&mut self, index: usize, value: T) -> (usize, T) {
        let len = self.len();
        assert!(index <= len, "insertion index {index} is past the length {len}");
        if let Some(index) = index.checked_sub(self.head.len()) {
            return (index, value);
        }
        let last = self.head.pop_back().expect("the index is in the head");
        self.head.insert(index, value);
        (0, last)
    }

    fn remove_from_head(&mut self, index: usize) -> T {
        let removed = self.head.remove(index).expect("the index is in the head");
        self.trim_head();
        removed
    }

    /// Inserts, passing one element on from each later ring to the next. Returns the indices
    /// that changed cell in the ring of `index`.
    fn shift_in(&mut self, index: usize, value: T) -> Range<usize> {
        self.make_room();
        let ring = self.ring_of(index);
        let Some([target, later @ ..]) = self.rings.get_mut(ring..) else {
            self.tail.insert(index - self.tail_start, value);
            return 0..0;
        };
        let (mut carried, offsets) = target.insert(index, value);
        for ring in later {
            carried = ring.push_front(carried);
        }
        self.tail.insert(0, carried);
        self.indices(ring, offsets)
    }

    /// The inverse of `shift_in`. The tail must not be empty.
    fn shift_out(&mut self, index: usize) -> (T, Range<usize>) {
        let ring = self.ring_of(index);
        let Some([target, later @ ..]) = self.rings.get_mut(ring..) else {
            return (self.tail.remove(index - self.tail_start), 0..0);
        };
        let mut carried = self.tail.remove(0);
        for ring in later.iter_mut().rev() {
            carried = ring.push_back(carried);
        }
        let (removed, offsets) = target.remove(index, carried);
        (removed, self.indices(ring, offsets))
    }

    #[track_caller]
    fn check_removal(&self, index: usize) {
        let len = self.len();
        assert!(index < len, "removal index {index} is not below the length {len}");
    }

    /// Gets the tail ready to give up an element. Returns the indices that changed location.
    #[inline]
    pub(crate) fn refill_tail(&mut self) -> Range<usize> {
        if self.tail.is_empty() { self.unwind_last_ring() } else { 0..0 }
    }

    fn indices(&self, ring: usize, offsets: Range<usize>) -> Range<usize> {
        self.start_of(ring) + offsets.start..self.start_of(ring) + offsets.end
    }
}
