//! Options.

use crate::tuning::Tuning;

/// How to build an [`Engine`](crate::Engine).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Config {
    pub(crate) sampler_seed: Option<u64>,
    pub(crate) census_only: bool,
    pub(crate) tuning: &'static Tuning,
}

impl Config {
    /// The defaults: no sampler. O(1).
    ///
    /// ```
    /// use freqvec_engine::{Config, Engine};
    /// assert!(Engine::build(&[], Config::new()).is_empty());
    /// ```
    pub fn new() -> Self {
        Self { sampler_seed: None, census_only: false, tuning: &Tuning::DEFAULT }
    }

    /// Keeps L0 samplers, so that [`least_frequent`](crate::View::least_frequent) and
    /// [`find_with_frequency`](crate::View::find_with_frequency) take expected O(n^(2/3)) on any
    /// data. They add up to 80 bytes an element to a build, and slow edits. O(1).
    ///
    /// ```
    /// use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[1, 0, 1].map(Colour::new), Config::new().sampler(7));
    /// assert_eq!(engine.view(0..3).find_with_frequency(1), Some(Colour::new(0)));
    /// ```
    #[must_use]
    pub fn sampler(self, seed: u64) -> Self {
        Self { sampler_seed: Some(seed), ..self }
    }
}

impl Default for Config {
    fn default() -> Self {
        Self::new()
    }
}
