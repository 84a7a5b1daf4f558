//! Time against the length of the range, and against n.

use std::iter;

use freqvec::FreqVec;
use freqvec_benches::Shape;

use super::data::{Counted, Data};
use super::leading::Leading;
use super::timing::Ranges;
use super::{Subjects, basics};
use crate::report::{Figures, Table, figures, geometric_mean};

pub(super) fn length_tables(on: &Subjects) -> Vec<Table> {
    // There is only one range of length n, which would be timed over and over.
    let lengths: Vec<usize> = half_decades(100).take_while(|&len| len < on.n.max(101)).collect();
    let times = on.each(&Shape::STANDARD, on.n, |data: &Data| {
        let vec = data.build();
        lengths.iter().map(|&len| times_at(data, &vec, len.min(on.n))).collect::<Vec<_>>()
    });

    let across = |at: usize, figure: &dyn Fn(Leading) -> f64| -> Vec<f64> {
        times.iter().map(|(_, times)| figure(times[at])).collect()
    };
    let means = lengths.iter().enumerate().map(|(at, len)| {
        let mean = |figure: &dyn Fn(Leading) -> f64| geometric_mean(&across(at, figure));
        let queries =
            [("mode", mean(&|times| times.mode)), ("top_k(10)", mean(&|times| times.top))];
        let others = [
            ("distinct", mean(&|times| times.distinct)),
            ("dense scan", mean(&|times| times.scan)),
        ];
        (len.to_string(), [figures(queries), figures(others)].concat())
    });
    let title = format!("Queries beside counting the range, n = {}", on.n);
    vec![
        Table::new("lengths", title, "length", speed_ups(&lengths, &times)),
        Table::new(
            "length-times",
            "Times in µs, mean over the shapes".into(),
            "length",
            means.collect(),
        ),
        short_table(on),
        on.table("lists", "A full list beside a tally, by length of range", |data| {
            let vec = data.build();
            let ratio = |&len: &usize| {
                (format!("{len}, times as fast"), list_ratio(data, &vec, len.min(on.n)))
            };
            lengths.iter().step_by(2).map(ratio).collect()
        }),
    ]
}

/// The same ratios on a sequence too short to keep tables.
fn short_table(on: &Subjects) -> Table {
    const SHORT: usize = 4000;
    let lengths = [300, 1000, 3000];
    let times = on.each(&Shape::STANDARD, on.n.min(SHORT), |data: &Data| {
        let vec = data.build();
        lengths.map(|len| times_at(data, &vec, len.min(vec.len())))
    });
    let title = format!("The same, n = {}", on.n.min(SHORT));
    Table::new("lengths-short", title, "length", speed_ups(&lengths, &times))
}

/// For each length, the mean and the worst of the shapes' speed-ups.
fn speed_ups(
    lengths: &[usize],
    times: &[(String, impl AsRef<[Leading]>)],
) -> Vec<(String, Figures)> {
    let mut rows = Vec::new();
    for (at, len) in lengths.iter().enumerate() {
        let mut row = Figures::new();
        for (query, name) in ["mode", "top_k(10)", "distinct"].into_iter().enumerate() {
            let ratios: Vec<f64> =
                times.iter().map(|(_, times)| times.as_ref()[at].ratios()[query]).collect();
            row.push((format!("{name}, times as fast"), geometric_mean(&ratios)));
            row.push((
                format!("{name} at worst, times as fast"),
                ratios.into_iter().fold(f64::INFINITY, f64::min),
            ));
        }
        rows.push((len.to_string(), row));
    }
    rows
}

/// The times on ranges of `len`. These runs are so brief that a busy neighbour can slow the whole of
/// one, so each is the median of three.
fn times_at(data: &Data, vec: &FreqVec<u32>, len: usize) -> Leading {
    let count = (20_000_000 / len).clamp(100, 20_000).min(3 * vec.len());
    let mut work = data.workload(2);
    let runs = [(); 3].map(|()| {
        Leading::measure(data, vec.slice(..), &Ranges::new(count, || work.range_of(len)))
    });
    let median = |figure: fn(Leading) -> f64| {
        let mut times = runs.map(figure);
        times.sort_by(f64::total_cmp);
        times[1]
    };
    Leading {
        mode: median(|run| run.mode),
        top: median(|run| run.top),
        distinct: median(|run| run.distinct),
        scan: median(|run| run.scan),
        direct: median(|run| run.direct),
    }
}

/// A tally's time over ours, to list every value of a range of `len` with its count.
fn list_ratio(data: &Data, vec: &FreqVec<u32>, len: usize) -> f64 {
    let mut work = data.workload(2);
    let mut recounter = data.recounter();
    let ranges = Ranges::new((2_000_000 / len).clamp(20, 10_000), || work.range_of(len));
    let owned = |(&value, count): (&u32, usize)| (value, count);
    let (ours, lists) = ranges.time(|range| -> Vec<Counted> {
        vec.slice(range).values_with_frequency(1..).into_iter().map(owned).collect()
    });
    let (tally, tallies) = ranges.time(|range| recounter.tally(&data.ids[range]));
    assert!(lists == tallies, "a wrong list of {len} in {}", data.name);
    tally / ours
}

pub(super) fn size_tables(on: &Subjects) -> Vec<Table> {
    let largest = if on.file.is_some() { on.n } else { 10 * on.n };
    let sizes = half_decades(1000).take_while(|&n| n < largest).chain([largest]);
    let mut tables: Vec<_> =
        sizes.map(|n| (n, basics::table("large", on, &Shape::STANDARD, n))).collect();
    let means = |table: &Table| -> Figures {
        let mean =
            |heading: &str| Some((heading.to_owned(), geometric_mean(&table.column(heading)?)));
        ["insert", "mode", "dense scan", "mode, times as fast", "mode and edit, times as fast"]
            .into_iter()
            .filter_map(mean)
            .collect()
    };
    let rows = tables.iter().map(|(n, table)| (n.to_string(), means(table))).collect();
    let sizes = Table::new("sizes", "Times in µs, mean over the shapes".into(), "n", rows);
    iter::once(sizes).chain(tables.pop().map(|(_, largest)| largest)).collect()
}

/// 10, 30, 100, 300 and so on, from a power of ten.
fn half_decades(first: usize) -> impl Iterator<Item = usize> {
    iter::successors(Some(first), |power| power.checked_mul(10))
        .flat_map(|power| [power, 3 * power])
}
