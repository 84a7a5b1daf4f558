//! A vector in chunks, so that it never copies or frees much at once.

use std::ops::{Index, IndexMut};

use super::vec_bytes;
use crate::tuning;

/// Every chunk is full but the last. A `TieredVec` would serve, but a census indexes this for each
/// element of its fringes, and that one must read a ring's header and branch to find a cell.
#[derive(Clone, Debug)]
pub(super) struct Chunked<T, const CHUNK: usize = { tuning::CHUNK }> {
    chunks: Vec<Vec<T>>,
    len: usize,
}

impl<T, const CHUNK: usize> Chunked<T, CHUNK> {
    pub(super) fn new() -> Self {
        Self { chunks: Vec::new(), len: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Option<&T> {
        self.chunks.get(index / CHUNK)?.get(index % CHUNK)
    }

    #[inline]
    pub(super) fn last(&self) -> Option<&T> {
        self.get(self.len.wrapping_sub(1))
    }

    /// Indexes without going through `self`, which a loop that also stores would read each time.
    pub(super) fn reader(&self) -> impl Fn(usize) -> T
    where
        T: Copy,
    {
        let chunks = &self.chunks[..];
        move |index| chunks[index / CHUNK][index % CHUNK]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &T> {
        self.chunks.iter().flatten()
    }

    pub(super) fn push(&mut self, item: T) {
        if self.len / CHUNK == self.chunks.len() {
            self.chunks.push(Vec::new());
        }
        let chunk = &mut self.chunks[self.len / CHUNK];
        if chunk.len() == chunk.capacity() {
            chunk.reserve_exact((self.len / 4 + 4).min(CHUNK - chunk.len()));
        }
        chunk.push(item);
        self.len += 1;
    }

    pub(super) fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        self.chunks.truncate(self.len / CHUNK + 1);
        if self.chunks.len() < self.chunks.capacity() / 4 {
            self.chunks.shrink_to_fit();
        }
        let chunk = &mut self.chunks[self.len / CHUNK];
        if chunk.capacity() > 2 * self.len + 16 {
            chunk.shrink_to(self.len + self.len / 4);
        }
        chunk.pop()
    }

    /// It frees whole chunks, each in one step.
    pub(super) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
        self.chunks.truncate(self.len.div_ceil(CHUNK));
        if let Some(last) = self.chunks.get_mut(self.len / CHUNK) {
            last.truncate(self.len % CHUNK);
            last.shrink_to_fit();
        }
    }

    pub(super) fn heap_size(&self) -> usize {
        vec_bytes(&self.chunks) + self.chunks.iter().map(vec_bytes).sum::<usize>()
    }
}

impl<T, const CHUNK: usize> Index<usize> for Chunked<T, CHUNK> {
    type Output = T;

    fn index(&self, index: usize) -> &T {
        &self.chunks[index / CHUNK][index % CHUNK]
    }
}

impl<T, const CHUNK: usize> IndexMut<usize> for Chunked<T, CHUNK> {
    fn index_mut(&mut self, index: usize) -> &mut T {
        &mut self.chunks[index / CHUNK][index % CHUNK]
    }
}

#[test]
fn it_acts_as_a_vec_and_no_allocation_exceeds_a_chunk() {
    let mut vec = Chunked::<_, 8>::new();
    let mut model = Vec::new();
    for step in 0..2000_usize {
        if (step < 1000) == (step % 5 > 0) {
            vec.push(step);
            model.push(step);
        } else {
            assert_eq!(vec.pop(), model.pop());
        }
        assert!(vec.iter().eq(&model) && vec.last() == model.last());
        assert!(vec.chunks.iter().all(|chunk| chunk.capacity() <= 8));
    }
}
