//! Builds, growth and bulk edits.

use std::collections::HashMap;
use std::iter;
use std::ops::Range;

use foldhash::fast::RandomState;
use freqvec::{FreqSeries, FreqVec};
use freqvec_benches::Shape;
use freqvec_engine::{Colour, Config, Engine};

use super::Subjects;
use super::data::Data;
use super::timing::best_of;
use crate::report::{Figures, Table, figures};

/// Removals quicker than this, in seconds, are not compared.
const FLOOR: f64 = 0.2e-3;

const RUNS: usize = 2;

pub(super) fn tables(on: &Subjects) -> Vec<Table> {
    let growth = "Growth beside a build, and each removal at its worst beside one half as long";
    let worst = "The slowest bulk edit of each kind, beside a `collect`";
    let collect = format!("A `collect` with foldhash, in ns an element, n = {}", on.n);
    let shapes: Vec<Shape> = Shape::all().collect();
    vec![
        on.table("bulk", growth, measure),
        on.table("bulk-worst", worst, slowest_edits),
        Table::new("collect", collect, "shape", on.each(&shapes, on.n, collect_overhead)),
    ]
}

fn measure(data: &Data) -> Figures {
    let values: Vec<u32> = data.elements().collect();
    let (build, built) = timed(|| values.iter().copied().collect::<FreqVec<u32>>());
    let (growth, grown) = edited(&FreqVec::new(), |vec| {
        for &value in &values {
            vec.push(value);
        }
    });
    assert!(grown == built);

    let mut events: Vec<(usize, u32)> = values.iter().copied().enumerate().collect();
    let (collect, sorted) = timed(|| events.iter().copied().collect::<FreqSeries<_, _>>());
    let mut work = data.workload(9);
    for at in 1..events.len() {
        events.swap(at, work.below(at + 1));
    }
    let (older, newer) = events.split_at(events.len() / 2);
    let half: FreqSeries<_, _> = older.iter().copied().collect();
    let (extend, extended) = edited(&half, |series| series.extend(newer.iter().copied()));
    assert!(extended == sorted);

    let n = values.len();
    let from_vec = |range: Range<usize>| {
        let (time, left) = edited(&built, |vec| vec.remove_range(range.clone()));
        assert!(left.iter().eq(values[..range.start].iter().chain(&values[range.end..])));
        time
    };
    let from_series = |range: Range<usize>| {
        let (time, left) = edited(&sorted, |series| _ = series.remove_range(range.clone()));
        assert!(left.iter().map(|event| *event.0).eq((0..range.start).chain(range.end..n)));
        time
    };
    let middle = |len| (n - len) / 2..(n + len) / 2;
    figures([
        ("push, ns", growth * 1e9 / n as f64),
        ("pushes, times as long", growth / build),
        ("grown memory, times as much", grown.heap_size() as f64 / built.heap_size() as f64),
        ("shuffled half, times as long", extend / collect),
        ("remove front, times as long", largest_jump(n, |len| from_vec(0..len))),
        ("remove middle, times as long", largest_jump(n, |len| from_vec(middle(len)))),
        ("remove end, times as long", largest_jump(n, |len| from_vec(n - len..n))),
        ("series middle, times as long", largest_jump(n, |len| from_series(middle(len)))),
    ])
}

/// The most that a removal takes over one half as long.
fn largest_jump(n: usize, time_of_len: impl Fn(usize) -> f64) -> f64 {
    let lens = iter::successors(Some(n * 3 / 4), |len| Some(len / 2)).take_while(|&len| len > 0);
    let times: Vec<f64> = lens.map(time_of_len).take_while(|&time| time > FLOOR).collect();
    times.windows(2).map(|pair| pair[0] / pair[1]).fold(1.0, f64::max)
}

/// Each kind at the front, the middle and the end, in a few sizes.
fn slowest_edits(data: &Data) -> Figures {
    let values: Vec<u32> = data.elements().collect();
    let n = values.len();
    let (collect, built) = timed(|| values.iter().copied().collect::<FreqVec<u32>>());
    let mut worst = [0.0_f64; 3];
    for len in [n / 50, n * 15 / 100, n * 55 / 100] {
        for start in [0, (n - len) / 2, n - len] {
            let range = start..start + len;
            let new = (0..len as u32).map(|i| u32::MAX - i % (len as u32).div_ceil(4));
            let mut longer = values.clone();
            longer.splice(start..start, new.clone());
            let (collect_longer, expected) = timed(|| longer.iter().copied().collect());
            let (splice, spliced) =
                edited(&built, |vec| drop(vec.splice(start..start, new.clone())));
            assert!(spliced == expected);

            let (drain, left) = edited(&built, |vec| drop(vec.drain(range.clone())));
            assert!(left.iter().eq(values[..start].iter().chain(&values[range.end..])));

            let is_kept = |at: &usize| !range.contains(at) && !at.is_multiple_of(10_000);
            let (retain, left) = edited(&built, |vec| {
                let mut indices = 0..;
                vec.retain(|_| indices.next().as_ref().is_some_and(is_kept));
            });
            assert!(left.iter().eq((0..n).filter(is_kept).map(|at| &values[at])));

            let ratios = [splice / collect_longer, drain / collect, retain / collect];
            for (worst, ratio) in worst.iter_mut().zip(ratios) {
                *worst = worst.max(ratio);
            }
        }
    }
    figures([
        ("splice, times as long", worst[0]),
        ("drain, times as long", worst[1]),
        ("retain, times as long", worst[2]),
    ])
}

/// Against the least that it could take: numbering the values, and building an engine.
fn collect_overhead(data: &Data) -> Figures {
    let values: Vec<u32> = data.elements().collect();
    let mut best = [f64::INFINITY; 2];
    for _ in 0..3 {
        let (ours, vec) = timed(|| values.iter().copied().collect::<FreqVec<u32, RandomState>>());
        let (parts, (ids, engine)) = timed(|| {
            let mut ids = HashMap::<u32, Colour, RandomState>::default();
            let id_of = |&value| {
                let next = Colour::new(ids.len() as u32);
                *ids.entry(value).or_insert(next)
            };
            let colours: Vec<Colour> = values.iter().map(id_of).collect();
            (ids, Engine::build(&colours, Config::new()))
        });
        assert!(vec.iter().map(|value| ids[value]).eq(engine.view(0..engine.len()).iter()));
        best = [best[0].min(ours), best[1].min(parts)];
    }
    let [ours, parts] = best.map(|time| time * 1e9 / values.len() as f64);
    figures([
        ("collect", ours),
        ("HashMap and build", parts),
        ("collect, times as long", ours / parts),
    ])
}

fn timed<R>(run: impl Fn() -> R) -> (f64, R) {
    best_of(RUNS, || (), |()| run())
}

/// Times `edit` on a clone.
fn edited<C: Clone>(original: &C, edit: impl Fn(&mut C)) -> (f64, C) {
    let run = |mut clone| {
        edit(&mut clone);
        clone
    };
    best_of(RUNS, || original.clone(), run)
}
