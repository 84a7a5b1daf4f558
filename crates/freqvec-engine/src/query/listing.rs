//! Queries that list colours in first-seen order.

use std::cmp::Reverse;
use std::ops::RangeBounds;

use super::bracket::{self, Ties};
use super::lookup::gallop;
use super::naming::Unknowns;
use super::{Band, Census, View, band};
use crate::Colour;

impl View<'_> {
    /// Every colour that ties for the mode, with its count, first seen first. O(n^(2/3)) for each,
    /// and a long list takes a recount of the range.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[2, 1, 0, 0, 1].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(0..5).modes(), [(Colour::new(1), 2), (Colour::new(0), 2)]);
    /// ```
    pub fn modes(&self) -> Vec<(Colour, usize)> {
        let Some(window) = self.window() else { return Vec::new() };
        if let Some(modes) = bracket::top(&window, 1, Ties::All) {
            return modes.into_vec();
        }
        if window.is_brief() {
            let all = window.recount(&band(..));
            let max = all.iter().map(|&(_, count)| count).max();
            return all.into_iter().filter(|&(_, count)| Some(count) == max).collect();
        }
        let census = Census::new(window);
        census.list(&(census.max_count()..=usize::MAX))
    }

    /// The `k` most frequent colours, with their counts: count descending, then first seen.
    /// O(n^(2/3) · (k + log n)), and a long list takes a recount of the range.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[2, 1, 0, 0].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(0..4).top_k(2), [(Colour::new(0), 2), (Colour::new(2), 1)]);
    /// ```
    pub fn top_k(&self, k: usize) -> Vec<(Colour, usize)> {
        let Some(window) = self.window().filter(|_| k > 0) else { return Vec::new() };
        if let Some(top) = bracket::top(&window, k, Ties::FirstSeen) {
            return top.into_vec();
        }
        if window.is_brief() {
            return most_frequent(window.recount(&band(..)), k);
        }
        let census = Census::new(window);
        let cutoff = census.kth_count(k);
        if census.window.is_filled_by(census.count_within(&band(cutoff..)).min(k)) {
            return most_frequent(census.window.recount(&band(cutoff..)), k);
        }
        let above = census.unordered(&(cutoff + 1..=usize::MAX));
        let counted = above.iter().map(|&colour| (colour, census.count_of(colour)));
        let mut top = census.window.rank(counted.collect(), k).into_vec();
        let tied = census.first_with_count(cutoff, &above, k - top.len());
        top.extend(tied.into_iter().map(|colour| (colour, cutoff)));
        top
    }

    /// The colours in the range whose count is in `frequencies`, with their counts, first seen
    /// first.
    ///
    /// For `k..` it takes O(n^(2/3)) for each, and a long list takes a recount of the range. A band
    /// with an upper end may cost as much as the same band without one.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[2, 1, 0, 0].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(0..4).values_with_frequency(2..), [(Colour::new(0), 2)]);
    /// ```
    pub fn values_with_frequency(
        &self,
        frequencies: impl RangeBounds<usize>,
    ) -> Vec<(Colour, usize)> {
        let Some(window) = self.window() else { return Vec::new() };
        let band = band(frequencies);
        if window.is_brief() { window.recount(&band) } else { Census::new(window).list(&band) }
    }
}

/// The sort is stable, so ties stay in first-seen order.
fn most_frequent(mut counted: Vec<(Colour, usize)>, k: usize) -> Vec<(Colour, usize)> {
    counted.sort_by_key(|&(_, count)| Reverse(count));
    counted.truncate(k);
    counted.shrink_to_fit();
    counted
}

impl Census<'_> {
    fn unordered(&self, band: &Band) -> Vec<Colour> {
        let mut colours = Vec::new();
        self.named_from(*band.start()).for_each(|tally| tally.collect_within(band, &mut colours));
        self.collect_untouched(band, &[], usize::MAX, &mut colours);
        colours
    }

    fn list(&self, band: &Band) -> Vec<(Colour, usize)> {
        if self.window.is_filled_by(self.count_within(band)) {
            return self.window.recount(band);
        }
        let ordered = self.window.first_seen(self.unordered(band).into_iter(), usize::MAX);
        ordered.into_iter().map(|colour| (colour, self.count_of(colour))).collect()
    }

    /// The count of the `k`-th most frequent colour, or 1 if there are fewer. The search comes from
    /// above, so it needs the light colours only if the answer is within their reach.
    fn kth_count(&self, k: usize) -> usize {
        let is_reached = |count| self.count_within(&(count..=usize::MAX)) >= k;
        let max = self.max_count();
        let min = if is_reached(self.light_ceiling + 1) { self.light_ceiling + 1 } else { 1 };
        gallop(0..max - min, |below| is_reached(max - below)).map_or(min, |below| max - below)
    }

    /// Appends untouched colours whose count is in `band`, a segment at a time until there are
    /// `limit`. If `above` has all the colours over a band of one count, those are the first seen.
    pub(super) fn collect_untouched(
        &self,
        band: &Band,
        above: &[Colour],
        limit: usize,
        found: &mut Vec<Colour>,
    ) {
        let wanted = found.len() + limit.min(self.untouched_within(band).count());
        if wanted == found.len() {
            return;
        }
        let (engine, light, floor) = (self.window.engine, self.light(), *band.start());
        let is_touched = |colour| light.touched_count(colour).is_some();
        let untouched_above = above.iter().copied().filter(|&colour| !is_touched(colour));
        let known = light.touched_in_span(floor..=usize::MAX).chain(untouched_above);
        let unknowns = Unknowns::new(engine, self.span.end, self.span.clone(), floor, known);
        let in_band = |colour| band.contains(&engine.light_count(colour, &self.span));
        for (segment, _) in unknowns.occupied() {
            let is_known = |colour| is_touched(colour) || !above.is_empty() && !in_band(colour);
            found.extend(unknowns.members(segment, is_known).into_iter().filter(|&c| in_band(c)));
            if found.len() >= wanted {
                return;
            }
        }
    }
}
