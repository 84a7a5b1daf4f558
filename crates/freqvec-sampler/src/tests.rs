use alloc::string::ToString;
use alloc::vec;
use alloc::vec::Vec;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::{Sample, Sampler};

const SEEDS: u64 = 6000;

/// Consecutive, strided and random keys.
fn key_sets(len: u64) -> Vec<Vec<u64>> {
    let mut rng = ChaCha8Rng::seed_from_u64(len);
    let strided = [1, 1000, 1 << 20, 1 << 54].map(|stride| (0..len).map(|i| i * stride).collect());
    strided.into_iter().chain([(0..len).map(|_| rng.next_u64()).collect()]).collect()
}

fn sampler_of(keys: &[u64], failure_probability: f64, seed: u64) -> Sampler {
    let mut sampler = Sampler::new(failure_probability, seed).unwrap();
    for &key in keys.iter() {
        sampler.insert(key);
    }
    sampler
}

/// A chi-squared test over 16 keys, which a uniform sampler fails once in 100,000 times.
fn looks_uniform(keys: &[u64], sample: impl Fn(u64) -> Sample) -> bool {
    let mut hits = vec![0.0; keys.len()];
    for seed in 0..SEEDS {
        let index = keys.iter().position(|&key| sample(seed) == Sample::Key(key));
        hits[index.expect("a member")] += 1.0;
    }
    let expected = SEEDS as f64 / keys.len() as f64;
    hits.iter().map(|hit| (hit - expected) * (hit - expected) / expected).sum::<f64>() < 50.5
}

#[test]
fn failures_stay_within_the_stated_bound() {
    for keys in [2, 3, 12, 300].into_iter().flat_map(key_sets) {
        for bound in [0.34, 0.04, 0.005] {
            let failed = |&seed: &u64| sampler_of(&keys, bound, seed).sample() == Sample::Failed;
            let failures = (0..SEEDS).filter(failed).count();
            let allowed = (bound * SEEDS as f64) as usize;
            assert!(failures <= allowed + 3 * allowed.isqrt(), "{failures} at {bound}: {keys:?}");
            assert!(bound < 0.3 || failures > allowed / 2, "one copy does fail at times");
        }
    }
}

#[test]
fn samples_are_uniform() {
    for keys in key_sets(16) {
        let samples: Vec<_> =
            (0..SEEDS).map(|seed| sampler_of(&keys, 1e-9, seed).sample()).collect();
        assert!(looks_uniform(&keys, |seed| samples[seed as usize]), "{keys:?}");
    }
}

#[test]
fn the_uniformity_test_rejects_a_sampler_that_returns_the_latest_key() {
    let keys = &key_sets(16)[0];
    assert!(!looks_uniform(keys, |_| Sample::Key(keys[15])));
}

#[test]
fn removal_merging_and_subtraction_leave_the_sketch_of_the_resulting_set() {
    for keys in key_sets(200) {
        let (left, right) = keys.split_at(80);
        let of = |keys| sampler_of(keys, 0.001, 3);
        let mut sampler = of(left);
        sampler.merge(&of(right)).unwrap();
        assert_eq!(sampler, of(&keys));
        sampler.subtract(&of(left)).unwrap();
        assert_eq!(sampler, of(right));
        for &key in right.iter() {
            sampler.remove(key);
        }
        assert_eq!(sampler.sample(), Sample::Empty);
    }
}

#[test]
fn removing_an_absent_key_never_invents_one() {
    for seed in 0..SEEDS {
        let mut sampler = sampler_of(&[10, 20], 0.1, seed);
        sampler.remove(5);
        assert!(matches!(sampler.sample(), Sample::Key(10 | 20) | Sample::Failed));
    }
}

#[test]
fn bad_arguments_are_named() {
    for probability in [0.0, 1.0, -0.5, f64::NAN] {
        let message = Sampler::new(probability, 0).unwrap_err().to_string();
        assert!(message.contains(&probability.to_string()));
    }
    let error = sampler_of(&[], 0.1, 1).merge(&sampler_of(&[], 0.1, 2)).unwrap_err();
    assert!(error.to_string().contains("seeds (1, 2)"));
}
