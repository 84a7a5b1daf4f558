//! The time of each single edit, while growing from empty and shrinking back.

use std::hash::{BuildHasherDefault, DefaultHasher};
use std::time::Instant;

use freqvec::FreqVec;
use freqvec_benches::Shape;

use super::Subjects;
use super::data::Data;
use super::timing::Ranges;
use crate::report::{Figures, Table, figures};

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

pub(super) fn table(on: &Subjects) -> Table {
    let shapes =
        ["zipf", "edge", "unique"].map(|name| Shape::named(name).expect("a standard shape"));
    let results = on.each(&shapes, on.n, |data| {
        let (scan, _) = Ranges::new(50, || 0..data.ids.len()).dense_scan(data);
        PLACES.map(|(name, place)| (name, measure(data, place, scan)))
    });
    let rows = results.into_iter().flat_map(|(shape, by_place)| {
        by_place.map(|(place, figures)| (format!("{shape}, {place}"), figures))
    });
    let title = format!("Single edits from empty to n = {} and back; times in µs", on.n);
    Table::new("latency", title, "shape, place", rows.collect())
}

fn measure(data: &Data, place: Place, scan: f64) -> Figures {
    let values: Vec<u32> = data.elements().collect();
    let mut best = vec![f64::INFINITY; 2 * values.len()];
    for _ in 0..RUNS {
        // A fixed hasher, so that the runs are identical.
        let mut vec = FreqVec::<u32, BuildHasherDefault<DefaultHasher>>::default();
        let (mut work, mut balance) = (data.workload(6), 0);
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
        assert_eq!((vec.len(), balance), (0, 0), "what went in came out");
    }
    best.sort_by(f64::total_cmp);
    let [median, tail, slowest] =
        [0.5, 0.999, 1.0].map(|rank| best[((best.len() - 1) as f64 * rank) as usize]);
    figures([
        ("median", median),
        ("99.9%", tail),
        ("slowest", slowest),
        ("scan of n", scan),
        ("slowest / scan", slowest / scan),
    ])
}
