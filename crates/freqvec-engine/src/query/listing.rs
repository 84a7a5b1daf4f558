//! Queries that list colours in first-seen order.

use std::borrow::Cow;
use std::ops::RangeBounds;

use super::bracket::{self, Ties};
use super::lookup::gallop;
use super::naming::Unknowns;
use super::tally::{Counts, Tally};
use super::{Band, Census, View, band};
use crate::Colour;
use crate::kernels::{self, Count};
use crate::tables::{Class, PrefixCounts};

impl View<'_> {
    /// Every colour that ties for the mode, with its count, first seen first. O(n^(2/3)) for each,
    /// and never much more than a scan.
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
        let census = Census::new(window);
        census.list(&(census.max_count()..=usize::MAX))
    }

    /// The `k` most frequent colours, with their counts: count descending, then first seen.
    /// O(n^(2/3) · (k + log n)), and never much more than a scan.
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
        let census = Census::new(window);
        let cutoff = census.kth_count(k);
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
    /// For `k..` it takes O(n^(2/3)) for each, and never much more than a scan. A band with an
    /// upper end may cost as much as the same band without one.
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
        self.census().map_or_else(Vec::new, |census| census.list(&band(frequencies)))
    }
}

impl Census<'_> {
    /// The first `limit` colours seen that occur exactly `count` times. `above` is all that occur
    /// more often.
    pub(super) fn first_with_count(
        &self,
        count: usize,
        above: &[Colour],
        limit: usize,
    ) -> Vec<Colour> {
        let (band, heavy) = (count..=count, &self.window.engine.tables.heavy);
        let (k, mut top) = (above.len() + limit, above.iter().map(|&colour| (colour, 0)).collect());
        let is_crowd =
            self.count_within(&band) * count * self.window.tuning().few >= self.window.view.len();
        if is_crowd
            && k <= self.window.tuning().few
            && bracket::fill_from_start(&self.window, k, count, &mut top).is_some()
        {
            return top[above.len()..].iter().map(|&(colour, _)| colour).collect();
        }
        let mut colours = self.first_columns(&self.wide, &heavy.wide, count, limit);
        colours.extend(self.first_columns(&self.narrow, &heavy.narrow, count, limit));
        self.light_from(count).inspect(|light| light.touched.collect_within(&band, &mut colours));
        self.collect_untouched(&band, above, limit, &mut colours);
        self.window.first_seen(colours.into_iter(), limit).into_vec()
    }

    /// Heavy colours with `count` occurrences, among them the first `limit` seen. Where many tie,
    /// it finds the next segment that has one and reads that, since listing them all costs more.
    fn first_columns<C: Count>(
        &self,
        tally: &Tally<'_, C>,
        prefixes: &PrefixCounts<C>,
        count: usize,
        limit: usize,
    ) -> Vec<Colour> {
        let (window, mut found) = (&self.window, Vec::new());
        if tally.count_within(&(count..=count)) / window.tuning().few < limit {
            tally.collect_within(&(count..=count), &mut found);
            return found;
        }
        let (mut counts, mut from) = (Cow::from(&tally.counts), window.start.segment);
        loop {
            let segment = self.next_segment_with(&counts, C::wrap(count), prefixes, from);
            for &colour in window.piece(segment).iter() {
                let class = window.engine.tables.palette.class(colour);
                let (Class::Narrow(at) | Class::Wide(at)) = class else { continue };
                if tally.colours.get(at as usize) == Some(&colour)
                    && counts[at as usize].get() == count
                {
                    found.push(colour);
                    if found.len() == limit {
                        return found;
                    }
                    counts.to_mut()[at as usize] = C::default();
                }
            }
            from = segment + 1;
        }
    }

    /// The first segment, from index `from` on, with a column whose entry in `counts` is `count`.
    /// Each such column either lowers the answer or is passed over, so this is one pass.
    fn next_segment_with<C: Count>(
        &self,
        counts: &[C],
        count: C,
        prefixes: &PrefixCounts<C>,
        from: usize,
    ) -> usize {
        let (mut earliest, mut next) = (self.window.outer().end, 0);
        while earliest > from {
            let rows = (&prefixes.row(from)[next..], &prefixes.row(earliest)[next..]);
            let Some(skipped) = kernels::first_differing(&counts[next..], count, rows) else {
                break;
            };
            let colour = prefixes.colours()[next + skipped];
            earliest = self.window.engine.next_segment(colour, from).expect("its rows differ");
            next += skipped + 1;
        }
        earliest
    }

    fn unordered(&self, band: &Band) -> Vec<Colour> {
        let mut colours = Vec::new();
        self.named_from(*band.start()).for_each(|tally| tally.collect_within(band, &mut colours));
        self.collect_untouched(band, &[], usize::MAX, &mut colours);
        colours
    }

    fn list(&self, band: &Band) -> Vec<(Colour, usize)> {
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
    fn collect_untouched(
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
