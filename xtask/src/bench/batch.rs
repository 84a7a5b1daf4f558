//! Many ranges in one call, beside the best plain method for each list.

use std::hint::black_box;
use std::ops::Range;

use freqvec::{FreqQueue, FreqSlice, FreqSlices, FreqVec};
use freqvec_benches::rivals::{
    DenseScan, PlainSum, Singles, TabledEntropy, fenwick_distinct, mos_sums, scan_distinct,
    scan_sums, slide_distinct, slide_sums,
};

use super::data::Data;
use super::timing::best_of;
use super::{Subjects, shapes_named};
use crate::report::{Figures, Table, figures, geometric_mean};

type List = Vec<Range<usize>>;

/// A plain method that takes each range alone is first tried on this many, and runs in full only if
/// it may be the best.
const TRIAL: usize = 200;

const RUNS: usize = 3;

pub(super) fn tables(on: &Subjects) -> Vec<Table> {
    let shapes = shapes_named(["few", "sparse", "simon", "recency"]);
    let mut measured = on.each(&shapes, on.n, measure);
    let main = measured.len();
    measured.extend(on.also.iter().map(|data| (data.name.clone(), measure(data))));

    let what = format!("beside the best plain method, n = {}", on.n);
    let mut tables = Vec::new();
    for (at, (id, title)) in [
        ("batch-mode", format!("`slices(..).mode()` {what}")),
        ("batch-distinct", format!("`slices(..).distinct()` {what}")),
        ("batch-entropy", format!("`slices(..).entropy()` {what}")),
        ("batch-singles", format!("`slices(..).count_with_frequency(1..=1)` {what}")),
        ("batch-other", format!("Other lists, {what}")),
        (
            "batch-threads",
            "Two threads beside one, many distinct counts, and the rarest beside the mode"
                .to_owned(),
        ),
    ]
    .into_iter()
    .enumerate()
    {
        let rows = measured.iter().map(|(name, all)| (name.clone(), all[at].clone())).collect();
        tables.push(Table::new(id, title, "shape", rows));
    }
    let title = "The newest four windows in one call, beside a loop of single queries";
    let rows =
        [100, 10_000, on.n].map(|n| (n.to_string(), newest_four(&Data::of(shapes[2], n, n))));
    tables.push(Table::new("batch-few", title.to_owned(), "n", rows.into()));
    let mut rows = Vec::new();
    for (at, name) in
        ["mode", "distinct", "entropy", "count_with_frequency(1..=1)"].iter().enumerate()
    {
        let cells = measured[..main].iter().flat_map(|(_, all)| &all[at]);
        let ratios: Vec<f64> = cells.map(|cell| cell.1).collect();
        let worst = ratios.iter().copied().fold(0.0, f64::max);
        rows.push((
            format!("`{name}`"),
            figures([
                ("on average, times as long", geometric_mean(&ratios)),
                ("at worst, times as long", worst),
            ]),
        ));
    }
    tables.push(Table::new("batch", format!("The seven lists, {what}"), "calls", rows));
    tables
}

/// A row of each table.
fn measure(data: &Data) -> [Figures; 6] {
    let vec = data.build();
    let mut modes = Vec::new();
    let mut distincts = Vec::new();
    let mut entropies = Vec::new();
    let mut singles = Vec::new();
    let entropy = TabledEntropy::new(data.ids.len());
    for (name, list) in main_lists(data) {
        let sums = Sums { data, vec: &vec, list: &list };
        let ratio = sums.ratio(&entropy, |many| many.entropy(), |slice| slice.entropy());
        entropies.push((format!("{name}, times as long"), ratio));
        let ratio = sums.ratio(
            &Singles,
            |many| many.count_with_frequency(1..=1),
            |slice| slice.count_with_frequency(1..=1),
        );
        singles.push((format!("{name}, times as long"), ratio));
        modes.push((format!("{name}, times as long"), mode_ratio(data, &vec, &list)));
        distincts.push((format!("{name}, times as long"), distinct_ratio(data, &vec, &list)));
    }
    let mut others = Vec::new();
    for (name, list) in other_lists(data) {
        others.push((format!("{name} mode, times as long"), mode_ratio(data, &vec, &list)));
        others.push((format!("{name} distinct, times as long"), distinct_ratio(data, &vec, &list)));
    }
    [modes, distincts, entropies, singles, others, threads(data, &vec)]
}

fn newest_four(data: &Data) -> Figures {
    let vec = data.build();
    let n = vec.len();
    let list = [1000, 100, 10, 1].map(|share| n - n.div_ceil(share)..n);
    let many = || vec.slices(list.clone());
    let each = || list.iter().map(|range| vec.slice(range.clone()));
    figures([
        (
            "top ten, times as long",
            beside_loop(|| many().top_k(10), || each().map(|one| one.top_k(10)).collect()),
        ),
        (
            "distinct, times as long",
            beside_loop(|| many().distinct(), || each().map(|one| one.distinct()).collect()),
        ),
        (
            "entropy, times as long",
            beside_loop(|| many().entropy(), || each().map(|one| one.entropy()).collect()),
        ),
    ])
}

fn beside_loop<A: PartialEq>(call: impl Fn() -> Vec<A>, singly: impl Fn() -> Vec<A>) -> f64 {
    assert!(call() == singly(), "the answers differ");
    let mut best = [f64::INFINITY; 2];
    for _ in 0..10 {
        best[0] =
            best[0].min(timed(|| (0..TRIAL).map(|_| black_box(call()).len()).sum::<usize>()).0);
        best[1] =
            best[1].min(timed(|| (0..TRIAL).map(|_| black_box(singly()).len()).sum::<usize>()).0);
    }
    best[0] / best[1]
}

fn main_lists(data: &Data) -> [(&'static str, List); 7] {
    let n = data.ids.len();
    let mut work = data.workload(11);
    let mut short = Vec::new();
    for _ in 0..n.div_ceil(5) {
        let len = 1 + work.below(n.min(59));
        short.push(work.range_of(len));
    }
    [
        ("short", short),
        ("buckets", windows(n, 100, 100)),
        ("hops", windows(n, 20_000, 500)),
        ("rolling", windows(n, 3000, 1)),
        ("prefixes", windows(n, n, 3)),
        ("uniform", uniform(data, n.div_ceil(10))),
        ("thirty", uniform(data, 30)),
    ]
}

/// A rolling window in no order; one with a stray in each hundred; and lookbacks of random reach.
fn other_lists(data: &Data) -> [(&'static str, List); 3] {
    let mut work = data.workload(12);
    let rolling = windows(data.ids.len(), 3000, 5);
    let mut shuffled = rolling.clone();
    for at in 1..shuffled.len() {
        shuffled.swap(at, work.below(at + 1));
    }
    let mut strays = rolling.clone();
    for range in strays.iter_mut().step_by(100) {
        *range = work.range();
    }
    let lookbacks = rolling.iter().map(|range| range.start + work.below(range.len())..range.end);
    [("shuffled", shuffled), ("strays", strays), ("lookbacks", lookbacks.collect())]
}

fn windows(n: usize, width: usize, step: usize) -> List {
    (step.min(n)..=n).step_by(step).map(|end| end.saturating_sub(width)..end).collect()
}

fn uniform(data: &Data, count: usize) -> List {
    let mut work = data.workload(13);
    (0..count).map(|_| work.range()).collect()
}

fn mode_ratio(data: &Data, vec: &FreqVec<u32>, list: &[Range<usize>]) -> f64 {
    let (ours, modes) = timed(|| vec.slices(list.iter().cloned()).mode());
    let modes: Vec<(u32, usize)> =
        modes.iter().flatten().map(|&(&mode, count)| (mode, count)).collect();
    let mut recounter = data.recounter();
    for (range, mode) in list.iter().zip(&modes).step_by(list.len().div_ceil(TRIAL)) {
        assert_eq!(*mode, recounter.mode(&data.ids[range.clone()]), "{} at {range:?}", data.name);
    }

    let mut best = Best::new(list, &modes);
    if both_ends_ascend(list) {
        best.run(|list| slide_modes(data, list), PartialEq::eq);
    }
    let scan = |list: &[Range<usize>]| {
        let mut scan = DenseScan::new(data.values.len());
        list.iter().map(|range| scan.mode(&data.ids[range.clone()])).collect()
    };
    let slice = |range: &Range<usize>| super::timing::mode(vec, range.clone());
    // The scan may name any of the tied values.
    let same_count = |a: &(u32, usize), b: &(u32, usize)| a.1 == b.1;
    best.run_if_promising(|list| list.iter().map(slice).collect(), PartialEq::eq);
    best.run_if_promising(scan, same_count);
    ours / best.time
}

fn distinct_ratio(data: &Data, vec: &FreqVec<u32>, list: &[Range<usize>]) -> f64 {
    let (ours, counts) = timed(|| vec.slices(list.iter().cloned()).distinct());
    let bound = data.values.len();
    let mut best = Best::new(list, &counts);
    best.run(|list| fenwick_distinct(&data.ids, bound, list), PartialEq::eq);
    if both_ends_ascend(list) {
        best.run(|list| slide_distinct(&data.ids, bound, list), PartialEq::eq);
    }
    best.run_if_promising(|list| scan_distinct(&data.ids, bound, list), PartialEq::eq);
    let slice = |range: &Range<usize>| vec.slice(range.clone()).distinct();
    best.run_if_promising(|list| list.iter().map(slice).collect(), PartialEq::eq);
    ours / best.time
}

/// A list on which to time sums of f(count).
struct Sums<'a> {
    data: &'a Data,
    vec: &'a FreqVec<u32>,
    list: &'a [Range<usize>],
}

impl Sums<'_> {
    fn ratio<S: PlainSum>(
        &self,
        sum: &S,
        of_many: fn(FreqSlices<'_, u32>) -> Vec<S::Answer>,
        of_one: fn(FreqSlice<'_, u32>) -> S::Answer,
    ) -> f64 {
        let Self { data, vec, list } = *self;
        let (ours, answers) = timed(|| of_many(vec.slices(list.iter().cloned())));
        let bound = data.values.len();
        let mut best = Best::new(list, &answers);
        best.run(|list| mos_sums(sum, &data.ids, bound, list), S::agree);
        if list.iter().map(Range::len).max() < Some(data.ids.len() / 10) || both_ends_ascend(list) {
            best.run(|list| slide_sums(sum, &data.ids, bound, list), S::agree);
        }
        best.run_if_promising(|list| scan_sums(sum, &data.ids, bound, list), S::agree);
        let slice = |range: &Range<usize>| of_one(vec.slice(range.clone()));
        best.run_if_promising(|list| list.iter().map(slice).collect(), S::agree);
        ours / best.time
    }
}

fn threads(data: &Data, vec: &FreqVec<u32>) -> Figures {
    let n = data.ids.len();
    let rolling = vec.slices(windows(n, 3000, 1));
    let scattered = vec.slices(uniform(data, n.div_ceil(10)));
    let many = vec.slices(uniform(data, n));
    let half = data.prefix(n.div_ceil(2));
    let half_vec = half.build();
    let half_list = uniform(&half, half.ids.len());
    figures([
        (
            "rolling mode on two threads, times as fast",
            speed_up(|threads| rolling.threads(threads).mode()),
        ),
        (
            "uniform mode on two threads, times as fast",
            speed_up(|threads| scattered.threads(threads).mode()),
        ),
        (
            "uniform distinct on two threads, times as fast",
            speed_up(|threads| many.threads(threads).distinct()),
        ),
        (
            "n/2 distinct counts in n/2 elements, ms",
            1e3 * timed(|| half_vec.slices(half_list.iter().cloned()).distinct()).0,
        ),
        ("rolling least_frequent beside mode, times as long", rarest_over_mode(vec, &rolling)),
    ])
}

fn rarest_over_mode(vec: &FreqVec<u32>, rolling: &FreqSlices<'_, u32>) -> f64 {
    let (time, rarest) = timed(|| rolling.least_frequent());
    for (range, rarest) in windows(vec.len(), 3000, 1).into_iter().zip(rarest).step_by(TRIAL) {
        assert_eq!(rarest, vec.slice(range).bottom_k(1).pop());
    }
    time / timed(|| rolling.mode()).0
}

fn speed_up<R: PartialEq>(query: impl Fn(usize) -> R) -> f64 {
    let (one, expected) = timed(|| query(1));
    let (two, answers) = timed(|| query(2));
    assert!(answers == expected, "two threads gave other answers");
    one / two
}

fn slide_modes(data: &Data, list: &[Range<usize>]) -> Vec<(u32, usize)> {
    let mut queue = FreqQueue::new();
    let mut end = 0;
    let mut modes = Vec::with_capacity(list.len());
    for range in list {
        queue.extend(data.ids[end..range.end].iter().map(|&id| data.value(id)));
        end = range.end;
        while queue.len() > range.len() {
            queue.pop_front();
        }
        modes.extend(queue.mode().map(|(&mode, count)| (mode, count)));
    }
    modes
}

fn both_ends_ascend(list: &[Range<usize>]) -> bool {
    list.is_sorted_by(|a, b| a.start <= b.start && a.end <= b.end)
}

fn timed<R>(mut run: impl FnMut() -> R) -> (f64, R) {
    best_of(RUNS, || (), |()| run())
}

/// The quickest plain method so far. Each that runs in full checks our answers.
struct Best<'a, A> {
    list: &'a [Range<usize>],
    ours: &'a [A],
    time: f64,
}

impl<'a, A> Best<'a, A> {
    fn new(list: &'a [Range<usize>], ours: &'a [A]) -> Self {
        Self { list, ours, time: f64::INFINITY }
    }

    fn run(&mut self, method: impl Fn(&[Range<usize>]) -> Vec<A>, agree: fn(&A, &A) -> bool) {
        let (time, theirs) = timed(|| method(self.list));
        assert_eq!(theirs.len(), self.ours.len());
        assert!(theirs.iter().zip(self.ours).all(|(a, b)| agree(a, b)), "the answers differ");
        self.time = self.time.min(time);
    }

    fn run_if_promising(
        &mut self,
        method: impl Fn(&[Range<usize>]) -> Vec<A>,
        agree: fn(&A, &A) -> bool,
    ) {
        let sample: List =
            self.list.iter().step_by(self.list.len().div_ceil(TRIAL)).cloned().collect();
        let set_up = timed(|| method(&[])).0;
        let trial = timed(|| method(&sample)).0 - set_up;
        if trial * self.list.len() as f64 / sample.len() as f64 <= 2.0 * self.time {
            self.run(method, agree);
        }
    }
}
