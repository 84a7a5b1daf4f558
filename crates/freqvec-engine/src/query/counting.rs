//! Queries that answer with a number (the counting form of the paper's Algorithm 4).

use std::ops::RangeBounds;

use super::{Band, Census, View, band};
use crate::Colour;

impl View<'_> {
    /// The occurrences of one colour. O(n^(2/3)), as a vector pass over part of two segments.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 0].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(0..3).count(Colour::new(0)), 2);
    /// ```
    pub fn count(&self, colour: Colour) -> usize {
        self.window().map_or(0, |window| window.count(colour))
    }

    /// How many of the colours in the range have a count in `frequencies`. O(n^(2/3)).
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 0, 1, 2, 2, 2].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(0..6).count_with_frequency(2..), 2);
    /// ```
    pub fn count_with_frequency(&self, frequencies: impl RangeBounds<usize>) -> usize {
        self.census().map_or(0, |census| census.count_within(&band(frequencies)))
    }

    /// How many different colours the range has. O(n^(2/3)).
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 0].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(0..3).distinct(), 2);
    /// ```
    pub fn distinct(&self) -> usize {
        self.count_with_frequency(..)
    }
}

impl Census<'_> {
    pub(super) fn count_within(&self, band: &Band) -> usize {
        let named = self.named_from(*band.start()).map(|tally| tally.count_within(band));
        named.sum::<usize>() + self.untouched_within(band).count()
    }
}
