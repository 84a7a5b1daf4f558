//! The paper's method: exact counts for a whole range, in O(n^(2/3)).
//!
//! Round each end to its nearer boundary. The range is then a span, plus or minus two fringes, and
//! every colour falls into one of three groups:
//!
//! - **heavy** colours: a difference of two rows, corrected by the fringes;
//! - **touched** colours, the light ones in a fringe: each is looked up in its occurrence list;
//! - **untouched** colours, the other light ones: their counts are those of the span, so the span
//!   counts say how many have each count, though not which they are.

mod counting;
mod fringe;
mod listing;
mod rarest;
mod witness;

use std::cell::OnceCell;
use std::ops::Range;

use super::budget::Budget;
use super::tally::Tally;
use super::window::Fringe;
use super::{Band, Window};
use crate::kernels::{self, Count};
use crate::tables::{Cell, PrefixCounts, Record};
use crate::{Colour, Engine};

pub(super) struct Census<'a> {
    engine: &'a Engine,
    window: &'a Window<'a>,
    span: Range<usize>,
    /// For naming colours. Counting them needs none.
    budget: Budget,
    /// By column.
    narrow: Vec<u8>,
    wide: Vec<u32>,
    /// Each with the sign that it has in the range.
    fringes: [Fringe<'a>; 2],
    records: OnceCell<[Vec<Record>; 2]>,
    /// No touched or untouched colour has a higher count.
    light_ceiling: usize,
    /// Made only for a query that reaches down to `light_ceiling`.
    light: OnceCell<LightCounts>,
}

struct LightCounts {
    /// The touched colours, with their counts in the range and in the span.
    colours: Vec<Colour>,
    counts: Vec<u8>,
    in_span: Vec<u8>,
    /// The untouched colours, by count from 0.
    untouched: Vec<Cell>,
}

/// A group of colours that the census knows by name.
#[derive(Clone, Copy)]
enum Named {
    Wide,
    Narrow,
    Touched,
}

impl<'a> Census<'a> {
    pub(super) fn new(window: &'a Window<'a>, budget: Budget) -> Self {
        let (engine, heavy) = (window.engine, &window.engine.tables.heavy);
        let (start, end) = (window.fringe(&window.start), window.fringe(&window.end));
        let span = start.boundary..end.boundary;
        let (mut narrow, mut wide) =
            (counts_in(&heavy.narrow, &span), counts_in(&heavy.wide, &span));
        let census = Self {
            engine,
            window,
            span,
            budget,
            narrow: Vec::new(),
            wide: Vec::new(),
            fringes: [Fringe { sign: -start.sign, ..start }, end],
            records: OnceCell::new(),
            light_ceiling: engine.tables.light.max_total(),
            light: OnceCell::new(),
        };
        census.count_heavy(&mut narrow, &mut wide);
        narrow.truncate(heavy.narrow.colours().len());
        wide.truncate(heavy.wide.colours().len());
        Self { narrow, wide, ..census }
    }

    fn light(&self) -> &LightCounts {
        self.light.get_or_init(|| self.count_light())
    }

    /// The groups in which a colour may have a count of `floor` or more.
    fn named_from(&self, floor: usize) -> impl Iterator<Item = Named> {
        [Named::Wide, Named::Narrow]
            .into_iter()
            .chain((floor <= self.light_ceiling).then_some(Named::Touched))
    }

    fn with_counts<R>(&self, group: Named, read: impl FnOnce(&dyn Tally) -> R) -> R {
        match group {
            Named::Wide => read(&&self.wide[..]),
            Named::Narrow => read(&&self.narrow[..]),
            Named::Touched => read(&&self.light().counts[..]),
        }
    }

    fn colour_at(&self, group: Named, index: u32) -> Colour {
        match group {
            Named::Wide => self.engine.tables.heavy.wide.colours()[index as usize],
            Named::Narrow => self.engine.tables.heavy.narrow.colours()[index as usize],
            Named::Touched => self.light().colours[index as usize],
        }
    }

    /// The untouched colours whose count is in `band`.
    fn untouched_within(&self, band: &Band) -> Cell {
        let counts = *band.start()..=self.light_ceiling.min(*band.end());
        counts.map(|count| self.light().untouched[count]).sum()
    }

    /// The touched colours whose count in the *span* lies in `band`.
    fn touched_in_span(&self, band: Band) -> impl Iterator<Item = Colour> {
        let light = self.light();
        (&light.in_span[..])
            .within(&band, usize::MAX)
            .into_iter()
            .map(|at| light.colours[at as usize])
    }
}

/// By column, with some to spare.
fn counts_in<C: Count>(prefixes: &PrefixCounts<C>, span: &Range<usize>) -> Vec<C> {
    let mut counts = vec![C::default(); prefixes.colours().len() + fringe::SPARE];
    kernels::difference(prefixes.row(span.start), prefixes.row(span.end), &mut counts);
    counts
}
