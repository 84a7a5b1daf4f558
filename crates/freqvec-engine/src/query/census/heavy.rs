//! The heavy colours' counts: those of the span, corrected by the fringes.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::fringes::{Fringes, Sum};
use crate::colour::Colour;
use crate::kernels::{self, Count};
use crate::long::Long;
use crate::query::scratch;
use crate::tables::{PrefixCounts, Record, Sign};
use crate::tuning::cost;

/// Counts past the last column, which take the writes for elements of other classes. With only one,
/// each write would wait for the last.
const SPARE: usize = 4;

/// By column.
pub(super) struct HeavyCounts {
    pub(super) narrow: Vec<u8>,
    pub(super) wide: Vec<u32>,
}

impl HeavyCounts {
    pub(super) fn new(engine: &Long, fringes: &Fringes<'_>) -> Self {
        let heavy = &engine.tables.heavy;
        let mut counts = Self {
            narrow: counts_in(&heavy.narrow, fringes.span()),
            wide: counts_in(&heavy.wide, fringes.span()),
        };
        // Whichever are fewer look up the others.
        if heavy.colours() > fringes.len() {
            counts.correct_by_element(fringes);
        } else if heavy.colours() > 0 {
            counts.correct_by_column(engine, fringes);
        }
        counts.narrow.truncate(heavy.narrow.colours().len());
        counts.wide.truncate(heavy.wide.colours().len());
        counts
    }

    fn correct_by_element(&mut self, fringes: &Fringes<'_>) {
        for (records, side) in fringes.records().iter().zip(&fringes.sides) {
            adjust(&mut self.narrow, records, Record::is_narrow, side.sign);
            adjust(&mut self.wide, records, Record::is_wide, side.sign);
        }
    }

    fn correct_by_column(&mut self, engine: &Long, fringes: &Fringes<'_>) {
        let heavy = &engine.tables.heavy;
        let elements = fringes.sides.each_ref().map(|side| &*side.colours);
        let mut scratch = fringes.sum_by_id(elements);
        let sums = &mut scratch.get_mut().by_id[..engine.colour_bound()];
        add_sums(&mut self.narrow, heavy.narrow.colours(), sums);
        add_sums(&mut self.wide, heavy.wide.colours(), sums);
        if sums.len() <= cost::IDS_CLEARED_AN_ELEMENT * fringes.len() {
            sums.fill(0);
        } else {
            for colours in elements {
                scratch::update(sums, colours, |_| 0);
            }
        }
    }
}

/// By column, and then the spare ones.
fn counts_in<C: Count>(prefixes: &PrefixCounts<C>, span: Range<usize>) -> Vec<C> {
    let mut counts = vec![C::default(); prefixes.colours().len() + SPARE];
    kernels::difference(prefixes.row(span.start), prefixes.row(span.end), &mut counts);
    counts
}

/// Classes come in no order that a branch could predict, so it has none.
#[inline(never)] // inlined, it reloads the address of `counts` for every record
fn adjust<C: Count>(
    counts: &mut [C],
    records: &[Record],
    belongs: impl Fn(Record) -> bool,
    sign: Sign,
) {
    let columns = counts.len() - SPARE;
    if columns == 0 {
        return;
    }
    let unit = C::wrap(sign.unit());
    kernels::in_fours(records, |lane, record| {
        let column = select_unpredictable(belongs(record), record.index() as usize, columns + lane);
        counts[column] = counts[column].plus(unit);
    });
}

fn add_sums<C: Count>(counts: &mut [C], colours: &[Colour], sums: &[u32]) {
    for (count, colour) in counts.iter_mut().zip(colours) {
        // A vacant column's colour is past every id.
        let change = sums.get(colour.index()).map_or(0, |&sum| Sum(sum).change());
        *count = count.plus(C::wrap(change));
    }
}
