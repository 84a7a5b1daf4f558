//! Searches ranges for a query that is slow against a recount.

use std::hint::black_box;
use std::ops::Range;

use freqvec::{FreqSlice, FreqVec};
use freqvec_benches::rivals::DenseScan;
use freqvec_benches::{Workload, dense_ids};
use freqvec_tiered::TieredVec;

use super::{Finds, Worst, fastest};

const SHORTEST_RANGE: usize = 1000;
const RANGES: usize = 40;

/// A query takes a range and a count that occurs in it, and returns the list that it wrote, if any.
type Query = for<'a> fn(FreqSlice<'a, u32>, usize) -> Vec<(&'a u32, usize)>;

fn none<'a, A>(answer: A) -> Vec<(&'a u32, usize)> {
    black_box(answer);
    Vec::new()
}

const QUERIES: [(&str, Query); 17] = [
    ("mode", |slice, _| none(slice.mode())),
    ("modes", |slice, _| slice.modes()),
    ("top_k(10)", |slice, _| slice.top_k(10)),
    ("top_k(len / 64)", |slice, _| slice.top_k(slice.len() / 64)),
    ("bottom_k(10)", |slice, _| slice.bottom_k(10)),
    ("distinct", |slice, _| none(slice.distinct())),
    ("least_frequent", |slice, _| none(slice.least_frequent())),
    ("least_frequent_allowing_zero", |slice, _| none(slice.least_frequent_allowing_zero())),
    ("find_with_frequency(k)", |slice, k| none(slice.find_with_frequency(k))),
    ("count_with_frequency(k..)", |slice, k| none(slice.count_with_frequency(k..))),
    ("values_with_frequency(k..)", |slice, k| slice.values_with_frequency(k..)),
    ("values_with_frequency(k..=k)", |slice, k| slice.values_with_frequency(k..=k)),
    ("frequency_histogram", |slice, _| none(slice.frequency_histogram())),
    ("entropy", |slice, _| none(slice.entropy())),
    ("count", |slice, k| none(slice.get(k).map(|value| slice.count(value)))),
    ("position", |slice, _| none(slice.last().map(|value| slice.position(value)))),
    ("rposition", |slice, _| none(slice.first().map(|value| slice.rposition(value)))),
];

type Table = TieredVec<Option<(u32, u32)>>;

pub(super) fn hunt(vec: &FreqVec<u32>, description: &str, seed: u64, worst: &mut Finds) {
    let (ids, names) = dense_ids(&vec.iter().copied().collect::<Vec<_>>());
    let mut scan = DenseScan::new(names.len());
    let mut work = Workload::new(&ids, seed);
    let table: Table =
        (0..=names.iter().copied().max().unwrap_or(0)).map(|id| Some((id, id))).collect();
    for turn in 0..RANGES {
        let range = pick_range(turn, ids.len(), &mut work);
        let slice = vec.slice(range.clone());
        let histogram = slice.frequency_histogram();
        let k = histogram[work.below(histogram.len())].0;
        assert_eq!(
            slice.mode().map(|mode| mode.1),
            Some(scan.mode(&ids[range.clone()]).1),
            "seed {seed}"
        );
        let mut recount = |runs| fastest(runs, || scan.mode(&ids[range.clone()]));
        let quick_recount = recount(3);
        for (name, query) in QUERIES {
            let worst = worst.entry(name).or_default();
            if fastest(2, || query(slice, k)) / quick_recount <= worst.ratio {
                continue;
            }
            // A pause of the machine must not pass for a find, so time it again with more care.
            let list = query(slice, k);
            let mut ratio =
                || (fastest(3, || query(slice, k)) - writing(&list, &table)) / recount(3);
            let ratio = [(); 5].map(|()| ratio()).into_iter().fold(f64::INFINITY, f64::min);
            if ratio > worst.ratio {
                let case = format!(
                    "with k = {k} and a list of {}, on {range:?} of {description}",
                    list.len()
                );
                *worst = Worst { ratio, seed, case };
            }
        }
    }
}

/// The whole, then prefixes, suffixes, centred ranges and others, of every order of length.
fn pick_range(turn: usize, n: usize, work: &mut Workload<'_>) -> Range<usize> {
    let len = SHORTEST_RANGE as f64
        * (n as f64 / SHORTEST_RANGE as f64).powf(work.below(1000) as f64 / 1000.0);
    let len = if turn == 0 { n } else { len as usize };
    match turn % 6 {
        0 => 0..len,
        1 => n - len..n,
        2 => (n - len) / 2..(n + len) / 2,
        _ => work.range_of(len),
    }
}

/// The time that any method needs for a list: to write out its entries, to rank them if they are
/// ranked, and to find each one's value in a table like the sequence's own.
fn writing(list: &[(&u32, usize)], table: &Table) -> f64 {
    let is_ranked = list.is_sorted_by_key(|entry| !entry.1);
    let mut ids: Vec<(u32, usize)> = list.iter().map(|&(&value, count)| (value, count)).collect();
    if is_ranked && list.first().map(|first| first.1) != list.last().map(|last| last.1) {
        ids.sort_unstable();
    }
    fastest(3, || {
        let mut written = ids.clone();
        written.sort_by_key(|entry| if is_ranked { !entry.1 } else { 0 });
        let value = |id: u32| table[id as usize].as_ref().expect("it is full");
        written.into_iter().map(|(id, count)| (value(id), count)).collect::<Vec<_>>()
    })
}
