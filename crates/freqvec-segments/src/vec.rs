//! The elements, and edits to them.

use std::ops::Range;

use crate::schedule::Schedule;
use crate::{Iter, Layout, MAX_LEN, Scale, Slot};

/// A sequence in segments. Call [`step`](Self::step) after each edit to keep them balanced; the
/// costs below assume that you do.
#[derive(Clone, Debug)]
pub struct SegmentedVec<T> {
    pub(crate) segments: Vec<Vec<T>>,
    pub(crate) layout: Layout,
    pub(crate) scale: Scale,
    pub(crate) schedule: Schedule,
}

impl<T> SegmentedVec<T> {
    /// Cuts `elements` into even segments, which never aim for fewer than `min_segment_len`
    /// elements. `From` and `Default` choose 256. O(n).
    ///
    /// # Panics
    ///
    /// If there are more than [`MAX_LEN`] elements.
    ///
    /// ```
    /// let v = freqvec_segments::SegmentedVec::from_slice(&[1, 2, 3, 4, 5, 6], 3);
    /// assert_eq!(v.segment(1), [4, 5, 6]);
    /// ```
    #[track_caller]
    pub fn from_slice(elements: &[T], min_segment_len: usize) -> Self
    where
        T: Clone,
    {
        Self::build(elements.len(), min_segment_len, |ranks| elements[ranks].to_vec())
    }

    #[track_caller]
    fn build(len: usize, min_segment_len: usize, cut: impl Fn(Range<usize>) -> Vec<T>) -> Self {
        assert!(len <= MAX_LEN, "length {len} is past the maximum {MAX_LEN}");
        let scale = Scale::new(len, min_segment_len);
        let layout = Layout::even(len, scale.segments());
        let segments = (0..layout.segments()).map(|segment| cut(layout.ranks(segment))).collect();
        Self { segments, layout, scale, schedule: Schedule::default() }
    }

    /// The number of elements. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_segments::SegmentedVec::from(&[7, 8][..]).len(), 2);
    /// ```
    #[inline]
    pub fn len(&self) -> usize {
        self.layout.len()
    }

    /// Whether there are no elements. O(1).
    ///
    /// ```
    /// assert!(freqvec_segments::SegmentedVec::<u8>::default().is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Where the segments lie. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_segments::SegmentedVec::from(&[7, 8][..]).layout().ranks(0), 0..2);
    /// ```
    #[inline]
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The sizes in force. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_segments::SegmentedVec::<u8>::default().scale().segment_len(), 256);
    /// ```
    #[inline]
    pub fn scale(&self) -> Scale {
        self.scale
    }

    /// The elements of the segment at index `segment`. O(1).
    ///
    /// # Panics
    ///
    /// If there is no such segment.
    ///
    /// ```
    /// assert_eq!(freqvec_segments::SegmentedVec::from(&[7, 8][..]).segment(0), [7, 8]);
    /// ```
    #[inline]
    pub fn segment(&self, segment: usize) -> &[T] {
        &self.segments[segment]
    }

    /// The elements of the segment at index `segment`, to change. O(1).
    ///
    /// # Panics
    ///
    /// If there is no such segment.
    ///
    /// ```
    /// let mut v = freqvec_segments::SegmentedVec::from(&[7, 8][..]);
    /// v.segment_mut(0)[1] = 9;
    /// assert_eq!(v.get(1), Some(&9));
    /// ```
    #[inline]
    pub fn segment_mut(&mut self, segment: usize) -> &mut [T] {
        &mut self.segments[segment]
    }

    /// The element at `rank`, if there is one. O(log n).
    ///
    /// ```
    /// let v = freqvec_segments::SegmentedVec::from(&[7, 8][..]);
    /// assert_eq!((v.get(1), v.get(2)), (Some(&8), None));
    /// ```
    #[inline]
    pub fn get(&self, rank: usize) -> Option<&T> {
        let slot = self.layout.locate(rank.min(self.len()));
        self.segments[slot.segment].get(slot.offset)
    }

    /// Iterates over the elements at `ranks`. O(log n), then O(1) an element.
    ///
    /// # Panics
    ///
    /// If the range is reversed or ends past the length.
    ///
    /// ```
    /// let v = freqvec_segments::SegmentedVec::from(&[7, 8, 9][..]);
    /// assert!(v.range(1..3).eq(&[8, 9]));
    /// ```
    #[track_caller]
    pub fn range(&self, ranks: Range<usize>) -> Iter<'_, T> {
        assert!(ranks.start <= ranks.end, "range {ranks:?} is reversed");
        let (start, end) = (self.layout.locate(ranks.start), self.layout.locate(ranks.end));
        Iter::new(&self.segments, start, end, ranks.len())
    }

    /// Inserts an element at `rank` and returns its slot. O(n^(2/3)).
    ///
    /// # Panics
    ///
    /// If `rank` is past the length, or the length is [`MAX_LEN`].
    ///
    /// ```
    /// let mut v = freqvec_segments::SegmentedVec::from(&[7, 9][..]);
    /// assert_eq!(v.insert(1, 8).offset, 1);
    /// ```
    #[track_caller]
    pub fn insert(&mut self, rank: usize, value: T) -> Slot {
        assert!(self.len() < MAX_LEN, "the length is at its maximum, {MAX_LEN}");
        let slot = self.layout.locate(rank);
        let segment = &mut self.segments[slot.segment];
        reserve(segment, 1);
        segment.insert(slot.offset, value);
        self.layout.resize(slot.segment, 1);
        self.note_edit(slot.segment);
        slot
    }

    /// Removes the element at `rank`, and returns it with the slot that it had. O(n^(2/3)).
    ///
    /// # Panics
    ///
    /// If `rank` is not below the length.
    ///
    /// ```
    /// let mut v = freqvec_segments::SegmentedVec::from(&[7, 8][..]);
    /// assert_eq!(v.remove(1).0, 8);
    /// ```
    #[track_caller]
    pub fn remove(&mut self, rank: usize) -> (T, Slot) {
        assert!(rank < self.len(), "rank {rank} is not below the length {}", self.len());
        let slot = self.layout.locate(rank);
        let segment = &mut self.segments[slot.segment];
        let value = segment.remove(slot.offset);
        trim(segment);
        self.layout.resize(slot.segment, -1);
        self.note_edit(slot.segment);
        (value, slot)
    }

    /// The bytes that the sequence has allocated, without what its elements own. O(n^(1/3)).
    ///
    /// ```
    /// assert!(freqvec_segments::SegmentedVec::from(&[0_u32; 1000][..]).heap_size() >= 4000);
    /// ```
    pub fn heap_size(&self) -> usize {
        let elements = self.segments.iter().map(|segment| segment.capacity() * size_of::<T>());
        elements.sum::<usize>()
            + self.segments.capacity() * size_of::<Vec<T>>()
            + self.layout.heap_size()
    }

    /// Checks the invariants, the balance that one step an edit maintains among them. For tests.
    #[doc(hidden)]
    pub fn validate(&self) {
        assert!(self.layout.lens().eq(self.segments.iter().map(Vec::len)));
        let segments = self.layout.segments();
        assert!((0..segments).all(|index| self.layout.index(self.layout.id(index)) == index));
        // The constant terms matter only at scales so small that a job outlasts a segment.
        assert!(self.layout.lens().all(|len| len <= 3 * self.scale.segment_len() + 64));
        assert!(segments <= 3 * self.scale.segments() + 16);
    }

    /// Passes `count` elements from one end of `from` to its neighbour `to`. Returns their new
    /// offsets.
    pub(crate) fn transfer(&mut self, from: usize, to: usize, count: usize) -> Range<usize> {
        let [giver, taker] = self.segments.get_disjoint_mut([from, to]).expect("two segments");
        reserve(taker, count);
        let (taken, at) =
            if from < to { (giver.len() - count..giver.len(), 0) } else { (0..count, taker.len()) };
        taker.splice(at..at, giver.drain(taken));
        trim(giver);
        self.layout.transfer(from, to, count);
        at..at + count
    }
}

/// Grows by a quarter, since doubling would leave the whole sequence with too much slack.
fn reserve<T>(segment: &mut Vec<T>, count: usize) {
    if segment.capacity() - segment.len() < count {
        segment.reserve_exact(count + segment.len() / 4 + 4);
    }
}

fn trim<T>(segment: &mut Vec<T>) {
    if segment.capacity() > segment.len() * 3 / 2 + 16 {
        segment.shrink_to(segment.len() * 9 / 8);
    }
}

impl<T> Default for SegmentedVec<T> {
    fn default() -> Self {
        Self::build(0, Scale::DEFAULT_MIN_SEGMENT_LEN, |_| Vec::new())
    }
}

impl<T: Clone> From<&[T]> for SegmentedVec<T> {
    #[track_caller]
    fn from(elements: &[T]) -> Self {
        Self::from_slice(elements, Scale::DEFAULT_MIN_SEGMENT_LEN)
    }
}
