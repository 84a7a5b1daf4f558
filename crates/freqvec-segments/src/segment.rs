//! One segment's storage.

use std::collections::VecDeque;
use std::mem;
use std::ops::{Deref, DerefMut, Range};

/// A deque that never stays wrapped round, so that it is one slice and still has a cheap front.
///
/// The standard library does not say where a deque's two slices part, unless `make_contiguous` has
/// run. So every edit ends by looking, and calls that if it must.
#[derive(Debug)]
pub(crate) struct Segment<T>(VecDeque<T>);

impl<T> Segment<T> {
    pub(crate) fn new(elements: Vec<T>) -> Self {
        let mut elements = VecDeque::from(elements);
        elements.make_contiguous();
        Self(elements)
    }

    #[inline]
    pub(crate) fn push_back(&mut self, value: T) {
        self.reserve(1);
        self.0.push_back(value);
        self.straighten();
    }

    pub(crate) fn extend(&mut self, run: &[T])
    where
        T: Copy,
    {
        self.reserve(run.len());
        self.0.extend(run);
        self.straighten();
    }

    pub(crate) fn push_front(&mut self, value: T) {
        self.reserve(1);
        self.0.push_front(value);
        if self.is_wrapped() {
            // Filling a new deque backwards leaves all its room at the front.
            let roomy = VecDeque::with_capacity(self.0.len() + self.0.len() / 4 + 4);
            let wrapped = mem::replace(&mut self.0, roomy);
            for element in wrapped.into_iter().rev() {
                self.0.push_front(element);
            }
            self.0.make_contiguous();
        }
    }

    #[inline]
    pub(crate) fn insert(&mut self, offset: usize, value: T) {
        if offset == self.0.len() {
            return self.push_back(value);
        }
        self.reserve(1);
        self.edit(|elements| elements.insert(offset, value));
    }

    #[inline]
    pub(crate) fn remove(&mut self, offset: usize) -> T {
        let value = if offset == 0 { self.0.pop_front() } else { self.0.remove(offset) };
        self.settle();
        value.expect("the offset is in the segment")
    }

    pub(crate) fn discard(&mut self, offsets: Range<usize>) {
        self.0.drain(offsets);
        self.settle();
    }

    pub(crate) fn take_front(&mut self, count: usize) -> Vec<T> {
        let taken = self.0.drain(..count).collect();
        self.settle();
        taken
    }

    /// Moves the elements at `offsets` into `other`, at `place`.
    pub(crate) fn give(&mut self, offsets: Range<usize>, other: &mut Self, place: usize) {
        other.reserve(offsets.len());
        other.edit(|elements| drop(elements.splice(place..place, self.0.drain(offsets))));
        self.settle();
    }

    /// Ends a removal.
    #[inline]
    fn settle(&mut self) {
        if self.0.capacity() > self.0.len() * 3 / 2 + 16 {
            self.edit(|elements| elements.shrink_to(elements.len() * 9 / 8));
        } else if self.is_wrapped() {
            self.0.make_contiguous();
        }
    }

    pub(crate) fn heap_size(&self) -> usize {
        self.0.capacity() * size_of::<T>()
    }

    /// Grows by a quarter, since doubling would leave the whole sequence with too much slack.
    #[inline]
    fn reserve(&mut self, count: usize) {
        if self.0.capacity() - self.0.len() < count {
            self.edit(|elements| elements.reserve_exact(count.max(elements.len() / 4 + 4)));
        }
    }

    /// Makes one slice of it again after an append, with room for many more.
    #[inline]
    fn straighten(&mut self) {
        if self.is_wrapped() {
            self.reserve(self.0.len() / 8);
            self.edit(|_| ());
        }
    }

    fn is_wrapped(&self) -> bool {
        let (front, back) = self.0.as_slices();
        !front.is_empty() && !back.is_empty()
    }

    /// The conversions cost nothing unless there is room at the front, which this moves to the back.
    fn edit(&mut self, edit: impl FnOnce(&mut Vec<T>)) {
        let mut elements = Vec::from(mem::take(&mut self.0));
        edit(&mut elements);
        *self = Self::new(elements);
    }
}

impl<T: Clone> Clone for Segment<T> {
    fn clone(&self) -> Self {
        Self::new(self.to_vec())
    }
}

impl<T> Deref for Segment<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match self.0.as_slices() {
            (whole, []) | ([], whole) => whole,
            _ => unreachable!("every edit leaves one slice"),
        }
    }
}

impl<T> DerefMut for Segment<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        self.0.make_contiguous()
    }
}
