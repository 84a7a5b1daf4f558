//! One segment's storage.

use std::collections::VecDeque;
use std::collections::vec_deque::Drain;
use std::mem;
use std::ops::{Deref, DerefMut, RangeBounds};

/// A deque that never stays wrapped round, so that it is one slice and still has a cheap front.
#[derive(Clone, Debug)]
pub(crate) struct Segment<T>(VecDeque<T>);

impl<T> Segment<T> {
    pub(crate) fn new(elements: Vec<T>) -> Self {
        Self(elements.into())
    }

    #[inline]
    pub(crate) fn push_back(&mut self, value: T) {
        self.reserve(1);
        self.0.push_back(value);
        if self.is_wrapped() {
            self.reserve(self.0.len() / 8);
            self.edit(|_| ());
        }
    }

    #[inline]
    pub(crate) fn push_front(&mut self, value: T) {
        self.reserve(1);
        self.0.push_front(value);
        if self.is_wrapped() {
            // Filling a new deque backwards leaves all its room at the front.
            let roomy = VecDeque::with_capacity(self.0.len() + self.0.len() / 4 + 4);
            mem::replace(&mut self.0, roomy)
                .into_iter()
                .rev()
                .for_each(|old| self.0.push_front(old));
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
        // Either side closes the gap inwards, so the deque cannot wrap.
        let value = if offset == 0 { self.0.pop_front() } else { self.0.remove(offset) };
        self.trim();
        value.expect("the offset is in the segment")
    }

    /// `offsets` must be a prefix or a suffix. Call `trim` afterwards.
    pub(crate) fn drain(&mut self, offsets: impl RangeBounds<usize>) -> Drain<'_, T> {
        self.0.drain(offsets)
    }

    pub(crate) fn insert_all(&mut self, offset: usize, values: Drain<'_, T>) {
        self.reserve(values.len());
        self.edit(|elements| _ = elements.splice(offset..offset, values));
    }

    #[inline]
    pub(crate) fn trim(&mut self) {
        if self.0.capacity() > self.0.len() * 3 / 2 + 16 {
            self.edit(|elements| elements.shrink_to(elements.len() * 9 / 8));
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

    #[inline]
    fn is_wrapped(&self) -> bool {
        !self.0.as_slices().1.is_empty()
    }

    /// The conversions cost nothing unless there is room at the front, which this moves to the back.
    fn edit(&mut self, edit: impl FnOnce(&mut Vec<T>)) {
        let mut elements = Vec::from(mem::take(&mut self.0));
        edit(&mut elements);
        self.0 = elements.into();
    }
}

impl<T> Deref for Segment<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        self.0.as_slices().0
    }
}

impl<T> DerefMut for Segment<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        self.0.as_mut_slices().0
    }
}
