//! Insertion and removal.

use crate::{MAX_LEN, Owner, Phase, SegmentedVec, Slot};

impl<T> SegmentedVec<T> {
    /// Inserts an element at `rank` and returns its slot. O(n^(2/3)), and O(1) amortized at the end.
    ///
    /// # Panics
    ///
    /// If `rank` is past the length, or the length is [`MAX_LEN`].
    ///
    /// ```
    /// let mut v = freqvec_segments::SegmentedVec::from(&[7, 9][..]);
    /// assert_eq!(v.insert(1, 8).offset, 1);
    /// ```
    #[inline]
    #[track_caller]
    pub fn insert(&mut self, rank: usize, value: T) -> Slot {
        self.check_room();
        let slot = self.layout.locate_for_edit(rank);
        self.segments[slot.segment].insert(slot.offset, value);
        self.note_edit(slot.segment, 1);
        slot
    }

    /// Adds an element at the end and returns its slot. O(1) amortized, O(n^(2/3)) at worst.
    ///
    /// # Panics
    ///
    /// If the length is [`MAX_LEN`].
    ///
    /// ```
    /// assert_eq!(freqvec_segments::SegmentedVec::from(&[7][..]).push(8).offset, 1);
    /// ```
    #[inline]
    #[track_caller]
    pub fn push(&mut self, value: T) -> Slot {
        self.insert(self.len(), value)
    }

    /// Adds an element at the front and returns its slot. O(1) amortized, O(n^(2/3)) at worst.
    ///
    /// # Panics
    ///
    /// If the length is [`MAX_LEN`].
    ///
    /// ```
    /// let mut v = freqvec_segments::SegmentedVec::from(&[8][..]);
    /// v.push_front(7);
    /// assert!(v.iter().eq(&[7, 8]));
    /// ```
    #[inline]
    #[track_caller]
    pub fn push_front(&mut self, value: T) -> Slot {
        self.check_room();
        self.segments[0].push_front(value);
        self.note_edit(0, 1);
        Slot { segment: 0, offset: 0 }
    }

    /// Removes the element at `rank`, and returns it with the slot that it had. O(n^(2/3)), and
    /// O(1) amortized at either end.
    ///
    /// # Panics
    ///
    /// If `rank` is not below the length.
    ///
    /// ```
    /// let mut v = freqvec_segments::SegmentedVec::from(&[7, 8][..]);
    /// assert_eq!(v.remove(1).0, 8);
    /// ```
    #[inline]
    #[track_caller]
    pub fn remove(&mut self, rank: usize) -> (T, Slot) {
        assert!(rank < self.len(), "rank {rank} is not below the length {}", self.len());
        let slot = self.layout.locate_for_edit(rank);
        let value = self.segments[slot.segment].remove(slot.offset);
        self.note_edit(slot.segment, -1);
        (value, slot)
    }

    /// Removes the first element, if there is one, and returns it with the slot that it had. O(1)
    /// amortized, O(n^(2/3)) at worst.
    ///
    /// ```
    /// let mut v = freqvec_segments::SegmentedVec::from(&[7, 8][..]);
    /// assert_eq!(v.pop_front().unwrap().0, 7);
    /// ```
    #[inline]
    pub fn pop_front(&mut self) -> Option<(T, Slot)> {
        (!self.is_empty()).then(|| self.remove(0))
    }

    /// Drops the first `count` elements a segment at a time, and tells `owner` of them. It takes
    /// the steps that so many edits would, and O(`count` + n^(2/3)) besides.
    ///
    /// # Panics
    ///
    /// If `count` is past the length.
    ///
    /// ```
    /// let mut v: freqvec_segments::SegmentedVec<u32> = (0..5000).collect();
    /// v.remove_prefix(4000, &mut ());
    /// assert_eq!(v.get(0), Some(&4000));
    /// ```
    #[track_caller]
    pub fn remove_prefix(&mut self, mut count: usize, owner: &mut impl Owner<T>) {
        assert!(count <= self.len(), "count {count} is past the length {}", self.len());
        while count > 0 {
            let segment = self.layout.locate(0).segment;
            let taken = count.min(self.segments[segment].len());
            // Dropped only once the layout is in step, in case a `Drop` panics.
            let removed: Vec<T> = self.segments[segment].take_front(taken);
            self.note_edit(segment, -(taken as i32));
            owner.removed(&removed, segment);
            for _ in 0..taken {
                if self.phase() == Phase::Idle {
                    break;
                }
                self.step(owner);
            }
            count -= taken;
        }
    }

    #[inline]
    #[track_caller]
    fn check_room(&self) {
        assert!(self.len() < MAX_LEN, "the length is at its maximum, {MAX_LEN}");
    }
}
