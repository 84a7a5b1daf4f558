//! The sizes that follow from the length.

/// The most elements that a [`SegmentedVec`](crate::SegmentedVec) holds.
pub const MAX_LEN: usize = 1 << 30;

/// The number of segments, as a percentage of n^(1/3). More shorten the part of a segment that a
/// query reads, and enlarge the owner's tables.
const SEGMENTS_PERCENT: usize = 256;

/// An owner's four-byte count for each segment, kept for one element in 256, then takes at most 18
/// bytes an element. Up to [`MAX_LEN`], a segment is still shorter than n^(2/3).
pub const MAX_SEGMENTS: usize = 1152;

/// The sizes in force. They follow a nominal length, which stays within a factor of 1.25 of the
/// true one and so changes only once in Θ(n) edits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    nominal_len: usize,
    segment_len: usize,
    min_segment_len: usize,
    batch: usize,
}

impl Scale {
    /// Below this a segment's tables cost more than reading it does.
    pub(crate) const DEFAULT_MIN_SEGMENT_LEN: usize = 256;

    pub(crate) fn new(len: usize, min_segment_len: usize) -> Self {
        let min_segment_len = min_segment_len.clamp(1, MAX_LEN);
        let nominal_len = len.max(min_segment_len);
        let cube_root = (1..).find(|root: &usize| root.pow(3) >= nominal_len).unwrap_or(1);
        let segments = (cube_root * SEGMENTS_PERCENT / 100).min(MAX_SEGMENTS);
        let segment_len = nominal_len.div_ceil(segments).max(min_segment_len);
        let batch = nominal_len.div_ceil(segment_len) / 8 + 2;
        Self { nominal_len, segment_len, min_segment_len, batch }
    }

    /// The length that segments aim for, Θ(n^(2/3)). O(1).
    ///
    /// ```
    /// let v = freqvec_segments::SegmentedVec::from(&[0; 1_000_000][..]);
    /// assert_eq!(v.scale().segment_len(), 3907);
    /// ```
    #[inline]
    pub fn segment_len(self) -> usize {
        self.segment_len
    }

    /// The number of segments aimed for, Θ(n^(1/3)). O(1).
    ///
    /// ```
    /// let v = freqvec_segments::SegmentedVec::from(&[0; 1_000_000][..]);
    /// assert_eq!(v.scale().segments(), 256);
    /// ```
    pub fn segments(self) -> usize {
        self.nominal_len.div_ceil(self.segment_len)
    }

    /// The scale to change to, if this one no longer suits `len` elements.
    #[inline]
    pub(crate) fn successor(self, len: usize) -> Option<Self> {
        let len = len.max(self.min_segment_len);
        let nominal = self.nominal_len;
        (len.abs_diff(nominal) > len.min(nominal) / 4).then(|| Self::new(len, self.min_segment_len))
    }

    /// A longer segment is split.
    #[inline]
    pub(crate) fn split_above(self) -> usize {
        self.segment_len + (self.segment_len * 3).div_ceil(5)
    }

    /// Two neighbours that hold no more than this together are merged.
    #[inline]
    pub(crate) fn merge_up_to(self) -> usize {
        self.segment_len + self.segment_len / 3
    }

    /// The elements that one step moves: Θ(n^(1/3)), so that the owner may spend Θ(n^(1/3)) on each.
    #[inline]
    pub(crate) fn batch(self) -> usize {
        self.batch
    }
}
