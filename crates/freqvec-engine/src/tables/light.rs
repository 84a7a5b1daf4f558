//! The light colours' tables: span counts, samplers (the paper's `H`) and totals (its `C`).

use std::iter;
use std::ops::Range;

use freqvec_sampler::Scheme;
use freqvec_segments::Progress;

use super::span_counts::SpanCounts;
use super::{Cell, Row, Sign, vec_bytes};
use crate::Colour;

/// Independent copies of the sampler. Each fails one time in three at worst, and each adds half a
/// table to the cost of an edit.
const COPIES: usize = 4;

/// The levels kept in each copy: 1 to 7, the last taking in all above it. They isolate one of up to
/// a few hundred colours, and among more than that, random probes soon find one. Level 0 has half
/// of all colours and rarely isolates one that the others do not, so it is left out.
const LEVELS: usize = 7;

/// Rows that one step reshapes, in each table. A split must finish well before the next is due.
const ROWS_A_STEP: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct Light {
    /// The span counts of all light colours, then those of each sampler bucket's colours. A cell's
    /// count and sum are all that a bucket needs, so a bucket is just one more table.
    tables: Vec<SpanCounts>,
    scheme: Option<Scheme>,
    /// `cell(segment, total)`: the colours with that total that first occur in the segment.
    firsts: Row,
    /// By total, from 0: the colours with that total.
    by_total: Vec<Cell>,
}

impl Light {
    /// Tables with only their first row, for the build to add the rest.
    pub(super) fn new(segments: usize, depth: usize, sampler_seed: Option<u64>) -> Self {
        let scheme = sampler_seed.map(|seed| Scheme::new(COPIES, seed));
        let buckets = if scheme.is_some() { COPIES * LEVELS } else { 0 };
        Self {
            tables: vec![SpanCounts { rows: vec![Row::new(0, depth)] }; 1 + buckets],
            scheme,
            firsts: Row::new(segments, depth),
            by_total: vec![Cell::EMPTY; depth + 1],
        }
    }

    #[inline]
    pub(crate) fn row(&self, boundary: usize) -> &Row {
        &self.tables[0].rows[boundary]
    }

    /// A boundary's row in every table, in the order that `tables_of` numbers them.
    pub(crate) fn rows(&self, boundary: usize) -> impl Iterator<Item = &Row> {
        self.tables.iter().map(move |table| &table.rows[boundary])
    }

    pub(crate) fn table_count(&self) -> usize {
        self.tables.len()
    }

    /// The indices of the tables that hold `colour`.
    #[inline]
    pub(crate) fn tables_of(&self, colour: Colour) -> impl Iterator<Item = usize> {
        tables_of(self.scheme.as_ref(), colour)
    }

    /// The sampler's buckets, with those first that are likeliest to hold one of `colours` alone.
    pub(crate) fn buckets_for(&self, colours: usize) -> impl Iterator<Item = usize> {
        let mut levels: Vec<usize> = self.scheme.iter().flat_map(|_| 1..=LEVELS).collect();
        levels.sort_by_key(|level| (level + 1).abs_diff(colours.ilog2() as usize));
        levels.into_iter().flat_map(|level| (0..COPIES).map(move |copy| bucket(copy, level)))
    }

    /// The colours of one table that occur exactly `count` times in `span`.
    pub(crate) fn exactly(&self, table: usize, span: Range<usize>, count: usize) -> Cell {
        let row = &self.tables[table].rows[span.end];
        span.map(|segment| row.cell(segment, count) - row.cell(segment, count + 1)).sum()
    }

    pub(crate) fn firsts(&self) -> &Row {
        &self.firsts
    }

    /// Every light colour.
    pub(crate) fn all(&self) -> Cell {
        self.by_total.iter().copied().sum()
    }

    /// The largest total of a light colour, or 0.
    #[inline]
    pub(crate) fn max_total(&self) -> usize {
        self.by_total.iter().rposition(|&colours| colours != Cell::EMPTY).unwrap_or(0)
    }

    /// Adds a whole colour, or removes it.
    pub(super) fn add_colour(&mut self, colour: Colour, trail: &[usize], sign: Sign) {
        self.update(colour, sign, |table, unit| table.add_colour(trail, unit));
        self.note_total(colour, trail.first(), trail.len(), sign);
    }

    /// Adds the occurrence `trail[nth]`, or removes it.
    pub(super) fn edit(&mut self, colour: Colour, trail: &[usize], nth: usize, sign: Sign) {
        self.update(colour, sign, |table, unit| table.add_occurrence(trail, nth, unit));
        self.note_total(colour, trail.first(), trail.len(), sign);
        self.note_total(colour, trail.get(usize::from(nth == 0)), trail.len() - 1, -sign);
    }

    /// Moves the occurrence `trail[nth]` to the next segment, or back from there.
    pub(super) fn cross(&mut self, colour: Colour, trail: &[usize], nth: usize, rightwards: Sign) {
        self.update(colour, rightwards, |table, unit| table.cross(trail, nth, unit));
        if nth == 0 {
            self.note_total(colour, Some(&trail[0]), trail.len(), -rightwards);
            self.note_total(colour, Some(&(trail[0] + 1)), trail.len(), rightwards);
        }
    }

    pub(super) fn note_total(
        &mut self,
        colour: Colour,
        first: Option<&usize>,
        total: usize,
        sign: Sign,
    ) {
        if let Some(&first) = first {
            self.firsts.add(first, total, Cell::signed(colour, sign));
            self.by_total[total] += Cell::signed(colour, sign);
        }
    }

    /// Adds the next boundary during the build, from each table's `running` row.
    pub(super) fn push_boundary(&mut self, running: &[Row]) {
        for (table, row) in self.tables.iter_mut().zip(running) {
            table.rows.push(row.prefix(table.rows.len()));
        }
    }

    /// Gives a few more rows a gap for a new segment at index `segment`.
    pub(super) fn prepare(&mut self, segment: usize) -> Progress {
        self.reshape(segment + 1, |row| !row.has_gap(), |row| *row = row.with_gap(segment))
    }

    pub(super) fn open(&mut self, segment: usize) {
        for table in &mut self.tables {
            table.rows.insert(segment + 1, table.rows[segment].with_gap(segment));
            table.rows[segment + 1..].iter_mut().for_each(Row::fill_gap);
        }
        self.firsts = self.firsts.with_gap(segment);
        self.firsts.fill_gap();
    }

    pub(super) fn close(&mut self, segment: usize) {
        for table in &mut self.tables {
            table.rows.remove(segment + 1);
            table.rows[segment + 1..].iter_mut().for_each(|row| row.leave_gap(segment));
            table.rows.shrink_to(2 * table.rows.len());
        }
        self.firsts.leave_gap(segment);
        self.firsts.remove_gap();
    }

    /// Removes the gap from a few more rows.
    pub(super) fn reclaim(&mut self) -> Progress {
        self.reshape(0, Row::has_gap, Row::remove_gap)
    }

    /// Brings a few more rows to a depth within `depths`. No light total may exceed its end.
    pub(super) fn fit_depth(&mut self, depths: Range<usize>) -> Progress {
        let misfits = |row: &Row| !depths.contains(&row.depth());
        if misfits(&self.firsts) {
            self.firsts.set_depth(depths.start);
            self.by_total.resize(depths.start + 1, Cell::EMPTY);
        }
        self.reshape(0, misfits, |row| row.set_depth(depths.start))
    }

    pub(super) fn heap_size(&self) -> usize {
        let tables = self.tables.iter().map(SpanCounts::heap_size).sum::<usize>();
        tables + vec_bytes(&self.tables) + self.firsts.heap_size() + vec_bytes(&self.by_total)
    }

    #[inline]
    fn update(&mut self, colour: Colour, sign: Sign, change: impl Fn(&mut SpanCounts, Cell)) {
        for table in tables_of(self.scheme.as_ref(), colour) {
            change(&mut self.tables[table], Cell::signed(colour, sign));
        }
    }

    /// Fixes the next few rows, from boundary `from` on, that need it. All tables have one shape.
    fn reshape(
        &mut self,
        from: usize,
        needs: impl Fn(&Row) -> bool,
        fix: impl Fn(&mut Row),
    ) -> Progress {
        let mut progress = Progress::Done;
        for table in &mut self.tables {
            let mut due = table.rows[from..].iter_mut().filter(|row| needs(row));
            due.by_ref().take(ROWS_A_STEP).for_each(&fix);
            progress = due.next().map_or(Progress::Done, |_| Progress::Unfinished);
        }
        progress
    }
}

#[inline]
fn tables_of(scheme: Option<&Scheme>, colour: Colour) -> impl Iterator<Item = usize> {
    let levels = scheme.into_iter().flat_map(move |scheme| scheme.levels(colour.0.into()));
    let kept = levels.enumerate().filter(|&(_, level)| level > 0);
    iter::once(0).chain(kept.map(|(copy, level)| bucket(copy, level.min(LEVELS))))
}

fn bucket(copy: usize, level: usize) -> usize {
    copy * LEVELS + level
}
