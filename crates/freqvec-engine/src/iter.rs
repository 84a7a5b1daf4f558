//! Iteration over a range.

use std::collections::vec_deque;
use std::fmt;
use std::iter::FusedIterator;

use either::Either;

use crate::Colour;
use crate::alias::Alias;

/// The iterator of [`View::iter`](crate::View::iter). It skips any number of elements in O(log n).
#[derive(Clone)]
pub struct Iter<'a> {
    pub(crate) stored: Either<vec_deque::Iter<'a, Colour>, freqvec_segments::Iter<'a, Colour>>,
    pub(crate) alias: Alias,
}

impl Iterator for Iter<'_> {
    type Item = Colour;

    #[inline]
    fn next(&mut self) -> Option<Colour> {
        self.stored.next().map(|&stored| self.alias.resolve(stored))
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<Colour> {
        self.stored.nth(n).map(|&stored| self.alias.resolve(stored))
    }

    #[inline]
    fn fold<B, F: FnMut(B, Colour) -> B>(self, init: B, f: F) -> B {
        self.stored.map(|&stored| self.alias.resolve(stored)).fold(init, f)
    }

    fn count(self) -> usize {
        self.len()
    }

    fn last(mut self) -> Option<Colour> {
        self.next_back()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.stored.size_hint()
    }
}

impl DoubleEndedIterator for Iter<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<Colour> {
        self.stored.next_back().map(|&stored| self.alias.resolve(stored))
    }

    #[inline]
    fn nth_back(&mut self, n: usize) -> Option<Colour> {
        self.stored.nth_back(n).map(|&stored| self.alias.resolve(stored))
    }

    #[inline]
    fn rfold<B, F: FnMut(B, Colour) -> B>(self, init: B, f: F) -> B {
        self.stored.map(|&stored| self.alias.resolve(stored)).rfold(init, f)
    }
}

impl ExactSizeIterator for Iter<'_> {}

impl FusedIterator for Iter<'_> {}

impl fmt::Debug for Iter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
