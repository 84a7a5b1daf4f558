//! The light colours' tables: span counts, totals (the paper's `C`) and the sampler's buckets.

use std::ops::Range;

use freqvec_segments::Progress;

use super::span_counts::{Change, Reshape, SpanCounts};
use super::{Buckets, Cell, Row, Sign, Summary, vec_bytes};
use crate::Colour;
use crate::meter::Meter;

#[derive(Clone, Debug)]
pub(crate) struct Light {
    pub(super) spans: SpanCounts<Cell>,
    pub(crate) buckets: Option<Buckets>,
    /// `cell(segment, total)`: the colours with that total that first occur in the segment.
    firsts: Row,
    /// By total, from 0: the colours with that total.
    by_total: Vec<Cell>,
    /// Whether the first segment's stacks are wrong. Occurrences are numbered from the back, so an
    /// edit in that segment changes no other stack, and can leave the rows alone at this price.
    front_is_stale: bool,
}

impl Light {
    /// Tables with only their first row, for the build to add the rest.
    pub(super) fn new(segments: usize, depth: usize, buckets: Option<Buckets>) -> Self {
        Self {
            spans: SpanCounts::first_row(depth),
            buckets,
            firsts: Row::new(segments, depth),
            by_total: vec![Cell::EMPTY; depth + 1],
            front_is_stale: false,
        }
    }

    #[inline]
    pub(crate) fn row(&self, boundary: usize) -> &Row {
        self.spans.row(boundary)
    }

    /// The first segment whose cells may be read: 0 or 1.
    #[inline]
    pub(crate) fn first_exact(&self) -> usize {
        self.front_is_stale.into()
    }

    pub(crate) fn firsts(&self) -> &Row {
        &self.firsts
    }

    /// Every light colour.
    pub(crate) fn all(&self) -> Cell {
        self.by_total.iter().copied().sum()
    }

    /// How many have this total.
    pub(super) fn with_total(&self, total: usize) -> usize {
        self.by_total.get(total).map_or(0, |colours| colours.count())
    }

    /// The occurrences of all light colours.
    pub(crate) fn elements(&self) -> usize {
        self.by_total.iter().enumerate().map(|(total, colours)| total * colours.count()).sum()
    }

    /// The largest total of a light colour, or 0.
    #[inline]
    pub(crate) fn max_total(&self) -> usize {
        self.by_total.iter().rposition(|&colours| colours != Cell::EMPTY).unwrap_or(0)
    }

    /// The same, of the colours in the first segment.
    pub(crate) fn max_total_in_front(&self) -> usize {
        let by_total = self.firsts.stack(0);
        by_total.iter().rposition(|&colours| colours != Cell::EMPTY).map_or(0, |last| last + 1)
    }

    /// Makes edits in the first segment O(1) for the tables, until that segment closes.
    pub(super) fn let_front_go_stale(&mut self) {
        self.front_is_stale = true;
    }

    /// Adds a whole colour, or removes it.
    pub(super) fn add_colour(&mut self, colour: Colour, homes: &[usize], sign: Sign) {
        self.apply(Change::Colour, colour, homes, sign);
        self.note_total(colour, homes.first().copied(), homes.len(), sign);
    }

    /// Adds the occurrence `homes[nth]`, or removes it.
    #[inline]
    pub(super) fn edit(&mut self, colour: Colour, homes: &[usize], nth: usize, sign: Sign) {
        if homes[nth] >= self.first_exact() {
            self.apply(Change::Occurrence(nth), colour, homes, sign);
        }
        self.note_total(colour, Some(homes[0]), homes.len(), sign);
        let first_of_the_others = homes.get(if nth == 0 { 1 } else { 0 }).copied();
        self.note_total(colour, first_of_the_others, homes.len() - 1, -sign);
    }

    /// Moves the occurrence `homes[nth]` to the next segment, or back from there.
    pub(super) fn cross(&mut self, colour: Colour, homes: &[usize], nth: usize, rightwards: Sign) {
        self.apply(Change::Crossing(nth), colour, homes, rightwards);
        if nth == 0 {
            self.note_total(colour, Some(homes[0]), homes.len(), -rightwards);
            self.note_total(colour, Some(homes[0] + 1), homes.len(), rightwards);
        }
    }

    #[inline]
    pub(super) fn note_total(
        &mut self,
        colour: Colour,
        first: Option<usize>,
        total: usize,
        sign: Sign,
    ) {
        if let Some(first) = first {
            self.firsts.add(first, total, Cell::signed(colour, sign));
            self.by_total[total] += Cell::signed(colour, sign);
        }
    }

    pub(super) fn open(&mut self, segment: usize) {
        _ = self.reshape(&Reshape::Open(segment));
        self.firsts = self.firsts.with_gap(segment);
        self.firsts.fill_gap();
    }

    /// Empties segment `from` into its neighbour `to`, and closes it. Neither may be the first.
    pub(super) fn merge(&mut self, from: usize, to: usize) {
        _ = self.reshape(&Reshape::Merge { from, to });
        self.firsts.merge(from, to);
        self.firsts.close(from);
        self.firsts.tighten();
    }

    pub(super) fn close(&mut self, segment: usize) {
        _ = self.reshape(&Reshape::Close(segment));
        self.firsts.close(segment);
        self.firsts.tighten();
        self.front_is_stale &= segment > 0;
    }

    /// Brings a few more rows to a depth within `depths`. No light total may exceed its end.
    pub(super) fn fit_depth(&mut self, depths: Range<usize>) -> Progress {
        if !depths.contains(&self.firsts.depth()) {
            self.firsts.set_depth(depths.start);
            self.by_total.resize(depths.start + 1, Cell::EMPTY);
        }
        self.reshape(&Reshape::Depth(depths))
    }

    /// Takes a step in every table.
    pub(super) fn reshape(&mut self, step: &Reshape) -> Progress {
        let mut all_done = self.spans.reshape(step);
        for table in self.buckets.iter_mut().flat_map(|buckets| &mut buckets.tables) {
            all_done &= table.reshape(step);
        }
        if all_done { Progress::Done } else { Progress::Unfinished }
    }

    pub(super) fn meter(&self) -> Meter {
        let sampled = self.buckets.iter().flat_map(|buckets| &buckets.tables);
        sampled.map(|table| table.meter).chain([self.spans.meter]).sum()
    }

    pub(super) fn heap_size(&self) -> usize {
        self.spans.heap_size()
            + self.buckets.as_ref().map_or(0, Buckets::heap_size)
            + self.firsts.heap_size()
            + vec_bytes(&self.by_total)
    }

    #[inline]
    fn apply(&mut self, change: Change, colour: Colour, homes: &[usize], sign: Sign) {
        self.spans.apply(change, colour, homes, sign);
        if let Some(buckets) = &mut self.buckets {
            buckets.update(colour, |table| table.apply(change, colour, homes, sign));
        }
    }
}
