//! Builds every table in one sweep, keeping a running row and copying it at each boundary.

use std::cmp::Reverse;

use freqvec_segments::SegmentedVec;

use super::span_counts::SpanCounts;
use super::{
    Buckets, Cell, Class, Column, Heavy, IdSum, Light, Palette, Peaks, PrefixCounts, Record, Row,
    Sign, Summary, Tables,
};
use crate::compact::Alias;
use crate::tuning::Tuning;
use crate::{Colour, Config};

/// The elements whose records are fetched together.
const BATCH: usize = 256;

impl Tables {
    /// Every colour in `slots` must be below `colour_bound`.
    pub(crate) fn build(slots: &SegmentedVec<Colour>, colour_bound: usize, config: Config) -> Self {
        let (layout, tuning, scale) = (slots.layout(), config.tuning, slots.scale());
        let (segments, threshold) = (layout.segments(), tuning.threshold(scale));
        let (mut palette, mut heavy) = assign_columns(slots, colour_bound, tuning);
        let buckets = config.sampler_seed.map(|seed| {
            Buckets::new(Buckets::copies_for(scale), seed, &SpanCounts::first_row(threshold))
        });
        let mut running = Row::<Cell>::new(segments, threshold);
        let mut sampled =
            vec![Row::<IdSum>::new(segments, threshold); buckets.as_ref().map_or(0, Buckets::len)];
        let mut light = Light::new(segments, threshold, buckets);

        let mut buffer = [Record::UNFILED; BATCH];
        for segment in 0..segments {
            heavy.open(segment, true);
            let narrow = heavy.narrow.row_mut(segment + 1);
            let wide = heavy.wide.row_mut(segment + 1);
            for batch in slots.segment(segment).chunks(BATCH) {
                let records = palette.gather(batch, &mut buffer);
                palette.prefetch_lists(records);
                for (&colour, record) in batch.iter().zip(records) {
                    match record.column() {
                        Some(Column::Narrow(column)) => narrow[column as usize] += 1,
                        Some(Column::Wide(column)) => wide[column as usize] += 1,
                        None => {
                            let mut homes = palette.homes(colour, layout);
                            homes.push(segment);
                            palette.set_homes(colour, &homes, layout);
                            running.add_occurrence(&homes, 0, Cell::of(colour));
                            for bucket in light.buckets.iter().flat_map(|all| all.of(colour)) {
                                sampled[bucket].add_occurrence(&homes, 0, IdSum::of(colour));
                            }
                        }
                    }
                }
            }
            light.spans.push_boundary(&running);
            let tables = light.buckets.iter_mut().flat_map(|buckets| &mut buckets.tables);
            tables.zip(&sampled).for_each(|(table, row)| table.push_boundary(row));
        }

        for colour in (0..colour_bound as u32).rev().map(Colour) {
            let record = palette.record(colour);
            light.note_total(
                colour,
                palette.home(record, 0, layout),
                palette.total(record),
                Sign::Plus,
            );
            if record == Record::UNFILED {
                palette.vacate(colour);
            }
        }
        heavy.settle(segments);

        let alias = Alias::NONE;
        Self {
            palette,
            light,
            heavy,
            alias,
            tuning,
            threshold,
            unchecked: 0,
            next_probe: 0,
            upkeep_work: 0.0,
        }
    }
}

/// How often a colour occurs, and in which segments first and last.
#[derive(Clone, Copy, Default)]
struct Extent {
    total: u32,
    first: u16,
    last: u16,
}

/// A palette of the heavy ids, and matrices that have their columns but only a first row. Of the
/// colours that may be heavy, the largest totals get the room that the others leave.
fn assign_columns(
    slots: &SegmentedVec<Colour>,
    colour_bound: usize,
    tuning: Tuning,
) -> (Palette, Heavy) {
    let (segments, threshold) = (slots.layout().segments(), tuning.threshold(slots.scale()));
    let mut extents = vec![Extent::default(); colour_bound];
    for segment in 0..segments {
        for colour in slots.segment(segment) {
            let Extent { total, first, .. } = extents[colour.index()];
            let last = segment as u16;
            let first = std::hint::select_unpredictable(total == 0, last, first);
            extents[colour.index()] = Extent { total: total + 1, first, last };
        }
    }
    let total = |colour: &Colour| extents[colour.index()].total as usize;
    let wants_column = |colour: &Colour| {
        let Extent { first, last, .. } = extents[colour.index()];
        total(colour) > threshold
            || tuning.column_pays(total(colour), (last - first).into(), segments)
    };
    // In this order the likeliest leaders share a few blocks, which a query then finds in cache.
    let mut frequent: Vec<Colour> =
        (0..colour_bound as u32).map(Colour).filter(wants_column).collect();
    frequent.sort_by_cached_key(|colour| Reverse(extents[colour.index()].total));
    let wide: Vec<Colour> = frequent
        .drain(..frequent.partition_point(|colour| total(colour) > tuning.narrow_max))
        .collect();
    let room = (slots.len() / (threshold + 1)).saturating_sub(size_of::<u32>() * wide.len());
    frequent.truncate(room.max(frequent.partition_point(|colour| total(colour) > threshold)));
    frequent.shrink_to_fit();

    let (mut palette, narrow) = (Palette::new(colour_bound), frequent);
    let columns = (0..).map(Column::Narrow).zip(&narrow).chain((0..).map(Column::Wide).zip(&wide));
    columns.for_each(|(column, &colour)| palette.set_class(colour, Class::Heavy(column)));
    let narrow = PrefixCounts::new(narrow, segments + 1);
    let wide = PrefixCounts::new(wide, segments + 1);
    let heavy = Heavy::new(narrow, wide, tuning.grids.map(Peaks::new));
    (palette, heavy)
}
