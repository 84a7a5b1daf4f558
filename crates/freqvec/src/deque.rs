//! Storage for keys and values that is small while it is short, and has no slow edit when it is long.

use std::collections::{VecDeque, vec_deque};
use std::mem;
use std::ops::{Index, IndexMut, Range};

use either::Either::{self, Left, Right};
use either::for_both;
use freqvec_tiered::TieredVec;

/// The most elements of a plain deque, which shifts or copies them all in one edit. A tiered vector
/// becomes one again at half of this.
const SHORT_LEN: usize = 4096;
const MINIATURE_SHORT_LEN: usize = 8;

/// Inserting or removing one element costs about as much as moving this many.
pub(crate) const MOVES_AN_EDIT: usize = 200;

pub(crate) type Iter<'a, T> = Either<vec_deque::Iter<'a, T>, freqvec_tiered::Iter<'a, T>>;
pub(crate) type IntoIter<T> = Either<vec_deque::IntoIter<T>, freqvec_tiered::IntoIter<T>>;

/// Methods that remove elements hand them back, so that none is dropped in the middle of an edit.
#[derive(Clone)]
pub(crate) struct Deque<T> {
    elements: Either<VecDeque<T>, Box<TieredVec<T>>>,
    is_miniature: bool,
}

impl<T> Deque<T> {
    pub(crate) fn new(is_miniature: bool) -> Self {
        Self { elements: Left(VecDeque::new()), is_miniature }
    }

    pub(crate) fn is_miniature(&self) -> bool {
        self.is_miniature
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        for_both!(&self.elements, elements => elements.len())
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<&T> {
        for_both!(&self.elements, elements => elements.get(index))
    }

    #[inline]
    pub(crate) fn first_if_short(&self) -> Option<&T> {
        self.elements.as_ref().left()?.front()
    }

    #[inline]
    pub(crate) fn last(&self) -> Option<&T> {
        match &self.elements {
            Left(short) => short.back(),
            Right(long) => long.last(),
        }
    }

    #[inline]
    pub(crate) fn iter(&self) -> Iter<'_, T> {
        match &self.elements {
            Left(short) => Left(short.iter()),
            Right(long) => Right(long.iter()),
        }
    }

    #[inline]
    pub(crate) fn range(&self, indices: Range<usize>) -> Iter<'_, T> {
        match &self.elements {
            Left(short) => Left(short.range(indices)),
            Right(long) => Right(long.range(indices)),
        }
    }

    #[inline]
    pub(crate) fn partition_point(&self, passes: impl FnMut(&T) -> bool) -> usize {
        for_both!(&self.elements, elements => elements.partition_point(passes))
    }

    #[inline]
    pub(crate) fn push(&mut self, value: T) {
        self.make_room(1);
        match &mut self.elements {
            Left(short) => short.push_back(value),
            Right(long) => long.push(value),
        }
    }

    #[inline]
    pub(crate) fn insert(&mut self, index: usize, value: T) {
        if index == self.len() {
            return self.push(value);
        }
        self.make_room(1);
        for_both!(&mut self.elements, elements => elements.insert(index, value));
    }

    pub(crate) fn extend(&mut self, values: impl ExactSizeIterator<Item = T>) {
        self.make_room(values.len());
        for_both!(&mut self.elements, elements => elements.extend(values));
    }

    #[inline]
    pub(crate) fn pop_front(&mut self) -> Option<T> {
        let first = for_both!(&mut self.elements, elements => elements.pop_front());
        self.shrink();
        first
    }

    pub(crate) fn drain(&mut self, indices: Range<usize>) -> IntoIter<T> {
        let removed = match &mut self.elements {
            Left(short) => Left(VecDeque::from_iter(short.drain(indices)).into_iter()),
            Right(long) => Right(long.drain(indices)),
        };
        self.shrink();
        removed
    }

    /// `ranges` ascend and do not overlap.
    pub(crate) fn drain_all(&mut self, ranges: &[Range<usize>]) -> Vec<T> {
        let mut removed = Vec::new();
        let mut next = ranges.first().map_or(self.len(), |first| first.start);
        if ranges.len() * MOVES_AN_EDIT <= self.len() - next {
            for range in ranges.iter().rev() {
                removed.extend(self.drain(range.clone()));
            }
            return removed;
        }
        let mut later = self.drain(next..self.len());
        for range in ranges {
            self.extend(later.by_ref().take(range.start - next));
            removed.extend(later.by_ref().take(range.len()));
            next = range.end;
        }
        self.extend(later);
        removed
    }

    /// Takes out every element, and frees the memory.
    pub(crate) fn take(&mut self) -> IntoIter<T> {
        mem::replace(self, Self::new(self.is_miniature)).into_iter()
    }

    pub(crate) fn heap_size(&self) -> usize {
        match &self.elements {
            Left(short) => short.capacity() * size_of::<T>(),
            Right(long) => size_of::<TieredVec<T>>() + long.heap_size(),
        }
    }

    #[inline]
    fn short_len(&self) -> usize {
        if self.is_miniature { MINIATURE_SHORT_LEN } else { SHORT_LEN }
    }

    #[inline]
    fn make_room(&mut self, added: usize) {
        if matches!(&self.elements, Left(short) if short.len() + added > self.short_len()) {
            self.switch();
        }
    }

    #[inline]
    fn shrink(&mut self) {
        let short_len = self.short_len();
        match &mut self.elements {
            Left(short) if short.capacity() > 4 * short.len() + 16 => {
                short.shrink_to(2 * short.len());
            }
            Right(long) if long.len() <= short_len / 2 => self.switch(),
            _ => {}
        }
    }

    #[cold]
    fn switch(&mut self) {
        self.elements = match self.take() {
            Left(short) => {
                let mut long = if self.is_miniature {
                    freqvec_tiered::internal::miniature()
                } else {
                    TieredVec::new()
                };
                long.extend(short);
                Right(Box::new(long))
            }
            Right(long) => Left(long.collect()),
        };
    }
}

impl<T> Index<usize> for Deque<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        for_both!(&self.elements, elements => &elements[index])
    }
}

impl<T> IndexMut<usize> for Deque<T> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut T {
        for_both!(&mut self.elements, elements => &mut elements[index])
    }
}

impl<T> IntoIterator for Deque<T> {
    type Item = T;
    type IntoIter = IntoIter<T>;

    fn into_iter(self) -> IntoIter<T> {
        match self.elements {
            Left(short) => Left(short.into_iter()),
            Right(long) => Right((*long).into_iter()),
        }
    }
}
