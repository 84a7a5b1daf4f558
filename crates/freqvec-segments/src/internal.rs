//! What the engine and the tests need of this crate.
//!
//! None of it is offered to users, and any release may change it.

use std::ops::Range;

pub use crate::scale::MAX_SEGMENTS;
use crate::{Layout, MAX_LEN, SegmentId, SegmentedVec, Slot};

/// The place of an element.
#[inline]
pub fn slot(segment: usize, offset: usize) -> Slot {
    Slot { segment, offset }
}

/// The index of the segment with this id, if one has it.
#[inline]
pub fn index_if_open(layout: &Layout, id: SegmentId) -> Option<usize> {
    Some(layout.index(id)).filter(|&index| index < layout.segments())
}

/// Edits of a few elements together.
pub trait Runs<T> {
    /// As `Layout::locate`, but quickest at the two ends.
    fn locate_for_edit(&self, rank: usize) -> Slot;

    /// Appends a few elements to the last segment. Each is owed a step, as a single edit is.
    fn push_run(&mut self, run: &[T]);

    /// Removes a few elements of one segment. Each is owed a step too.
    fn remove_run(&mut self, segment: usize, offsets: Range<usize>);
}

impl<T: Copy> Runs<T> for SegmentedVec<T> {
    #[inline]
    fn locate_for_edit(&self, rank: usize) -> Slot {
        self.layout.locate_for_edit(rank)
    }

    #[track_caller]
    fn push_run(&mut self, run: &[T]) {
        assert!(run.len() <= MAX_LEN - self.len(), "the length would pass its maximum, {MAX_LEN}");
        let last = self.segments.len() - 1;
        self.segments[last].extend(run);
        self.note_edit(last, run.len() as i32);
    }

    fn remove_run(&mut self, segment: usize, offsets: Range<usize>) {
        self.segments[segment].discard(offsets.clone());
        self.note_edit(segment, -(offsets.len() as i32));
    }
}

/// For tests.
pub trait Validate {
    /// Checks the invariants, the balance that one step an edit maintains among them.
    fn validate(&self);
}

impl<T> Validate for SegmentedVec<T> {
    fn validate(&self) {
        assert!(self.layout.lens().eq(self.segments.iter().map(|segment| segment.len())));
        let segments = self.layout.segments();
        assert!((0..segments).all(|index| self.layout.index(self.layout.id(index)) == index));
        // The constant terms matter only at scales so small that a job outlasts a segment.
        assert!(self.layout.lens().all(|len| len <= 3 * self.scale.segment_len() + 64));
        assert!(segments <= 3 * self.scale.segments() + 16);
    }
}
