//! Shared buckets need far more ids than the model tests have, so these call each method directly.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::{Config, Engine};

const BOUND: usize = 1 << 30;

fn recount(colours: &[Colour]) -> (Colour, usize) {
    let counted = |&colour| (colour, colours.iter().filter(|&&other| other == colour).count());
    colours.iter().map(counted).rev().max_by_key(|&(_, count)| count).unwrap()
}

/// Up to `max_len` colours, whose ids agree in anything from none to most of their low bits.
pub(in crate::query) fn colliding(seed: u64, max_len: usize) -> Vec<Colour> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (len, shift) = (rng.random_range(1..=max_len), rng.random_range(0..16));
    let variety = ((64 * len) >> rng.random_range(0..10)).max(1);
    let id = |_| Colour((rng.random::<u32>() << shift) % BOUND as u32);
    let ids: Vec<Colour> = (0..variety).map(id).collect();
    (0..len).map(|_| *ids.choose(&mut rng).unwrap()).collect()
}

#[test]
fn bounds_mostly_answer_and_agree_with_a_recount() {
    let mut answered = 0;
    for colours in (0..2000).map(|seed| colliding(seed, 512)) {
        if let Some(mode) = by_bounds::<512>(&colours) {
            assert_eq!(mode, recount(&colours), "{colours:?}");
            answered += 1;
        }
    }
    assert!((1000..2000).contains(&answered), "{answered}");
}

#[test]
fn bounds_give_up_when_a_bucket_may_have_wrapped() {
    assert_eq!(by_bounds::<512>(&[Colour(5); 254]), Some((Colour(5), 254)));
    for len in [255, 256, 257, 512] {
        assert_eq!(by_bounds::<512>(&vec![Colour(5); len]), None);
    }
}

#[test]
fn every_size_of_short_range_agrees_with_a_recount() {
    // Too many ids for a counter each, and now and then a run that overflows its bucket.
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let id = |rank: u32| if rank / 300 % 40 == 9 { 7 } else { rng.random_range(0..200_000) };
    let colours: Vec<Colour> = (0..300_000).map(id).map(Colour).collect();
    let engine = Engine::build(&colours, Config::new());
    for len in (7..=12).flat_map(|power| [1 << power, (1 << power) + 1]) {
        for start in (0..15_000).step_by(1300) {
            let window = Window::new(engine.view(start..start + len));
            assert_eq!(mode(&window), recount(&colours[start..][..len]), "{len} from {start}");
        }
    }
}

#[test]
fn rounds_and_sorting_agree_with_a_recount() {
    for colours in (0..2000).map(|seed| colliding(seed, 400)) {
        let mode = recount(&colours);
        assert_eq!(by_rounds(&colours, BOUND), mode, "{colours:?}");
        assert_eq!(by_sorting(&colours, BOUND), Some(mode), "{colours:?}");
    }
}
