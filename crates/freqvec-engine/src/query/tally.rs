//! Vector passes over an array of counts, of any width.

use super::Band;
use crate::kernels::{self, Count, Indices};
use crate::tuning::HISTOGRAM_PASSES;

/// Counts by some index. Zeros stand for nothing, unless a band takes them in.
pub(super) trait Tally {
    /// The largest count, or 0.
    fn max_count(&self) -> usize;
    /// The smallest count but 0.
    fn min_count(&self) -> Option<usize>;
    fn count_within(&self, band: &Band) -> usize;
    /// The first `limit` indices whose count is in `band`.
    fn within(&self, band: &Band, limit: usize) -> Indices;
    fn count_at(&self, index: u32) -> usize;
    fn add_to(&self, histogram: &mut Histogram);
}

impl<C: Count> Tally for &[C] {
    fn max_count(&self) -> usize {
        kernels::max(self).get()
    }

    fn min_count(&self) -> Option<usize> {
        kernels::min_from(self, C::wrap(1)).map(C::get)
    }

    fn count_within(&self, band: &Band) -> usize {
        C::clamp_band(band).map_or(0, |(low, high)| kernels::count_within(self, low, high))
    }

    fn within(&self, band: &Band, limit: usize) -> Indices {
        let band = C::clamp_band(band).filter(|_| limit > 0);
        band.map_or_else(Indices::new, |(low, high)| {
            kernels::indices_within(self, low, high, limit)
        })
    }

    fn count_at(&self, index: u32) -> usize {
        self[index as usize].get()
    }

    /// Small counts are the common ones, and a vector pass for each beats a store for each colour.
    fn add_to(&self, histogram: &mut Histogram) {
        let max = self.max_count();
        for count in 1..=max.min(HISTOGRAM_PASSES) {
            histogram.add(count, self.count_within(&(count..=count)));
        }
        if max > HISTOGRAM_PASSES {
            kernels::visit_from(self, C::wrap(HISTOGRAM_PASSES + 1), |index| {
                histogram.add(self[index].get(), 1);
            });
        }
    }
}

/// How many colours have each count.
pub(super) struct Histogram {
    small: [u32; 256],
    /// An entry a colour.
    large: Vec<usize>,
}

impl Histogram {
    pub(super) fn new() -> Self {
        Self { small: [0; _], large: Vec::new() }
    }

    pub(super) fn add(&mut self, count: usize, colours: usize) {
        match self.small.get_mut(count) {
            Some(entry) => *entry += colours as u32,
            None => self.large.extend(std::iter::repeat_n(count, colours)),
        }
    }

    pub(super) fn colours_above(&self, count: usize) -> usize {
        self.small[count + 1..].iter().sum::<u32>() as usize + self.large.len()
    }

    pub(super) fn finish(mut self) -> Vec<(usize, usize)> {
        self.large.sort_unstable();
        let small = &self.small[..];
        let present = small.within(&(1..=usize::MAX), usize::MAX).into_iter();
        let large = self.large.chunk_by(usize::eq).map(|same| (same[0], same.len()));
        present.map(|count| (count as usize, small.count_at(count))).chain(large).collect()
    }
}
