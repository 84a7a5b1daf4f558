//! Searches lists, statistics and tie rules for a plan that is slower than one fixed method.

use std::hint::black_box;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use freqvec::internal::InIds;
use freqvec::{FreqSlice, FreqSlices, FreqVec};
use freqvec_batch::internal::Method;
use freqvec_batch::internal::TestBatch;
use freqvec_batch::{Batch, Ties};
use freqvec_benches::Workload;

use super::{Finds, Worst, fastest};

/// The calls that are tried on each sequence.
const CALLS: usize = 8;

/// What a call may take before it counts, in seconds.
pub(super) const ALLOWANCE: f64 = 0.0005;

/// The most entries in one answer, and elements in all the ranges of a list in no order.
const ENTRIES: usize = 3_000_000;
const ELEMENTS: usize = 50_000_000;

const KINDS: [&str; 10] = [
    "hops",
    "hops",
    "prefixes",
    "suffixes",
    "nested",
    "lookbacks",
    "uniform",
    "clusters",
    "clusters",
    "alone",
];

const RULES: [Ties; 6] = [
    Ties::FirstSeen,
    Ties::FirstSeen,
    Ties::FirstSeen,
    Ties::LastSeen,
    Ties::Smallest,
    Ties::Largest,
];

/// One statistic with a parameter k, as each layer asks it. A batch says whether it finished.
struct Query {
    name: &'static str,
    has_lists: bool,
    of_slice: fn(FreqSlice<'_, u32>, usize),
    of_slices: fn(&FreqSlices<'_, u32>, usize),
    of_batch: fn(&Batch<'_>, usize) -> bool,
}

fn used<A>(answer: A) {
    black_box(answer);
}

const QUERIES: [Query; 11] = [
    Query {
        name: "mode",
        has_lists: false,
        of_slice: |slice, _| used(slice.mode()),
        of_slices: |many, _| used(many.mode()),
        of_batch: |batch, _| batch.mode().is_ok(),
    },
    Query {
        name: "least_frequent",
        has_lists: false,
        of_slice: |slice, _| used(slice.bottom_k(1)),
        of_slices: |many, _| used(many.least_frequent()),
        of_batch: |batch, _| batch.least_frequent().is_ok(),
    },
    Query {
        name: "distinct",
        has_lists: false,
        of_slice: |slice, _| used(slice.distinct()),
        of_slices: |many, _| used(many.distinct()),
        of_batch: |batch, _| batch.distinct().is_ok(),
    },
    Query {
        name: "entropy",
        has_lists: false,
        of_slice: |slice, _| used(slice.entropy()),
        of_slices: |many, _| used(many.entropy()),
        of_batch: |batch, _| batch.entropy().is_ok(),
    },
    Query {
        name: "count_with_frequency(k..=2k)",
        has_lists: false,
        of_slice: |slice, k| used(slice.count_with_frequency(k..=2 * k)),
        of_slices: |many, k| used(many.count_with_frequency(k..=2 * k)),
        of_batch: |batch, k| batch.count_with_frequency(k..=2 * k).is_ok(),
    },
    Query {
        name: "count",
        has_lists: false,
        of_slice: |slice, _| used(slice.count(&1)),
        of_slices: |many, _| used(many.count(&1)),
        of_batch: |batch, _| batch.count(1).is_ok(),
    },
    Query {
        name: "frequency_histogram",
        has_lists: false,
        of_slice: |slice, _| used(slice.frequency_histogram()),
        of_slices: |many, _| used(many.frequency_histogram()),
        of_batch: |batch, _| batch.frequency_histogram().is_ok(),
    },
    Query {
        name: "modes",
        has_lists: true,
        of_slice: |slice, _| used(slice.modes()),
        of_slices: |many, _| used(many.modes()),
        of_batch: |batch, _| batch.modes().is_ok(),
    },
    Query {
        name: "top_k(k)",
        has_lists: true,
        of_slice: |slice, k| used(slice.top_k(k)),
        of_slices: |many, k| used(many.top_k(k)),
        of_batch: |batch, k| batch.top_k(k).is_ok(),
    },
    Query {
        name: "bottom_k(k)",
        has_lists: true,
        of_slice: |slice, k| used(slice.bottom_k(k)),
        of_slices: |many, k| used(many.bottom_k(k)),
        of_batch: |batch, k| batch.bottom_k(k).is_ok(),
    },
    Query {
        name: "values_with_frequency(k..)",
        has_lists: true,
        of_slice: |slice, k| used(slice.values_with_frequency(k..)),
        of_slices: |many, k| used(many.values_with_frequency(k..)),
        of_batch: |batch, k| batch.values_with_frequency(k..).is_ok(),
    },
];

struct Call<'a> {
    vec: &'a FreqVec<u32>,
    /// The same values, if the batch is to start from a plain slice.
    ids: Option<&'a [u32]>,
    list: &'a [Range<usize>],
    query: &'a Query,
    k: usize,
    ties: Ties,
}

pub(super) fn hunt(vec: &FreqVec<u32>, description: &str, seed: u64, finds: &mut Finds) {
    let values: Vec<u32> = vec.iter().copied().collect();
    let mut work = Workload::new(&values, seed);
    for _ in 0..CALLS {
        let query = &QUERIES[work.below(QUERIES.len())];
        let k = [1, 1, 3, 10, 100, 3000][work.below(6)];
        let ties = RULES[work.below(RULES.len())];
        let ids = (work.below(3) == 0).then_some(&values[..]);
        let (list, kind) = pick_list(vec.len(), query.has_lists, &mut work);
        let call = Call { vec, ids, list: &list, query, k, ties };
        let worst = finds.entry(query.name).or_default();
        if call.ratio(1).0 <= worst.ratio {
            continue;
        }
        // A pause of the machine must not pass for a find, so time it again with more care.
        let (ratio, rival) = call.ratio(3);
        if ratio > worst.ratio {
            let source = if ids.is_some() { "a slice" } else { "an engine" };
            let case = format!(
                "against {rival}, with k = {k} and {ties:?}, for {kind} of {source} of {description}"
            );
            *worst = Worst { ratio, seed, case };
        }
    }
}

impl Call<'_> {
    /// The plan's time over that of the best rival, and which that was.
    fn ratio(&self, runs: usize) -> (f64, String) {
        let ranges = || self.list.iter().cloned();
        let batch = match self.ids {
            Some(ids) => Batch::new(ids, ranges()).expect("the ranges fit"),
            None => self.vec.slices(ranges()).batch(),
        };
        let batch = batch.ties(self.ties);
        let planned = || fastest(runs, || (self.query.of_batch)(&batch, self.k)) - ALLOWANCE;
        let ours = planned();
        if ours <= 0.0 {
            return (0.0, String::new());
        }
        let mut best = (f64::INFINITY, String::new());
        for method in Method::ALL {
            let forced = batch.clone().force(Some(method));
            let times = (0..runs).map(|_| self.time_within(ours, &forced));
            let time = times.fold(f64::INFINITY, f64::min);
            if time < best.0 {
                best = (time, format!("{method:?}"));
            }
        }
        // The rivals' queries may have built the engine's links, so the plan gets a turn with them too.
        let mut worst = (ours.min(planned()) / best.0, best.1);
        if self.ids.is_none() && self.ties == Ties::FirstSeen {
            let call = || (self.query.of_slices)(&self.vec.slices(ranges()), self.k);
            let ours = fastest(runs, call) - ALLOWANCE;
            let looped = (0..runs).map(|_| self.loop_within(ours)).fold(f64::INFINITY, f64::min);
            let ratio = ours.min(fastest(runs, call) - ALLOWANCE) / looped;
            if ratio > worst.0 {
                worst = (ratio, "a loop".to_owned());
            }
        }
        worst
    }

    /// A batch's time, or infinity if it is not done in `limit` seconds.
    fn time_within(&self, limit: f64, batch: &Batch<'_>) -> f64 {
        let is_late = &AtomicBool::new(false);
        let (running, finished) = mpsc::channel::<()>();
        thread::scope(|scope| {
            scope.spawn(move || {
                _ = finished.recv_timeout(Duration::from_secs_f64(limit));
                is_late.store(true, Ordering::Relaxed);
            });
            let start = Instant::now();
            let is_done = (self.query.of_batch)(&batch.clone().cancel_on(is_late), self.k);
            let time = start.elapsed().as_secs_f64();
            drop(running);
            if is_done { time } else { f64::INFINITY }
        })
    }

    /// The same for a loop over slices.
    fn loop_within(&self, limit: f64) -> f64 {
        let start = Instant::now();
        for ranges in self.list.chunks(8) {
            if start.elapsed().as_secs_f64() > limit {
                return f64::INFINITY;
            }
            for range in ranges {
                (self.query.of_slice)(self.vec.slice(range.clone()), self.k);
            }
        }
        start.elapsed().as_secs_f64()
    }
}

/// From 1 to `most`, uniform in its logarithm.
fn size(most: usize, work: &mut Workload<'_>) -> usize {
    (most as f64).powf(work.below(1001) as f64 / 1000.0).max(1.0) as usize
}

pub(super) fn pick_list(
    n: usize,
    has_lists: bool,
    work: &mut Workload<'_>,
) -> (Vec<Range<usize>>, String) {
    let kind = KINDS[work.below(KINDS.len())];
    let width = if matches!(kind, "hops" | "lookbacks" | "uniform" | "clusters") {
        size(n / 2, work)
    } else {
        n / 2
    };
    let most = if has_lists { ENTRIES } else { ELEMENTS } / width;
    let count = size(most.clamp(200, 100_000), work).max(size(200, work));
    let count = if kind == "alone" { 1 } else { count };
    let clusters: Vec<usize> = (0..1 + size(20, work)).map(|_| work.below(n - width)).collect();
    let step = size(((n - width) / count).max(1), work);
    let mut list = Vec::new();
    for at in (0..n - width).step_by(step).take(count) {
        list.push(match kind {
            "hops" => at..at + width,
            "prefixes" => 0..2 * at,
            "suffixes" => 2 * at..n,
            "nested" => at..n - at,
            "lookbacks" => at + work.below(width)..at + width,
            "clusters" => {
                let cluster = clusters[work.below(clusters.len())];
                let start = work.below(width);
                cluster + start..cluster + start + work.below(width - start + 1)
            }
            _ => {
                let len = 1 + work.below(2 * width);
                work.range_of(len)
            }
        });
    }
    let order = ["in order", "in order", "reversed", "shuffled"][work.below(4)];
    match order {
        "reversed" => list.reverse(),
        "shuffled" => (1..list.len()).for_each(|at| list.swap(at, work.below(at + 1))),
        _ => {}
    }
    let description = format!("{} {kind} of about {width}, {step} apart, {order},", list.len());
    (list, description)
}
