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

use super::{Row, Sign, Summary, vec_bytes};
use crate::meter::{Meter, Task};
use crate::tuning::ROWS_A_STEP;
use crate::{Colour, steps};

/// One row a boundary.
#[derive(Clone, Debug)]
pub(crate) struct SpanCounts<C> {
    rows: Vec<Row<C>>,
    pub(super) meter: Meter,
}

/// What to add of a colour, given its *homes*: the segments of its occurrences, in order.
#[derive(Clone, Copy)]
pub(super) enum Change {
    /// Every occurrence.
    Colour,
    /// This occurrence, to a colour that has the others already.
    Occurrence(usize),
    /// The move of this occurrence, the last in its segment, to the next segment.
    Crossing(usize),
}

/// A step in changing the shape of the rows.
pub(super) enum Reshape {
    /// Gives a few more rows a gap for a new segment at this index.
    Prepare(usize),
    Open(usize),
    Merge {
        from: usize,
        to: usize,
    },
    /// Closes this empty segment.
    Close(usize),
    /// Frees the spare stacks of a few more rows.
    Reclaim,
    /// Brings a few more rows to a depth in this range.
    Depth(Range<usize>),
}

impl<C: Summary> SpanCounts<C> {
    /// A table for the build to add the other rows to.
    pub(super) fn first_row(depth: usize) -> Self {
        Self { rows: vec![Row::new(0, depth)], meter: Meter::default() }
    }

    /// A table whose rows have no depth.
    pub(super) fn flat(segments: usize) -> Self {
        Self {
            rows: (0..=segments).map(|boundary| Row::new(boundary, 0)).collect(),
            meter: Meter::default(),
        }
    }

    /// Adds the next boundary during the build.
    pub(super) fn push_boundary(&mut self, running: &Row<C>) {
        self.rows.push(running.prefix(self.rows.len()));
    }

    #[inline]
    pub(crate) fn row(&self, boundary: usize) -> &Row<C> {
        &self.rows[boundary]
    }

    pub(super) fn segments(&self) -> usize {
        self.rows.len() - 1
    }

    /// The colours that occur exactly `count` times in `span`.
    pub(crate) fn exactly(&self, span: Range<usize>, count: usize) -> C {
        let row = self.row(span.end);
        row.at_least(span.clone(), count) - row.at_least(span, count + 1)
    }

    /// Makes a change, or undoes it.
    #[inline]
    pub(super) fn apply(&mut self, change: Change, colour: Colour, homes: &[usize], sign: Sign) {
        let unit = C::signed(colour, sign);
        match change {
            Change::Colour => self.add_colour(homes, unit),
            Change::Occurrence(nth) => self.visit_rows_after(homes, nth, |row, before| {
                row.add_occurrence(&homes[..=nth], before - nth - 1, unit);
            }),
            Change::Crossing(nth) => self.add_crossing(homes, nth, unit),
        }
    }

    /// Returns whether the work is done.
    pub(super) fn reshape(&mut self, step: &Reshape) -> bool {
        match *step {
            Reshape::Prepare(segment) => {
                let add_gap = |row: &mut Row<C>| *row = row.with_gap(segment);
                return self.fix_rows(segment + 1, |row| !row.has_gap(), add_gap);
            }
            Reshape::Open(segment) => {
                self.rows.insert(segment + 1, self.rows[segment].with_gap(segment));
                for row in &mut self.rows[segment + 1..] {
                    row.fill_gap();
                }
            }
            Reshape::Merge { from, to } => {
                for row in &mut self.rows[from.max(to) + 1..] {
                    row.merge(from, to);
                }
                self.close(from.max(to), from);
            }
            Reshape::Close(segment) => self.close(segment + 1, segment),
            Reshape::Reclaim => return self.fix_rows(0, Row::is_loose, Row::tighten),
            Reshape::Depth(ref depths) => {
                let misfits = |row: &Row<C>| !depths.contains(&row.depth());
                return self.fix_rows(0, misfits, |row| row.set_depth(depths.start));
            }
        }
        true
    }

    pub(super) fn heap_size(&self) -> usize {
        vec_bytes(&self.rows) + self.rows.iter().map(Row::heap_size).sum::<usize>()
    }

    fn add_colour(&mut self, homes: &[usize], unit: C) {
        let cells: usize = homes.iter().map(|home| self.rows.len() - home - 1).sum();
        self.meter.add(Task::Cell, cells);
        self.visit_rows_after(homes, 0, |row, before| {
            steps::add(before);
            for (later, &segment) in homes[..before].iter().rev().enumerate() {
                row.add(segment, later + 1, unit);
            }
        });
    }

    /// The boundary that is crossed loses the occurrence. In each later row it only changes stacks.
    fn add_crossing(&mut self, homes: &[usize], nth: usize, unit: C) {
        let minus = C::default() - unit;
        let mut is_crossed = true;
        self.visit_rows_after(homes, nth, |row, before| {
            if is_crossed {
                row.add_occurrence(&homes[..=nth], 0, minus);
                is_crossed = false;
            } else {
                row.add(homes[nth], before - nth, minus);
                row.add(homes[nth] + 1, before - nth, unit);
            }
        });
    }

    /// Drops the row of `boundary`, and the stack of `segment` from the rows after it.
    fn close(&mut self, boundary: usize, segment: usize) {
        self.rows.remove(boundary);
        for row in &mut self.rows[boundary..] {
            row.close(segment);
        }
        self.rows.shrink_to(2 * self.rows.len());
    }

    /// Fixes the next few rows, from boundary `from` on, that need it. Returns whether that was all.
    fn fix_rows(
        &mut self,
        from: usize,
        needs: impl Fn(&Row<C>) -> bool,
        fix: impl Fn(&mut Row<C>),
    ) -> bool {
        let mut due = self.rows[from..].iter_mut().filter(|row| needs(row));
        for row in due.by_ref().take(ROWS_A_STEP) {
            fix(row);
            self.meter.add(Task::CopyCell, row.len());
        }
        due.next().is_none()
    }

    /// Visits each row that sees `homes[nth]`, with the number of occurrences that it sees.
    #[inline]
    fn visit_rows_after(
        &mut self,
        homes: &[usize],
        nth: usize,
        mut visit: impl FnMut(&mut Row<C>, usize),
    ) {
        let rows = homes.get(nth).map_or(0, |home| self.rows.len() - home - 1);
        self.meter.add(Task::CellRow, rows);
        self.meter.add(Task::Cell, rows * (nth + 1));
        for before in nth + 1..=homes.len() {
            let end = homes.get(before).map_or(self.rows.len(), |next| next + 1);
            let rows = &mut self.rows[homes[before - 1] + 1..end];
            steps::add(rows.len());
            for row in rows.iter_mut() {
                visit(row, before);
            }
        }
    }
}
