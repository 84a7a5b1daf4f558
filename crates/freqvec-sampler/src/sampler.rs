//! The sampler: independent copies, each a bucket a level.

use alloc::vec;
use alloc::vec::Vec;
use core::iter;

use crate::bucket::Bucket;
use crate::{Error, Scheme};

/// A sketch of a set of keys, from which one can be drawn.
///
/// The sketch cannot tell which keys it holds, so it keeps a signed multiplicity for each: `insert`
/// adds one and `remove` takes one away, in any order. The failure bound and uniformity hold while
/// every multiplicity is 0 or 1. Costs are for a failure probability δ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sampler {
    pub(crate) scheme: Scheme,
    /// For each copy, its buckets by level. The last is never zero.
    pub(crate) copies: Vec<Vec<Bucket>>,
}

/// What [`Sampler::sample`] found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sample {
    /// The set is empty.
    Empty,
    /// A member of the set, uniform over the choice of seed.
    Key(u64),
    /// The set is not empty, but no member could be named.
    Failed,
}

impl Sampler {
    /// Makes an empty sampler that fails with at most `failure_probability`. O(log 1/δ).
    ///
    /// # Errors
    ///
    /// If the probability is not strictly between 0 and 1.
    ///
    /// ```
    /// use freqvec_sampler::Sampler;
    /// assert!(Sampler::new(0.01, 7).is_ok() && Sampler::new(0.0, 7).is_err());
    /// ```
    pub fn new(failure_probability: f64, seed: u64) -> Result<Self, Error> {
        if !(failure_probability > 0.0 && failure_probability < 1.0) {
            return Err(Error::Probability(failure_probability));
        }
        // Each copy fails with probability at most 1/3.
        let failures = iter::successors(Some(1.0), |all_fail| Some(all_fail / 3.0));
        let copies = failures.take_while(|&all_fail| all_fail > failure_probability).count();
        Ok(Self { scheme: Scheme::new(copies, seed), copies: vec![Vec::new(); copies] })
    }

    /// Adds `key`. Expected O(log 1/δ). A key that is in twice is never sampled.
    ///
    /// ```
    /// # use freqvec_sampler::{Sample, Sampler};
    /// let mut set = Sampler::new(0.01, 7).unwrap();
    /// set.insert(5);
    /// assert_eq!(set.sample(), Sample::Key(5));
    /// ```
    pub fn insert(&mut self, key: u64) {
        self.add_at_levels(key, Bucket::of(key, &self.scheme));
    }

    /// Removes `key`. Expected O(log 1/δ).
    ///
    /// Removing an absent key leaves it with multiplicity −1 until an `insert` cancels that.
    /// Meanwhile the set is not [`Sample::Empty`] and sampling may fail more often. It still names
    /// only keys that are present, short of a collision of 64-bit fingerprints.
    ///
    /// ```
    /// # use freqvec_sampler::{Sample, Sampler};
    /// let mut set = Sampler::new(0.01, 7).unwrap();
    /// set.remove(5);
    /// assert_eq!(set.sample(), Sample::Failed);
    /// set.insert(5);
    /// assert_eq!(set.sample(), Sample::Empty);
    /// ```
    pub fn remove(&mut self, key: u64) {
        self.add_at_levels(key, -Bucket::of(key, &self.scheme));
    }

    /// Draws a member. The same seed and set give the same one. Expected O(1).
    ///
    /// ```
    /// # use freqvec_sampler::{Sample, Sampler};
    /// let mut set = Sampler::new(1e-9, 7).unwrap();
    /// (10..20).for_each(|key| set.insert(key));
    /// assert!(matches!(set.sample(), Sample::Key(10..20)));
    /// ```
    pub fn sample(&self) -> Sample {
        if self.copies.iter().all(Vec::is_empty) {
            return Sample::Empty;
        }
        let sole_top = |levels: &Vec<Bucket>| levels.last()?.sole(&self.scheme);
        self.copies.iter().find_map(sole_top).map_or(Sample::Failed, Sample::Key)
    }

    /// Inserts every key of `other`, which should share none with this set. O(log n · log 1/δ).
    ///
    /// # Errors
    ///
    /// If the two differ in seed or size. Nothing changes then.
    ///
    /// ```
    /// # use freqvec_sampler::{Sample, Sampler};
    /// let mut all = Sampler::new(0.01, 7).unwrap();
    /// let mut part = all.clone();
    /// part.insert(5);
    /// all.merge(&part).unwrap();
    /// assert_eq!(all.sample(), Sample::Key(5));
    /// ```
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        self.combine(other, |bucket| bucket)
    }

    /// Removes every key of `other`, as [`remove`](Self::remove) does. O(log n · log 1/δ).
    ///
    /// # Errors
    ///
    /// If the two differ in seed or size. Nothing changes then.
    ///
    /// ```
    /// # use freqvec_sampler::{Sample, Sampler};
    /// let mut set = Sampler::new(0.01, 7).unwrap();
    /// set.insert(5);
    /// let earlier = set.clone();
    /// set.insert(6);
    /// set.subtract(&earlier).unwrap();
    /// assert_eq!(set.sample(), Sample::Key(6));
    /// ```
    pub fn subtract(&mut self, other: &Self) -> Result<(), Error> {
        self.combine(other, |bucket| -bucket)
    }

    /// The bytes that the sampler has allocated. O(log 1/δ).
    ///
    /// ```
    /// let mut set = freqvec_sampler::Sampler::new(0.01, 7).unwrap();
    /// (0..100_000).for_each(|key| set.insert(key));
    /// assert!(set.heap_size() < 8_000);
    /// ```
    pub fn heap_size(&self) -> usize {
        let buckets: usize = self.copies.iter().map(Vec::capacity).sum();
        self.scheme.heap_size() + size_of_val(&self.copies[..]) + buckets * size_of::<Bucket>()
    }

    fn add_at_levels(&mut self, key: u64, bucket: Bucket) {
        for (levels, level) in self.copies.iter_mut().zip(self.scheme.levels(key)) {
            add(levels, level, bucket);
        }
    }

    fn combine(&mut self, other: &Self, signed: impl Fn(Bucket) -> Bucket) -> Result<(), Error> {
        if self.scheme != other.scheme {
            let seeds = (self.scheme.seed(), other.scheme.seed());
            return Err(Error::Mismatch { seeds, copies: (self.copies.len(), other.copies.len()) });
        }
        for (ours, theirs) in self.copies.iter_mut().zip(&other.copies) {
            for (level, &bucket) in theirs.iter().enumerate() {
                add(ours, level, signed(bucket));
            }
        }
        Ok(())
    }
}

pub(crate) fn add(levels: &mut Vec<Bucket>, level: usize, bucket: Bucket) {
    if level >= levels.len() {
        levels.resize(level + 1, Bucket::default());
    }
    levels[level] += bucket;
    while levels.pop_if(|top| *top == Bucket::default()).is_some() {}
}
