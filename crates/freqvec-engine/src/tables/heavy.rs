//! The heavy colours' columns, in two widths.

use super::{Column, PrefixCounts, Sign};
use crate::kernels::Count;
use crate::{Colour, steps};

/// Most heavy colours are barely so. One byte a count lets four times as many be heavy in the same
/// memory, and a query reads them four times as fast.
#[derive(Clone, Debug)]
pub(crate) struct Heavy {
    pub(crate) narrow: PrefixCounts<u8>,
    pub(crate) wide: PrefixCounts<u32>,
}

impl Heavy {
    /// The occurrences before `boundary`.
    #[inline]
    pub(crate) fn prefix(&self, column: Column, boundary: usize) -> usize {
        steps::add(1);
        match column {
            Column::Narrow(index) => self.narrow.row(boundary)[index as usize].get(),
            Column::Wide(index) => self.wide.row(boundary)[index as usize].get(),
        }
    }

    pub(super) fn total(&self, column: Column) -> usize {
        match column {
            Column::Narrow(index) => self.narrow.totals()[index as usize].get(),
            Column::Wide(index) => self.wide.totals()[index as usize].get(),
        }
    }

    /// The bytes that one boundary takes.
    pub(crate) fn row_bytes(&self) -> usize {
        size_of_val(self.narrow.totals()) + size_of_val(self.wide.totals())
    }

    /// Adds an occurrence in `segment`, or removes one.
    pub(super) fn edit(&mut self, column: Column, segment: usize, sign: Sign) {
        match column {
            Column::Narrow(index) => self.narrow.edit(index as usize, segment, sign),
            Column::Wide(index) => self.wide.edit(index as usize, segment, sign),
        }
    }

    /// Moves an occurrence from segment `left` to the next, or back.
    pub(super) fn cross(&mut self, column: Column, left: usize, rightwards: Sign) {
        match column {
            Column::Narrow(index) => self.narrow.add(index as usize, left + 1, -rightwards),
            Column::Wide(index) => self.wide.add(index as usize, left + 1, -rightwards),
        }
    }

    /// Removes a column. Returns the colour that took its place, if one did.
    pub(super) fn swap_remove(&mut self, column: Column) -> Option<Colour> {
        match column {
            Column::Narrow(index) => self.narrow.swap_remove_column(index as usize),
            Column::Wide(index) => self.wide.swap_remove_column(index as usize),
        }
    }

    pub(super) fn open(&mut self, segment: usize) {
        self.narrow.open(segment);
        self.wide.open(segment);
    }

    pub(super) fn close(&mut self, segment: usize) {
        self.narrow.close(segment);
        self.wide.close(segment);
    }

    pub(super) fn heap_size(&self) -> usize {
        self.narrow.heap_size() + self.wide.heap_size()
    }
}
