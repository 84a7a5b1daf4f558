//! One boundary's cells.

use std::ops::Range;

use super::{Cell, Summary, vec_bytes};
use crate::steps;

/// A stack of `depth` cells for each segment before a boundary.
///
/// Rows are reshaped one at a time, so each knows its own depth and which stacks it has to spare.
#[derive(Clone, Debug)]
pub(crate) struct Row<C = Cell> {
    cells: Vec<C>,
    depth: usize,
    segments: usize,
    /// The leading stacks, of segments that have closed.
    dead: usize,
    /// An empty stack that belongs to no segment lies just before this segment's: room for one
    /// that is about to open, or left by one that has closed.
    gap: usize,
}

const NO_GAP: usize = usize::MAX;

impl<C: Summary> Row<C> {
    pub(super) fn new(segments: usize, depth: usize) -> Self {
        let cells = vec![C::default(); segments * depth];
        Self { cells, depth, segments, dead: 0, gap: NO_GAP }
    }

    /// The colours whose `nth` last occurrence lies in `segment`, counting from 1.
    #[inline]
    pub(crate) fn cell(&self, segment: usize, nth: usize) -> C {
        steps::add(1);
        if nth > self.depth { C::default() } else { self.cells[self.start(segment) + nth - 1] }
    }

    /// The colours that occur `count` times or more in `span`, which ends at this row's boundary.
    pub(crate) fn at_least(&self, span: Range<usize>, count: usize) -> C {
        span.fold(C::default(), |sum, segment| sum + self.cell(segment, count))
    }

    /// The largest count in `span`, which ends at this row's boundary, or `floor` if that is larger.
    /// A colour's next cell up is never to the right of its last, so one walk left finds the top.
    pub(crate) fn max_count(&self, span: Range<usize>, floor: usize) -> usize {
        let mut max = floor;
        for segment in span.rev() {
            while self.cell(segment, max + 1) != C::default() {
                max += 1;
            }
        }
        max
    }

    /// A segment's cells, from the 1st last up.
    #[inline]
    pub(crate) fn stack(&self, segment: usize) -> &[C] {
        steps::add(self.depth);
        &self.cells[self.start(segment)..][..self.depth]
    }

    #[inline]
    pub(super) fn add(&mut self, segment: usize, nth: usize, unit: C) {
        debug_assert!((1..=self.depth).contains(&nth));
        let at = self.start(segment) + nth - 1;
        self.cells[at] += unit;
    }

    /// Adds the last occurrence of `homes`, which `later` others follow. Those before it each move
    /// one cell up their stack.
    #[inline]
    pub(super) fn add_occurrence(&mut self, homes: &[usize], later: usize, unit: C) {
        steps::add(2 * homes.len());
        let Some((&added, earlier)) = homes.split_last() else { return };
        self.add(added, later + 1, unit);
        for (between, &segment) in earlier.iter().rev().enumerate() {
            let old = self.start(segment) + later + between;
            let pair = &mut self.cells[old..old + 2];
            pair[0] -= unit;
            pair[1] += unit;
        }
    }

    /// Empties the stack of `from` into that of `to`.
    pub(super) fn merge(&mut self, from: usize, to: usize) {
        steps::add(self.depth);
        let from = self.start(from);
        let to = self.start(to);
        for nth in 0..self.depth {
            let moved = std::mem::take(&mut self.cells[from + nth]);
            self.cells[to + nth] += moved;
        }
    }

    /// The number of cells.
    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    pub(super) fn has_gap(&self) -> bool {
        self.gap != NO_GAP
    }

    /// Whether it has enough spare stacks to be worth a copy.
    pub(super) fn is_loose(&self) -> bool {
        self.has_gap() || self.dead > self.segments / 4
    }

    /// A copy of the first `segments` stacks, of a row with none to spare.
    pub(super) fn prefix(&self, segments: usize) -> Self {
        Self { cells: self.cells[..segments * self.depth].into(), segments, ..*self }
    }

    /// A copy with a gap before `segment`.
    pub(super) fn with_gap(&self, segment: usize) -> Self {
        steps::add(self.cells.len());
        let (before, after) = self.cells[self.dead * self.depth..].split_at(segment * self.depth);
        let cells = [before, &vec![C::default(); self.depth], after].concat();
        Self { cells, dead: 0, gap: segment, ..*self }
    }

    /// Gives the gap to a new, empty segment.
    pub(super) fn fill_gap(&mut self) {
        self.gap = NO_GAP;
        self.segments += 1;
    }

    /// Sets aside the stack of a segment that has closed. Unless it is the first, it must be empty.
    pub(super) fn close(&mut self, segment: usize) {
        self.segments -= 1;
        if segment == 0 { self.dead += 1 } else { self.gap = segment }
    }

    /// Frees the spare stacks.
    pub(super) fn tighten(&mut self) {
        steps::add(self.cells.len());
        let live = &self.cells[self.dead * self.depth..];
        self.cells = match self.gap {
            NO_GAP => live.to_vec(),
            gap => [&live[..gap * self.depth], &live[(gap + 1) * self.depth..]].concat(),
        };
        self.dead = 0;
        self.gap = NO_GAP;
    }

    /// Lengthens the stacks, or cuts off their empty tops. There must be no gap.
    pub(super) fn set_depth(&mut self, depth: usize) {
        let mut row = Self::new(self.segments, depth);
        let kept = depth.min(self.depth);
        steps::add(row.cells.len());
        for (segment, stack) in row.cells.chunks_mut(depth).enumerate() {
            stack[..kept].copy_from_slice(&self.cells[self.start(segment)..][..kept]);
        }
        *self = row;
    }

    pub(super) fn heap_size(&self) -> usize {
        vec_bytes(&self.cells)
    }

    #[inline]
    fn start(&self, segment: usize) -> usize {
        (self.dead + segment + usize::from(segment >= self.gap)) * self.depth
    }
}
