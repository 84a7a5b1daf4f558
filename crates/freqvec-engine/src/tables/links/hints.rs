//! Where each colour's last linked element lay when it came, so that the next need not search for it.
//!
//! A place is only ever where to look first, since it goes stale when edits move that element.

use std::mem;

use freqvec_segments::SegmentId;

use crate::tables::chunked::Chunked;
use crate::{Colour, steps};

/// A segment's number is above so many bits of an offset.
const OFFSET_BITS: u32 = 20;
const _: () = assert!(SegmentId::LIMIT < (Hint::UNKNOWN.0 >> OFFSET_BITS) as usize);

/// A place, or one of the two constants.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hint(u32);

impl Hint {
    /// No linked element has the colour. This is never stale.
    pub(crate) const ABSENT: Self = Self(u32::MAX);
    pub(crate) const UNKNOWN: Self = Self(u32::MAX - 1);

    /// The offset counts the elements that have expired from the segment.
    #[inline]
    pub(crate) fn near(segment: SegmentId, offset: usize) -> Self {
        Self(u32::from(segment.number()) << OFFSET_BITS | (offset % (1 << OFFSET_BITS)) as u32)
    }

    #[inline]
    pub(crate) fn place(self) -> Option<(SegmentId, usize)> {
        let segment = SegmentId::from_number((self.0 >> OFFSET_BITS) as u16);
        (self.0 < Self::UNKNOWN.0).then_some((segment, self.0 as usize % (1 << OFFSET_BITS)))
    }
}

/// By id, for the lowest ids.
#[derive(Clone, Debug)]
pub(crate) struct Hints(Chunked<Hint>);

impl Default for Hints {
    fn default() -> Self {
        Self(Chunked::new())
    }
}

impl Hints {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(crate) fn get(&self, colour: Colour) -> Hint {
        self.0.get(colour.index()).copied().unwrap_or(Hint::UNKNOWN)
    }

    /// Returns the old one. An id that has none gets none.
    #[inline]
    pub(crate) fn replace(&mut self, colour: Colour, hint: Hint) -> Hint {
        if colour.index() < self.len() {
            mem::replace(&mut self.0[colour.index()], hint)
        } else {
            Hint::UNKNOWN
        }
    }

    /// Gives `hint` to the next `count` ids.
    #[inline]
    pub(crate) fn extend(&mut self, hint: Hint, count: usize) {
        steps::add(count);
        for _ in 0..count {
            self.0.push(hint);
        }
    }

    #[inline]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    pub(super) fn heap_size(&self) -> usize {
        self.0.heap_size()
    }
}
