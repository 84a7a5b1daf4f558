//! Many short series, beside a plain log for each.

use std::time::Instant;

use foldhash::{HashMap, HashMapExt};
use freqvec::FreqSeries;
use freqvec_benches::Workload;
use freqvec_benches::rivals::PlainLog;

use super::timing::time;
use crate::report::{Figures, Table, figures};

const LENS: [usize; 4] = [5, 50, 500, 2000];

/// A value is one of these to the power of a uniform number.
const ALPHABETS: [u32; 2] = [8, 10_000];

/// The two contenders take turns, and each keeps its best.
const ROUNDS: usize = 3;

const QUERIES: usize = 2000;

/// The fleet holds half as many events as a long sequence has elements.
pub(super) fn table(n: usize) -> Table {
    let events = n.div_ceil(2);
    let mut rows = Vec::new();
    for len in LENS {
        for alphabet in ALPHABETS {
            let name = format!("{len} events, {alphabet} values");
            rows.push((name, measure(events.div_ceil(len), len, alphabet)));
        }
    }
    let title = format!("A fleet of {events} events in short series, beside a plain log for each");
    Table::new("fleet", title, "shape", rows)
}

fn measure(count: usize, len: usize, alphabet: u32) -> Figures {
    let mut work = Workload::new(&[0], 21);
    let mut fleet: Vec<FreqSeries<u64, u32>> = (0..count).map(|_| FreqSeries::new()).collect();
    let mut logs: Vec<PlainLog<u64>> = (0..count).map(|_| PlainLog::default()).collect();
    // Each series has a clock of its own, so that one event expires for each that arrives.
    let mut clocks = vec![len as u64; count];
    for key in 0..len as u64 {
        for (series, log) in fleet.iter_mut().zip(&mut logs) {
            let value = skewed(&mut work, alphabet);
            series.insert(key, value);
            log.insert(key, value);
        }
    }

    let mut ours = f64::INFINITY;
    let mut plain = f64::INFINITY;
    for _ in 0..ROUNDS {
        let mut events = Vec::new();
        for _ in 0..count * len {
            let at = work.below(count);
            events.push((at, clocks[at], skewed(&mut work, alphabet)));
            clocks[at] += 1;
        }
        ours = ours.min(time_each(&events, |at, key, value| {
            fleet[at].insert(key, value);
            fleet[at].remove_range(..key + 1 - len as u64);
        }));
        plain = plain.min(time_each(&events, |at, key, value| {
            logs[at].insert(key, value);
            logs[at].expire(&(key + 1 - len as u64));
        }));
    }
    for (series, log) in fleet.iter().zip(&logs) {
        assert!(series.iter().eq(log.events().iter().map(|(key, value)| (key, value))));
    }

    let our_bytes: usize =
        fleet.iter().map(|series| size_of_val(series) + series.heap_size()).sum();
    let plain_bytes: usize = logs.iter().map(|log| size_of_val(log) + log.heap_size()).sum();
    let (mode, scan) = time_modes(&fleet, &logs, &mut work);
    figures([
        ("event, ns", ours),
        ("event, times as long", ours / plain),
        ("memory, bytes a series", our_bytes as f64 / count as f64),
        ("memory, times as much", our_bytes as f64 / plain_bytes as f64),
        ("mode, ns", mode * 1e3),
        ("mode, times as fast", scan / mode),
    ])
}

fn skewed(work: &mut Workload<'_>, alphabet: u32) -> u32 {
    const STEPS: usize = 1 << 20;
    f64::from(alphabet).powf(work.below(STEPS) as f64 / STEPS as f64) as u32
}

/// In nanoseconds an event.
fn time_each(events: &[(usize, u64, u32)], mut take: impl FnMut(usize, u64, u32)) -> f64 {
    let start = Instant::now();
    for &(at, key, value) in events {
        take(at, key, value);
    }
    start.elapsed().as_secs_f64() * 1e9 / events.len() as f64
}

/// The mode of a series' newest events, from a random one on: ours, and a plain log's, counted in place in
/// one map that it reuses.
fn time_modes(
    fleet: &[FreqSeries<u64, u32>],
    logs: &[PlainLog<u64>],
    work: &mut Workload<'_>,
) -> (f64, f64) {
    let mut queries = Vec::new();
    for _ in 0..QUERIES {
        let at = work.below(logs.len());
        let events = logs[at].events();
        queries.push((at, events[work.below(events.len())].0));
    }
    let (ours, modes) =
        time(&queries, |&(at, since)| fleet[at].range(since..).mode().map_or(0, |mode| mode.1));
    let mut counts = HashMap::new();
    let (scan, scanned) = time(&queries, |&(at, since)| {
        let events = logs[at].events();
        let first = events.partition_point(|event| event.0 < since);
        counts.clear();
        let mut most = 0;
        for &(_, value) in events.range(first..) {
            let count = counts.entry(value).or_insert(0);
            *count += 1;
            most = most.max(*count);
        }
        most
    });
    assert_eq!(modes, scanned);
    (ours, scan)
}
