//! The least frequent colour, among those present or (the paper's Algorithm 3) among all.

use super::lookup::gallop;
use super::naming::Unknowns;
use super::{Census, View, Window};
use crate::Colour;

impl View<'_> {
    /// A rarest colour of those in the range, and its count.
    ///
    /// The count takes O(n^(2/3)), and naming the colour costs what
    /// [`find_with_frequency`](Self::find_with_frequency) does.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 1].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(1..3).least_frequent(), Some((Colour::new(1), 2)));
    /// ```
    pub fn least_frequent(&self) -> Option<(Colour, usize)> {
        let census = self.census()?;
        let count = census.min_count(1)?;
        Some((census.witness(count)?, count))
    }

    /// A colour that is rarest in the range, of all that the whole sequence has, and its count in
    /// the range. It is `None` only for an empty sequence. O(n^(2/3) log n), with no randomness.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 1].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(1..3).least_frequent_allowing_zero(), Some((Colour::new(0), 0)));
    /// ```
    pub fn least_frequent_allowing_zero(&self) -> Option<(Colour, usize)> {
        let Some(window) = self.window() else { return Some((self.engine.get(0)?, 0)) };
        if let Some(absent) = window.probe_for_absent() {
            return Some((absent, 0));
        }
        let census = Census::with_absent(window);
        let count = census.min_count(0)?;
        let named = census.named_from(count).find_map(|tally| tally.find(count));
        Some((named.or_else(|| census.rarest_untouched(count))?, count))
    }
}

impl Window<'_> {
    /// Tries a few ids. Most ranges lack many colours, and nothing is rarer than one of those.
    fn probe_for_absent(&self) -> Option<Colour> {
        let (engine, outer) = (self.engine, self.outer());
        let stride = engine.colour_bound().div_ceil(self.tuning().few / 4);
        (0..engine.colour_bound() as u32).rev().step_by(stride).map(Colour).find(|&colour| {
            let [before, through] = engine.prefixes(colour, [outer.start, outer.end]);
            before == through && engine.total(colour) > 0
        })
    }
}

impl Census<'_> {
    /// The smallest count that is `floor` or more, for a `floor` of 0 or 1.
    fn min_count(&self, floor: usize) -> Option<usize> {
        let mut least = None;
        for tally in self.named_from(floor) {
            least = least.into_iter().chain(tally.min_from(floor)).min();
            if least == Some(floor) {
                return least;
            }
        }
        let untouched = &self.light().untouched;
        let untouched = (floor..untouched.len()).find(|&count| untouched[count].count() > 0);
        least.into_iter().chain(untouched).min()
    }

    /// An untouched colour with `count` occurrences, given that no colour has fewer. So any colour
    /// with *at most* `count` will do, and unlike "exactly", the tables can point to one. It has
    /// no occurrence outside the span, or one before it, or else one after it.
    fn rarest_untouched(&self, count: usize) -> Option<Colour> {
        let engine = self.window.engine;
        if let Some(sole) = self.light().untouched[count].sole() {
            return Some(sole);
        }
        let segment = self
            .segment_with_total(count)
            .or_else(|| self.segment_before(count))
            .or_else(|| self.segment_after(count))?;
        engine.tables.palette.prefetching(&engine.colours_in(segment)).find(|&colour| {
            engine.light_count(colour, &self.span) == count
                && engine.tables.palette.class(colour).is_light()
                && self.light().touched_count(colour).is_none()
        })
    }

    /// A segment with a colour that occurs just `count` times in the whole sequence.
    fn segment_with_total(&self, count: usize) -> Option<usize> {
        let engine = self.window.engine;
        let firsts = engine.tables.light.firsts();
        (0..engine.slots.layout().segments())
            .find(|&segment| count > 0 && firsts.cell(segment, count).count() > 0)
    }

    /// A segment before the span with some untouched colour's `count + 1`-th last occurrence. The
    /// fullest is the quickest to search.
    fn segment_before(&self, count: usize) -> Option<usize> {
        let touched = self.light().touched_in_span(0..=count);
        let unknowns = Unknowns::new(
            self.window.engine,
            self.span.end,
            0..self.span.start,
            count + 1,
            touched,
        );
        unknowns.occupied().max_by_key(|(_, cell)| cell.count()).map(|(segment, _)| segment)
    }

    /// The first segment after the span in which an untouched colour passes `count` occurrences
    /// since the start of the sequence.
    fn segment_after(&self, count: usize) -> Option<usize> {
        let (engine, layout) = (self.window.engine, self.window.engine.slots.layout());
        let touched_pass_in: Vec<usize> = (self.light().touched_in_span(0..=count))
            .filter_map(|colour| engine.tables.palette.occurrences(colour).get(count))
            .map(|&id| layout.index(id))
            .collect();
        let passed_before = |boundary| {
            crate::steps::add(touched_pass_in.len());
            engine.tables.light.row(boundary).at_least(0..boundary, count + 1).count()
                - touched_pass_in.iter().filter(|&&segment| segment < boundary).count()
        };
        let already = passed_before(self.span.end);
        gallop(self.span.end..layout.segments(), |segment| passed_before(segment + 1) > already)
    }
}
