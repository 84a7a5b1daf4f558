//! Removal of many elements. They are dropped only once the edit is complete, in case a `Drop` panics.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::mem;
use core::ops::{Bound, Range, RangeBounds};

use crate::{IntoIter, TieredVec};

impl<T> TieredVec<T> {
    /// Removes the elements of `range` at once, and returns them. For k of them it takes
    /// O(k + √n) at either end, and O(min(k√n, n)) elsewhere.
    ///
    /// # Panics
    ///
    /// If the range is reversed or ends past `len`.
    ///
    /// ```
    /// let mut v: freqvec_tiered::TieredVec<_> = (0..5).collect();
    /// assert!(v.drain(1..4).eq([1, 2, 3]));
    /// assert!(v.iter().eq(&[0, 4]));
    /// ```
    #[track_caller]
    pub fn drain(&mut self, range: impl RangeBounds<usize>) -> IntoIter<T> {
        let Range { start, end } = self.resolve(range);
        let count = end - start;
        let after = self.len() - end;
        let removed = if start == 0 {
            self.take_front(count)
        } else if after == 0 {
            self.take_back(count)
        } else if count.saturating_mul(self.block_len()) / 16 <= start.min(after) {
            // One removal costs about as much as moving a sixteenth of a block.
            IntoIter::new(
                (start..end).map(|_| self.remove(start)).collect(),
                Vec::new(),
                Vec::new(),
            )
        } else if start < after {
            let kept = self.take_front(start);
            let removed = self.take_front(count);
            for element in kept.rev() {
                self.push_front(element);
            }
            removed
        } else {
            let kept = self.take_back(after);
            let removed = self.take_back(count);
            self.extend(kept);
            removed
        };
        self.resize_after(count);
        removed
    }

    /// Removes the elements of `range`. It costs what [`drain`](Self::drain) does.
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
        self.drain(range);
    }

    /// Keeps the first `len` elements. O(√n + min(len, k)) for the k others, plus the time to drop
    /// them.
    ///
    /// ```
    /// let mut v = freqvec_tiered::TieredVec::from([7, 8, 9]);
    /// v.truncate(1);
    /// assert!(v.iter().eq(&[7]));
    /// ```
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        if len < self.len() {
            self.drain(len..);
        }
    }

    /// Drops every element and frees all memory. O(√n), plus the time to drop them.
    ///
    /// ```
    /// let mut v = freqvec_tiered::TieredVec::from([7]);
    /// v.clear();
    /// assert!(v.is_empty());
    /// ```
    pub fn clear(&mut self) {
        self.take();
    }

    /// Keeps the elements that `keep` accepts. If it panics, nothing is removed. O(n).
    ///
    /// ```
    /// let mut v: freqvec_tiered::TieredVec<_> = (0..5).collect();
    /// v.retain(|x| x % 2 == 0);
    /// assert!(v.iter().eq(&[0, 2, 4]));
    /// ```
    pub fn retain(&mut self, keep: impl FnMut(&T) -> bool) {
        let mut verdicts = self.iter().map(keep).collect::<Vec<bool>>().into_iter();
        let (kept, _removed): (Vec<T>, Vec<T>) =
            self.take().into_iter().partition(|_| verdicts.next() == Some(true));
        self.fill(kept);
    }

    /// Hands over whole rings as they are.
    fn take_front(&mut self, mut count: usize) -> IntoIter<T> {
        let first: VecDeque<T> = self.head.drain(..count.min(self.head.len())).collect();
        count -= first.len();
        let rings = self.take_first_rings(self.ring_of(count).min(self.rings.len()));
        count -= rings.iter().map(|ring| ring.len()).sum::<usize>();
        if count > 0 {
            self.refill_head();
        }
        let last = self.head.drain(..count).collect();
        self.trim_head();
        IntoIter::new(first, rings, last)
    }

    fn take_back(&mut self, count: usize) -> IntoIter<T> {
        let len = self.len() - count;
        let body_len = len.saturating_sub(self.head.len());
        if body_len >= self.tail_start && len >= self.head.len() {
            let last = self.tail.split_off(body_len - self.tail_start);
            return IntoIter::new(VecDeque::new(), Vec::new(), last);
        }
        let last = mem::take(&mut self.tail);
        let kept_rings = if body_len == 0 { 0 } else { self.ring_of(body_len - 1) + 1 };
        let rings = self.rings.split_off(kept_rings);
        self.wide = self.wide.min(kept_rings);
        self.tail_start = self.start_of(kept_rings);
        let mut first = self.head.split_off(len.min(self.head.len()));
        while self.len() > len {
            self.refill_tail();
            let piece = self.tail.drain(body_len.saturating_sub(self.tail_start)..);
            for element in piece.rev() {
                first.push_front(element);
            }
        }
        self.trim_head();
        self.trim_rings();
        IntoIter::new(first, rings, last)
    }

    /// Catches up with the block length, at a cost in proportion to the `removed` elements.
    fn resize_after(&mut self, removed: usize) {
        if self.len() <= removed / 4 {
            let elements = Vec::from(self.take());
            self.fill(elements);
        }
        let steps = (4 * (removed >> self.shift)).min(2 * self.rings.len());
        for _ in 0..=steps {
            self.resize_step();
        }
    }

    /// `freqvec` checks ranges too, but returns an error of its own where this panics as a `Vec` does.
    #[track_caller]
    pub(crate) fn resolve(&self, range: impl RangeBounds<usize>) -> Range<usize> {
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
