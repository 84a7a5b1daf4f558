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
    rule: Rule,
}

/// How position `i` of `n` gets its value, from `u` uniform in [0, 1). Results are rounded down.
#[derive(Clone, Copy, Debug)]
enum Rule {
    Formula(fn(i: f64, n: f64, u: f64) -> f64),
    /// A new value with this chance, or else that of an earlier position.
    Copying {
        new: f64,
        earlier: fn(i: f64, u: f64) -> f64,
    },
}

impl Shape {
    /// The eight that the headline figures average over.
    pub const STANDARD: [Self; 8] = [
        Self::formula("few", |_, _, u| u * 100.0),
        Self::formula("sqrt", |_, n, u| u * n.sqrt()),
        Self::formula("zipf", |_, n, u| (n / 10.0).powf(u)),
        Self::formula("edge", |_, n, u| u * n.cbrt().powi(2)),
        Self::formula("edge4", |_, n, u| u * 4.0 * n.cbrt().powi(2)),
        Self::formula("sparse", |_, n, u| u * n / 10.0),
        Self::formula("unique", |_, n, u| u * n),
        Self::formula("drift", |i, n, u| (i / 20.0).floor() + u * n / 200.0),
    ];

    /// Shapes made to defeat the shortcuts.
    pub const HARD: [Self; 6] = [
        // Thousands of frequent values tie, and then tens of thousands of infrequent ones.
        Self::formula("periodic", |i, n, _| i % (n / 200.0).ceil()),
        Self::formula("cycle", |i, n, _| i % (n / 12.0).ceil()),
        // Every value ties, but not with the one that a range starts in.
        Self::formula("runs", |i, n, _| i / n.cbrt().ceil()),
        Self::formula("bursts", |i, _, _| i / 8.0),
        // All-but-distinct values, then a cycle of thousands.
        Self::formula(
            "regime",
            |i, n, u| if i < n / 2.0 { n + u * n } else { i % (n / 300.0).ceil() },
        ),
        // Totals average the threshold between infrequent and frequent values.
        Self::formula("straddle", |_, n, u| u * n / (n.cbrt() * 0.16).max(4.0)),
    ];

    /// Ordinary data with structure: mirrored, sent in triplicate, sorted, and short-lived.
    pub const STRUCTURED: [Self; 4] = [
        Self::formula("palindrome", |i, n, _| (i % n).min(n - 1.0 - i % n)),
        Self::formula("resent", |i, _, _| (i / 3e4).floor() * 1e4 + i % 1e4),
        Self::formula("sorted", |i, _, _| i.powf(0.85)),
        Self::formula("sessions", |i, _, u| (i / 6.0).floor() + u * 2000.0),
    ];

    /// Like the words of a text, the keys of a cache, and polling a fleet that is replaced.
    pub const LIFELIKE: [Self; 3] = [
        Self { name: "simon", rule: Rule::Copying { new: 1.0 / 12.0, earlier: |i, u| i * u } },
        Self {
            name: "recency",
            rule: Rule::Copying { new: 0.25, earlier: |i, u| i - i.powf(u).floor() },
        },
        Self::formula("phases", |i, n, _| {
            let phase = (5.0 * i / n).floor();
            phase * (n / 40.0 + 1e5).ceil() + i % ((n / 40.0).ceil() + 1000.0 * phase)
        }),
    ];

    const fn formula(name: &'static str, value: fn(f64, f64, f64) -> f64) -> Self {
        Self { name, rule: Rule::Formula(value) }
    }

    /// Every shape.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::STANDARD.into_iter().chain(Self::HARD).chain(Self::STRUCTURED).chain(Self::LIFELIKE)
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
        let mut values: Vec<u32> = Vec::with_capacity(len);
        for i in 0..len {
            let value = match self.rule {
                Rule::Formula(value) => value(i as f64, n as f64, rng.random()) as u32,
                Rule::Copying { new, .. } if i == 0 || rng.random_bool(new) => i as u32,
                Rule::Copying { earlier, .. } => values[earlier(i as f64, rng.random()) as usize],
            };
            values.push(value);
        }
        values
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
    let mut ids = HashMap::new();
    let mut names = Vec::new();
    let id_of = |&value| {
        *ids.entry(value).or_insert_with(|| {
            names.push(value);
            names.len() as u32 - 1
        })
    };
    (values.iter().map(id_of).collect(), names)
}
