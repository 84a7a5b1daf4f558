//! Builds every table in one sweep, keeping a running row and copying it at each boundary.

use std::cmp::Reverse;
use std::hint::select_unpredictable;

use freqvec_segments::{Layout, SegmentedVec};

use super::span_counts::SpanCounts;
use super::{
    Buckets, Cell, Class, Column, Heavy, IdSum, Light, LinkCache, Palette, Peaks, PrefixCounts,
    Record, Row, Sign, Summary, Tables,
};
use crate::alias::Alias;
use crate::colour::Colour;
use crate::config::Config;
use crate::meter::Meter;
use crate::tuning::{BUILD_BATCH, Tuning};

/// The rows of the boundary that the sweep has reached: of the span counts, and of each bucket.
struct Running {
    spans: Row<Cell>,
    buckets: Vec<Row<IdSum>>,
}

impl Tables {
    /// Every colour in `slots` must be below `colour_bound`.
    pub(crate) fn build(slots: &SegmentedVec<Colour>, colour_bound: usize, config: Config) -> Self {
        let layout = slots.layout();
        let segments = layout.segments();
        let mut tables = Self::with_first_rows(slots, colour_bound, config);
        let buckets = tables.light.buckets.as_ref().map_or(0, Buckets::len);
        let mut running = Running {
            spans: Row::new(segments, tables.threshold),
            buckets: vec![Row::new(segments, tables.threshold); buckets],
        };
        for segment in 0..segments {
            tables.add_segment(segment, slots, &mut running);
            tables.push_boundary(&running);
        }
        tables.note_totals(layout);
        tables.heavy.settle(segments);
        tables
    }

    /// The heavy colours have their columns, and every other id is unfiled.
    fn with_first_rows(slots: &SegmentedVec<Colour>, colour_bound: usize, config: Config) -> Self {
        let tuning = config.tuning;
        let segments = slots.layout().segments();
        let threshold = tuning.threshold(slots.scale());
        let (wide, narrow) = choose_columns(slots, colour_bound, tuning);

        let mut palette = Palette::new(colour_bound, tuning);
        for (index, &colour) in (0..).zip(&narrow) {
            palette.set_class(colour, Class::Heavy(Column::Narrow(index)));
        }
        for (index, &colour) in (0..).zip(&wide) {
            palette.set_class(colour, Class::Heavy(Column::Wide(index)));
        }
        let narrow = PrefixCounts::new(narrow, segments + 1, tuning.spare_columns);
        let wide = PrefixCounts::new(wide, segments + 1, tuning.spare_columns);
        let buckets = config.sampler_seed.map(|seed| {
            let copies = Buckets::copies_for(slots.scale());
            Buckets::new(copies, seed, &SpanCounts::first_row(threshold))
        });
        Self {
            palette,
            light: Light::new(segments, threshold, buckets),
            heavy: Heavy::new(narrow, wide, tuning.grids.map(Peaks::new)),
            links: LinkCache::default(),
            alias: Alias::NONE,
            tuning,
            threshold,
            unchecked: 0,
            next_probe: 0,
            meter: Meter::default(),
        }
    }

    fn add_segment(&mut self, segment: usize, slots: &SegmentedVec<Colour>, running: &mut Running) {
        let Self { palette, light, heavy, .. } = self;
        heavy.open(segment, true);
        let narrow = heavy.narrow.row_mut(segment + 1);
        let wide = heavy.wide.row_mut(segment + 1);
        let mut buffer = [Record::UNFILED; BUILD_BATCH];
        for batch in slots.segment(segment).chunks(BUILD_BATCH) {
            let records = palette.gather(batch, &mut buffer);
            palette.prefetch_lists(records);
            for (&colour, record) in batch.iter().zip(records) {
                match record.column() {
                    Some(Column::Narrow(column)) => narrow[column as usize] += 1,
                    Some(Column::Wide(column)) => wide[column as usize] += 1,
                    None => {
                        let mut homes = palette.homes(colour, slots.layout());
                        homes.push(segment);
                        palette.set_homes(colour, &homes, slots.layout());
                        running.add_occurrence(colour, &homes, light.buckets.as_ref());
                    }
                }
            }
        }
    }

    fn push_boundary(&mut self, running: &Running) {
        self.light.spans.push_boundary(&running.spans);
        let tables = self.light.buckets.iter_mut().flat_map(|buckets| &mut buckets.tables);
        for (table, row) in tables.zip(&running.buckets) {
            table.push_boundary(row);
        }
    }

    /// It also lists the vacant ids, so that the lowest is taken first.
    fn note_totals(&mut self, layout: &Layout) {
        for colour in (0..self.palette.len() as u32).rev().map(Colour) {
            let record = self.palette.record(colour);
            let first = self.palette.home(record, 0, layout);
            self.light.note_total(colour, first, self.palette.total(record), Sign::Plus);
            if record == Record::UNFILED {
                self.palette.vacate(colour);
            }
        }
    }
}

impl Running {
    /// Adds the last of `homes`.
    #[inline]
    fn add_occurrence(&mut self, colour: Colour, homes: &[usize], buckets: Option<&Buckets>) {
        self.spans.add_occurrence(homes, 0, Cell::of(colour));
        let Some(buckets) = buckets else { return };
        for bucket in buckets.of(colour) {
            self.buckets[bucket].add_occurrence(homes, 0, IdSum::of(colour));
        }
    }
}

/// How often a colour occurs, and in which segments first and last.
#[derive(Clone, Copy, Default)]
struct Spread {
    total: u32,
    first: u16,
    last: u16,
}

fn spreads(slots: &SegmentedVec<Colour>, colour_bound: usize) -> Vec<Spread> {
    let mut spreads = vec![Spread::default(); colour_bound];
    for segment in 0..slots.layout().segments() {
        for colour in slots.segment(segment) {
            let Spread { total, first, .. } = spreads[colour.index()];
            let last = segment as u16;
            let first = select_unpredictable(total == 0, last, first);
            spreads[colour.index()] = Spread { total: total + 1, first, last };
        }
    }
    spreads
}

/// The colours of the wide columns, and of the narrow ones. Of those that may be heavy, the largest
/// totals get the room that the others leave.
fn choose_columns(
    slots: &SegmentedVec<Colour>,
    colour_bound: usize,
    tuning: &Tuning,
) -> (Vec<Colour>, Vec<Colour>) {
    let segments = slots.layout().segments();
    let threshold = tuning.threshold(slots.scale());
    let spreads = spreads(slots, colour_bound);
    let total = |colour: &Colour| spreads[colour.index()].total as usize;
    let wants_column = |colour: &Colour| {
        let Spread { first, last, .. } = spreads[colour.index()];
        total(colour) > threshold
            || tuning.column_pays(total(colour), (last - first).into(), segments)
    };
    let mut narrow: Vec<Colour> =
        (0..colour_bound as u32).map(Colour).filter(wants_column).collect();
    // In this order the likeliest leaders share a few blocks, which a query then finds in cache.
    narrow.sort_by_cached_key(|colour| Reverse(spreads[colour.index()].total));

    let too_large = narrow.partition_point(|colour| total(colour) > tuning.narrow_max);
    let wide: Vec<Colour> = narrow.drain(..too_large).collect();
    let forced = narrow.partition_point(|colour| total(colour) > threshold);
    let room = (slots.len() / (threshold + 1)).saturating_sub(size_of::<u32>() * wide.len());
    narrow.truncate(room.max(forced));
    narrow.shrink_to_fit();
    (wide, narrow)
}
