//! Where the segments lie: translation between ranks, slots and segment ids.

use std::ops::Range;

/// A segment's lasting name. Its index changes when an earlier segment opens or closes; its id
/// does not. The id of a closed segment is reused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SegmentId(u16);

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
    /// The rank at which each segment starts, then the length.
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
        self.starts[segment] as usize..self.starts[segment + 1] as usize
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
        let inner_starts = &self.starts[1..self.segments()];
        let segment = inner_starts.partition_point(|&start| start as usize <= rank);
        Slot { segment, offset: rank - self.starts[segment] as usize }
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

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.starts[self.segments()] as usize
    }

    pub(crate) fn lens(&self) -> impl Iterator<Item = usize> {
        self.starts.windows(2).map(|pair| (pair[1] - pair[0]) as usize)
    }

    /// Lengthens `segment` by `change` elements, or shortens it.
    pub(crate) fn resize(&mut self, segment: usize, change: i32) {
        for start in &mut self.starts[segment + 1..] {
            *start = start.wrapping_add_signed(change);
        }
    }

    /// Passes `count` elements between two neighbours.
    pub(crate) fn transfer(&mut self, from: usize, to: usize, count: usize) {
        if from < to {
            self.starts[to] -= count as u32;
        } else {
            self.starts[from] += count as u32;
        }
    }

    /// Inserts an empty segment at index `segment`.
    pub(crate) fn open(&mut self, segment: usize) {
        let id = self.indices.iter().position(|&index| index == UNUSED).unwrap_or_else(|| {
            self.indices.push(UNUSED);
            self.indices.len() - 1
        });
        self.starts.insert(segment, self.starts[segment]);
        self.ids.insert(segment, SegmentId(narrow(id)));
        self.renumber();
    }

    /// Removes the empty segment at index `segment`.
    pub(crate) fn close(&mut self, segment: usize) {
        self.starts.remove(segment);
        self.indices[usize::from(self.ids.remove(segment).0)] = UNUSED;
        self.renumber();
    }

    pub(crate) fn heap_size(&self) -> usize {
        self.starts.capacity() * size_of::<u32>()
            + (self.ids.capacity() + self.indices.capacity()) * size_of::<u16>()
    }

    fn renumber(&mut self) {
        for (index, id) in self.ids.iter().enumerate() {
            self.indices[usize::from(id.0)] = narrow(index);
        }
    }
}

/// `MAX_LEN` elements take under 5,000 segments, so only a broken schedule could fail here.
fn narrow(index: usize) -> u16 {
    u16::try_from(index).ok().filter(|&index| index != UNUSED).expect("too many segments")
}
