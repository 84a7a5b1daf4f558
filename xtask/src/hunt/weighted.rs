//! Searches lists and statistics for a weighted call that is slower than a plain method.

use std::cmp::Reverse;
use std::hint::black_box;
use std::ops::Range;
use std::time::Instant;

use freqvec::FreqVec;
use freqvec_batch::{Batch, Weighted};
use freqvec_benches::{Workload, dense_ids};

use super::batches::{ALLOWANCE, pick_list};
use super::{Finds, Worst, fastest};

/// The calls that are tried on each sequence.
const CALLS: usize = 3;

/// Each id of a range with its total, in the order that they are first seen.
type Tally = Vec<(u32, u64)>;

/// A statistic, as the batch is asked for it and as it is read off a tally.
type Query = (&'static str, fn(&Weighted<'_, u64>) -> bool, fn(&mut Tally) -> usize);

const QUERIES: [Query; 7] = [
    ("weighted total", |batch| batch.total().is_ok(), |tally| tally.len()),
    ("weighted count", |batch| batch.count(1).is_ok(), |tally| tally.len()),
    ("weighted distinct", |batch| batch.distinct().is_ok(), |tally| tally.len()),
    (
        "weighted mode",
        |batch| batch.mode().is_ok(),
        |tally| tally.iter().max_by_key(|entry| entry.1).map_or(0, |entry| entry.0 as usize),
    ),
    ("weighted top_k(10)", |batch| batch.top_k(10).is_ok(), |tally| top(tally, 10)),
    (
        "weighted top_k(all)",
        |batch| batch.top_k(usize::MAX).is_ok(),
        |tally| top(tally, usize::MAX),
    ),
    (
        "weighted values_with_frequency(..)",
        |batch| batch.values_with_frequency(..).is_ok(),
        |tally| top(tally, usize::MAX),
    ),
];

fn top(tally: &mut Tally, k: usize) -> usize {
    if k < tally.len() {
        tally.select_nth_unstable_by_key(k, |entry| Reverse(entry.1));
        tally.truncate(k);
    }
    tally.sort_by_key(|entry| Reverse(entry.1));
    black_box(tally.clone()).len()
}

pub(super) fn hunt(vec: &FreqVec<u32>, description: &str, seed: u64, finds: &mut Finds) {
    let (ids, values) = dense_ids(&Vec::from_iter(vec.iter().copied()));
    let mut work = Workload::new(&ids, seed);
    let weights: Vec<u64> = ids.iter().map(|_| 1 + work.below(1000) as u64).collect();
    for _ in 0..CALLS {
        let nth = work.below(QUERIES.len());
        let (name, ask, read) = QUERIES[nth];
        let (list, kind) = pick_list(ids.len(), nth >= 5, &mut work);
        let batch = Batch::new(&ids, list.iter().cloned()).and_then(|it| it.weighted(&weights));
        let batch = batch.expect("the ranges and the weights fit");
        let ours = fastest(3, || ask(&batch)) - ALLOWANCE;
        let mut plain = tallies(&ids, &weights, values.len(), &list, read, ours);
        if nth < 2 {
            let weigh = |(&id, &weight): (&u32, &u64)| if nth == 0 || id == 1 { weight } else { 0 };
            plain =
                plain.min(fastest(3, || prefix_sums(ids.iter().zip(&weights).map(weigh), &list)));
        }
        let worst = finds.entry(name).or_default();
        if ours / plain > worst.ratio {
            *worst =
                Worst { ratio: ours / plain, seed, case: format!("for {kind} of {description}") };
        }
    }
}

/// The time to tally each range afresh, or infinity if that passes `limit` seconds.
fn tallies(
    ids: &[u32],
    weights: &[u64],
    bound: usize,
    list: &[Range<usize>],
    read: fn(&mut Tally) -> usize,
    limit: f64,
) -> f64 {
    let start = Instant::now();
    let mut totals = vec![0; bound];
    let mut tally = Tally::new();
    for ranges in list.chunks(8) {
        if start.elapsed().as_secs_f64() > limit {
            return f64::INFINITY;
        }
        for range in ranges {
            tally.clear();
            for (&id, &weight) in ids[range.clone()].iter().zip(&weights[range.clone()]) {
                if totals[id as usize] == 0 {
                    tally.push((id, 0));
                }
                totals[id as usize] += weight;
            }
            for (id, total) in &mut tally {
                *total = std::mem::take(&mut totals[*id as usize]);
            }
            black_box(read(&mut tally));
        }
    }
    start.elapsed().as_secs_f64()
}

fn prefix_sums(weights: impl ExactSizeIterator<Item = u64>, list: &[Range<usize>]) -> Vec<u64> {
    let mut sums = Vec::with_capacity(weights.len() + 1);
    let mut sum = 0;
    sums.push(sum);
    sums.extend(weights.map(|weight| {
        sum += weight;
        sum
    }));
    list.iter().map(|range| sums[range.end] - sums[range.start]).collect()
}
