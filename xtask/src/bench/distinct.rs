//! Distinct counts where most values are infrequent: with links and without, and between edits.

use std::hint::black_box;
use std::time::Instant;

use freqvec::{FreqSlice, FreqVec};
use freqvec_benches::History;
use freqvec_benches::rivals::{MarkScan, WaveletMatrix};

use super::data::Data;
use super::timing::{Ranges, time};
use super::{Subjects, shapes_named};
use crate::report::{Figures, Table, figures};

/// Too few queries to build any links, and enough to build all.
const FIRST: usize = 20;
const WARM: usize = 1500;

/// The random edits between two queries.
const EDITS: usize = 10;

pub(super) fn tables(on: &Subjects) -> Vec<Table> {
    let shapes = shapes_named([
        "zipf", "sparse", "unique", "drift", "sessions", "simon", "recency", "phases",
    ]);
    let mut rows = on.each(&shapes, on.n, measure);
    rows.extend(on.also.iter().map(|data| (data.name.clone(), measure(data))));
    let title = format!("The distinct count of a random range, n = {}", on.n);
    vec![Table::new("distinct", title, "shape", rows)]
}

fn measure(data: &Data) -> Figures {
    let ranges = Ranges::uniform(data, data.samples());
    let mut marks = MarkScan::new(data.values.len());
    let (direct, truth) = ranges.time(|range| marks.distinct(&data.ids[range]));
    let (scan, _) = ranges.dense_scan(data);
    let matrix = WaveletMatrix::new(&data.ids, data.values.len());
    let (wavelet, counts) = ranges.time(|range| matrix.distinct(range));
    assert!(counts == truth, "{}: the wavelet matrix", data.name);

    let vec = data.build();
    let (first, counts) = time(&ranges.timed[..FIRST], |range| vec.slice(range.clone()).distinct());
    assert!(counts == truth[..FIRST], "{}", data.name);
    let linking = warm_up(vec.slice(..), data);
    let (ours, counts) = ranges.time(|range| vec.slice(range).distinct());
    assert!(counts == truth, "{}", data.name);
    let bytes = (vec.heap_size() - data.build().heap_size()) as f64 / vec.len() as f64;

    let aged = [History::Grown, History::Shifted].map(|history| {
        let elements: Vec<u32> = data.elements().collect();
        let vec = history.live(freqvec::Builder::new(), &elements, elements.len());
        let edited = Data::new("", &vec.iter().copied().collect::<Vec<_>>());
        warm_up(vec.slice(..), data);
        let (time, counts) = ranges.time(|range| vec.slice(range).distinct());
        assert!(
            ranges.timed.iter().map(|range| marks.distinct(&edited.ids[range.clone()])).eq(counts)
        );
        time
    });
    let (between, linked_edit) = between_edits(vec, data, &ranges, true);
    let (_, plain_edit) = between_edits(data.build(), data, &ranges, false);
    figures([
        ("µs", ours),
        ("beside a direct count, times as fast", direct / ours),
        ("beside the dense scan, times as fast", scan / ours),
        ("beside a wavelet matrix, times as fast", wavelet / ours),
        ("grown, beside the dense scan, times as fast", scan / aged[0]),
        ("edited, beside the dense scan, times as fast", scan / aged[1]),
        ("between edits, beside the dense scan, times as fast", scan / between),
        ("without links, beside a direct count, times as fast", direct / first),
        ("the first 1,500 queries, beside a direct count, times as fast", direct / linking),
        ("an edit with links, times as long", linked_edit / plain_edit),
        ("links, bytes an element", bytes.max(0.01)),
    ])
}

/// Returns the mean time of its queries.
pub(super) fn warm_up(all: FreqSlice<'_, u32>, data: &Data) -> f64 {
    let mut work = data.workload(7);
    let start = Instant::now();
    for _ in 0..WARM {
        black_box(all.slice(work.range()).distinct());
    }
    start.elapsed().as_secs_f64() * 1e6 / WARM as f64
}

/// The mean time of a query, if it `asks` any, and of an edit. Each edit moves an element at random.
fn between_edits(mut vec: FreqVec<u32>, data: &Data, ranges: &Ranges, asks: bool) -> (f64, f64) {
    let mut work = data.workload(8);
    let mut querying = 0.0;
    let mut editing = 0.0;
    let mut moves = Vec::new();
    let mut counts = Vec::new();
    for range in &ranges.timed {
        let start = Instant::now();
        for _ in 0..EDITS / 2 {
            moves.push([work.index(), work.index()]);
            let [from, to] = moves[moves.len() - 1];
            let value = vec.remove(from);
            vec.insert(to, value);
        }
        editing += start.elapsed().as_secs_f64();
        let start = Instant::now();
        counts.extend(asks.then(|| vec.slice(range.clone()).distinct()));
        querying += start.elapsed().as_secs_f64();
    }
    let mut ids = data.ids.clone();
    let mut marks = MarkScan::new(data.values.len());
    for ((moves, range), count) in moves.chunks(EDITS / 2).zip(&ranges.timed).zip(counts) {
        for &[from, to] in moves {
            if from < to { ids[from..=to].rotate_left(1) } else { ids[to..=from].rotate_right(1) }
        }
        assert_eq!(marks.distinct(&ids[range.clone()]), count, "{}", data.name);
    }
    let rounds = ranges.timed.len() as f64;
    (querying * 1e6 / rounds, editing * 1e6 / rounds / EDITS as f64)
}
