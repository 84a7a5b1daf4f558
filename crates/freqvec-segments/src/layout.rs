//! Where the segments lie: translation between ranks, slots and segment ids.

use std::ops::Range;

/// A segment's lasting name. Its index changes when an earlier segment opens or closes; its id
/// does not. The id of a closed segment is reused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SegmentId(u16);

impl SegmentId {
    /// A number above that of every id. A later release may raise it.
    pub const LIMIT: usize = 4000;

    /// The id as a small number, for an owner that packs ids or indexes a table by them. O(1).
    ///
    /// ```
    /// use freqvec_segments::{SegmentId, SegmentedVec};
    /// let id = SegmentedVec::<u8>::new().layout().id(0);
    /// assert_eq!(SegmentId::from_number(id.number()), id);
    /// ```
    #[inline]
    pub const fn number(self) -> u16 {
        self.0
    }

    /// The inverse of [`number`](Self::number). O(1).
    #[inline]
    pub const fn from_number(number: u16) -> Self {
        Self(number)
    }
}

/// An element's place: an offset into a segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Slot {
    /// The segment's index.
    pub segment: usize,
    /// The number of elements before this one in the segment.
    pub offset: usize,
}

/// The order and lengths of the segments. There is always one at least, and any may be empty.
///
/// An element's *rank* is its index in the whole sequence.
#[derive(Clone, Debug)]
pub struct Layout {
    /// The rank at which each segment starts, then the length, all plus a constant that wraps.
    /// An edit near the front changes the constant, and so few entries.
    starts: Vec<u32>,
    /// By index.
    ids: Vec<SegmentId>,
    /// By id; `UNUSED` where no segment has it.
    indices: Vec<u16>,
}

const UNUSED: u16 = u16::MAX;

impl Layout {
    /// Cuts `len` elements evenly.
    pub(crate) fn even(len: usize, segments: usize) -> Self {
        let start = |segment| (len as u64 * segment as u64 / segments as u64) as u32;
        let indices: Vec<u16> = (0..segments).map(narrow).collect();
        let ids = indices.iter().copied().map(SegmentId).collect();
        Self { starts: (0..=segments).map(start).collect(), ids, indices }
    }

    /// The number of segments. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_segments::SegmentedVec::<u8>::default().layout().segments(), 1);
    /// ```
    #[inline]
    pub fn segments(&self) -> usize {
        self.ids.len()
    }

    /// The ranks of the elements in `segment`. O(1).
    ///
    /// # Panics
    ///
    /// If there is no such segment.
    ///
    /// ```
    /// let v = freqvec_segments::SegmentedVec::from_slice(&[0; 8], 4);
    /// assert_eq!(v.layout().ranks(1), 4..8);
    /// ```
    #[inline]
    pub fn ranks(&self, segment: usize) -> Range<usize> {
        self.start(segment)..self.start(segment + 1)
    }

    /// The slot of the element at `rank`. The length gives the end of the last segment. O(log n).
    ///
    /// # Panics
    ///
    /// If `rank` is past the length.
    ///
    /// ```
    /// let slot = freqvec_segments::SegmentedVec::from_slice(&[0; 8], 4).layout().locate(5);
    /// assert_eq!((slot.segment, slot.offset), (1, 1));
    /// ```
    #[inline]
    #[track_caller]
    pub fn locate(&self, rank: usize) -> Slot {
        let len = self.len();
        assert!(rank <= len, "rank {rank} is past the length {len}");
        let origin = self.starts[0];
        let inner_starts = &self.starts[1..self.segments()];
        let segment =
            inner_starts.partition_point(|start| start.wrapping_sub(origin) <= rank as u32);
        Slot { segment, offset: rank - self.start(segment) }
    }

    /// The id of the segment at index `segment`. O(1).
    ///
    /// # Panics
    ///
    /// If there is no such segment.
    ///
    /// ```
    /// let v = freqvec_segments::SegmentedVec::from_slice(&[0; 8], 4);
    /// assert_ne!(v.layout().id(0), v.layout().id(1));
    /// ```
    #[inline]
    pub fn id(&self, segment: usize) -> SegmentId {
        self.ids[segment]
    }

    /// The index that the open segment `id` has now. O(1).
    ///
    /// # Panics
    ///
    /// May panic if the segment has closed, or belongs to another sequence.
    ///
    /// ```
    /// let v = freqvec_segments::SegmentedVec::from_slice(&[0; 8], 4);
    /// assert_eq!(v.layout().index(v.layout().id(1)), 1);
    /// ```
    #[inline]
    pub fn index(&self, id: SegmentId) -> usize {
        self.indices[usize::from(id.0)].into()
    }

    /// As `locate`, but it tries the two end segments first, where most edits fall.
    #[inline]
    #[track_caller]
    pub(crate) fn locate_for_edit(&self, rank: usize) -> Slot {
        let last = self.segments() - 1;
        if rank < self.start(1) {
            Slot { segment: 0, offset: rank }
        } else if (self.start(last)..=self.len()).contains(&rank) {
            Slot { segment: last, offset: rank - self.start(last) }
        } else {
            self.locate(rank)
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.start(self.segments())
    }

    #[inline]
    pub(crate) fn len_of(&self, segment: usize) -> usize {
        self.starts[segment + 1].wrapping_sub(self.starts[segment]) as usize
    }

    pub(crate) fn lens(&self) -> impl Iterator<Item = usize> {
        (0..self.segments()).map(|segment| self.len_of(segment))
    }

    /// Lengthens `segment` by `change` elements, or shortens it.
    #[inline]
    pub(crate) fn resize(&mut self, segment: usize, change: i32) {
        let (before, after) = self.starts.split_at_mut(segment + 1);
        let (starts, change) =
            if after.len() <= before.len() { (after, change) } else { (before, -change) };
        for start in starts.iter_mut() {
            *start = start.wrapping_add_signed(change);
        }
    }

    /// Passes `count` elements between two neighbours.
    pub(crate) fn transfer(&mut self, from: usize, to: usize, count: usize) {
        let start = &mut self.starts[from.max(to)];
        let count = count as u32;
        *start = if from < to { start.wrapping_sub(count) } else { start.wrapping_add(count) };
    }

    /// Inserts an empty segment at index `segment`.
    pub(crate) fn open(&mut self, segment: usize) {
        let unused = self.indices.iter().position(|&index| index == UNUSED);
        let id = unused.unwrap_or(self.indices.len());
        if unused.is_none() {
            self.indices.push(UNUSED);
        }
        self.starts.insert(segment, self.starts[segment]);
        self.ids.insert(segment, SegmentId(narrow(id)));
        self.renumber();
    }

    /// Removes the empty segment at index `segment`.
    pub(crate) fn close(&mut self, segment: usize) {
        self.starts.remove(segment);
        let id = self.ids.remove(segment);
        self.indices[usize::from(id.0)] = UNUSED;
        self.renumber();
    }

    pub(crate) fn heap_size(&self) -> usize {
        self.starts.capacity() * size_of::<u32>()
            + (self.ids.capacity() + self.indices.capacity()) * size_of::<u16>()
    }

    #[inline]
    fn start(&self, segment: usize) -> usize {
        self.starts[segment].wrapping_sub(self.starts[0]) as usize
    }

    fn renumber(&mut self) {
        for (index, id) in self.ids.iter().enumerate() {
            self.indices[usize::from(id.0)] = narrow(index);
        }
    }
}

/// There are never 2,500 segments, so only a broken schedule could fail here.
fn narrow(index: usize) -> u16 {
    assert!(index < SegmentId::LIMIT, "too many segments");
    index as u16
}
