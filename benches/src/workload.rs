//! Seeded ranges and edits.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// An edit, at an index, with a value where it needs one.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Edit {
    Set(usize, u32),
    Insert(usize, u32),
    Remove(usize),
}

/// A source of operations on some data.
#[derive(Debug)]
pub struct Workload<'a> {
    data: &'a [u32],
    rng: ChaCha8Rng,
}

impl<'a> Workload<'a> {
    /// `data` must not be empty.
    pub fn new(data: &'a [u32], seed: u64) -> Self {
        Self { data, rng: ChaCha8Rng::seed_from_u64(seed) }
    }

    /// A uniform number below `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        self.rng.random_range(0..bound)
    }

    /// A uniform index.
    pub fn index(&mut self) -> usize {
        self.below(self.data.len())
    }

    /// A value drawn from the data.
    pub fn value(&mut self) -> u32 {
        self.data[self.index()]
    }

    /// A range that is not empty, with both ends uniform.
    pub fn range(&mut self) -> Range<usize> {
        let a = self.index();
        let b = self.index();
        a.min(b)..a.max(b) + 1
    }

    /// A range of `len` elements, at a uniform place.
    pub fn range_of(&mut self, len: usize) -> Range<usize> {
        let start = self.rng.random_range(0..=self.data.len() - len);
        start..start + len
    }

    /// `set`, `insert` and `remove` in turn, as `round` counts up.
    pub fn edit(&mut self, round: usize) -> Edit {
        match round % 3 {
            0 => Edit::Set(self.index(), self.value()),
            1 => Edit::Insert(self.index(), self.value()),
            _ => Edit::Remove(self.index()),
        }
    }
}
