//! Many ranges in one call, against one slice at a time.

use std::cmp::Reverse;
use std::ops::Range;

use freqvec::FreqVec;
use freqvec_batch::{Lists, Method, Ties};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const RULES: [Ties; 4] = [Ties::FirstSeen, Ties::LastSeen, Ties::Smallest, Ties::Largest];
const METHODS: [Option<Method>; 5] =
    [None, Some(Method::Recount), Some(Method::Slide), Some(Method::Sweep), Some(Method::Engine)];

/// Checks a random list through the facade, and then by one method, tie rule and number of threads.
pub(crate) fn check_batch(vec: &FreqVec<u32>, seed: u64) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let list = random_list(vec.len(), &mut rng);
    let k = rng.random_range(0..6);
    let many = vec.slices(list.clone()).threads(rng.random_range(1..=3));
    let slices = || list.iter().map(|range| vec.slice(range.clone()));
    assert_eq!(many.mode(), Vec::from_iter(slices().map(|slice| slice.mode())), "{list:?}");
    assert_eq!(many.modes(), Vec::from_iter(slices().map(|slice| slice.modes())));
    assert_eq!(many.top_k(k), Vec::from_iter(slices().map(|slice| slice.top_k(k))));
    assert_eq!(many.distinct(), Vec::from_iter(slices().map(|slice| slice.distinct())));

    let ties = *RULES.choose(&mut rng).unwrap();
    let method = *METHODS.choose(&mut rng).unwrap();
    let batch = many.batch().miniature().force(method).ties(ties);
    let engine = vec.engine();
    let mut modes = Vec::new();
    let mut tops = Vec::new();
    for range in list {
        let view = engine.view(range);
        let mut all = view.values_with_frequency(..);
        all.sort_by_cached_key(|&(colour, count)| {
            let handicap = match ties {
                Ties::LastSeen => !view.rposition(colour).unwrap(),
                Ties::Smallest => colour.index(),
                Ties::Largest => !colour.index(),
                _ => 0,
            };
            (Reverse(count), handicap)
        });
        let ranked = all.iter().map(|&(colour, count)| (colour.index() as u32, count));
        modes.push(ranked.clone().next());
        tops.push(Vec::from_iter(ranked.take(k)));
    }
    let listed = |lists: Lists| Vec::from_iter(lists.iter().map(Vec::from_iter));
    assert_eq!(Vec::from_iter(batch.mode().unwrap().iter()), modes, "{method:?}, {ties:?}");
    assert_eq!(listed(batch.top_k(k).unwrap()), tops, "{method:?}, {ties:?}");
    assert_eq!(batch.distinct().unwrap(), many.distinct(), "{method:?}");
}

/// Windows that move, grow, nest or repeat, with a few strays, in any order.
fn random_list(len: usize, rng: &mut ChaCha8Rng) -> Vec<Range<usize>> {
    let mut start = rng.random_range(0..=len);
    let mut end = rng.random_range(start..=len);
    let start_step = rng.random_range(0..4);
    let end_step = rng.random_range(-2..6);
    let mut list = Vec::new();
    for _ in 0..rng.random_range(0..24) {
        end = end.saturating_add_signed(end_step as isize).min(len);
        start = (start + start_step).min(end);
        let is_stray = rng.random_bool(0.1);
        list.push(if is_stray { rng.random_range(0..=end)..end } else { start..end });
    }
    match rng.random_range(0..4) {
        0 => list.reverse(),
        1 => list.shuffle(rng),
        _ => {}
    }
    list
}
