//! The clock, and the timed modes that most suites start from.

use std::hint::black_box;
use std::iter;
use std::ops::Range;
use std::time::Instant;

use freqvec::FreqVec;
use freqvec_benches::rivals::{DenseScan, Mode};

use super::data::{Counted, Data};

const BATCHES: usize = 5;

/// Runs `operation` once on each input. Returns its results, and its mean time in microseconds in
/// the median of a few batches, which leaves out the machine's own pauses.
pub(super) fn time<I, R>(inputs: &[I], mut operation: impl FnMut(&I) -> R) -> (f64, Vec<R>) {
    let mut results = Vec::with_capacity(inputs.len());
    let time_batch = |batch: &[I]| {
        let start = Instant::now();
        results.extend(batch.iter().map(|input| operation(black_box(input))));
        start.elapsed().as_secs_f64() * 1e6 / batch.len() as f64
    };
    let mut times: Vec<f64> =
        inputs.chunks(inputs.len().div_ceil(BATCHES)).map(time_batch).collect();
    times.sort_by(f64::total_cmp);
    (times[times.len() / 2], results)
}

/// Ranges to time, and others to warm the caches with. No range is timed twice by one contender,
/// which would find its own lines still cached.
pub(super) struct Ranges {
    pub(super) timed: Vec<Range<usize>>,
    warm_up: Vec<Range<usize>>,
}

impl Ranges {
    pub(super) fn new(count: usize, mut next: impl FnMut() -> Range<usize>) -> Self {
        let mut take = |count| iter::repeat_with(&mut next).take(count).collect();
        Self { timed: take(count), warm_up: take(10_000) }
    }

    /// With both ends uniform.
    pub(super) fn uniform(data: &Data, count: usize) -> Self {
        let mut work = data.workload(2);
        Self::new(count, || work.range())
    }

    /// Warms up for a few milliseconds, then times `query`.
    pub(super) fn time<R>(&self, mut query: impl FnMut(Range<usize>) -> R) -> (f64, Vec<R>) {
        let start = Instant::now();
        let warm_up = self.warm_up.iter().take_while(|_| start.elapsed().as_millis() < 30);
        for range in warm_up {
            drop(black_box(query(range.clone())));
        }
        time(&self.timed, |range| query(range.clone()))
    }

    /// The same with a short warm-up, for a query that is timed several times and checked elsewhere.
    pub(super) fn time_briefly<R>(&self, mut query: impl FnMut(Range<usize>) -> R) -> f64 {
        for range in &self.warm_up[..self.timed.len() / 4] {
            black_box(query(range.clone()));
        }
        time(&self.timed, |range| query(range.clone())).0
    }

    pub(super) fn dense_scan(&self, data: &Data) -> (f64, Vec<Mode>) {
        let mut scan = DenseScan::new(data.values.len());
        self.time(|range| scan.mode(&data.ids[range]))
    }

    /// The checked times of `mode` and of the dense scan, and the true modes.
    pub(super) fn modes(&self, data: &Data, vec: &FreqVec<u32>) -> (f64, f64, Vec<Counted>) {
        let (ours, answers) = self.time(|range| mode(vec, range));
        let (scan, scanned) = self.dense_scan(data);
        let mut recounter = data.recounter();
        for (range, answer) in self.timed.iter().zip(&answers) {
            assert_eq!(
                *answer,
                recounter.mode(&data.ids[range.clone()]),
                "{} at {range:?}",
                data.name
            );
        }
        assert_same_counts(&scanned, &answers);
        (ours, scan, answers)
    }
}

pub(super) fn mode(vec: &FreqVec<u32>, range: Range<usize>) -> Counted {
    vec.slice(range).mode().map(|(&value, count)| (value, count)).expect("not empty")
}

/// A rival may name any of the tied values.
pub(super) fn assert_same_counts(rival: &[Mode], truth: &[Counted]) {
    assert!(rival.iter().zip(truth).all(|(a, b)| a.1 == b.1), "a rival gave a wrong count");
}

/// The best of a few runs in seconds, without the time to prepare or to drop, and the last result.
pub(super) fn best_of<I, R>(
    runs: usize,
    prepare: impl Fn() -> I,
    mut run: impl FnMut(I) -> R,
) -> (f64, R) {
    let mut best = f64::INFINITY;
    let mut last = None;
    for _ in 0..runs {
        drop(last.take());
        let input = prepare();
        let start = Instant::now();
        last = Some(black_box(run(input)));
        best = best.min(start.elapsed().as_secs_f64());
    }
    (best, last.expect("it has run"))
}
