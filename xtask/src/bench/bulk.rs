//! Bulk edits and growth.

use std::iter;
use std::time::Instant;

use freqvec::{FreqSeries, FreqVec};

use super::Subjects;
use super::data::Data;
use crate::report::{Figures, Table, figures};

/// Removals quicker than this, in seconds, are not compared.
const FLOOR: f64 = 0.2e-3;

pub(super) fn table(on: &Subjects) -> Table {
    let what =
        "Growth and bulk edits; ÷ is over a build, or for a removal the most over one half as long";
    on.table("bulk", what, measure)
}

fn measure(data: &Data) -> Figures {
    let values: Vec<u32> = data.elements().collect();
    let (build, built) = best_of(|| (), |()| values.iter().copied().collect::<FreqVec<u32>>());
    let (growth, grown) =
        best_of(FreqVec::new, |mut vec| (values.iter().for_each(|&value| vec.push(value)), vec).1);
    assert!(grown == built);

    let mut events: Vec<(usize, u32)> = values.iter().copied().enumerate().collect();
    let (collect, sorted) =
        best_of(|| (), |()| events.iter().copied().collect::<FreqSeries<_, _>>());
    let mut work = data.workload(9);
    (1..events.len()).for_each(|at| events.swap(at, work.below(at + 1)));
    let (older, newer) = events.split_at(events.len() / 2);
    let half: FreqSeries<_, _> = older.iter().copied().collect();
    let (extend, extended) =
        best_of(|| half.clone(), |mut series| (series.extend(newer.iter().copied()), series).1);
    assert!(extended == sorted);

    let n = values.len();
    let jump = |start: &dyn Fn(usize) -> usize| {
        let lens =
            iter::successors(Some(n * 3 / 4), |len| Some(len / 2)).take_while(|&len| len > 0);
        let time = |len: usize| {
            let range = start(len)..start(len) + len;
            let (time, left) =
                best_of(|| built.clone(), |mut vec| (vec.remove_range(range.clone()), vec).1);
            assert!(left.iter().eq(values[..range.start].iter().chain(&values[range.end..])));
            time
        };
        let times: Vec<f64> = lens.map(time).take_while(|&time| time > FLOOR).collect();
        times.windows(2).map(|pair| pair[0] / pair[1]).fold(1.0, f64::max)
    };
    figures([
        ("push ns", growth * 1e9 / n as f64),
        ("pushes ÷", growth / build),
        ("grown memory ÷", grown.heap_size() as f64 / built.heap_size() as f64),
        ("shuffled half ÷", extend / collect),
        ("remove front ÷", jump(&|_| 0)),
        ("remove middle ÷", jump(&|len| (n - len) / 2)),
        ("remove end ÷", jump(&|len| n - len)),
    ])
}

/// The better of two runs in seconds, without the time to prepare or to drop, and the result.
fn best_of<I, R>(prepare: impl Fn() -> I, run: impl Fn(I) -> R) -> (f64, R) {
    let [first, second] = [(); 2].map(|()| {
        let (input, start) = (prepare(), Instant::now());
        let result = run(input);
        (start.elapsed().as_secs_f64(), result)
    });
    (first.0.min(second.0), second.1)
}
