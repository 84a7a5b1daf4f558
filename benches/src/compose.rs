//! Random compositions of simple patterns, for finding data that is slow.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::dense_ids;

/// Makes `n` values from `seed`, and a description of how.
pub fn compose(n: usize, seed: u64) -> (Vec<u32>, String) {
    let mut composer = Composer(ChaCha8Rng::seed_from_u64(seed));
    let depth = composer.0.random_range(0..4);
    let (values, description) = composer.pattern(n, depth);
    (dense_ids(&values).0, description)
}

struct Composer(ChaCha8Rng);

type Pattern = (Vec<u64>, String);

impl Composer {
    /// From 1 to `most`, uniform in its logarithm.
    fn size(&mut self, most: usize) -> usize {
        (most.max(1) as f64 + 1.0).powf(self.0.random()) as usize
    }

    fn pattern(&mut self, n: usize, depth: usize) -> Pattern {
        if depth == 0 || n < 4 {
            return self.plain(n);
        }
        let inner = |composer: &mut Self, n| composer.pattern(n, depth - 1);
        match self.0.random_range(0..7) {
            0 => {
                let (half, name) = inner(self, n.div_ceil(2));
                (
                    half.iter().chain(half.iter().rev()).copied().take(n).collect(),
                    format!("mirror({name})"),
                )
            }
            1 => {
                let times = 1 + self.size(20);
                let block = self.size(n / 2);
                let (once, name) = inner(self, n.div_ceil(times));
                let repeated = once.chunks(block).flat_map(|block| block.repeat(times));
                (
                    repeated.take(n).collect(),
                    format!("repeat({name}, {times} times in blocks of {block})"),
                )
            }
            2 => {
                let lost = self.size(n / 10);
                let (mut values, name) = inner(self, n + lost);
                for _ in 0..lost {
                    values[self.0.random_range(0..n + lost)] = u64::MAX;
                }
                values.retain(|&value| value != u64::MAX);
                values.truncate(n);
                (values, format!("lose({name}, {lost})"))
            }
            3 => {
                let strays = self.size(n / 10);
                let copies = self.size(4);
                let (mut values, name) = inner(self, n);
                let base: u64 = self.0.random::<u64>() / 2;
                for at in 0..strays {
                    values[self.0.random_range(0..n)] = base + (at / copies) as u64;
                }
                (values, format!("stray({name}, {strays} in {copies}s)"))
            }
            4 => {
                let first = self.0.random_range(1..n);
                let a = inner(self, first);
                let b = inner(self, n - first);
                ([a.0, b.0].concat(), format!("concat({} for {first}, {})", a.1, b.1))
            }
            5 => {
                let block = self.size(n / 8);
                let a = inner(self, n / 2 + block);
                let b = inner(self, n / 2 + block);
                let woven =
                    a.0.chunks(block).zip(b.0.chunks(block)).flat_map(|(a, b)| a.iter().chain(b));
                (
                    woven.copied().take(n).collect(),
                    format!("interleave({}, {}, by {block})", a.1, b.1),
                )
            }
            _ => {
                let reach = self.size(n);
                let (mut values, name) = inner(self, n);
                for at in 0..n {
                    values.swap(at, self.0.random_range(at..n.min(at + reach + 1)));
                }
                (values, format!("jitter({name}, {reach})"))
            }
        }
    }

    fn plain(&mut self, n: usize) -> Pattern {
        // Sizes near n matter as much as small ones.
        let size = if self.0.random() { self.size(n) } else { (n / self.size(300)).max(1) };
        let run = self.size(300);
        let kind = self.0.random_range(0..6);
        // Parts of a composition share their values half of the time.
        let base = u64::from(self.0.random::<bool>()) * u64::from(self.0.random::<u32>());
        let mut value = 0;
        let mut left = 0;
        let values = (0..n).map(|i| match kind {
            0 => i % size,
            1 => i / run,
            2 => i / run + self.0.random_range(0..size),
            3 => self.0.random_range(0..size),
            4 => self.size(size),
            _ => {
                (value, left) =
                    if left == 0 { (value + 1, value % run) } else { (value, left - 1) };
                value
            }
        });
        let values = values.map(|value| base + value as u64).collect();
        let names = [
            format!("cycle({size})"),
            format!("runs({run})"),
            format!("drift({run}, {size})"),
            format!("uniform({size})"),
            format!("skewed({size})"),
            format!("runs(1 to {run})"),
        ];
        (values, names[kind].clone())
    }
}

#[test]
fn a_seed_gives_the_same_values_of_the_length_asked_for() {
    for seed in 0..300 {
        let (values, name) = compose(seed as usize * 7 + 1, seed);
        assert_eq!(
            (values.len(), &values),
            (seed as usize * 7 + 1, &compose(values.len(), seed).0),
            "{name}"
        );
    }
}
