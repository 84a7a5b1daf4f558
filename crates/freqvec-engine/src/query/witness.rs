//! Naming a colour with a given count (the paper's Algorithm 4).

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::{Census, View, Window};
use crate::Colour;
use crate::tables::Cell;

/// Reading more than these costs as much as a census.
const PROBED_BUCKETS: usize = 8;

impl View<'_> {
    /// A colour that occurs exactly `frequency` times, which is `None` for 0.
    ///
    /// Whether there is one takes O(n^(2/3)). Naming it takes expected O(n^(2/3)) with
    /// [`Config::sampler`](crate::Config::sampler); without, it may scan the range.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 0].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(0..3).find_with_frequency(2), Some(Colour::new(0)));
    /// ```
    pub fn find_with_frequency(&self, frequency: usize) -> Option<Colour> {
        let window = self.window().filter(|_| frequency > 0)?;
        window.probe_sampler(frequency).or_else(|| Census::new(window).witness(frequency))
    }
}

impl Window<'_> {
    /// Tries the sampler's likeliest buckets, if there is one, without a census. They know nothing
    /// of the fringes, but those seldom change a count, and each colour that they name is checked.
    fn probe_sampler(&self, count: usize) -> Option<Colour> {
        let light = &self.engine.tables.light;
        self.engine.config.sampler_seed.filter(|_| count <= light.max_total())?;
        let span = self.start.round().0..self.end.round().0;
        let all = light.exactly(0, span.clone(), count);
        let is_match = |&colour: &Colour| self.count(colour) == count;
        if !(2..=self.tuning().few).contains(&all.count()) {
            return all.sole().filter(is_match);
        }
        let buckets = light.buckets_for(all.count()).take(PROBED_BUCKETS);
        buckets
            .filter_map(|bucket| light.exactly(bucket, span.clone(), count).sole())
            .find(is_match)
    }
}

impl Census<'_> {
    /// A colour with `count` occurrences, which must not be 0.
    pub(super) fn witness(&self, count: usize) -> Option<Colour> {
        if let Some(named) = self.named_from(count).find_map(|tally| tally.find(count)) {
            return Some(named);
        }
        let matches = self.untouched_within(&(count..=count));
        if matches.count() < 2 {
            return matches.sole();
        }
        self.guess(count)
            .or_else(|| self.sample(count, matches.count()))
            .or_else(|| self.search(count))
    }

    /// A match adds one to the difference of two cells in the segment where it starts. Unless
    /// other colours change that difference too, it names the match.
    fn guess(&self, count: usize) -> Option<Colour> {
        let row = self.window.engine.tables.light.row(self.span.end);
        let starting = |segment| (row.cell(segment, count) - row.cell(segment, count + 1)).sole();
        self.span.clone().filter_map(starting).find(|&colour| self.is_untouched_with(colour, count))
    }

    /// Asks the sampler, if there is one. Its buckets are linear, so the touched colours can be
    /// subtracted. Where matches are too many for a bucket to isolate one, random ids soon hit one.
    fn sample(&self, count: usize, matches: usize) -> Option<Colour> {
        let engine = self.window.engine;
        let (light, seed) = (&engine.tables.light, engine.config.sampler_seed?);
        let mut touched = vec![Cell::EMPTY; light.table_count()];
        for colour in self.light().touched_in_span(count..=count) {
            light.tables_of(colour).for_each(|table| touched[table] += Cell::of(colour));
        }
        let isolated = light.buckets_for(matches).filter_map(|bucket| {
            (light.exactly(bucket, self.span.clone(), count) - touched[bucket]).sole()
        });
        let (mut rng, ids) = (ChaCha8Rng::seed_from_u64(seed), engine.colour_bound());
        let probes =
            (0..(ids / matches).saturating_mul(8)).map(|_| Colour(rng.next_u32() % ids as u32));
        let probes = probes.take(self.window.view.len() / 4);
        isolated.chain(probes).find(|&colour| self.is_untouched_with(colour, count))
    }

    /// Tries the range's elements and all ids in turn, since either list may be much the shorter
    /// way. A segment is skipped unless some colour's `count`-th last occurrence lies in it.
    fn search(&self, count: usize) -> Option<Colour> {
        let engine = self.window.engine;
        let row = engine.tables.light.row(self.span.end);
        let mut ids = (0..engine.colour_bound() as u32).map(Colour);
        let mut segments =
            self.span.clone().filter(|&segment| row.cell(segment, count).count() > 0);
        segments.find_map(|segment| {
            let colours = engine.colours_in(segment);
            let mut suspects =
                engine.tables.palette.prefetching(&colours).chain(ids.by_ref().take(colours.len()));
            suspects.find(|&colour| self.is_untouched_with(colour, count))
        })
    }
}
