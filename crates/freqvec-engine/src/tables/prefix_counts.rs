//! Counts of heavy colours before each boundary (the paper's `F`), as a dense matrix.

use super::{Sign, vec_bytes};
use crate::kernels::Count;
use crate::{Colour, steps};

/// `rows[boundary][column]` counts the occurrences of `colours[column]` before the boundary, plus a
/// constant for the column, wrapping. A span's counts are the difference of two contiguous rows.
#[derive(Debug)]
pub(crate) struct PrefixCounts<C> {
    rows: Vec<Vec<C>>,
    colours: Vec<Colour>,
}

impl<C: Count> PrefixCounts<C> {
    /// A matrix with only its first row, of zeros, that will have `boundaries` rows.
    pub(super) fn new(colours: Vec<Colour>, boundaries: usize) -> Self {
        let mut first = Vec::with_capacity(roomy(colours.len(), boundaries));
        first.resize(colours.len(), C::default());
        let mut rows = Vec::with_capacity(boundaries);
        rows.push(first);
        Self { rows, colours }
    }

    #[inline]
    pub(crate) fn colours(&self) -> &[Colour] {
        &self.colours
    }

    #[inline]
    pub(crate) fn row(&self, boundary: usize) -> &[C] {
        &self.rows[boundary]
    }

    pub(super) fn row_mut(&mut self, boundary: usize) -> &mut [C] {
        &mut self.rows[boundary]
    }

    /// Adds an occurrence in `segment`, or removes one.
    pub(super) fn edit(&mut self, column: usize, segment: usize, sign: Sign) {
        // Only differences matter, so change whichever side has fewer rows.
        let (before, after) = self.rows.split_at_mut(segment + 1);
        let (rows, sign) =
            if after.len() <= before.len() { (after, sign) } else { (before, -sign) };
        steps::add(rows.len());
        rows.iter_mut().for_each(|row| row[column] = row[column].plus(C::wrap(sign.unit())));
    }

    #[inline]
    pub(super) fn add(&mut self, column: usize, boundary: usize, sign: Sign) {
        steps::add(1);
        let count = &mut self.rows[boundary][column];
        *count = count.plus(C::wrap(sign.unit()));
    }

    /// The occurrences before `boundary`.
    #[inline]
    pub(super) fn prefix(&self, column: usize, boundary: usize) -> usize {
        steps::add(1);
        self.rows[boundary][column].minus(self.rows[0][column]).get()
    }

    pub(super) fn total(&self, column: usize) -> usize {
        self.prefix(column, self.rows.len() - 1)
    }

    /// Adds a column with one count a boundary, and returns its index.
    pub(super) fn push_column(&mut self, colour: Colour, prefixes: &[usize]) -> usize {
        self.colours.push(colour);
        self.rows.iter_mut().zip(prefixes).for_each(|(row, &count)| row.push(C::wrap(count)));
        self.resize_one_row();
        self.colours.len() - 1
    }

    /// Removes a column. Returns the colour whose column took its index, if one did.
    pub(super) fn swap_remove_column(&mut self, column: usize) -> Option<Colour> {
        self.colours.swap_remove(column);
        self.rows.iter_mut().for_each(|row| _ = row.swap_remove(column));
        self.resize_one_row();
        self.colours.get(column).copied()
    }

    /// Makes room for an empty segment at index `segment`.
    pub(super) fn open(&mut self, segment: usize) {
        steps::add(self.colours.len());
        self.rows.insert(segment, copy_with_room(&self.rows[segment]));
        self.resize_one_row();
    }

    pub(super) fn close(&mut self, segment: usize) {
        self.rows.remove(segment);
        self.resize_one_row();
    }

    pub(super) fn heap_size(&self) -> usize {
        vec_bytes(&self.colours)
            + vec_bytes(&self.rows)
            + self.rows.iter().map(vec_bytes).sum::<usize>()
    }

    /// Left alone, all rows would fill up at the same new column, and copying them all is O(n). So
    /// each change resizes the one row in most need, early enough that every row gets its turn.
    fn resize_one_row(&mut self) {
        let (columns, boundaries) = (self.colours.len(), self.rows.len());
        let wanted = roomy(columns, boundaries);
        steps::add(boundaries + columns);
        let tightest = self.rows.iter_mut().min_by_key(|row| row.capacity());
        if let Some(row) = tightest.filter(|row| row.capacity() <= columns + boundaries) {
            return row.reserve_exact(wanted - columns);
        }
        let loosest = self.rows.iter_mut().max_by_key(|row| row.capacity());
        if let Some(row) = loosest.filter(|row| row.capacity() > wanted + wanted / 4) {
            row.shrink_to(wanted);
        }
        if self.colours.capacity() > 2 * wanted {
            self.colours.shrink_to(wanted);
        }
    }
}

/// A derived clone would leave every row full.
impl<C: Count> Clone for PrefixCounts<C> {
    fn clone(&self) -> Self {
        Self { rows: self.rows.iter().map(copy_with_room).collect(), colours: self.colours.clone() }
    }
}

fn copy_with_room<C: Count>(row: &Vec<C>) -> Vec<C> {
    let mut copy = Vec::with_capacity(row.capacity());
    copy.extend_from_slice(row);
    copy
}

/// The capacity for a row: enough spare to last while every other row is resized.
fn roomy(columns: usize, boundaries: usize) -> usize {
    columns + columns / 16 + 2 * boundaries
}
