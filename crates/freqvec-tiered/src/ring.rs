//! A circular queue that is always full.

use alloc::boxed::Box;
use alloc::vec::{self, Vec};
use core::iter::Chain;
use core::ops::Range;
use core::{mem, slice};

/// A power-of-two number of elements, in order from `cells[head]`, wrapping round.
///
/// Methods take offsets modulo the length, so an index into the whole vector serves as one.
#[derive(Clone)]
pub(crate) struct Ring<T> {
    cells: Box<[T]>,
    head: usize,
}

impl<T> Ring<T> {
    pub(crate) fn new(elements: Vec<T>) -> Self {
        debug_assert!(elements.len().is_power_of_two());
        Self { cells: elements.into_boxed_slice(), head: 0 }
    }

    pub(crate) fn into_vec(mut self) -> Vec<T> {
        self.cells.rotate_left(self.head);
        self.cells.into_vec()
    }

    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    pub(crate) fn cell_of(&self, offset: usize) -> usize {
        self.wrap(offset.wrapping_add(self.head))
    }

    pub(crate) fn offset_of(&self, cell: usize) -> usize {
        self.wrap(cell.wrapping_sub(self.head))
    }

    pub(crate) fn get(&self, offset: usize) -> Option<&T> {
        self.cells.get(self.cell_of(offset))
    }

    pub(crate) fn get_mut(&mut self, offset: usize) -> Option<&mut T> {
        self.cells.get_mut(self.cell_of(offset))
    }

    /// Adds a first element and gives up the last. No other element changes cell.
    pub(crate) fn push_front(&mut self, value: T) -> T {
        self.head = self.cell_of(usize::MAX);
        mem::replace(&mut self.cells[self.head], value)
    }

    /// Adds a last element and gives up the first. No other element changes cell.
    pub(crate) fn push_back(&mut self, value: T) -> T {
        let first = mem::replace(&mut self.cells[self.head], value);
        self.head = self.cell_of(1);
        first
    }

    /// Inserts at `offset` and gives up the last element, with the offsets that changed cell.
    pub(crate) fn insert(&mut self, offset: usize, value: T) -> (T, Range<usize>) {
        let offset = self.wrap(offset);
        let len = self.len();
        let last = self.push_front(value);
        if offset < len / 2 {
            self.first_to_last(0..offset + 1);
            (last, 0..offset + 1)
        } else {
            self.head = self.cell_of(1);
            self.last_to_first(offset..len);
            (last, offset..len)
        }
    }

    /// Removes at `offset` and adds `last` at the end, with the offsets that changed cell.
    pub(crate) fn remove(&mut self, offset: usize, last: T) -> (T, Range<usize>) {
        let offset = self.wrap(offset);
        let len = self.len();
        let removed = mem::replace(&mut self.cells[self.cell_of(offset)], last);
        if offset < len / 2 {
            self.last_to_first(0..offset + 1);
            self.head = self.cell_of(1);
            (removed, 0..offset)
        } else {
            self.first_to_last(offset..len);
            (removed, offset..len - 1)
        }
    }

    fn wrap(&self, cell: usize) -> usize {
        cell & self.len().wrapping_sub(1)
    }

    fn first_to_last(&mut self, offsets: Range<usize>) {
        let (front, back) = self.slices_mut(offsets);
        front.rotate_left(1);
        if let (Some(first), Some(next)) = (front.last_mut(), back.first_mut()) {
            mem::swap(first, next);
            back.rotate_left(1);
        }
    }

    fn last_to_first(&mut self, offsets: Range<usize>) {
        let (front, back) = self.slices_mut(offsets);
        if let (Some(previous), Some(last)) = (front.last_mut(), back.last_mut()) {
            mem::swap(previous, last);
            back.rotate_right(1);
        }
        front.rotate_right(1);
    }

    /// The cells of `offsets`: those before the wrap, then those after it.
    fn slices_mut(&mut self, offsets: Range<usize>) -> (&mut [T], &mut [T]) {
        let (back, front) = self.cells.split_at_mut(self.cell_of(offsets.start));
        let before_wrap = offsets.len().min(front.len());
        (&mut front[..before_wrap], &mut back[..offsets.len() - before_wrap])
    }
}

impl<'a, T> IntoIterator for &'a Ring<T> {
    type Item = &'a T;
    type IntoIter = Chain<slice::Iter<'a, T>, slice::Iter<'a, T>>;

    fn into_iter(self) -> Self::IntoIter {
        let (back, front) = self.cells.split_at(self.head);
        front.iter().chain(back)
    }
}

impl<'a, T> IntoIterator for &'a mut Ring<T> {
    type Item = &'a mut T;
    type IntoIter = Chain<slice::IterMut<'a, T>, slice::IterMut<'a, T>>;

    fn into_iter(self) -> Self::IntoIter {
        let (back, front) = self.cells.split_at_mut(self.head);
        front.iter_mut().chain(back)
    }
}

impl<T> IntoIterator for Ring<T> {
    type Item = T;
    type IntoIter = vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.into_vec().into_iter()
    }
}
