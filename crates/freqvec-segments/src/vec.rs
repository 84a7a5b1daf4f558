//! The elements, and reading them.

use std::ops::Range;

use crate::job::Schedule;
use crate::segment::Segment;
use crate::{Iter, Layout, MAX_LEN, Scale};

/// A sequence in segments. Call [`step`](Self::step) after each edit to keep them balanced; the
/// costs below assume that you do.
#[derive(Clone, Debug)]
pub struct SegmentedVec<T> {
    pub(crate) segments: Vec<Segment<T>>,
    pub(crate) layout: Layout,
    pub(crate) scale: Scale,
    pub(crate) schedule: Schedule,
}

impl<T> SegmentedVec<T> {
    /// Makes an empty sequence. O(1).
    ///
    /// ```
    /// assert!(freqvec_segments::SegmentedVec::<u8>::new().is_empty());
    /// ```
    pub fn new() -> Self {
        Self::build(0, Scale::DEFAULT_MIN_SEGMENT_LEN, |_| Vec::new())
    }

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
    fn build(
        len: usize,
        min_segment_len: usize,
        mut cut: impl FnMut(Range<usize>) -> Vec<T>,
    ) -> Self {
        assert!(len <= MAX_LEN, "length {len} is past the maximum {MAX_LEN}");
        let scale = Scale::new(len, min_segment_len);
        let layout = Layout::even(len, scale.segments());
        let segments =
            (0..layout.segments()).map(|at| Segment::new(cut(layout.ranks(at)))).collect();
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

    /// Iterates over the elements in order. O(1) an element.
    ///
    /// ```
    /// assert!(freqvec_segments::SegmentedVec::from(&[7, 8][..]).iter().eq(&[7, 8]));
    /// ```
    pub fn iter(&self) -> Iter<'_, T> {
        Iter::new(&self.segments, &self.layout, 0..self.len())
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
        assert!(ranks.end <= self.len(), "rank {} is past the length {}", ranks.end, self.len());
        Iter::new(&self.segments, &self.layout, ranks)
    }

    /// The bytes that the sequence has allocated, without what its elements own. O(n^(1/3)).
    ///
    /// ```
    /// assert!(freqvec_segments::SegmentedVec::from(&[0_u32; 1000][..]).heap_size() >= 4000);
    /// ```
    pub fn heap_size(&self) -> usize {
        self.segments.iter().map(Segment::heap_size).sum::<usize>()
            + self.segments.capacity() * size_of::<Segment<T>>()
            + self.layout.heap_size()
    }

    /// Passes `count` elements from one end of `from` to its neighbour `to`. Returns their new
    /// offsets.
    pub(crate) fn transfer(&mut self, from: usize, to: usize, count: usize) -> Range<usize> {
        let [giver, taker] = self.segments.get_disjoint_mut([from, to]).expect("two segments");
        let (taken, at) =
            if from < to { (giver.len() - count..giver.len(), 0) } else { (0..count, taker.len()) };
        giver.give(taken, taker, at);
        self.layout.transfer(from, to, count);
        at..at + count
    }
}

impl<T> Default for SegmentedVec<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> FromIterator<T> for SegmentedVec<T> {
    #[track_caller]
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        // Not `collect`, which would allocate whatever `size_hint` claims.
        let mut all = Vec::new();
        for element in elements {
            all.push(element);
        }
        let mut all = all.into_iter();
        let min_len = Scale::DEFAULT_MIN_SEGMENT_LEN;
        Self::build(all.len(), min_len, |ranks| all.by_ref().take(ranks.len()).collect())
    }
}

impl<T: Clone> From<&[T]> for SegmentedVec<T> {
    #[track_caller]
    fn from(elements: &[T]) -> Self {
        Self::from_slice(elements, Scale::DEFAULT_MIN_SEGMENT_LEN)
    }
}

impl<'a, T> IntoIterator for &'a SegmentedVec<T> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}
