//! How many light colours reach each count in each span (the paper's `B`), stored as differences.
//!
//! Number each colour's occurrences backwards from a boundary: 1st last, 2nd last and so on. In that
//! boundary's row, `cell(segment, nth)` holds the colours whose `nth` last lies in `segment`.
//!
//! ```text
//! segment         0       1     | boundary 2
//! colours       a b a   b a c   |
//! nth last      3 2 2   1 1 1   | cell(0, 3) = {a}   cell(0, 2) = {a, b}   cell(1, 1) = {a, b, c}
//! ```
//!
//! A colour occurs `f` times or more in a span exactly when its `f`-th last lies in the span. So
//! the sum of `cell(_, f)` over the span's segments counts those colours, and each cell says where
//! to look for them. An occurrence is in one cell a row, so a colour touches O(n^(2/3)) cells.

use std::ops::Range;

use super::{Cell, vec_bytes};
use crate::steps;

/// One row a boundary. Methods take a colour as its `trail`, the segments of its occurrences in
/// order, and its `unit`, the cell to add.
#[derive(Clone, Debug)]
pub(crate) struct SpanCounts {
    pub(super) rows: Vec<Row>,
}

impl SpanCounts {
    /// Adds every occurrence of a colour.
    pub(super) fn add_colour(&mut self, trail: &[usize], unit: Cell) {
        self.for_rows_after(trail, 0, |row, before| {
            steps::add(before);
            for (later, &segment) in trail[..before].iter().rev().enumerate() {
                row.add(segment, later + 1, unit);
            }
        });
    }

    /// Adds `trail[nth]` to a colour that has the other occurrences already.
    pub(super) fn add_occurrence(&mut self, trail: &[usize], nth: usize, unit: Cell) {
        self.for_rows_after(trail, nth, |row, before| {
            row.add_occurrence(&trail[..=nth], before - nth - 1, unit);
        });
    }

    /// Moves `trail[nth]`, the last in its segment, to the next segment.
    pub(super) fn cross(&mut self, trail: &[usize], nth: usize, unit: Cell) {
        let (left, minus) = (trail[nth], Cell::EMPTY - unit);
        let mut is_crossed = true;
        self.for_rows_after(trail, nth, |row, before| {
            if std::mem::take(&mut is_crossed) {
                row.add_occurrence(&trail[..=nth], 0, minus);
            } else {
                row.add(left, before - nth, minus);
                row.add(left + 1, before - nth, unit);
            }
        });
    }

    pub(super) fn heap_size(&self) -> usize {
        vec_bytes(&self.rows) + self.rows.iter().map(Row::heap_size).sum::<usize>()
    }

    /// Visits each row that sees `trail[nth]`, with the number of occurrences that it sees.
    #[inline]
    fn for_rows_after(
        &mut self,
        trail: &[usize],
        nth: usize,
        mut visit: impl FnMut(&mut Row, usize),
    ) {
        for before in nth + 1..=trail.len() {
            let end = trail.get(before).map_or(self.rows.len(), |next| next + 1);
            let rows = &mut self.rows[trail[before - 1] + 1..end];
            steps::add(rows.len());
            rows.iter_mut().for_each(|row| visit(row, before));
        }
    }
}

/// A stack of `depth` cells for each segment before a boundary.
///
/// Rows are reshaped one at a time, so each knows its own depth and gap.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    cells: Box<[Cell]>,
    depth: usize,
    /// An empty stack that belongs to no segment lies just before this segment's: room for one
    /// that is about to open, or left by one that has closed.
    gap: usize,
}

const NO_GAP: usize = usize::MAX;

impl Row {
    pub(super) fn new(segments: usize, depth: usize) -> Self {
        Self { cells: vec![Cell::EMPTY; segments * depth].into(), depth, gap: NO_GAP }
    }

    /// The colours whose `nth` last occurrence lies in `segment`, counting from 1.
    #[inline]
    pub(crate) fn cell(&self, segment: usize, nth: usize) -> Cell {
        steps::add(1);
        if nth > self.depth { Cell::EMPTY } else { self.cells[self.start(segment) + nth - 1] }
    }

    /// The colours that occur `count` times or more in `span`, which ends at this row's boundary.
    pub(crate) fn at_least(&self, span: Range<usize>, count: usize) -> Cell {
        span.map(|segment| self.cell(segment, count)).sum()
    }

    /// The largest count in `span`, which ends at this row's boundary, or `floor` if that is larger.
    /// A colour's next cell up is never to the right of its last, so one walk left finds the top.
    pub(crate) fn max_count(&self, span: Range<usize>, floor: usize) -> usize {
        let mut max = floor;
        for segment in span.rev() {
            while self.cell(segment, max + 1) != Cell::EMPTY {
                max += 1;
            }
        }
        max
    }

    /// A segment's cells, from the 1st last up.
    #[inline]
    pub(crate) fn stack(&self, segment: usize) -> &[Cell] {
        steps::add(self.depth);
        &self.cells[self.start(segment)..][..self.depth]
    }

    #[inline]
    pub(super) fn add(&mut self, segment: usize, nth: usize, unit: Cell) {
        debug_assert!((1..=self.depth).contains(&nth));
        self.cells[self.start(segment) + nth - 1] += unit;
    }

    /// Adds the last occurrence of `trail`, which `later` others follow. Those before it each move
    /// one cell up their stack.
    #[inline]
    pub(super) fn add_occurrence(&mut self, trail: &[usize], later: usize, unit: Cell) {
        steps::add(2 * trail.len());
        let Some((&added, earlier)) = trail.split_last() else { return };
        self.add(added, later + 1, unit);
        for (between, &segment) in earlier.iter().rev().enumerate() {
            let old = self.start(segment) + later + between;
            let pair = &mut self.cells[old..old + 2];
            pair[0] -= unit;
            pair[1] += unit;
        }
    }

    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    pub(super) fn has_gap(&self) -> bool {
        self.gap != NO_GAP
    }

    /// A copy of the first `segments` stacks.
    pub(super) fn prefix(&self, segments: usize) -> Self {
        Self { cells: self.cells[..segments * self.depth].into(), ..*self }
    }

    /// A copy with a gap before `segment`.
    pub(super) fn with_gap(&self, segment: usize) -> Self {
        steps::add(self.cells.len());
        let (before, after) = self.cells.split_at(segment * self.depth);
        let cells = [before, &vec![Cell::EMPTY; self.depth], after].concat().into();
        Self { cells, depth: self.depth, gap: segment }
    }

    /// Gives the gap to a new, empty segment.
    pub(super) fn fill_gap(&mut self) {
        self.gap = NO_GAP;
    }

    /// Turns the stack of an empty segment, which has closed, into the gap.
    pub(super) fn leave_gap(&mut self, segment: usize) {
        self.gap = segment;
    }

    pub(super) fn remove_gap(&mut self) {
        steps::add(self.cells.len());
        let (before, after) = self.cells.split_at(self.gap * self.depth);
        self.cells = [before, &after[self.depth..]].concat().into();
        self.gap = NO_GAP;
    }

    /// Lengthens the stacks, or cuts off their empty tops.
    pub(super) fn set_depth(&mut self, depth: usize) {
        let mut row = Self { gap: self.gap, ..Self::new(self.cells.len() / self.depth, depth) };
        steps::add(row.cells.len());
        let kept = depth.min(self.depth);
        for (new, old) in row.cells.chunks_mut(depth).zip(self.cells.chunks(self.depth)) {
            new[..kept].copy_from_slice(&old[..kept]);
        }
        *self = row;
    }

    pub(super) fn heap_size(&self) -> usize {
        size_of_val(&*self.cells)
    }

    #[inline]
    fn start(&self, segment: usize) -> usize {
        (segment + usize::from(segment >= self.gap)) * self.depth
    }
}
