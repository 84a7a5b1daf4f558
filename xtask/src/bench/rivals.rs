//! The rivals that give something up: editing, or answering as queries arrive.

use freqvec_benches::rivals::{BlockTable, offline_modes};

use super::Subjects;
use super::basics::timed_build;
use super::data::Data;
use super::timing::{Ranges, assert_same_counts, mode, time};
use crate::report::{Figures, Table, figures};

pub(super) fn table(on: &Subjects) -> Table {
    let what = "Against the static structure, and Mo's algorithm on n operations; times in µs";
    on.table("rivals", what, measure)
}

fn measure(data: &Data) -> Figures {
    let (build, mut vec) = timed_build(data);
    let (static_build, tables) = time(&[()], |()| BlockTable::new(&data.ids, data.values.len()));
    // These two check each other, so they can run more ranges than a scan could check.
    let ranges = Ranges::uniform(data, 20 * data.samples());
    let (ours, answers) = ranges.time(|range| mode(&vec, range));
    let filtered = ranges.time(|range| tables[0].mode::<true>(range));
    let plain = ranges.time(|range| tables[0].mode::<false>(range));
    for (_, found) in [&filtered, &plain].iter() {
        assert_same_counts(found, &answers);
    }
    let theirs = filtered.0.min(plain.0);
    let (scan, _) = Ranges::uniform(data, data.samples() / 2).dense_scan(data);

    let mut work = data.workload(5);
    let round = |_| (work.index(), work.value(), work.range());
    let rounds: Vec<_> = (0..data.ids.len().div_ceil(2)).map(round).collect();
    let (online, answers) = time(&rounds, |(index, id, range)| {
        vec.set(*index, data.value(*id));
        mode(&vec, range.clone()).1
    });
    let (offline, counts) = time(&[()], |()| offline_modes(&data.ids, data.values.len(), &rounds));
    assert!(answers == counts[0], "{}: freqvec and Mo's algorithm disagree", data.name);
    let offline = offline / rounds.len() as f64;
    figures([
        ("dense scan", scan),
        ("mode", ours),
        ("static mode", theirs),
        ("mode, times as fast", theirs / ours),
        ("build, times as fast", static_build / build),
        ("set + mode", online),
        ("Mo's", offline),
        ("Mo's, times as fast", offline / online),
    ])
}
