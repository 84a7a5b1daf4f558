//! The time of each single edit, while a sequence grows and shrinks back.

use std::hash::{BuildHasherDefault, DefaultHasher};
use std::time::Instant;

use freqvec::FreqVec;
use freqvec_benches::Shape;

use super::Subjects;
use super::data::Data;
use super::timing::Ranges;
use crate::report::{Table, figures};

/// Identical runs. An edit's best time over them leaves out the machine's own pauses.
const RUNS: usize = 3;

/// Where to edit, from the last valid index and a random number.
type Place = fn(usize, usize) -> usize;

const PLACES: [(&str, Place); 4] = [
    ("end", |last, _| last),
    ("front", |_, _| 0),
    ("hot spot", |last, _| last.min(1000 + last / 64)),
    ("random", |last, random| random % (last + 1)),
];

pub(super) fn tables(on: &Subjects) -> Vec<Table> {
    let large = if on.file.is_some() { on.n } else { 10 * on.n };
    vec![table("latency", on, 0, on.n), table("latency-large", on, large - large / 100, large)]
}

/// Builds `from` elements, and edits up to `n` and back.
fn table(id: &str, on: &Subjects, from: usize, n: usize) -> Table {
    let shapes =
        ["zipf", "edge", "unique"].map(|name| Shape::named(name).expect("a standard shape"));
    let rows = on.each(&shapes, n, |data| {
        let (scan, _) = Ranges::new(20, || 0..data.ids.len()).dense_scan(data);
        let values: Vec<u32> = data.elements().collect();
        let built: Fixed = values[..from.min(n - 1)].iter().copied().collect();
        let slowest = PLACES
            .map(|(name, place)| (name, slowest(data, &built, &values[built.len()..], place)));
        let worst = slowest.iter().map(|&(_, time)| time).fold(0.0, f64::max);
        [
            figures(slowest),
            figures([
                ("scan of n", scan),
                ("slowest beside the scan, times as long", worst / scan),
            ]),
        ]
        .concat()
    });
    let title = format!(
        "The slowest single edit at each place, from n = {from} to {n} and back; times in µs"
    );
    Table::new(id, title, "data", rows)
}

/// A fixed hasher, so that the runs are identical.
type Fixed = FreqVec<u32, BuildHasherDefault<DefaultHasher>>;

fn slowest(data: &Data, built: &Fixed, values: &[u32], place: Place) -> f64 {
    let sum = |vec: &Fixed| vec.iter().map(|&value| i64::from(value)).sum::<i64>();
    let mut best = vec![f64::INFINITY; 2 * values.len()];
    for _ in 0..RUNS {
        let mut vec = built.clone();
        let mut work = data.workload(6);
        let mut balance = sum(built);
        for (edit, best) in best.iter_mut().enumerate() {
            let index = place(vec.len() - usize::from(edit >= values.len()), work.index());
            let start = Instant::now();
            if let Some(&value) = values.get(edit) {
                vec.insert(index, value);
                balance += i64::from(value);
            } else {
                balance -= i64::from(vec.remove(index));
            }
            *best = best.min(start.elapsed().as_secs_f64() * 1e6);
        }
        assert_eq!((vec.len(), balance), (built.len(), sum(&vec)), "what went in came out");
    }
    best.into_iter().fold(0.0, f64::max)
}
