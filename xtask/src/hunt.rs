//! `cargo xtask hunt`: searches for slow cases, as the fuzzer does for wrong ones.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::ops::Range;
use std::time::{Instant, SystemTime};

use anyhow::Result;
use freqvec::{Builder, FreqSlice, FreqVec};
use freqvec_benches::rivals::DenseScan;
use freqvec_benches::{History, Workload, compose, dense_ids};
use freqvec_tiered::TieredVec;
use indicatif::ProgressBar;

use crate::say;
use crate::search::Args;

const LENS: [usize; 4] = [30_000, 100_000, 300_000, 1_000_000];
const SHORTEST_RANGE: usize = 1000;
const RANGES: usize = 40;

/// A query takes a range and a count that occurs in it, and returns the list that it wrote, if any.
type Query = for<'a> fn(FreqSlice<'a, u32>, usize) -> Vec<(&'a u32, usize)>;

fn none<'a, A>(answer: A) -> Vec<(&'a u32, usize)> {
    black_box(answer);
    Vec::new()
}

const QUERIES: [(&str, Query); 16] = [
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
    ("count", |slice, k| none(slice.get(k).map(|value| slice.count(value)))),
    ("position", |slice, _| none(slice.last().map(|value| slice.position(value)))),
    ("rposition", |slice, _| none(slice.first().map(|value| slice.rposition(value)))),
];

type Table = TieredVec<Option<(u32, u32)>>;

/// The slowest that one query has been, in recounts.
#[derive(Default)]
struct Worst {
    ratio: f64,
    seed: u64,
    case: String,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let first = args.seed.unwrap_or(SystemTime::UNIX_EPOCH.elapsed()?.as_secs());
    say!("hunting from seed {first}")?;
    let start = Instant::now();
    let progress = ProgressBar::new(args.seconds);
    let mut worst = BTreeMap::new();
    let mut cases = 0;
    while cases == 0 || start.elapsed().as_secs() < args.seconds {
        hunt(first.wrapping_add(cases), &mut worst);
        cases += 1;
        progress.set_position(start.elapsed().as_secs());
    }
    progress.finish_and_clear();

    say!(
        "the slowest of each query in {cases} cases, in recounts of its range, less the time to write out a list:"
    )?;
    let mut worst: Vec<_> = worst.into_iter().collect();
    worst.sort_by(|a, b| b.1.ratio.total_cmp(&a.1.ratio));
    for (query, Worst { ratio, seed, case }) in worst {
        say!("{ratio:5.1}  {query} {case}\n       cargo xtask hunt --seed {seed} --seconds 0")?;
    }
    Ok(())
}

fn hunt(seed: u64, worst: &mut BTreeMap<&str, Worst>) {
    let (vec, description) = make(seed);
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

/// A composed shape, with any history.
fn make(seed: u64) -> (FreqVec<u32>, String) {
    let n = LENS[(seed % 4) as usize];
    let history = History::ALL[(seed / 4) as usize % History::ALL.len()];
    let has_sampler = seed.is_multiple_of(7);
    let (values, shape) = compose(history.values_needed(n), seed);
    let builder = if has_sampler { Builder::new().sampler(seed) } else { Builder::new() };
    let sampler = if has_sampler { " with the sampler" } else { "" };
    (history.live(builder, &values, n), format!("{n} {}{sampler}: {shape}", history.name()))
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

/// In seconds. Both contenders repeat one range, so both find it in cache.
fn fastest<R>(runs: usize, mut operation: impl FnMut() -> R) -> f64 {
    let time = |_| {
        let start = Instant::now();
        black_box(operation());
        start.elapsed().as_secs_f64()
    };
    (0..runs).map(time).fold(f64::INFINITY, f64::min)
}
