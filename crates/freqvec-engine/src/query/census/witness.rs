//! Naming any colour with a given count (the paper's Algorithm 4).

use std::cmp::Reverse;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::Census;
use crate::Colour;
use crate::query::budget::Declined;
use crate::query::scratch::Marks;
use crate::query::search::{Search, stop_if};
use crate::tables::{IdSum, Record, Summary};
use crate::tuning::cost;

impl Census<'_> {
    pub(super) fn any_with(&self, count: usize) -> Result<Option<Colour>, Declined> {
        let band = count..=count;
        for group in self.named_from(count) {
            if let Some(&index) = self.with_counts(group, |counts| counts.within(&band, 1)).first()
            {
                return Ok(Some(self.colour_at(group, index)));
            }
        }
        let matches = self.untouched_within(&band);
        if matches.count() < 2 {
            return Ok(matches.sole());
        }
        let test = Untouched::new(self, count);
        match self.sample(&test, matches.count()) {
            None => self.search(&test),
            found => Ok(found),
        }
    }

    /// Asks the sampler, if there is one. Its buckets are linear, so the touched colours can be
    /// subtracted.
    fn sample(&self, test: &Untouched<'_>, matches: usize) -> Option<Colour> {
        let buckets = self.engine.tables.light.buckets.as_ref()?;
        let mut touched = vec![IdSum::default(); buckets.len()];
        for colour in self.touched_in_span(test.count..=test.count) {
            for bucket in buckets.of(colour) {
                touched[bucket] += IdSum::of(colour);
            }
        }
        for bucket in buckets.likeliest(matches) {
            let sum =
                buckets.table(bucket).exactly(self.span.clone(), test.count) - touched[bucket];
            let isolated = Colour(sum.0.wrapping_sub(1));
            if test.is_match(isolated) {
                return Some(isolated);
            }
        }
        self.probe(test, matches, buckets.seed())
    }

    /// Where matches are too many for a bucket to isolate one, random ids soon hit one.
    fn probe(&self, test: &Untouched<'_>, matches: usize, seed: u64) -> Option<Colour> {
        let ids = self.engine.colour_bound();
        let affordable = self.budget.left() / cost::SPAN_COUNT / 2;
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        for _ in 0..affordable.min((ids / matches).saturating_mul(8)) {
            let colour = Colour(rng.next_u32() % ids as u32);
            if test.is_match(colour) {
                return Some(colour);
            }
        }
        None
    }

    /// A match adds one to the difference of two cells in the segment where it starts. So this reads
    /// the segments where that is largest first, and if it is one, tries the colour that it names.
    fn search(&self, test: &Untouched<'_>) -> Result<Option<Colour>, Declined> {
        let row = self.engine.tables.light.row(self.span.end);
        let count = test.count;
        let starting = |segment| row.cell(segment, count) - row.cell(segment, count + 1);
        let mut segments: Vec<usize> =
            self.span.clone().filter(|&at| row.cell(at, count).count() > 0).collect();
        for &segment in &segments {
            if let Some(guess) = starting(segment).sole()
                && test.is_match(guess)
            {
                return Ok(Some(guess));
            }
        }
        segments.sort_by_cached_key(|&segment| Reverse(starting(segment).count() as i32));
        for segment in segments {
            if let found @ Some(_) = test.find_in(segment)? {
                return Ok(found);
            }
        }
        Ok(None)
    }
}

/// Tells whether a colour is untouched and has a given count.
pub(super) struct Untouched<'a> {
    census: &'a Census<'a>,
    count: usize,
    search: Search<'a>,
    /// The touched colours that have the count in the span.
    touched: Marks,
}

impl<'a> Untouched<'a> {
    pub(super) fn new(census: &'a Census<'a>, count: usize) -> Self {
        let mut touched = Marks::new(census.engine.colour_bound());
        for colour in census.touched_in_span(count..=count) {
            touched.insert(colour, 1);
        }
        let search = Search::new(census.engine, census.span.clone(), &census.budget);
        Self { census, count, search, touched }
    }

    /// The first match in `segment`.
    pub(super) fn find_in(&self, segment: usize) -> Result<Option<Colour>, Declined> {
        let elements = self.census.engine.colours_in(segment);
        let mut found = None;
        let fits = |record: Record| {
            usize::from(record.is_light() & (self.search.light_count(record) == self.count))
        };
        _ = self.search.by(&elements, fits, 1, |colour, _| {
            found = Some(colour).filter(|&colour| !self.touched.contains(colour));
            stop_if(found.is_some())
        })?;
        Ok(found)
    }

    /// It takes any number as an id. The count must not be 0.
    fn is_match(&self, colour: Colour) -> bool {
        self.search.light_count(self.census.engine.tables.palette.record(colour)) == self.count
            && !self.touched.contains(colour)
    }
}
