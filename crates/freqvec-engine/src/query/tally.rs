//! Exact counts of a list of colours.

use std::borrow::Cow;

use super::Band;
use crate::Colour;
use crate::kernels::{self, Count};

#[derive(Default)]
pub(super) struct Tally<'a, C> {
    pub(super) colours: Cow<'a, [Colour]>,
    pub(super) counts: Vec<C>,
}

/// A [`Tally`] of any width. Each method is one vector pass.
pub(super) trait Counts {
    /// The largest count, or 0.
    fn max(&self) -> usize;
    /// The smallest count that is `floor` or more, for a `floor` of 0 or 1.
    fn min_from(&self, floor: usize) -> Option<usize>;
    fn count_within(&self, band: &Band) -> usize;
    fn find(&self, count: usize) -> Option<Colour>;
    fn collect_within(&self, band: &Band, found: &mut Vec<Colour>);
}

impl<C: Count> Counts for Tally<'_, C> {
    fn max(&self) -> usize {
        kernels::max(&self.counts).get()
    }

    fn min_from(&self, floor: usize) -> Option<usize> {
        kernels::min_from(&self.counts, C::wrap(floor)).map(C::get)
    }

    fn count_within(&self, band: &Band) -> usize {
        C::clamp_band(band).map_or(0, |(low, high)| kernels::count_within(&self.counts, low, high))
    }

    fn find(&self, count: usize) -> Option<Colour> {
        let (low, high) = C::clamp_band(&(count..=count))?;
        kernels::indices_within(&self.counts, low, high, 1)
            .first()
            .map(|&index| self.colours[index as usize])
    }

    fn collect_within(&self, band: &Band, found: &mut Vec<Colour>) {
        if let Some((low, high)) = C::clamp_band(band) {
            let indices = kernels::indices_within(&self.counts, low, high, usize::MAX);
            found.extend(indices.iter().map(|&index| self.colours[index as usize]));
        }
    }
}
