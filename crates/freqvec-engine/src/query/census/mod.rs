//! The paper's method: exact counts for a whole range, in O(n^(2/3)).
//!
//! Round each end to its nearer boundary. The range is then a span, plus or minus two fringes, and
//! every colour falls into one of three groups:
//!
//! - **heavy** colours: a difference of two rows, corrected by the fringes ([`heavy`]);
//! - **touched** colours, the light ones in a fringe: each is looked up in its occurrence list;
//! - **untouched** colours, the other light ones: their counts are those of the span, so the span
//!   counts say how many have each count, though not which they are ([`light`]).

mod counting;
mod fringes;
mod heavy;
mod light;
mod listing;
mod rarest;
mod witness;

use std::cell::OnceCell;
use std::ops::Range;

use fringes::Fringes;
use heavy::HeavyCounts;
use light::LightCounts;

use super::Band;
use super::budget::Budget;
use super::cuts::Cuts;
use super::tally::Tally;
use crate::colour::Colour;
use crate::long::Long;
use crate::tables::Cell;

pub(super) struct Census<'a> {
    engine: &'a Long,
    cuts: &'a Cuts<'a>,
    span: Range<usize>,
    fringes: Fringes<'a>,
    /// For naming colours. Counting them needs none.
    pub(super) budget: Budget,
    heavy: HeavyCounts,
    /// No touched or untouched colour has a higher count.
    light_ceiling: usize,
    /// Made only for a query that reaches down to `light_ceiling`.
    light: OnceCell<LightCounts>,
}

/// A group of colours that the census knows by name.
#[derive(Clone, Copy)]
enum Named {
    Wide,
    Narrow,
    Touched,
}

impl<'a> Census<'a> {
    pub(super) fn new(cuts: &'a Cuts<'a>, budget: Budget) -> Self {
        let engine = cuts.engine;
        let fringes = Fringes::new(cuts);
        Self {
            engine,
            cuts,
            span: fringes.span(),
            heavy: HeavyCounts::new(engine, &fringes),
            fringes,
            budget,
            light_ceiling: engine.tables.light.max_total(),
            light: OnceCell::new(),
        }
    }

    fn light(&self) -> &LightCounts {
        self.light.get_or_init(|| LightCounts::new(self.engine, &self.fringes, self.light_ceiling))
    }

    /// The groups in which a colour may have a count of `floor` or more.
    fn named_from(&self, floor: usize) -> impl Iterator<Item = Named> {
        let touched = (floor <= self.light_ceiling).then_some(Named::Touched);
        [Named::Wide, Named::Narrow].into_iter().chain(touched)
    }

    fn with_counts<R>(&self, group: Named, read: impl FnOnce(&dyn Tally) -> R) -> R {
        match group {
            Named::Wide => read(&&self.heavy.wide[..]),
            Named::Narrow => read(&&self.heavy.narrow[..]),
            Named::Touched => read(&&self.light().counts[..]),
        }
    }

    fn colour_at(&self, group: Named, index: u32) -> Colour {
        match group {
            Named::Wide => self.engine.tables.heavy.wide.colours()[index as usize],
            Named::Narrow => self.engine.tables.heavy.narrow.colours()[index as usize],
            Named::Touched => self.light().touched[index as usize],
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
        let places = (&light.in_span[..]).within(&band, usize::MAX);
        places.into_iter().map(|at| light.touched[at as usize])
    }
}
