//! A series that keeps its last n events while twice as many more arrive.

use std::time::Instant;

use freqvec::FreqSeries;
use freqvec_benches::Shape;
use freqvec_benches::rivals::PlainLog;

use super::Subjects;
use super::data::Data;
use super::leading::Leading;
use super::timing::Ranges;
use crate::report::{Figures, Table, figures, geometric_mean};

const BATCH: usize = 1000;

/// How many keys late an event may be.
const LATENESS: usize = 500;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Single,
    Batches,
    Late,
}

pub(super) fn table(on: &Subjects) -> Table {
    let shapes = [&Shape::STANDARD[..], &Shape::STRUCTURED[3..]].concat();
    let (kept, len) = if on.file.is_some() { (on.n.div_ceil(3), on.n) } else { (on.n, 3 * on.n) };
    let rows = on.each_of_len(&shapes, on.n, len, |data| measure(data, kept));
    let title = format!("Streams that keep {kept} events, beside a plain log or a fresh build");
    Table::new("stream", title, "shape", rows)
}

fn measure(data: &Data, kept: usize) -> Figures {
    let runs = [Kind::Single, Kind::Batches, Kind::Late].map(|kind| run(data, kept, kind));
    let [(ours, plain, _), batches, (late, late_plain, series)] = runs;
    let values: Vec<u32> = series.range(..).iter().copied().collect();
    let left = Data::new(&data.name, &values);
    let fresh = series.iter().map(|(&key, &value)| (key, value));
    let fresh = fresh.collect::<FreqSeries<_, _>>();
    let ranges = Ranges::uniform(&left, left.samples() / 4);
    let [streamed, built] =
        [&series, &fresh].map(|series| Leading::measure(&left, series.range(..), &ranges));
    let slowdowns =
        streamed.times().into_iter().zip(built.times()).map(|(ours, fresh)| ours / fresh);
    let saved = (built.scan - streamed.mode) * 1e3;
    figures([
        ("event, ns", ours),
        ("plain log, ns", plain),
        ("single events, times as long", ours / plain),
        ("batches, times as long", batches.0 / batches.1),
        ("late batches, times as long", late / late_plain),
        ("queries, times as long", geometric_mean(&slowdowns.collect::<Vec<_>>())),
        ("memory, times as much", series.heap_size() as f64 / fresh.heap_size() as f64),
        // The events between two modes at which we cost as much as the plain log and its scans.
        ("break-even, events", (saved / (ours - plain).max(1.0)).max(1.0)),
    ])
}

/// Our time and the plain log's, and the series at the end.
fn run(data: &Data, kept: usize, kind: Kind) -> (f64, f64, FreqSeries<u64, u32>) {
    let mut work = data.workload(8);
    let mut lateness =
        || if kind == Kind::Late && work.below(10) == 0 { work.below(LATENESS + 1) } else { 0 };
    let events: Vec<(u64, u32)> = data
        .elements()
        .enumerate()
        .map(|(at, value)| (at.saturating_sub(lateness()) as u64, value))
        .collect();
    let (first, rest) = events.split_at(kept);
    let size = if kind == Kind::Single { 1 } else { BATCH };
    let batches = || rest.chunks(size).zip((size as u64..).step_by(size));
    let per_event = |start: Instant| start.elapsed().as_secs_f64() * 1e9 / rest.len().max(1) as f64;

    let mut series: FreqSeries<u64, u32> = first.iter().copied().collect();
    let start = Instant::now();
    for (batch, oldest) in batches() {
        match *batch {
            [(key, value)] => series.insert(key, value),
            _ => series.extend(batch.iter().copied()),
        }
        series.remove_range(..oldest);
    }
    let ours = per_event(start);

    let mut log = PlainLog::default();
    for &(key, value) in first.iter() {
        log.insert(key, value);
    }
    let start = Instant::now();
    for (batch, oldest) in batches() {
        for &(key, value) in batch.iter() {
            log.insert(key, value);
        }
        log.expire(&oldest);
    }
    let plain = per_event(start);

    assert!(
        series.iter().eq(log.events().iter().map(|(key, value)| (key, value))),
        "{}",
        data.name
    );
    assert_eq!(series.range(..).distinct(), log.distinct());
    // A file shorter than a batch has expired altogether.
    (ours, plain, if series.is_empty() { first.iter().copied().collect() } else { series })
}
