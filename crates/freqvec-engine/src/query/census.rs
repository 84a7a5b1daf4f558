//! Exact counts for a whole range, in O(n^(2/3)).
//!
//! Round each end to its nearer boundary. The range is then a span, plus or minus two fringes, and
//! every colour falls into one of three groups:
//!
//! - **heavy** colours: a difference of two rows, corrected by the fringes;
//! - **touched** colours, the light ones in a fringe: each is looked up in its occurrence list;
//! - **untouched** colours, the other light ones: their counts are those of the span, so the span
//!   counts say how many have each count, though not which they are.

use std::cell::OnceCell;
use std::ops::Range;

use super::fringe::{Fringe, key};
use super::tally::{Counts, Tally};
use super::{Band, Window};
use crate::Colour;
use crate::kernels::{self, Count};
use crate::tables::{Cell, Class, PrefixCounts, Sign};

pub(super) struct Census<'a> {
    pub(super) window: Window<'a>,
    pub(super) span: Range<usize>,
    pub(super) narrow: Tally<'a, u8>,
    pub(super) wide: Tally<'a, u32>,
    /// No touched or untouched colour has a higher count.
    pub(super) light_ceiling: usize,
    /// The [`key`] of each light element of the fringes.
    fringe_keys: std::cell::Cell<Vec<u32>>,
    /// The costly half, made only for a query that reaches down to `light_ceiling`.
    light: OnceCell<LightCensus>,
}

pub(super) struct LightCensus {
    /// Sorted by id.
    pub(super) touched: Tally<'static, u32>,
    /// The count of each touched colour in the span.
    in_span: Vec<u32>,
    /// The untouched colours, by count from 0.
    pub(super) untouched: Vec<Cell>,
}

impl<'a> Census<'a> {
    pub(super) fn new(window: Window<'a>) -> Self {
        if window.view.len() > window.engine.slots.scale().segment_len() / 4 {
            return Self::with_absent(window);
        }
        // So short a range is all fringe. Calling all its colours touched saves reading the columns.
        let keys = window.colours().iter().map(|&colour| key(colour, Sign::Plus)).collect();
        Self {
            span: 0..0,
            narrow: Tally::default(),
            wide: Tally::default(),
            light_ceiling: window.view.len(),
            fringe_keys: std::cell::Cell::new(keys),
            light: OnceCell::new(),
            window,
        }
    }

    /// A census that also accounts for the colours with a count of zero.
    pub(super) fn with_absent(window: Window<'a>) -> Self {
        let tables = &window.engine.tables;
        let (start, start_sign, start_fringe) = window.start.round();
        let (end, end_sign, end_fringe) = window.end.round();
        let mut narrow = span_tally(&tables.heavy.narrow, start..end);
        let mut wide = span_tally(&tables.heavy.wide, start..end);
        let mut keys = Vec::new();
        for (sign, colours) in [(-start_sign, start_fringe), (end_sign, end_fringe)] {
            let fringe = Fringe { colours, sign };
            fringe.apply(&tables.palette, &mut narrow.counts, &mut wide.counts, &mut keys);
        }
        Self {
            span: start..end,
            narrow,
            wide,
            light_ceiling: tables.light.max_total(),
            fringe_keys: std::cell::Cell::new(keys),
            light: OnceCell::new(),
            window,
        }
    }

    pub(super) fn heavy(&self) -> [&dyn Counts; 2] {
        [&self.wide, &self.narrow]
    }

    pub(super) fn light(&self) -> &LightCensus {
        self.light.get_or_init(|| self.count_light(self.fringe_keys.take()))
    }

    /// The light half, unless no light colour can have a count of `floor` or more.
    pub(super) fn light_from(&self, floor: usize) -> Option<&LightCensus> {
        (floor <= self.light_ceiling).then(|| self.light())
    }

    /// The heavy and then the touched colours: all that are known by name and may reach `floor`.
    pub(super) fn named_from(&self, floor: usize) -> impl Iterator<Item = &dyn Counts> {
        let touched = std::iter::once_with(move || self.light_from(floor)).flatten();
        self.heavy().into_iter().chain(touched.map(|light| &light.touched as &dyn Counts))
    }

    /// The untouched colours whose count is in `band`.
    pub(super) fn untouched_within(&self, band: &Band) -> Cell {
        let by_count = self.light_from(*band.start()).map_or(&[][..], |light| &light.untouched);
        let up_to_end = by_count.iter().take(band.end().saturating_add(1));
        up_to_end.skip(*band.start()).copied().sum()
    }

    /// The count of a colour in the range.
    pub(super) fn count_of(&self, colour: Colour) -> usize {
        let engine = self.window.engine;
        let heavy = match engine.tables.palette.class(colour) {
            Class::Narrow(at) => self.narrow.counts.get(at as usize).map(|count| count.get()),
            Class::Wide(at) => self.wide.counts.get(at as usize).map(|count| count.get()),
            _ => None,
        };
        heavy
            .or_else(|| self.light().touched_count(colour))
            .unwrap_or_else(|| engine.light_count(colour, &self.span))
    }

    /// Whether `colour` is untouched and occurs `count` times, which must not be 0.
    #[inline]
    pub(super) fn is_untouched_with(&self, colour: Colour, count: usize) -> bool {
        let engine = self.window.engine;
        engine.tables.palette.occurrences(colour).len() >= count
            && engine.light_count(colour, &self.span) == count
            && self.light().touched_count(colour).is_none()
    }

    fn count_light(&self, mut keys: Vec<u32>) -> LightCensus {
        let engine = self.window.engine;
        kernels::radix_sort(&mut keys, 2 * engine.colour_bound());
        let (mut colours, mut counts) =
            (Vec::with_capacity(keys.len()), Vec::with_capacity(keys.len()));
        for run in keys.chunk_by(|a, b| a / 2 == b / 2) {
            let added: u32 = run.iter().map(|key| key % 2).sum();
            colours.push(Colour(run[0] / 2));
            counts.push((2 * added).wrapping_sub(run.len() as u32));
        }

        let mut untouched = self.span_histogram();
        let mut in_span = vec![0; colours.len()];
        if !self.span.is_empty() {
            engine.tables.palette.prefetch_lists(&colours);
            let count = |(count, &colour): (&mut u32, _)| {
                *count = engine.light_count(colour, &self.span) as u32;
            };
            in_span.iter_mut().zip(&colours).for_each(count);
        }
        for ((&colour, count), &in_span) in colours.iter().zip(&mut counts).zip(&in_span) {
            *count = count.wrapping_add(in_span);
            untouched[in_span as usize] -= Cell::of(colour);
        }
        LightCensus { touched: Tally { colours: colours.into(), counts }, in_span, untouched }
    }

    /// All light colours by their count in the span, from 0: the paper's array `B[L, R]`.
    fn span_histogram(&self) -> Vec<Cell> {
        let light = &self.window.engine.tables.light;
        let mut at_least = vec![Cell::EMPTY; light.max_total() + 1];
        at_least[0] = light.all();
        for segment in self.span.clone() {
            let stack = light.row(self.span.end).stack(segment);
            at_least[1..].iter_mut().zip(stack).for_each(|(sum, &cell)| *sum += cell);
        }
        let above = at_least[1..].iter().chain([&Cell::EMPTY]);
        at_least.iter().zip(above).map(|(&here, &above)| here - above).collect()
    }
}

impl LightCensus {
    #[inline]
    pub(super) fn touched_count(&self, colour: Colour) -> Option<usize> {
        let index = self.touched.colours.binary_search(&colour).ok()?;
        Some(self.touched.counts[index].get())
    }

    /// The touched colours whose count in the *span* lies in `band`.
    pub(super) fn touched_in_span(&self, band: Band) -> impl Iterator<Item = Colour> {
        let colours = self.touched.colours.iter().zip(&self.in_span);
        colours.filter(move |(_, count)| band.contains(&count.get())).map(|(&colour, _)| colour)
    }
}

fn span_tally<C: Count>(prefixes: &PrefixCounts<C>, span: Range<usize>) -> Tally<'_, C> {
    let counts = kernels::difference(prefixes.row(span.start), prefixes.row(span.end));
    Tally { colours: prefixes.colours().into(), counts }
}
