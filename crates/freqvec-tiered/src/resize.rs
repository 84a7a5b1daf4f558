//! Keeps the block length near √n, changing one or two rings an edit.

use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use crate::TieredVec;
use crate::ring::Ring;

/// How long blocks are to be, in powers of two.
#[derive(Clone, Copy)]
pub(crate) struct Sizing {
    /// The smallest block.
    pub(crate) min_shift: u8,
    /// A block is at least `2^skew` times as long as there are blocks. Shifting an element inside a
    /// block is a `memmove`, while passing one between blocks is a cache miss.
    skew: u8,
}

impl Sizing {
    pub(crate) const DEFAULT: Self = Self { min_shift: 6, skew: 3 };
    pub(crate) const MINIATURE: Self = Self { min_shift: 1, skew: 0 };
}

impl<T> TieredVec<T> {
    /// Replaces the contents.
    pub(crate) fn fill(&mut self, elements: Vec<T>) {
        let _old = self.take();
        while elements.len() >> self.shift > self.most_blocks() {
            self.shift += 1;
        }
        let mut elements = elements.into_iter();
        while elements.len() > 0 {
            self.make_room();
            self.tail = elements.by_ref().take(self.block_len()).collect();
        }
    }

    /// As `mem::take`, but what is left has the same sizing.
    pub(crate) fn take(&mut self) -> Self {
        mem::replace(self, Self::sized(self.sizing))
    }

    fn most_blocks(&self) -> usize {
        self.block_len() >> self.sizing.skew
    }

    /// Takes one step towards the right block length. Returns the indices that changed location.
    #[inline]
    pub(crate) fn resize_step(&mut self) -> Range<usize> {
        if self.tail.len() < self.tail.capacity() / 4 {
            self.tail.shrink_to(self.tail.len() * 2);
        }
        let blocks = self.body_len() >> self.shift;
        let most = self.most_blocks();
        if blocks > most {
            self.widen()
        } else if self.wide > 0 && blocks <= most / 2 {
            self.split_wide_ring()
        } else if self.shift > self.sizing.min_shift.into() && blocks < most / 8 {
            self.halve_block();
            0..0
        } else {
            0..0
        }
    }

    /// Closes a full tail into a ring, so that one more element fits.
    #[inline]
    pub(crate) fn make_room(&mut self) {
        let len = self.tail.len();
        if len == self.block_len() {
            self.tail_start += len;
            self.rings.push(Ring::new(mem::take(&mut self.tail)));
        }
    }

    /// Moves the last ring to the front of the tail. Returns the indices that changed location.
    pub(crate) fn unwind_last_ring(&mut self) -> Range<usize> {
        let Some(ring) = self.rings.pop() else { return 0..0 };
        let unwound = self.tail_start - ring.len()..self.tail_start;
        self.tail_start = unwound.start;
        self.wide = self.wide.min(self.rings.len());
        self.tail = concat(ring.into_vec(), mem::take(&mut self.tail));
        if unwound.len() > self.block_len() {
            self.cut_tail();
        }
        self.trim_rings();
        unwound
    }

    pub(crate) fn trim_rings(&mut self) {
        if self.rings.len() < self.rings.capacity() / 4 {
            self.rings.shrink_to(self.rings.len() * 2);
        }
    }

    #[inline]
    pub(crate) fn trim_head(&mut self) {
        if self.head.len() < self.head.capacity() / 4 {
            self.head.shrink_to(self.head.len() * 2);
        }
    }

    /// Joins the first two narrow rings. With no two left, the wide length becomes the block.
    #[cold]
    fn widen(&mut self) -> Range<usize> {
        let narrow = self.rings.len() - self.wide;
        if narrow < 2 {
            self.shift += 1;
            self.wide = 0;
            return if narrow == 1 { self.unwind_last_ring() } else { 0..0 };
        }
        let first = self.rings.remove(self.wide).into_vec();
        let second = self.rings.remove(self.wide).into_vec();
        self.rings.insert(self.wide, Ring::new(concat(first, second)));
        self.wide += 1;
        self.start_of(self.wide - 1)..self.start_of(self.wide)
    }

    #[cold]
    fn split_wide_ring(&mut self) -> Range<usize> {
        self.wide -= 1;
        let mut first = self.rings.remove(self.wide).into_vec();
        let second = first.split_off(self.block_len());
        self.rings.splice(self.wide..self.wide, [first, second].map(Ring::new));
        self.start_of(self.wide)..self.start_of(self.wide + 2)
    }

    /// Calls every ring wide. No element changes location.
    #[cold]
    fn halve_block(&mut self) {
        self.shift -= 1;
        self.wide = self.rings.len();
        if self.tail.len() > self.block_len() {
            self.cut_tail();
        }
    }

    /// Closes the first block of an overlong tail into a ring.
    fn cut_tail(&mut self) {
        let rest = self.tail.split_off(self.block_len());
        self.make_room();
        self.tail = rest;
    }
}

fn concat<T>(mut first: Vec<T>, second: Vec<T>) -> Vec<T> {
    first.reserve_exact(second.len());
    first.extend(second);
    first
}

impl<T> From<Vec<T>> for TieredVec<T> {
    fn from(elements: Vec<T>) -> Self {
        let mut vec = Self::new();
        vec.fill(elements);
        vec
    }
}
