//! The heavy colours' columns, in two widths.

use super::{Peaks, PrefixCounts, Sign};
use crate::Colour;

/// Most heavy colours are barely so. One byte a count lets four times as many be heavy in the same
/// memory, and a query reads them four times as fast.
#[derive(Clone, Debug)]
pub(crate) struct Heavy {
    pub(crate) narrow: PrefixCounts<u8>,
    pub(crate) wide: PrefixCounts<u32>,
    /// For the narrow columns. Wide ones are never many.
    pub(crate) peaks: [Peaks; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    Narrow(u32),
    Wide(u32),
}

impl Heavy {
    /// The occurrences before `boundary`.
    #[inline]
    pub(crate) fn prefix(&self, column: Column, boundary: usize) -> usize {
        match column {
            Column::Narrow(index) => self.narrow.prefix(index as usize, boundary),
            Column::Wide(index) => self.wide.prefix(index as usize, boundary),
        }
    }

    pub(super) fn total(&self, column: Column) -> usize {
        match column {
            Column::Narrow(index) => self.narrow.total(index as usize),
            Column::Wide(index) => self.wide.total(index as usize),
        }
    }

    /// The bytes that one boundary takes.
    pub(crate) fn row_bytes(&self) -> usize {
        size_of_val(self.narrow.row(0)) + size_of_val(self.wide.row(0))
    }

    /// Adds an occurrence in `segment`, or removes one.
    pub(super) fn edit(&mut self, column: Column, segment: usize, sign: Sign) {
        match column {
            Column::Narrow(index) => {
                self.narrow.edit(index as usize, segment, sign);
                for peaks in &mut self.peaks {
                    match sign {
                        Sign::Plus => peaks.added(&self.narrow, index as usize, segment),
                        Sign::Minus => peaks.removed(&self.narrow),
                    }
                }
            }
            Column::Wide(index) => self.wide.edit(index as usize, segment, sign),
        }
    }

    /// Moves an occurrence from segment `from` to its neighbour `to`.
    pub(super) fn cross(&mut self, column: Column, from: usize, to: usize) {
        let (boundary, sign) = if from < to { (to, Sign::Minus) } else { (from, Sign::Plus) };
        match column {
            Column::Narrow(index) => {
                self.narrow.add(index as usize, boundary, sign);
                for peaks in &mut self.peaks {
                    peaks.crossed(&self.narrow, index as usize, boundary, to);
                }
            }
            Column::Wide(index) => self.wide.add(index as usize, boundary, sign),
        }
    }

    /// Adds a column with one count a boundary.
    pub(super) fn push_narrow(&mut self, colour: Colour, prefixes: &[usize]) -> Column {
        let index = self.narrow.push_column(colour, prefixes);
        self.peaks.iter_mut().for_each(|peaks| peaks.replaced(&self.narrow, index));
        Column::Narrow(index as u32)
    }

    pub(super) fn push_wide(&mut self, colour: Colour, prefixes: &[usize]) -> Column {
        Column::Wide(self.wide.push_column(colour, prefixes) as u32)
    }

    /// Removes a column. Returns the colour that took its place, if one did.
    pub(super) fn swap_remove(&mut self, column: Column) -> Option<Colour> {
        match column {
            Column::Narrow(index) => {
                let moved = self.narrow.swap_remove_column(index as usize);
                for peaks in &mut self.peaks {
                    peaks.replaced(&self.narrow, index as usize);
                }
                moved
            }
            Column::Wide(index) => self.wide.swap_remove_column(index as usize),
        }
    }

    pub(super) fn open(&mut self, segment: usize) {
        self.narrow.open(segment);
        self.wide.open(segment);
        self.peaks.iter_mut().for_each(|peaks| peaks.open(segment));
    }

    pub(super) fn close(&mut self, segment: usize) {
        self.narrow.close(segment);
        self.wide.close(segment);
        self.peaks.iter_mut().for_each(|peaks| peaks.close(segment));
    }

    /// Takes a step of the peak tables' upkeep. Returns whether more is due.
    pub(crate) fn tend(&mut self, segments: usize) -> bool {
        self.peaks.iter_mut().any(|peaks| peaks.tend(&self.narrow, segments))
    }

    pub(super) fn heap_size(&self) -> usize {
        self.narrow.heap_size()
            + self.wide.heap_size()
            + self.peaks.iter().map(Peaks::heap_size).sum::<usize>()
    }
}
