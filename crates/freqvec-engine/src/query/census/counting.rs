//! The answers that are numbers (the counting form of the paper's Algorithm 4).

use super::{Census, Named};
use crate::Colour;
use crate::query::budget::Declined;
use crate::query::frequencies::{Frequencies, kth_count_from};
use crate::query::tally::Histogram;
use crate::query::{Band, Counted};
use crate::tuning::{HISTOGRAM_PASSES, cost};

impl Frequencies for Census<'_> {
    fn max_count(&self) -> usize {
        let max_of = |group| self.with_counts(group, |counts| counts.max_count());
        let heavy = max_of(Named::Wide).max(max_of(Named::Narrow));
        if heavy >= self.light_ceiling {
            return heavy;
        }
        let untouched = self.light().untouched.iter().rposition(|colours| colours.count() > 0);
        heavy.max(max_of(Named::Touched)).max(untouched.unwrap_or(0))
    }

    fn min_count(&self) -> usize {
        let mut least = usize::MAX;
        for group in self.named_from(1) {
            if let Some(min) = self.with_counts(group, |counts| counts.min_count()) {
                least = least.min(min);
            }
            if least == 1 {
                return 1;
            }
        }
        (1..least.min(self.light_ceiling + 1))
            .find(|&count| self.light().untouched[count].count() > 0)
            .unwrap_or(least)
    }

    fn count_within(&self, band: &Band) -> usize {
        let within = |group| self.with_counts(group, |counts| counts.count_within(band));
        self.named_from(*band.start()).map(within).sum::<usize>()
            + self.untouched_within(band).count()
    }

    fn histogram(&self) -> Vec<(usize, usize)> {
        let mut histogram = Histogram::new();
        for group in self.named_from(1) {
            self.with_counts(group, |counts| counts.add_to(&mut histogram));
        }
        self.budget.record(histogram.colours_above(HISTOGRAM_PASSES) * cost::HISTOGRAM_COLOUR);
        for count in 1..=self.light_ceiling {
            histogram.add(count, self.light().untouched[count].count());
        }
        histogram.finish()
    }

    /// It leaves the light colours alone if `k` others are out of their reach.
    fn kth_count(&self, k: usize) -> usize {
        let above = self.light_ceiling + 1;
        let are_heavy = self.count_within(&(above..=usize::MAX)) >= k;
        kth_count_from(self, k, if are_heavy { above } else { 1 })
    }

    fn witness(&self, count: usize) -> Result<Option<Colour>, Declined> {
        self.any_with(count)
    }

    fn list(&self, band: &Band) -> Result<Vec<Counted>, Declined> {
        self.all_within(band)
    }

    fn fill(&self, count: usize, len: usize, found: &mut Vec<Counted>) -> Result<(), Declined> {
        let tied = self.first_with(count, len - found.len(), found)?;
        found.extend(tied);
        Ok(())
    }
}
