//! The largest total in each block of narrow columns.
//!
//! The peaks stop at their last mark, so they never cover the whole of a sequence that grows. These
//! stand in for them there. Unlike the peaks they are exact, since an edit knows its column's total.

use super::{PrefixCounts, vec_bytes};
use crate::kernels::{self, BLOCK};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Ceilings {
    by_block: Vec<u8>,
}

impl Ceilings {
    pub(super) fn of(counts: &PrefixCounts<u8>) -> Self {
        Self { by_block: counts.largest_by_block(0..counts.segments()) }
    }

    pub(crate) fn by_block(&self) -> &[u8] {
        &self.by_block
    }

    /// Takes note that a column's total rose to `total`. It may be a new last column.
    #[inline]
    pub(super) fn rose(&mut self, column: usize, total: usize) {
        match self.by_block.get_mut(column / BLOCK) {
            Some(ceiling) => *ceiling = (*ceiling).max(total as u8),
            None => self.by_block.push(total as u8),
        }
    }

    /// Takes note that a column's total fell from `total`.
    #[inline]
    pub(super) fn fell(&mut self, counts: &PrefixCounts<u8>, column: usize, total: usize) {
        if usize::from(self.by_block[column / BLOCK]) == total {
            self.compute(counts, column / BLOCK);
        }
    }

    /// Takes note that the last column is gone, perhaps to the place of a vacant one.
    pub(super) fn tightened(&mut self, counts: &PrefixCounts<u8>, moved: Option<usize>) {
        self.by_block.truncate(counts.colours().len().div_ceil(BLOCK));
        self.by_block.shrink_to(2 * self.by_block.len());
        if let Some(column) = moved {
            self.compute(counts, column / BLOCK);
            self.compute(counts, self.by_block.len() - 1);
        }
    }

    pub(super) fn heap_size(&self) -> usize {
        vec_bytes(&self.by_block)
    }

    fn compute(&mut self, counts: &PrefixCounts<u8>, block: usize) {
        let columns = block * BLOCK..counts.colours().len().min((block + 1) * BLOCK);
        let low = &counts.row(0)[columns.clone()];
        let high = &counts.row(counts.segments())[columns];
        self.by_block[block] = u8::MAX;
        kernels::lower_peaks(low, high, &mut self.by_block[block..=block]);
    }
}
