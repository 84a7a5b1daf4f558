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
const CALLS: usize = 6;

/// The highest weight.
const HEAVY: u64 = 1000;

/// Each id of a range with its total, in the order that they are first seen.
type Tally = Vec<(u32, u64)>;

struct Case<'a> {
    ids: &'a [u32],
    bound: usize,
    weights: &'a [u64],
    list: &'a [Range<usize>],
    /// An id to count in each range.
    wanted: &'a [u32],
}

/// One statistic. The batch says whether it finished, and each rival gives up after so many seconds.
struct Query {
    name: &'static str,
    has_lists: bool,
    of_batch: fn(&Weighted<'_, u64>, &[u32]) -> bool,
    rival: fn(&Case<'_>, f64) -> f64,
}

const QUERIES: [Query; 12] = [
    Query {
        name: "weighted total",
        has_lists: false,
        of_batch: |batch, _| batch.total().is_ok(),
        rival: |case, limit| case.sums(limit, |_| true),
    },
    Query {
        name: "weighted count",
        has_lists: false,
        of_batch: |batch, _| batch.count(1).is_ok(),
        rival: |case, limit| case.sums(limit, |id| id == 1),
    },
    Query {
        name: "weighted count_each",
        has_lists: false,
        of_batch: |batch, wanted| batch.count_each(wanted).is_ok(),
        rival: |case, limit| {
            case.scans(limit, |at, id| id == case.wanted[at]).min(fastest(1, || case.searches()))
        },
    },
    Query {
        name: "weighted distinct",
        has_lists: false,
        of_batch: |batch, _| batch.distinct().is_ok(),
        rival: |case, limit| case.numbers(limit, Vec::len),
    },
    Query {
        name: "weighted count_with_frequency",
        has_lists: false,
        of_batch: |batch, _| batch.count_with_frequency(HEAVY..).is_ok(),
        rival: |case, limit| {
            case.numbers(limit, |tally| tally.iter().filter(|entry| entry.1 >= HEAVY).count())
        },
    },
    Query {
        name: "weighted entropy",
        has_lists: false,
        of_batch: |batch, _| batch.entropy().is_ok(),
        rival: |case, limit| case.numbers(limit, entropy),
    },
    Query {
        name: "weighted mode",
        has_lists: false,
        of_batch: |batch, _| batch.mode().is_ok(),
        rival: |case, limit| {
            case.numbers(limit, |tally| tally.iter().copied().min_by_key(|entry| Reverse(entry.1)))
        },
    },
    Query {
        name: "weighted least_frequent",
        has_lists: false,
        of_batch: |batch, _| batch.least_frequent().is_ok(),
        rival: |case, limit| {
            case.numbers(limit, |tally| tally.iter().copied().min_by_key(|entry| entry.1))
        },
    },
    Query {
        name: "weighted modes",
        has_lists: true,
        of_batch: |batch, _| batch.modes().is_ok(),
        rival: |case, limit| {
            case.lists(limit, |tally| {
                let most = tally.iter().map(|entry| entry.1).max();
                tally.retain(|entry| Some(entry.1) == most);
            })
        },
    },
    Query {
        name: "weighted top_k(10)",
        has_lists: false,
        of_batch: |batch, _| batch.top_k(10).is_ok(),
        rival: |case, limit| case.lists(limit, |tally| keep_top(tally, 10)),
    },
    Query {
        name: "weighted top_k(all)",
        has_lists: true,
        of_batch: |batch, _| batch.top_k(usize::MAX).is_ok(),
        rival: |case, limit| case.lists(limit, |tally| keep_top(tally, usize::MAX)),
    },
    Query {
        name: "weighted values_with_frequency(..)",
        has_lists: true,
        of_batch: |batch, _| batch.values_with_frequency(..).is_ok(),
        rival: |case, limit| case.lists(limit, |_| ()),
    },
];

pub(super) fn hunt(vec: &FreqVec<u32>, description: &str, seed: u64, finds: &mut Finds) {
    let (ids, values) = dense_ids(&Vec::from_iter(vec.iter().copied()));
    let mut work = Workload::new(&ids, seed);
    let weights: Vec<u64> = ids.iter().map(|_| 1 + work.below(HEAVY as usize) as u64).collect();
    for _ in 0..CALLS {
        let query = &QUERIES[work.below(QUERIES.len())];
        let (list, kind) = pick_list(ids.len(), query.has_lists, &mut work);
        let wanted = &Vec::from_iter(list.iter().map(|range| ids[range.end.saturating_sub(1)]));
        let case = Case { ids: &ids, bound: values.len(), weights: &weights, list: &list, wanted };
        let batch = Batch::new(&ids, list.iter().cloned()).and_then(|it| it.weighted(&weights));
        let batch = batch.expect("the ranges and the weights fit");
        let ours = fastest(3, || (query.of_batch)(&batch, wanted)) - ALLOWANCE;
        let plain = (0..3).map(|_| (query.rival)(&case, ours)).fold(f64::INFINITY, f64::min);
        let worst = finds.entry(query.name).or_default();
        if ours / plain > worst.ratio {
            *worst =
                Worst { ratio: ours / plain, seed, case: format!("for {kind} of {description}") };
        }
    }
}

/// The plain methods. Each keeps its answers, and gives its time, or infinity if that passes `limit`.
impl Case<'_> {
    /// Tallies each range afresh, and reads a number off the tally.
    fn numbers<A>(&self, limit: f64, read: impl Fn(&Tally) -> A) -> f64 {
        self.tallies(limit, |tally| read(tally))
    }

    /// The same, where `select` makes a list of the tally.
    fn lists(&self, limit: f64, select: impl Fn(&mut Tally)) -> f64 {
        let mut entries = Tally::new();
        self.tallies(limit, |tally| {
            select(tally);
            entries.extend_from_slice(tally);
            black_box(&entries).len()
        })
    }

    fn tallies<A>(&self, limit: f64, mut read: impl FnMut(&mut Tally) -> A) -> f64 {
        let mut totals = vec![0; self.bound];
        let mut tally = Tally::new();
        self.each(limit, |_, range| {
            tally.clear();
            for (&id, &weight) in self.ids[range.clone()].iter().zip(&self.weights[range]) {
                if totals[id as usize] == 0 {
                    tally.push((id, 0));
                }
                totals[id as usize] += weight;
            }
            for (id, total) in &mut tally {
                *total = std::mem::take(&mut totals[*id as usize]);
            }
            read(&mut tally)
        })
    }

    /// Sums the weights of the ids that `count`, in each range or as prefix sums.
    fn sums(&self, limit: f64, count: impl Fn(u32) -> bool) -> f64 {
        let prefix_sums = || {
            let mut sums = Vec::with_capacity(self.ids.len() + 1);
            let mut sum = 0;
            sums.push(sum);
            sums.extend(self.ids.iter().zip(self.weights).map(|(&id, &weight)| {
                sum += u64::from(count(id)) * weight;
                sum
            }));
            Vec::from_iter(self.list.iter().map(|range| sums[range.end] - sums[range.start]))
        };
        self.scans(limit, |_, id| count(id)).min(fastest(1, prefix_sums))
    }

    /// Sums the weights in each range of the ids that `count` at its place.
    fn scans(&self, limit: f64, count: impl Fn(usize, u32) -> bool) -> f64 {
        self.each(limit, |at, range| {
            let elements = self.ids[range.clone()].iter().zip(&self.weights[range]);
            elements.map(|(&id, &weight)| u64::from(count(at, id)) * weight).sum::<u64>()
        })
    }

    /// Lists the places of each id with its running total, and searches those of the wanted one.
    fn searches(&self) -> Vec<u64> {
        let mut by_id = vec![Vec::new(); self.bound];
        for (place, (&id, &weight)) in self.ids.iter().zip(self.weights).enumerate() {
            let places: &mut Vec<(usize, u64)> = &mut by_id[id as usize];
            places.push((place, places.last().map_or(0, |last| last.1) + weight));
        }
        let before = |id: u32, end: usize| {
            let places = &by_id[id as usize];
            places[..places.partition_point(|it| it.0 < end)].last().map_or(0, |last| last.1)
        };
        let ranges = self.list.iter().zip(self.wanted);
        ranges.map(|(range, &id)| before(id, range.end) - before(id, range.start)).collect()
    }

    fn each<A>(&self, limit: f64, mut answer: impl FnMut(usize, Range<usize>) -> A) -> f64 {
        let start = Instant::now();
        let mut answers = Vec::with_capacity(self.list.len());
        let mut unchecked = 0;
        for (at, range) in self.list.iter().enumerate() {
            answers.push(answer(at, range.clone()));
            // The clock takes as long as a short range, so it is seldom read.
            unchecked += range.len();
            if unchecked > 10_000 {
                unchecked = 0;
                if start.elapsed().as_secs_f64() > limit {
                    return f64::INFINITY;
                }
            }
        }
        black_box(answers);
        start.elapsed().as_secs_f64()
    }
}

fn entropy(tally: &Tally) -> f64 {
    let whole = tally.iter().map(|entry| entry.1).sum::<u64>() as f64;
    let terms = tally.iter().map(|entry| entry.1 as f64).map(|total| total * total.log2());
    whole.log2() - terms.sum::<f64>() / whole
}

fn keep_top(tally: &mut Tally, k: usize) {
    if k < tally.len() {
        tally.select_nth_unstable_by_key(k, |entry| Reverse(entry.1));
        tally.truncate(k);
    }
    tally.sort_by_key(|entry| Reverse(entry.1));
}
