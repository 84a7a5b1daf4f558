//! What the sequence asks of, and tells, whoever keeps tables about it.

use crate::{Layout, Scale};

/// Whether a piece of work needs more steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Progress {
    /// Nothing is left to do.
    Done,
    /// Call again at the next step.
    Unfinished,
}

/// Keeps tables about a [`SegmentedVec`](crate::SegmentedVec) in line as it is rebalanced.
///
/// One split or merge runs at a time, and edits may come between any two steps.
///
/// - A split is `prepare` until done, `opened`, `moved` until the halves are even, then `reclaim` until
///   done. A last segment that has just filled up gets an empty successor, by the first two alone.
/// - A merge is `moved` until one segment is empty, `closed`, then `reclaim` until done. An owner
///   may replace the first two by `merge`.
/// - A change of scale is `rescale` until done, at steps when no split or merge runs.
///
/// Segments are named by their indices at the time of the call. Every method does nothing by
/// default.
#[allow(unused_variables)]
pub trait Owner<T> {
    /// Does part of the work of making room for a new segment at index `segment`.
    fn prepare(&mut self, segment: usize) -> Progress {
        Progress::Done
    }

    /// An empty segment now has index `segment`, and those after it are one higher.
    fn opened(&mut self, segment: usize) {}

    /// O(n^(1/3)) `elements` passed from one end of segment `from` into its neighbour `to`.
    fn moved(&mut self, elements: &mut [T], from: usize, to: usize, layout: &Layout) {}

    /// Offers to merge segment `from`, which holds `elements`, into its neighbour `to` in one step.
    /// An owner that returns true has done what `moved` and `closed` would, and gets neither call.
    fn merge(&mut self, elements: &mut [T], from: usize, to: usize, layout: &Layout) -> bool {
        false
    }

    /// [`remove_prefix`](crate::SegmentedVec::remove_prefix) took `elements` from `segment`.
    fn removed(&mut self, elements: &[T], segment: usize) {}

    /// The empty segment at index `segment` is gone, and those after it are one lower.
    fn closed(&mut self, segment: usize) {}

    /// Does part of what a split or a merge has left to do, such as freeing a closed segment's room.
    fn reclaim(&mut self) -> Progress {
        Progress::Done
    }

    /// Does part of the work of adapting to `scale`, which a newer one may replace midway.
    fn rescale(&mut self, scale: Scale, layout: &Layout) -> Progress {
        Progress::Done
    }
}

impl<T> Owner<T> for () {}
