//! Many ranges in one call, against one slice at a time.

use std::ops::Range;

use freqvec::internal::InIds;
use freqvec::{FreqSlice, FreqSlices, FreqVec};
use freqvec_batch::internal::Method;
use freqvec_batch::internal::TestBatch;
use freqvec_batch::{Batch, Error, Lists, Ties};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::model::Model;

const RULES: [Ties; 4] = [Ties::FirstSeen, Ties::LastSeen, Ties::Smallest, Ties::Largest];

/// Checks a random list through the facade, and then by one method, tie rule and number of threads.
pub(crate) fn check_batch(vec: &FreqVec<u32>, seed: u64) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let list = random_list(vec.len(), &mut rng);
    let k = rng.random_range(0..6);
    let band = rng.random_range(0..4)..*[2, 3, 6, usize::MAX].choose(&mut rng).unwrap();
    let wanted = Vec::from_iter(list.iter().map(|range| vec.get(range.end / 2).unwrap_or(&9)));
    let many = vec.slices(list.clone()).threads(rng.random_range(1..=3));
    let slices = Vec::from_iter(list.iter().map(|range| vec.slice(range.clone())));
    check_facade(&many, &slices, k, &band, &wanted);

    let ties = *RULES.choose(&mut rng).unwrap();
    let method = Method::ALL.get(rng.random_range(0..=Method::ALL.len())).copied();
    let batch = many.batch().miniature().force(method).ties(ties);
    let tallies = Vec::from_iter(slices.iter().map(|slice| tally(&many, slice, ties)));
    check_lists(&batch, &tallies, k, &band);
    assert_eq!(batch.distinct().unwrap(), many.distinct(), "{method:?}");
    assert_eq!(batch.entropy().unwrap(), many.entropy(), "{method:?}");
    assert_eq!(batch.count_with_frequency(band.clone()).unwrap(), many.count_with_frequency(band));
    let ids = wanted.iter().map(|&value| many.id_of(value));
    assert_eq!(batch.count_each(ids).unwrap(), many.count_each(wanted), "{method:?}");
    assert_eq!(batch.count(many.id_of(&1)).unwrap(), many.count(&1), "{method:?}");
    let histograms = batch.frequency_histogram().unwrap();
    let widened = histograms.iter().map(|list| list.map(|(count, ids)| (count as usize, ids)));
    assert_eq!(Vec::from_iter(widened.map(Vec::from_iter)), many.frequency_histogram());
}

fn each<S, A>(all: &[S], answer: impl Fn(&S) -> A) -> Vec<A> {
    all.iter().map(answer).collect()
}

fn check_facade(
    many: &FreqSlices<'_, u32>,
    slices: &[FreqSlice<'_, u32>],
    k: usize,
    band: &Range<usize>,
    wanted: &[&u32],
) {
    assert_eq!(many.mode(), each(slices, FreqSlice::mode), "{many:?}");
    assert_eq!(many.modes(), each(slices, FreqSlice::modes));
    assert_eq!(many.top_k(k), each(slices, |slice| slice.top_k(k)));
    assert_eq!(many.least_frequent(), each(slices, |slice| slice.bottom_k(1).pop()));
    assert_eq!(many.bottom_k(k), each(slices, |slice| slice.bottom_k(k)));
    assert_eq!(many.distinct(), each(slices, FreqSlice::distinct));
    assert_eq!(many.entropy(), each(slices, FreqSlice::entropy));
    assert_eq!(many.frequency_histogram(), each(slices, FreqSlice::frequency_histogram));
    let within = each(slices, |slice| slice.values_with_frequency(band.clone()));
    assert_eq!(many.values_with_frequency(band.clone()), within);
    assert_eq!(many.count_with_frequency(band.clone()), each(&within, Vec::len));
    assert_eq!(many.count(&1), each(slices, |slice| slice.count(&1)));
    let counts = slices.iter().zip(wanted).map(|(slice, &value)| slice.count(value));
    assert_eq!(many.count_each(wanted.iter().copied()), Vec::from_iter(counts));
}

type Tally = Vec<(u32, usize)>;

/// The ids of a slice with their counts, in the order of the tie rule.
fn tally(many: &FreqSlices<'_, u32>, slice: &FreqSlice<'_, u32>, ties: Ties) -> Tally {
    let mut values: Vec<&u32> = slice.iter().collect();
    match ties {
        Ties::LastSeen => values.reverse(),
        Ties::Smallest => values.sort_by_cached_key(|&value| many.id_of(value)),
        Ties::Largest => values.sort_by_cached_key(|&value| !many.id_of(value)),
        _ => {}
    }
    each(&Model::new(values).within(..), |&(value, count)| (many.id_of(value), count))
}

fn check_lists(batch: &Batch<'_>, tallies: &[Tally], k: usize, band: &Range<usize>) {
    let ranked = |key: fn(usize) -> usize, k| {
        each(tallies, |tally| {
            let mut ranked = tally.clone();
            ranked.sort_by_key(|entry| key(entry.1));
            ranked.truncate(k);
            ranked
        })
    };
    let within = |tally: &Tally, band: &Range<usize>| -> Tally {
        tally.iter().copied().filter(|entry| band.contains(&entry.1)).collect()
    };
    let most = |tally: &Tally| tally.iter().map(|entry| entry.1).max().unwrap_or(0);
    assert!(batch.mode().unwrap().iter().map(Vec::from_iter).eq(ranked(|count| !count, 1)));
    assert!(
        batch.least_frequent().unwrap().iter().map(Vec::from_iter).eq(ranked(|count| count, 1))
    );
    assert_lists(batch.top_k(k), &ranked(|count| !count, k));
    assert_lists(batch.bottom_k(k), &ranked(|count| count, k));
    assert_lists(batch.modes(), &each(tallies, |all| within(all, &(most(all)..usize::MAX))));
    let members = each(tallies, |tally| within(tally, band));
    assert_lists(batch.values_with_frequency(band.clone()), &members);
}

/// A miniature batch has a low limit on entries, and may refuse only lists that do pass it.
fn assert_lists(lists: Result<Lists, Error>, expected: &[Tally]) {
    if let Err(Error::TooManyEntries { entries, limit, .. }) = lists {
        let total: usize = expected.iter().map(Vec::len).sum();
        return assert!(limit < entries && entries <= total, "{entries} of {total}, for {limit}");
    }
    assert_eq!(Vec::from_iter(lists.unwrap().iter().map(Vec::from_iter)), expected);
}

/// Windows that move, grow, nest or repeat, with a few strays, in any order.
fn random_list(len: usize, rng: &mut ChaCha8Rng) -> Vec<Range<usize>> {
    let mut start = rng.random_range(0..=len);
    let mut end = rng.random_range(start..=len);
    let start_step = rng.random_range(0..4);
    let end_step = rng.random_range(-2..6);
    let mut list = Vec::new();
    let len_of_list = if rng.random_bool(0.1) { 70 } else { rng.random_range(0..24) };
    let stray_chance = *[0.0, 0.1].choose(rng).unwrap();
    for _ in 0..len_of_list {
        end = end.saturating_add_signed(end_step as isize).min(len);
        start = (start + start_step).min(end);
        let is_stray = rng.random_bool(stray_chance);
        list.push(if is_stray { rng.random_range(0..=end)..end } else { start..end });
    }
    match rng.random_range(0..4) {
        0 => list.reverse(),
        1 => list.shuffle(rng),
        _ => {}
    }
    list
}
