//! What a general method knows of a range, and the queries that follow from that.

use std::cmp::Reverse;

use super::budget::Declined;
use super::{Band, Counted};
use crate::Colour;
use crate::gallop::gallop;

/// The exact counts in a range that is not empty. Bands and counts leave out 0.
pub(super) trait Frequencies {
    fn max_count(&self) -> usize;

    fn min_count(&self) -> usize;

    /// The number of colours whose count is in `band`.
    fn count_within(&self, band: &Band) -> usize;

    /// Each count, ascending, with the number of colours that have it.
    fn histogram(&self) -> Vec<(usize, usize)>;

    /// Any colour that has `count`.
    fn witness(&self, count: usize) -> Result<Option<Colour>, Declined>;

    /// The colours whose count is in `band`, first seen first.
    fn list(&self, band: &Band) -> Result<Vec<Counted>, Declined>;

    /// Appends the first colours seen that have `count`, until `found` has `len` or none is left.
    /// It starts with colours of other counts, which a method may use to narrow its search.
    fn fill(&self, count: usize, len: usize, found: &mut Vec<Counted>) -> Result<(), Declined>;

    /// The count of the `k`-th most frequent colour, or 1 if there are fewer.
    fn kth_count(&self, k: usize) -> usize {
        kth_count_from(self, k, 1)
    }

    /// `k` must not be 0.
    fn top_k(&self, k: usize) -> Result<Vec<Counted>, Declined> {
        let mut top = Vec::new();
        let last = if k == 1 { self.max_count() } else { self.kth_count(k) };
        if k > 1 {
            top = self.list(&(last + 1..=usize::MAX))?;
            top.sort_by_key(|&(_, count)| Reverse(count));
        }
        self.fill(last, k, &mut top)?;
        Ok(top)
    }

    fn bottom_k(&self, k: usize) -> Result<Vec<Counted>, Declined> {
        let min = self.min_count();
        let max = self.max_count();
        let last = gallop(min..max, |count| self.count_within(&(min..=count)) >= k).unwrap_or(max);
        let mut bottom = if last == min { Vec::new() } else { self.list(&(min..=last - 1))? };
        bottom.sort_by_key(|&(_, count)| count);
        self.fill(last, k, &mut bottom)?;
        Ok(bottom)
    }

    fn least_frequent(&self) -> Result<Option<Counted>, Declined> {
        let count = self.min_count();
        Ok(self.witness(count)?.map(|colour| (colour, count)))
    }
}

/// The `k`-th largest count, or `floor` if that is larger. It asks of no count up to `floor`.
pub(super) fn kth_count_from(
    counts: &(impl Frequencies + ?Sized),
    k: usize,
    floor: usize,
) -> usize {
    let max = counts.max_count();
    let is_reached = |below| counts.count_within(&(max - below..=usize::MAX)) >= k;
    gallop(0..max - floor, is_reached).map_or(floor, |below| max - below)
}
