//! Iteration.

use alloc::collections::vec_deque;
use core::fmt;
use core::iter::FusedIterator;

#[derive(Clone, Copy)]
pub(crate) struct Element {
    pub(crate) id: u32,
    /// How much later the next element with this id is, if there is one.
    pub(crate) gap: u32,
}

/// The iterator of [`Queue::iter`](crate::Queue::iter).
#[derive(Clone)]
pub struct Iter<'a>(pub(crate) vec_deque::Iter<'a, Element>);

impl Iterator for Iter<'_> {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        self.0.next().map(|element| element.id)
    }

    fn nth(&mut self, n: usize) -> Option<u32> {
        self.0.nth(n).map(|element| element.id)
    }

    fn fold<B, F: FnMut(B, u32) -> B>(self, init: B, f: F) -> B {
        self.0.map(|element| element.id).fold(init, f)
    }

    fn last(mut self) -> Option<u32> {
        self.next_back()
    }

    fn count(self) -> usize {
        self.len()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl DoubleEndedIterator for Iter<'_> {
    fn next_back(&mut self) -> Option<u32> {
        self.0.next_back().map(|element| element.id)
    }

    fn nth_back(&mut self, n: usize) -> Option<u32> {
        self.0.nth_back(n).map(|element| element.id)
    }
}

impl ExactSizeIterator for Iter<'_> {}

impl FusedIterator for Iter<'_> {}

impl fmt::Debug for Iter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
