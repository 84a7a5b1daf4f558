//! Iteration over a range of ranks.

use std::iter::{Chain, Flatten, FusedIterator};
use std::slice;

use crate::Slot;

/// Whole segments, between the parts of two others.
type Elements<'a, T> =
    Chain<Chain<slice::Iter<'a, T>, Flatten<slice::Iter<'a, Vec<T>>>>, slice::Iter<'a, T>>;

/// The iterator of [`SegmentedVec::range`](crate::SegmentedVec::range).
#[derive(Debug)]
pub struct Iter<'a, T> {
    elements: Elements<'a, T>,
    len: usize,
}

impl<'a, T> Iter<'a, T> {
    pub(crate) fn new(segments: &'a [Vec<T>], start: Slot, end: Slot, len: usize) -> Self {
        let last = &segments[end.segment][..end.offset];
        let (head, whole, tail): (&[T], &[Vec<T>], &[T]) =
            match &segments[start.segment..end.segment] {
                [] => (&last[start.offset..], &[], &[]),
                [first, whole @ ..] => (&first[start.offset..], whole, last),
            };
        Self { elements: head.iter().chain(whole.iter().flatten()).chain(tail), len }
    }
}

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self { elements: self.elements.clone(), len: self.len }
    }
}

impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        self.nth(0)
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<&'a T> {
        self.len = self.len.saturating_sub(n).saturating_sub(1);
        if n == 0 { self.elements.next() } else { self.elements.nth(n) }
    }

    #[inline]
    fn fold<B, F: FnMut(B, &'a T) -> B>(self, init: B, f: F) -> B {
        self.elements.fold(init, f)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len, Some(self.len))
    }
}

impl<'a, T> DoubleEndedIterator for Iter<'a, T> {
    #[inline]
    fn next_back(&mut self) -> Option<&'a T> {
        self.len = self.len.saturating_sub(1);
        self.elements.next_back()
    }
}

impl<T> ExactSizeIterator for Iter<'_, T> {}

impl<T> FusedIterator for Iter<'_, T> {}
