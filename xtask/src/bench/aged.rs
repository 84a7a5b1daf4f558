//! Queries after a long life, beside a build of the same contents.

use freqvec::{FreqSlice, FreqVec};
use freqvec_benches::{History, Shape};

use super::Subjects;
use super::data::Data;
use super::timing::Ranges;
use crate::report::{Figures, Table, figures, geometric_mean};

/// As hundredths of the length.
const RANGE_LENS: [usize; 3] = [3, 10, 40];

const RANGES: usize = 400;

/// Two sequences are timed in turn this often, and each keeps its best, so that a slow spell of the
/// machine does not pass for a difference.
const ROUNDS: usize = 3;

pub(super) fn tables(on: &Subjects) -> Vec<Table> {
    let shapes: Vec<Shape> = Shape::all().collect();
    let n = if on.file.is_some() { (on.n * 10 / 17).max(1) } else { on.n };
    let len = History::Streamed.values_needed(n);
    let measured = on.each_of_len(&shapes, on.n, len, |data| measure(data, n));

    let cells: Vec<f64> = measured.iter().flat_map(|(_, row)| row.cells.clone()).collect();
    let summary = vec![("every cell".to_owned(), figures(mean_and_worst(&cells)))];
    let rows = measured.into_iter().map(|(name, row)| (name, row.figures)).collect();
    let title = format!("Queries of an aged sequence, beside a fresh build, n = {n}");
    vec![
        Table::new("aged", title.clone(), "shape", rows),
        Table::new("aged-summary", title, "cells", summary),
    ]
}

struct Row {
    figures: Figures,
    cells: Vec<f64>,
}

fn measure(data: &Data, n: usize) -> Row {
    let values: Vec<u32> = data.elements().collect();
    let mut row = Row { figures: Vec::new(), cells: Vec::new() };
    let mut whole = Vec::new();
    for history in [History::Grown, History::Streamed, History::Overwritten] {
        let aged = history.live(freqvec::Builder::new(), &values, n);
        let cells = slowdowns(data, &aged);
        for (name, figure) in mean_and_worst(&cells) {
            row.figures.push((format!("{} {name}", history.name()), figure));
        }
        row.cells.extend(cells);
        if history == History::Streamed {
            whole = whole_log(data, &aged);
        }
    }
    row.figures.extend(whole);
    row
}

fn mean_and_worst(ratios: &[f64]) -> [(&'static str, f64); 2] {
    [
        ("mean cell, times as long", geometric_mean(ratios)),
        ("slowest cell, times as long", ratios.iter().copied().fold(0.0, f64::max)),
    ]
}

/// For each length of range and each query.
fn slowdowns(data: &Data, aged: &FreqVec<u32>) -> Vec<f64> {
    let contents = Data::new(&data.name, &Vec::from_iter(aged.iter().copied()));
    let fresh = contents.build();
    let mut work = contents.workload(14);
    let mut ratios = Vec::new();
    for hundredths in RANGE_LENS {
        let len = (aged.len() * hundredths).div_ceil(100);
        let ranges = Ranges::new(RANGES, || work.range_of(len));
        ratios.extend(compare((aged, &ranges), (&fresh, &ranges)));
        for range in &ranges.timed {
            let expected = answers(fresh.slice(range.clone()));
            assert_eq!(answers(aged.slice(range.clone())), expected, "{} at {range:?}", data.name);
        }
    }
    ratios
}

/// The whole of a log that expires, against a random range of it.
fn whole_log(data: &Data, log: &FreqVec<u32>) -> Figures {
    let contents = Data::new(&data.name, &Vec::from_iter(log.iter().copied()));
    assert_eq!(answers(log.slice(..)), answers(contents.build().slice(..)), "{}", data.name);
    let whole = Ranges::new(RANGES, || 0..log.len());
    let [mode, top, _] = compare((log, &whole), (log, &Ranges::uniform(&contents, RANGES)));
    figures([
        ("mode of the whole log, times as long", mode),
        ("top_k of the whole log, times as long", top),
    ])
}

/// The first's time over the second's, for `mode`, `top_k(10)` and `distinct`.
fn compare(first: (&FreqVec<u32>, &Ranges), second: (&FreqVec<u32>, &Ranges)) -> [f64; 3] {
    let queries: [fn(FreqSlice<'_, u32>) -> usize; 3] = [
        |slice| slice.mode().map_or(0, |mode| mode.1),
        |slice| slice.top_k(10).len(),
        |slice| slice.distinct(),
    ];
    queries.map(|query| {
        let mut best = [f64::INFINITY; 2];
        for _ in 0..ROUNDS {
            for (best, (vec, ranges)) in best.iter_mut().zip([first, second]) {
                *best = best.min(ranges.time_briefly(|range| query(vec.slice(range))));
            }
        }
        best[0] / best[1]
    })
}

type Answers<'a> = (Option<(&'a u32, usize)>, Vec<(&'a u32, usize)>, usize);

fn answers(slice: FreqSlice<'_, u32>) -> Answers<'_> {
    (slice.mode(), slice.top_k(10), slice.distinct())
}
