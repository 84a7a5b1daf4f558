//! Counts of heavy colours before each boundary (the paper's `F`), as a dense matrix.

use std::iter;
use std::ops::Range;

use super::Homes;
use super::{Sign, vec_bytes};
use crate::kernels::{self, BLOCK, Count};
use crate::meter::{Meter, Task};
use crate::{Colour, steps};

/// `rows[boundary][column]` counts the occurrences of `colours[column]` before the boundary, plus a
/// constant for the column, wrapping. A span's counts are the difference of two contiguous rows.
///
/// A vacant column is constant, so a colour that takes it writes only the rows after its first
/// occurrence. In a stream those are few.
#[derive(Debug)]
pub(crate) struct PrefixCounts<C> {
    rows: Vec<Vec<C>>,
    /// [`Colour::NONE`] where a column is vacant.
    colours: Vec<Colour>,
    /// Every vacant column, and some that have since been dropped from the end.
    vacant: Vec<u32>,
    vacancies: usize,
    /// The vacancies that are kept, besides an eighth of the columns.
    spare: usize,
    pub(super) meter: Meter,
}

impl<C: Count> PrefixCounts<C> {
    /// A matrix with only its first row, of zeros, that will have `boundaries` rows.
    pub(super) fn new(colours: Vec<Colour>, boundaries: usize, spare: usize) -> Self {
        let mut first = Vec::with_capacity(roomy(colours.len(), boundaries));
        first.resize(colours.len(), C::default());
        let mut rows = Vec::with_capacity(boundaries);
        rows.push(first);
        Self { rows, colours, vacant: Vec::new(), vacancies: 0, spare, meter: Meter::default() }
    }

    #[inline]
    pub(crate) fn colours(&self) -> &[Colour] {
        &self.colours
    }

    #[inline]
    pub(crate) fn vacancies(&self) -> usize {
        self.vacancies
    }

    /// The columns in use.
    pub(super) fn used(&self) -> usize {
        self.colours.len() - self.vacancies
    }

    #[inline]
    pub(crate) fn row(&self, boundary: usize) -> &[C] {
        &self.rows[boundary]
    }

    /// It is also the last boundary.
    #[inline]
    pub(super) fn segments(&self) -> usize {
        self.rows.len() - 1
    }

    /// For each block of columns, the largest count in `span`.
    pub(super) fn largest_by_block(&self, span: Range<usize>) -> Vec<C> {
        let mut largest = vec![C::MAX; self.colours.len().div_ceil(BLOCK)];
        kernels::lower_peaks(self.row(span.start), self.row(span.end), &mut largest);
        largest
    }

    pub(super) fn row_mut(&mut self, boundary: usize) -> &mut [C] {
        &mut self.rows[boundary]
    }

    /// Adds an occurrence in `segment`, or removes one.
    #[inline]
    pub(super) fn edit(&mut self, column: usize, segment: usize, sign: Sign) {
        // Only differences matter, so change whichever side has fewer rows.
        let (before, after) = self.rows.split_at_mut(segment + 1);
        let (rows, sign) =
            if after.len() <= before.len() { (after, sign) } else { (before, -sign) };
        steps::add(rows.len());
        self.meter.add(Task::ColumnRow, rows.len());
        for row in rows.iter_mut() {
            row[column] = row[column].plus(C::wrap(sign.unit()));
        }
    }

    pub(super) fn add(&mut self, column: usize, boundary: usize, sign: Sign) {
        steps::add(1);
        let count = &mut self.rows[boundary][column];
        *count = count.plus(C::wrap(sign.unit()));
    }

    /// The occurrences before `boundary`.
    pub(super) fn prefix(&self, column: usize, boundary: usize) -> usize {
        self.count_in(column, &(0..boundary))
    }

    #[inline]
    pub(super) fn count_in(&self, column: usize, span: &Range<usize>) -> usize {
        steps::add(1);
        self.rows[span.end][column].minus(self.rows[span.start][column]).get()
    }

    #[inline]
    pub(super) fn total(&self, column: usize) -> usize {
        self.prefix(column, self.segments())
    }

    #[inline]
    pub(super) fn totals(&self) -> impl Iterator<Item = C> + Clone {
        let first = self.row(0).iter();
        self.row(self.segments()).iter().zip(first).map(|(last, &first)| last.minus(first))
    }

    /// Gives `colour` a column, and returns its index.
    pub(super) fn occupy(&mut self, colour: Colour, homes: &[usize]) -> usize {
        let column = self.take_vacant().unwrap_or_else(|| self.add_column());
        self.colours[column] = colour;
        let mut before = 0;
        for (boundary, row) in self.rows.iter_mut().enumerate().skip(homes[0] + 1) {
            before += homes[before..].iter().take_while(|&&home| home < boundary).count();
            row[column] = row[column].plus(C::wrap(before));
        }
        steps::add(self.rows.len() + homes.len());
        self.meter.add(Task::ColumnRow, self.rows.len() - homes[0]);
        column
    }

    /// Empties a column, and returns the occurrences that it had.
    pub(super) fn vacate(&mut self, column: usize) -> Homes {
        let mut homes = Homes::new();
        let base = self.rows[0][column];
        let total = self.total(column);
        if total > 0 {
            steps::add(self.rows.len() + total);
            self.meter.add(Task::ColumnRow, self.rows.len());
            for (segment, row) in self.rows[1..].iter_mut().enumerate() {
                let through = row[column].minus(base).get();
                row[column] = base;
                homes.extend(iter::repeat_n(segment, through - homes.len()));
            }
        }
        self.colours[column] = Colour::NONE;
        self.vacant.push(column as u32);
        self.vacancies += 1;
        homes
    }

    pub(super) fn rename(&mut self, column: usize, to: Colour) {
        self.colours[column] = to;
    }

    pub(super) fn is_loose(&self) -> bool {
        self.vacancies > self.colours.len() / 8 + self.spare
    }

    /// Drops the last column. If it is in use it moves to a vacant one, whose index this returns.
    pub(super) fn tighten(&mut self) -> Option<usize> {
        let last = self.colours.len() - 1;
        let moved = if self.colours[last] == Colour::NONE { None } else { self.take_vacant() };
        if moved.is_none() {
            self.vacancies -= 1;
        }
        let dropped = moved.unwrap_or(last);
        self.colours.swap_remove(dropped);
        for row in &mut self.rows {
            row.swap_remove(dropped);
        }
        self.resize_one_row();
        moved
    }

    /// Makes room for an empty segment at index `segment`.
    pub(super) fn open(&mut self, segment: usize) {
        steps::add(self.colours.len());
        self.rows.insert(segment, copy_with_room(&self.rows[segment]));
        self.resize_one_row();
    }

    /// Joins the segments on the two sides of `boundary`, or drops an empty one at an end.
    pub(super) fn close(&mut self, boundary: usize) {
        self.rows.remove(boundary);
        self.rows.shrink_to(2 * self.rows.len());
        self.resize_one_row();
    }

    pub(super) fn heap_size(&self) -> usize {
        vec_bytes(&self.colours)
            + vec_bytes(&self.vacant)
            + vec_bytes(&self.rows)
            + self.rows.iter().map(vec_bytes).sum::<usize>()
    }

    pub(super) fn validate(&self) {
        let is_vacant = |column: &usize| self.colours[*column] == Colour::NONE;
        let vacant: Vec<usize> = (0..self.colours.len()).filter(is_vacant).collect();
        assert_eq!(vacant.len(), self.vacancies);
        for column in vacant {
            assert!(self.vacant.contains(&(column as u32)));
            assert!((0..self.rows.len()).all(|boundary| self.prefix(column, boundary) == 0));
        }
    }

    fn add_column(&mut self) -> usize {
        self.colours.push(Colour::NONE);
        for row in &mut self.rows {
            row.push(C::default());
        }
        self.resize_one_row();
        self.colours.len() - 1
    }

    /// The list is empty before a column is added, so an entry past the end is always an old one.
    fn take_vacant(&mut self) -> Option<usize> {
        loop {
            let column = self.vacant.pop()? as usize;
            if column < self.colours.len() {
                self.vacancies -= 1;
                return Some(column);
            }
        }
    }

    /// Left alone, all rows would fill up at the same new column, and copying them all is O(n). So
    /// each change resizes the one row in most need, early enough that every row gets its turn.
    fn resize_one_row(&mut self) {
        let columns = self.colours.len();
        let boundaries = self.rows.len();
        let wanted = roomy(columns, boundaries);
        steps::add(boundaries + columns);
        self.meter.add(Task::ColumnRow, boundaries);
        if self.colours.capacity() > 2 * wanted {
            self.colours.shrink_to(wanted);
            self.vacant.retain(|&column| (column as usize) < columns);
            self.vacant.shrink_to_fit();
        }
        let mut least = usize::MAX;
        let mut most = 0;
        for row in &self.rows {
            least = least.min(row.capacity());
            most = most.max(row.capacity());
        }
        let is_tight = least < columns + boundaries;
        if is_tight || most > wanted + wanted / 8 {
            let due = if is_tight { least } else { most };
            let row = self.rows.iter_mut().find(|row| row.capacity() == due).expect("one has it");
            self.meter.add(Task::CopyByte, size_of_val(&row[..]));
            row.reserve_exact(wanted - columns);
            row.shrink_to(wanted);
        }
    }
}

/// A derived clone would leave every row full.
impl<C: Count> Clone for PrefixCounts<C> {
    fn clone(&self) -> Self {
        let rows = self.rows.iter().map(copy_with_room).collect();
        Self { rows, colours: self.colours.clone(), vacant: self.vacant.clone(), ..*self }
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
