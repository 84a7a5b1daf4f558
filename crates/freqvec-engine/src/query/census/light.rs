//! The light colours' counts: each touched one's by name, and the rest as a histogram.

use std::mem;
use std::ops::Range;

use super::fringes::{Fringes, Sum};
use crate::colour::Colour;
use crate::kernels::{self, Count};
use crate::long::Long;
use crate::tables::{Cell, Light, Record, SegmentSet, Summary};

pub(super) struct LightCounts {
    /// The paper's `U`.
    pub(super) touched: Vec<Colour>,
    /// Their counts in the range, and in the span.
    pub(super) counts: Vec<u8>,
    pub(super) in_span: Vec<u8>,
    /// The untouched colours, by count from 0.
    pub(super) untouched: Vec<Cell>,
}

impl LightCounts {
    /// No light colour has a total above `ceiling`.
    pub(super) fn new(engine: &Long, fringes: &Fringes<'_>, ceiling: usize) -> Self {
        let elements = if ceiling > 0 { light_elements(fringes) } else { Elements::default() };
        let (touched, changes) = touched_colours(elements, fringes);
        let in_span = counts_in_span(engine, &touched.records, fringes.span());
        let counts =
            changes.iter().zip(&in_span).map(|(change, &count)| change.plus(count)).collect();

        // A colour in neither fringe has the same count in the range as in the span.
        let mut untouched = span_histogram(&engine.tables.light, fringes.span(), ceiling);
        for (&colour, &count) in touched.colours.iter().zip(&in_span) {
            untouched[count.get()] -= Cell::of(colour);
        }
        Self { touched: touched.colours, counts, in_span, untouched }
    }
}

/// Elements of the fringes, with their records.
#[derive(Default)]
struct Elements {
    colours: Vec<Colour>,
    records: Vec<Record>,
    /// How many are from the first fringe.
    at_start: usize,
}

fn light_elements(fringes: &Fringes<'_>) -> Elements {
    let mut light = Elements::default();
    for (side, records) in fringes.sides.iter().zip(fringes.records()) {
        light.at_start = light.colours.len();
        let places = kernels::places_where(records, Record::is_light);
        light.colours.extend(places.iter().map(|&at| side.colours[at as usize]));
        light.records.extend(places.iter().map(|&at| records[at as usize]));
    }
    light
}

/// One element of each colour, and what the fringes add to its count.
fn touched_colours(mut elements: Elements, fringes: &Fringes<'_>) -> (Elements, Vec<u8>) {
    let mut scratch = fringes.sum_by_id(elements.colours.split_at(elements.at_start).into());
    let sums = &mut scratch.get_mut().by_id[..];
    let colours = &mut elements.colours[..];
    let records = &mut elements.records[..];
    let mut changes = vec![0; colours.len()];
    let mut kept = 0;
    // Each is written after those seen so far and kept if it is new, with no branch.
    for at in 0..colours.len() {
        let sum = Sum(mem::take(&mut sums[colours[at].index()]));
        colours[kept] = colours[at];
        records[kept] = records[at];
        changes[kept] = u8::wrap(sum.change());
        kept += usize::from(sum.occurs());
    }
    elements.colours.truncate(kept);
    elements.records.truncate(kept);
    changes.truncate(kept);
    (elements, changes)
}

/// From their occurrence lists.
fn counts_in_span(engine: &Long, records: &[Record], span: Range<usize>) -> Vec<u8> {
    let palette = &engine.tables.palette;
    let layout = engine.slots.layout();
    let segments = SegmentSet::new(span, layout);
    palette.prefetch_lists(records);
    records.iter().map(|&record| palette.count_in(record, &segments, layout) as u8).collect()
}

/// All light colours by their count in the span, from 0: the paper's array `B[L, R]`.
fn span_histogram(light: &Light, span: Range<usize>, ceiling: usize) -> Vec<Cell> {
    let mut cells = vec![Cell::EMPTY; ceiling + 1];
    cells[0] = light.all();
    if ceiling == 0 {
        return cells;
    }
    let row = light.row(span.end);
    for segment in span {
        for (at_least, &cell) in cells[1..].iter_mut().zip(row.stack(segment)) {
            *at_least += cell;
        }
    }
    // From "at least" to "exactly".
    for count in 0..ceiling {
        cells[count] = cells[count] - cells[count + 1];
    }
    cells
}
