//! The heavy colours' columns, in two widths.

use std::ops::Range;

use super::Homes;
use super::{Ceilings, Peaks, PrefixCounts, Sign};
use crate::Colour;
use crate::meter::Meter;
use crate::tuning::{CEILING_EIGHTHS, CLOSE_COLUMNS, LEADING_COLUMNS, TOTALS};

/// Most heavy colours are barely so. One byte a count lets four times as many be heavy in the same
/// memory, and a query reads them four times as fast.
#[derive(Clone, Debug)]
pub(crate) struct Heavy {
    pub(crate) narrow: PrefixCounts<u8>,
    pub(crate) wide: PrefixCounts<u32>,
    /// For the narrow columns. Wide ones are never many.
    pub(crate) peaks: [Peaks; 2],
    ceilings: Ceilings,
    /// How many narrow columns have each low total. The entry for 0 means nothing.
    by_total: [u32; TOTALS],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    Narrow(u32),
    Wide(u32),
}

impl Heavy {
    pub(super) fn new(
        narrow: PrefixCounts<u8>,
        wide: PrefixCounts<u32>,
        peaks: [Peaks; 2],
    ) -> Self {
        Self { narrow, wide, peaks, ceilings: Ceilings::default(), by_total: [0; TOTALS] }
    }

    /// Completes a build, once the columns have their counts.
    pub(super) fn settle(&mut self, segments: usize) {
        self.by_total = self.count_totals();
        self.ceilings = Ceilings::of(&self.narrow);
        while self.tend_peaks(segments) {}
    }

    /// For each block of narrow columns, a bound on its counts in `span`, if a close one is known.
    pub(crate) fn narrow_bounds(&self, span: Range<usize>) -> Option<&[u8]> {
        let peaks = self.peaks.iter().find_map(|peaks| peaks.covering(span.clone()));
        let is_nearly_whole = 8 * span.len() >= CEILING_EIGHTHS * self.narrow.segments();
        peaks.or(is_nearly_whole.then(|| self.ceilings.by_block()))
    }

    /// Whether the commonest colour has a total of `least` or more, and few come within `share` of it.
    /// It reads the first wide columns: the commonest in the build, or the first to grow so large.
    #[inline]
    pub(crate) fn has_clear_leader(&self, least: usize, share: f32) -> bool {
        let totals = self.wide.totals().take(LEADING_COLUMNS);
        let highest = totals.clone().max().unwrap_or(0);
        let close = (share * highest as f32) as u32;
        highest as usize >= least && totals.filter(|&total| total >= close).count() <= CLOSE_COLUMNS
    }

    /// How many narrow columns have this total, which may not pass the threshold.
    pub(super) fn with_total(&self, total: usize) -> usize {
        self.by_total[total] as usize
    }

    pub(super) fn validate_totals(&self) {
        assert_eq!(self.by_total[1..], self.count_totals()[1..]);
        assert_eq!(self.ceilings, Ceilings::of(&self.narrow));
    }

    fn count_totals(&self) -> [u32; TOTALS] {
        let mut by_total = [0; TOTALS];
        for column in 0..self.narrow.colours().len() {
            if let Some(columns) = by_total.get_mut(self.narrow.total(column)) {
                *columns += 1;
            }
        }
        by_total
    }

    #[inline]
    fn note_total(&mut self, old: usize, new: usize) {
        if let Some(columns) = self.by_total.get_mut(old) {
            *columns = columns.wrapping_sub(1);
        }
        if let Some(columns) = self.by_total.get_mut(new) {
            *columns = columns.wrapping_add(1);
        }
    }

    /// The occurrences before `boundary`.
    #[inline]
    pub(crate) fn prefix(&self, column: Column, boundary: usize) -> usize {
        match column {
            Column::Narrow(index) => self.narrow.prefix(index as usize, boundary),
            Column::Wide(index) => self.wide.prefix(index as usize, boundary),
        }
    }

    #[inline]
    pub(crate) fn count_in(&self, column: Column, span: &Range<usize>) -> usize {
        match column {
            Column::Narrow(index) => self.narrow.count_in(index as usize, span),
            Column::Wide(index) => self.wide.count_in(index as usize, span),
        }
    }

    #[inline]
    pub(super) fn total(&self, column: Column) -> usize {
        match column {
            Column::Narrow(index) => self.narrow.total(index as usize),
            Column::Wide(index) => self.wide.total(index as usize),
        }
    }

    #[inline]
    pub(crate) fn colours(&self) -> usize {
        self.narrow.used() + self.wide.used()
    }

    /// The bytes that one boundary's columns in use take.
    #[inline]
    pub(crate) fn row_bytes(&self) -> usize {
        self.narrow.used() + size_of::<u32>() * self.wide.used()
    }

    /// Adds an occurrence in `segment`, or removes one.
    #[inline]
    pub(super) fn edit(&mut self, column: Column, segment: usize, sign: Sign) {
        match column {
            Column::Narrow(index) => self.edit_narrow(index as usize, segment, sign),
            Column::Wide(index) => self.wide.edit(index as usize, segment, sign),
        }
    }

    #[inline]
    fn edit_narrow(&mut self, column: usize, segment: usize, sign: Sign) {
        let total = self.narrow.total(column);
        self.note_total(total, total.wrapping_add(sign.unit()));
        self.narrow.edit(column, segment, sign);
        match sign {
            Sign::Plus => self.ceilings.rose(column, total + 1),
            Sign::Minus => self.ceilings.fell(&self.narrow, column, total),
        }
        for peaks in &mut self.peaks {
            match sign {
                Sign::Plus => peaks.added(&self.narrow, column, segment..segment + 1),
                // What a stream leaves too high there goes when the second mark does.
                Sign::Minus if segment == 0 => {}
                Sign::Minus => peaks.removed(&self.narrow),
            }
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

    pub(super) fn add_narrow(&mut self, colour: Colour, homes: &[usize]) -> Column {
        let index = self.narrow.occupy(colour, homes);
        self.note_total(0, homes.len());
        self.ceilings.rose(index, homes.len());
        let segments = homes[0]..homes[homes.len() - 1] + 1;
        for peaks in &mut self.peaks {
            peaks.added(&self.narrow, index, segments.clone());
        }
        Column::Narrow(index as u32)
    }

    pub(super) fn add_wide(&mut self, colour: Colour, homes: &[usize]) -> Column {
        Column::Wide(self.wide.occupy(colour, homes) as u32)
    }

    /// Empties a column, and returns the occurrences that it had.
    pub(super) fn vacate(&mut self, column: Column) -> Homes {
        match column {
            Column::Narrow(index) => {
                let homes = self.narrow.vacate(index as usize);
                self.note_total(homes.len(), 0);
                self.ceilings.fell(&self.narrow, index as usize, homes.len());
                homes
            }
            Column::Wide(index) => self.wide.vacate(index as usize),
        }
    }

    pub(super) fn rename(&mut self, column: Column, to: Colour) {
        match column {
            Column::Narrow(index) => self.narrow.rename(index as usize, to),
            Column::Wide(index) => self.wide.rename(index as usize, to),
        }
    }

    /// Whether too many columns are vacant. An edit vacates only a few.
    #[inline]
    pub(super) fn is_loose(&self) -> bool {
        self.narrow.is_loose() || self.wide.is_loose()
    }

    /// Drops a vacant column. Returns the colour that took its place, if one did.
    pub(super) fn tighten(&mut self) -> Option<(Colour, Column)> {
        if self.wide.is_loose() {
            let index = self.wide.tighten()?;
            return Some((self.wide.colours()[index], Column::Wide(index as u32)));
        }
        let moved = self.narrow.tighten();
        self.ceilings.tightened(&self.narrow, moved);
        for peaks in &mut self.peaks {
            if let Some(index) = moved {
                peaks.added(&self.narrow, index, 0..usize::MAX);
            }
            peaks.removed(&self.narrow);
        }
        moved.map(|index| (self.narrow.colours()[index], Column::Narrow(index as u32)))
    }

    pub(super) fn open(&mut self, segment: usize, is_last: bool) {
        self.narrow.open(segment);
        self.wide.open(segment);
        for peaks in &mut self.peaks {
            peaks.open(segment, is_last);
        }
    }

    /// Joins the segments on the two sides of `boundary`, or drops an empty one at an end.
    pub(super) fn close(&mut self, boundary: usize) {
        self.narrow.close(boundary);
        self.wide.close(boundary);
        for peaks in &mut self.peaks {
            peaks.close(boundary);
        }
    }

    /// Takes a step of the peak tables' upkeep. Returns whether more is due.
    #[inline]
    pub(super) fn tend_peaks(&mut self, segments: usize) -> bool {
        for peaks in &mut self.peaks {
            if peaks.tend(&self.narrow, segments) {
                return true;
            }
        }
        false
    }

    pub(super) fn meter(&self) -> Meter {
        self.peaks.iter().map(|peaks| peaks.meter).chain([self.narrow.meter, self.wide.meter]).sum()
    }

    pub(super) fn heap_size(&self) -> usize {
        self.narrow.heap_size()
            + self.wide.heap_size()
            + self.ceilings.heap_size()
            + self.peaks.iter().map(Peaks::heap_size).sum::<usize>()
    }
}
