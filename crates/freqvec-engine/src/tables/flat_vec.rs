//! A vector that is one slice to read, and still never copies more than a little at once.

use std::ops::Deref;

use super::vec_bytes;
use crate::steps;

/// The elements that one push or pop copies.
const STRIDE: usize = if cfg!(test) { 4 } else { 256 };

/// Shortly before `items` fills up, or once it is mostly empty, a successor starts to take a copy.
#[derive(Debug)]
pub(super) struct FlatVec<T> {
    items: Vec<T>,
    /// A prefix of `items`. It has capacity only while a copy is under way.
    successor: Vec<T>,
}

impl<T: Copy> FlatVec<T> {
    pub(super) fn new(mut items: Vec<T>) -> Self {
        items.reserve_exact(2 * items.len() / STRIDE);
        Self { items, successor: Vec::new() }
    }

    pub(super) fn set(&mut self, index: usize, item: T) {
        self.items[index] = item;
        if let Some(copy) = self.successor.get_mut(index) {
            *copy = item;
        }
    }

    pub(super) fn push(&mut self, item: T) {
        steps::add(if self.len() == self.items.capacity() { self.len() } else { 1 });
        self.items.push(item);
        self.copy_some();
    }

    pub(super) fn pop(&mut self) {
        self.items.pop();
        self.successor.truncate(self.items.len());
        self.copy_some();
    }

    pub(super) fn heap_size(&self) -> usize {
        vec_bytes(&self.items) + vec_bytes(&self.successor)
    }

    fn copy_some(&mut self) {
        let (len, capacity) = (self.len(), self.items.capacity());
        if self.successor.capacity() == 0 {
            if (len + 2 * len / STRIDE + 1..=3 * len + 16).contains(&capacity) {
                return;
            }
            self.successor.reserve_exact(2 * len + 4);
        }
        let copied = self.successor.len();
        self.successor.extend_from_slice(&self.items[copied..len.min(copied + STRIDE)]);
        if self.successor.len() == len {
            self.items = std::mem::take(&mut self.successor);
        }
    }
}

/// A derived clone would have no room to spare.
impl<T: Copy> Clone for FlatVec<T> {
    fn clone(&self) -> Self {
        Self::new(self.items.clone())
    }
}

impl<T> Deref for FlatVec<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

#[test]
fn writes_during_a_copy_are_kept() {
    let (mut vec, mut model) = (FlatVec::new(Vec::new()), Vec::new());
    for step in 0..2000_usize {
        if step < 1000 {
            vec.push(step);
            model.push(step);
        } else {
            vec.pop();
            model.pop();
        }
        if let Some(index) = (step * 7).checked_rem(model.len()) {
            vec.set(index, step);
            model[index] = step;
        }
        assert_eq!(*vec, model);
        assert!(vec.heap_size() <= (8 * model.len() + 40) * size_of::<usize>());
    }
}
