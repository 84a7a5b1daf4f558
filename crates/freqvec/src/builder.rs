//! Construction with options.

use std::hash::{BuildHasher, Hash, RandomState};

use freqvec_engine::internal::TestConfig;
use freqvec_engine::{Config, Engine};

use crate::deque::Deque;
use crate::dictionary::Dictionary;
use crate::{FreqSeries, FreqVec, MAX_LEN};

/// Makes a [`FreqVec`] or a [`FreqSeries`] with the sampler, or with another hasher.
///
/// ```
/// let v = freqvec::Builder::new().sampler(7).build([1, 2, 1]);
/// assert_eq!(v.slice(..).least_frequent(), Some((&2, 1)));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder<S = RandomState> {
    config: Config,
    max_len: usize,
    is_miniature: bool,
    hasher: S,
}

impl Builder {
    /// The defaults: no sampler, and the standard hasher. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec::Builder::new().build([7]), freqvec::FreqVec::from([7]));
    /// ```
    pub fn new() -> Self {
        Self {
            config: Config::new(),
            max_len: MAX_LEN,
            is_miniature: false,
            hasher: RandomState::new(),
        }
    }
}

impl Default for Builder {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> Builder<S> {
    /// Keeps L0 samplers, so that [`least_frequent`](crate::FreqSlice::least_frequent) and
    /// [`find_with_frequency`](crate::FreqSlice::find_with_frequency) take expected O(n^(2/3)) on
    /// any data. Answers are exact either way.
    ///
    /// It adds up to about 80 bytes an element to a build, and slows edits of infrequent values. The
    /// same seed and edits give the same answers. O(1).
    ///
    /// ```
    /// let v = freqvec::Builder::new().sampler(7).build([1, 2, 1]);
    /// assert_eq!(v.slice(..).find_with_frequency(1), Some(&2));
    /// ```
    pub fn sampler(self, seed: u64) -> Self {
        Self { config: self.config.sampler(seed), ..self }
    }

    /// Hashes values with `hasher`. No answer depends on it. O(1).
    ///
    /// ```
    /// use std::hash::{BuildHasherDefault, DefaultHasher};
    ///
    /// let hasher = BuildHasherDefault::<DefaultHasher>::new();
    /// assert_eq!(freqvec::Builder::new().hasher(hasher).build([7, 7]).slice(..).distinct(), 1);
    /// ```
    pub fn hasher<H: BuildHasher>(self, hasher: H) -> Builder<H> {
        Builder {
            config: self.config,
            max_len: self.max_len,
            is_miniature: self.is_miniature,
            hasher,
        }
    }

    /// Builds a sequence of `values`. O(n^(4/3)) at worst, and near O(n) in practice.
    ///
    /// # Panics
    ///
    /// If there are more than [`MAX_LEN`].
    ///
    /// ```
    /// assert_eq!(freqvec::Builder::new().build(0..5).len(), 5);
    /// ```
    #[track_caller]
    pub fn build<T: Eq + Hash>(self, values: impl IntoIterator<Item = T>) -> FreqVec<T, S>
    where
        S: BuildHasher,
    {
        let mut vec = self.empty();
        vec.extend(values);
        vec
    }

    /// Builds a series of `events`, which may come in any order. Those with equal keys keep
    /// theirs. It costs a sort and a [`build`](Self::build).
    ///
    /// # Panics
    ///
    /// If there are more than [`MAX_LEN`].
    ///
    /// ```
    /// let series = freqvec::Builder::new().sampler(7).build_series([(9, 'b'), (4, 'a')]);
    /// assert_eq!(series.range(..5).mode(), Some((&'a', 1)));
    /// ```
    #[track_caller]
    pub fn build_series<K: Ord, T: Eq + Hash>(
        self,
        events: impl IntoIterator<Item = (K, T)>,
    ) -> FreqSeries<K, T, S>
    where
        S: BuildHasher,
    {
        let keys = Deque::new(self.is_miniature);
        let mut series = FreqSeries { keys, values: self.empty() };
        series.extend(events);
        series
    }

    fn empty<T>(self) -> FreqVec<T, S> {
        let engine = Engine::build(&[], self.config);
        let mut dictionary = Dictionary::new(self.hasher);
        if self.is_miniature {
            dictionary = dictionary.miniature();
        }
        FreqVec { engine, dictionary, max_len: self.max_len }
    }
}

/// Settings for tests.
pub trait TestBuilder {
    /// Shrinks every size and threshold, so that short inputs reach every path.
    fn miniature(self, max_len: usize) -> Self;

    /// Leaves every query to the paper's method alone.
    fn without_shortcuts(self) -> Self;
}

impl<S> TestBuilder for Builder<S> {
    fn miniature(self, max_len: usize) -> Self {
        Self {
            config: self.config.miniature(),
            max_len: max_len.min(MAX_LEN),
            is_miniature: true,
            ..self
        }
    }

    fn without_shortcuts(self) -> Self {
        Self { config: self.config.without_shortcuts(), ..self }
    }
}
