//! Shared buckets need far more ids than the model tests have, so these call each method directly.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

const BOUND: usize = 1 << 30;

fn recount(colours: &[Colour]) -> (Colour, usize) {
    let counted = |&colour| (colour, colours.iter().filter(|&&other| other == colour).count());
    colours.iter().map(counted).rev().max_by_key(|&(_, count)| count).unwrap()
}

/// Up to `max_len` colours, whose ids agree in anything from none to most of their low bits.
fn colliding(seed: u64, max_len: usize) -> Vec<Colour> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (len, shift) = (rng.random_range(1..=max_len), rng.random_range(0..16));
    let variety = ((64 * len) >> rng.random_range(0..10)).max(1);
    let id = |_| Colour((rng.random::<u32>() << shift) % BOUND as u32);
    let ids: Vec<Colour> = (0..variety).map(id).collect();
    (0..len).map(|_| *ids.choose(&mut rng).unwrap()).collect()
}

#[test]
fn repeats_agree_with_a_recount() {
    for colours in (0..2000).map(|seed| colliding(seed, 255)) {
        assert_eq!(by_repeats(&colours), recount(&colours), "{colours:?}");
    }
    assert_eq!(by_repeats(&[Colour(5); 255]), (Colour(5), 255));
}

#[test]
fn rounds_and_sorting_agree_with_a_recount() {
    for colours in (0..2000).map(|seed| colliding(seed, 400)) {
        let mode = recount(&colours);
        assert_eq!(by_rounds(&colours, BOUND), mode, "{colours:?}");
        assert_eq!(by_sorting(&colours, BOUND), Some(mode), "{colours:?}");
    }
}
