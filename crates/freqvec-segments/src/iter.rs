//! Iteration over a range of ranks.

use std::iter::FusedIterator;
use std::ops::Range;
use std::{fmt, slice};

use crate::layout::Layout;
use crate::segment::Segment;

/// The iterator of [`SegmentedVec::range`](crate::SegmentedVec::range).
/// It skips any number of elements in O(log n).
pub struct Iter<'a, T> {
    segments: &'a [Segment<T>],
    layout: &'a Layout,
    front: slice::Iter<'a, T>,
    /// The ranks between `front` and `back`.
    middle: Range<usize>,
    back: slice::Iter<'a, T>,
}

impl<'a, T> Iter<'a, T> {
    pub(crate) fn new(segments: &'a [Segment<T>], layout: &'a Layout, ranks: Range<usize>) -> Self {
        Self { segments, layout, front: [].iter(), middle: ranks, back: [].iter() }
    }

    /// Takes the part of `middle` that lies in its first segment.
    fn first_piece(&mut self) -> &'a [T] {
        let slot = self.layout.locate(self.middle.start);
        let rest = &self.segments[slot.segment][slot.offset..];
        let piece = &rest[..rest.len().min(self.middle.len())];
        self.middle.start += piece.len();
        piece
    }

    /// `middle` must not be empty.
    fn last_piece(&mut self) -> &'a [T] {
        let slot = self.layout.locate(self.middle.end - 1);
        let through = &self.segments[slot.segment][..=slot.offset];
        let piece = &through[through.len().saturating_sub(self.middle.len())..];
        self.middle.end -= piece.len();
        piece
    }
}

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self {
            front: self.front.clone(),
            middle: self.middle.clone(),
            back: self.back.clone(),
            ..*self
        }
    }
}

impl<T: fmt::Debug> fmt::Debug for Iter<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        self.front.next().or_else(|| self.nth(0))
    }

    fn nth(&mut self, n: usize) -> Option<&'a T> {
        let front = self.front.len();
        let middle = self.middle.len();
        self.front.nth(n).or_else(|| {
            self.middle.start += middle.min(n - front);
            if self.middle.is_empty() {
                return self.back.nth(n - front - middle);
            }
            self.front = self.first_piece().iter();
            self.front.next()
        })
    }

    #[inline]
    fn fold<B, F: FnMut(B, &'a T) -> B>(mut self, init: B, mut f: F) -> B {
        let mut folded = self.front.clone().fold(init, &mut f);
        while !self.middle.is_empty() {
            folded = self.first_piece().iter().fold(folded, &mut f);
        }
        self.back.fold(folded, f)
    }

    fn count(self) -> usize {
        self.len()
    }

    fn last(mut self) -> Option<&'a T> {
        self.next_back()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.front.len() + self.middle.len() + self.back.len();
        (len, Some(len))
    }
}

impl<'a, T> DoubleEndedIterator for Iter<'a, T> {
    #[inline]
    fn next_back(&mut self) -> Option<&'a T> {
        self.back.next_back().or_else(|| self.nth_back(0))
    }

    fn nth_back(&mut self, n: usize) -> Option<&'a T> {
        let back = self.back.len();
        let middle = self.middle.len();
        self.back.nth_back(n).or_else(|| {
            self.middle.end -= middle.min(n - back);
            if self.middle.is_empty() {
                return self.front.nth_back(n - back - middle);
            }
            self.back = self.last_piece().iter();
            self.back.next_back()
        })
    }

    #[inline]
    fn rfold<B, F: FnMut(B, &'a T) -> B>(mut self, init: B, mut f: F) -> B {
        let mut folded = self.back.clone().rfold(init, &mut f);
        while !self.middle.is_empty() {
            folded = self.last_piece().iter().rfold(folded, &mut f);
        }
        self.front.rfold(folded, f)
    }
}

impl<T> ExactSizeIterator for Iter<'_, T> {}

impl<T> FusedIterator for Iter<'_, T> {}
