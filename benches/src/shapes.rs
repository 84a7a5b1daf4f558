//! Synthetic data.

use std::collections::HashMap;
use std::hash::Hash;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A named distribution of values.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// Its name in reports.
    pub name: &'static str,
    /// The value at position `i` of `n`, from `u` uniform in [0, 1). It is rounded down.
    value: fn(i: f64, n: f64, u: f64) -> f64,
}

impl Shape {
    /// The eight that the headline figures average over.
    pub const STANDARD: [Self; 8] = [
        Self { name: "few", value: |_, _, u| u * 100.0 },
        Self { name: "sqrt", value: |_, n, u| u * n.sqrt() },
        Self { name: "zipf", value: |_, n, u| (n / 10.0).powf(u) },
        Self { name: "edge", value: |_, n, u| u * n.cbrt().powi(2) },
        Self { name: "edge4", value: |_, n, u| u * 4.0 * n.cbrt().powi(2) },
        Self { name: "sparse", value: |_, n, u| u * n / 10.0 },
        Self { name: "unique", value: |_, n, u| u * n },
        Self { name: "drift", value: |i, n, u| (i / 20.0).floor() + u * n / 200.0 },
    ];

    /// Shapes made to defeat the shortcuts.
    pub const HARD: [Self; 6] = [
        // Thousands of frequent values tie, and then tens of thousands of infrequent ones.
        Self { name: "periodic", value: |i, n, _| i % (n / 200.0).ceil() },
        Self { name: "cycle", value: |i, n, _| i % (n / 12.0).ceil() },
        // Every value ties, but not with the one that a range starts in.
        Self { name: "runs", value: |i, n, _| i / n.cbrt().ceil() },
        Self { name: "bursts", value: |i, _, _| i / 8.0 },
        // All-but-distinct values, then a cycle of thousands.
        Self {
            name: "regime",
            value: |i, n, u| if i < n / 2.0 { n + u * n } else { i % (n / 300.0).ceil() },
        },
        // Totals average the threshold between infrequent and frequent values.
        Self { name: "straddle", value: |_, n, u| u * n / (n.cbrt() * 0.16).max(4.0) },
    ];

    /// Ordinary data with structure: mirrored, sent in triplicate, sorted, and short-lived.
    pub const STRUCTURED: [Self; 4] = [
        Self { name: "palindrome", value: |i, n, _| (i % n).min(n - 1.0 - i % n) },
        Self { name: "resent", value: |i, _, _| (i / 3e4).floor() * 1e4 + i % 1e4 },
        Self { name: "sorted", value: |i, _, _| i.powf(0.85) },
        Self { name: "sessions", value: |i, _, u| (i / 6.0).floor() + u * 2000.0 },
    ];

    /// Every shape.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::STANDARD.into_iter().chain(Self::HARD).chain(Self::STRUCTURED)
    }

    /// The shape called `name`.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|shape| shape.name == name)
    }

    /// Makes `n` values.
    pub fn generate(self, n: usize, seed: u64) -> Vec<u32> {
        self.stream(n, n, seed)
    }

    /// Makes the same `n` values, and goes on in the same way until there are `len`.
    pub fn stream(self, n: usize, len: usize, seed: u64) -> Vec<u32> {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        (0..len).map(|i| (self.value)(i as f64, n as f64, rng.random()) as u32).collect()
    }
}

/// About `n` values in runs of 12 alike, with a dozen single occurrences among them. Only those occur
/// once in a range that cuts no run. They come two at a time, so that no cell names one.
pub fn hidden_singles(n: usize, seed: u64) -> Vec<u32> {
    let mut runs: Vec<Vec<u32>> = (0..n as u32 / 12).map(|value| vec![value; 12]).collect();
    runs.extend((0..6).map(|pair| vec![u32::MAX - pair, u32::MAX - 6 - pair]));
    runs.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    runs.concat()
}

/// Numbers values from 0 as they first appear. Also returns the value of each number.
pub fn dense_ids<T: Copy + Eq + Hash>(values: &[T]) -> (Vec<u32>, Vec<T>) {
    let (mut ids, mut names) = (HashMap::new(), Vec::new());
    let id_of = |&value| {
        *ids.entry(value).or_insert_with(|| {
            names.push(value);
            names.len() as u32 - 1
        })
    };
    (values.iter().map(id_of).collect(), names)
}
