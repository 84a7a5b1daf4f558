//! The census's passes over the fringes.

use std::hint::select_unpredictable;

use super::{Census, LightCounts};
use crate::Colour;
use crate::kernels::{self, Count};
use crate::query::scratch::{self, Scratch};
use crate::query::search::Search;
use crate::tables::{Cell, Record, Sign, Summary};
use crate::tuning::cost::IDS_CLEARED_AN_ELEMENT;

/// Counts past the last column, which take the writes for elements of other classes. With only one,
/// each write would wait for the last.
pub(super) const SPARE: usize = 4;

impl Census<'_> {
    /// Corrects the columns' counts for the fringes, from whichever side has fewer to look up.
    pub(super) fn count_heavy(&self, narrow: &mut [u8], wide: &mut [u32]) {
        let heavy = &self.engine.tables.heavy;
        if heavy.colours() > self.window.fringe_len() {
            for (records, fringe) in self.records().iter().zip(&self.fringes) {
                adjust(narrow, records, Record::is_narrow, fringe.sign);
                adjust(wide, records, Record::is_wide, fringe.sign);
            }
        } else if heavy.colours() > 0 {
            let mut scratch =
                self.sum_by_id(self.fringes.each_ref().map(|fringe| &*fringe.colours));
            let by_id = &mut scratch.get_mut().by_id[..self.engine.colour_bound()];
            add_sums(narrow, heavy.narrow.colours(), by_id);
            add_sums(wide, heavy.wide.colours(), by_id);
            if by_id.len() <= IDS_CLEARED_AN_ELEMENT * self.window.fringe_len() {
                return by_id.fill(0);
            }
            self.fringes.iter().for_each(|fringe| scratch::update(by_id, &fringe.colours, |_| 0));
        }
    }

    /// Counts each touched colour, and takes it out of the span's histogram.
    pub(super) fn count_light(&self) -> LightCounts {
        let (mut colours, mut records) = (Vec::new(), Vec::new());
        let mut ends = [0; 2];
        for (side, fringe) in self.fringes.iter().enumerate().filter(|_| self.light_ceiling > 0) {
            let all = &self.records()[side];
            let places = kernels::light_places(all);
            colours.extend(places.iter().map(|&at| fringe.colours[at as usize]));
            records.extend(places.iter().map(|&at| all[at as usize]));
            ends[side] = colours.len();
        }
        let mut scratch = self.sum_by_id(colours.split_at(ends[0]).into());
        let (mut counts, by_id, mut touched) =
            (vec![0; colours.len()], &mut scratch.get_mut().by_id[..], 0);
        // Each is written after those seen so far and kept if it is new, with no branch.
        for at in 0..colours.len() {
            let sum = std::mem::take(&mut by_id[colours[at].index()]);
            (colours[touched], records[touched], counts[touched]) =
                (colours[at], records[at], (sum >> 1) as u8);
            touched += usize::from(sum != 0);
        }
        colours.truncate(touched);
        counts.truncate(touched);

        self.engine.tables.palette.prefetch_lists(&records[..touched]);
        let search = Search::new(self.engine, self.span.clone(), &self.budget);
        let in_span: Vec<u8> =
            records[..touched].iter().map(|&record| search.light_count(record) as u8).collect();
        counts.iter_mut().zip(&in_span).for_each(|(count, &in_span)| *count = count.plus(in_span));
        let mut untouched = self.span_histogram();
        colours
            .iter()
            .zip(&in_span)
            .for_each(|(&colour, &count)| untouched[count.get()] -= Cell::of(colour));
        LightCounts { colours, counts, in_span, untouched }
    }

    /// The record of each element of each fringe.
    fn records(&self) -> &[Vec<Record>; 2] {
        self.records.get_or_init(|| {
            self.fringes
                .each_ref()
                .map(|fringe| self.engine.tables.palette.records_of(&fringe.colours).collect())
        })
    }

    /// Twice what these elements of each fringe add to each colour's count. The low bit is set for
    /// each that occurs, even if the two fringes cancel.
    fn sum_by_id(&self, elements: [&[Colour]; 2]) -> Scratch {
        let mut scratch = Scratch::new(self.engine.colour_bound());
        for (colours, fringe) in elements.into_iter().zip(&self.fringes) {
            let step = (fringe.sign.unit() as u32).wrapping_mul(2);
            scratch::update(&mut scratch.get_mut().by_id, colours, |sum| {
                sum.wrapping_add(step) | 1
            });
        }
        scratch
    }

    /// All light colours by their count in the span, from 0: the paper's array `B[L, R]`.
    fn span_histogram(&self) -> Vec<Cell> {
        let light = &self.engine.tables.light;
        let mut cells = vec![Cell::EMPTY; self.light_ceiling + 1];
        cells[0] = light.all();
        for segment in self.span.clone().filter(|_| self.light_ceiling > 0) {
            let stack = light.row(self.span.end).stack(segment);
            cells[1..].iter_mut().zip(stack).for_each(|(sum, &cell)| *sum += cell);
        }
        // From "at least" to "exactly".
        (1..cells.len()).for_each(|count| cells[count - 1] = cells[count - 1] - cells[count]);
        cells
    }
}

/// Classes come in no order that a branch could predict, so it has none.
#[inline(never)] // inlined, it reloads the address of `counts` for every record
fn adjust<C: Count>(
    counts: &mut [C],
    records: &[Record],
    belongs: impl Fn(Record) -> bool,
    sign: Sign,
) {
    let (columns, unit) = (counts.len() - SPARE, C::wrap(sign.unit()));
    if columns > 0 {
        kernels::in_fours(records, |lane, record| {
            let column =
                select_unpredictable(belongs(record), record.index() as usize, columns + lane);
            counts[column] = counts[column].plus(unit);
        });
    }
}

fn add_sums<C: Count>(counts: &mut [C], colours: &[Colour], sums: &[u32]) {
    for (count, colour) in counts.iter_mut().zip(colours) {
        let change = sums.get(colour.index()).map_or(0, |sum| sum.cast_signed() >> 1);
        *count = count.plus(C::wrap(change as usize));
    }
}
