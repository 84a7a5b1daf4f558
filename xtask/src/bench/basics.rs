//! Build, mode, each edit, mixed rounds and memory.

use freqvec::FreqVec;
use freqvec_benches::rivals::{DenseScan, hash_scan};
use freqvec_benches::{Edit, Shape};

use super::Subjects;
use super::data::Data;
use super::timing::{Ranges, assert_same_counts, mode, time};
use crate::report::{Figures, Table, figures};

pub(super) fn table(id: &str, on: &Subjects, shapes: &[Shape], n: usize) -> Table {
    let title = format!("Edits and the mode, beside a `Vec` with the dense scan, n = {n}");
    Table::new(id, title, "shape", on.each(shapes, n, measure))
}

pub(super) fn measure(data: &Data) -> Figures {
    let n = data.ids.len() as f64;
    let (build, mut vec) = timed_build(data);
    let bytes = vec.heap_size() as f64;
    let ranges = Ranges::uniform(data, data.samples());
    let (mode, scan, truth) = ranges.modes(data, &vec);
    let few = &ranges.timed[..data.samples() / 10];
    let (hash, hashed) = time(few, |range| hash_scan(&data.ids[range.clone()]));
    assert_same_counts(&hashed, &truth);

    let mut ids = data.ids.clone();
    let (mixed, mixed_scan) = mixed_rounds(data, &mut vec, &mut ids);
    let [set, insert, remove] = edit_times(data, &mut vec, &mut ids);
    figures([
        ("build, ns an element", build * 1e3 / n),
        ("memory, bytes an element", bytes / n),
        ("set, µs", set),
        ("insert, µs", insert),
        ("remove, µs", remove),
        ("mode, µs", mode),
        ("dense scan, µs", scan),
        ("hash scan, µs", hash),
        ("mode, times as fast", scan / mode),
        ("mode and edit, µs", mixed),
        ("mode and edit, times as fast", mixed_scan / mixed),
    ])
}

pub(super) fn timed_build(data: &Data) -> (f64, FreqVec<u32>) {
    let elements: Vec<u32> = data.elements().collect();
    let (build, mut built) = time(&[(); 3], |()| elements.iter().copied().collect());
    (build, built.pop().expect("three were built"))
}

/// The times of `set`, `insert` and `remove`. `ids` is the model, and gets the same edits.
pub(super) fn edit_times(data: &Data, vec: &mut FreqVec<u32>, ids: &mut Vec<u32>) -> [f64; 3] {
    let mut work = data.workload(4);
    let count = (2 * data.samples()).min(ids.len().div_ceil(4));
    let times = [0, 1, 2].map(|kind| {
        let edits: Vec<Edit> = (0..count).map(|_| work.edit(kind)).collect();
        let (edit_time, returned) = time(&edits, |&edit| apply(data, vec, edit));
        let expected = edits.iter().map(|&edit| apply_to_ids(ids, edit).map(|id| data.value(id)));
        assert!(expected.eq(returned), "an edit returned a wrong value");
        edit_time
    });
    assert!(vec.iter().copied().eq(ids.iter().map(|&id| data.value(id))));
    times
}

/// The time of a round of one mode and one edit, for freqvec and for a `Vec` with the dense scan.
fn mixed_rounds(data: &Data, vec: &mut FreqVec<u32>, ids: &mut Vec<u32>) -> (f64, f64) {
    let mut work = data.workload(3);
    let count = data.samples() / 3 * 3;
    let rounds: Vec<_> = (0..count).map(|round| (work.range(), work.edit(round))).collect();
    // The checks before this have flushed the caches.
    for _ in 0..count {
        std::hint::black_box(mode(vec, work.range()));
    }
    let (ours, answers) = time(&rounds, |(range, edit)| {
        let found = mode(vec, range.clone());
        apply(data, vec, *edit);
        found
    });

    let mut rival = ids.clone();
    let mut scan = DenseScan::new(data.values.len());
    let (theirs, scanned) = time(&rounds, |(range, edit)| {
        (scan.mode(&rival[range.clone()]), apply_to_ids(&mut rival, *edit)).0
    });
    assert_same_counts(&scanned, &answers);

    let mut recounter = data.recounter();
    for ((range, edit), answer) in rounds.into_iter().zip(answers) {
        assert_eq!(answer, recounter.mode(&ids[range]), "{} in mixed rounds", data.name);
        apply_to_ids(ids, edit);
    }
    (ours, theirs)
}

fn apply(data: &Data, vec: &mut FreqVec<u32>, edit: Edit) -> Option<u32> {
    match edit {
        Edit::Set(index, id) => return Some(vec.set(index, data.value(id))),
        Edit::Remove(index) => return Some(vec.remove(index)),
        Edit::Insert(index, id) => vec.insert(index, data.value(id)),
    }
    None
}

fn apply_to_ids(ids: &mut Vec<u32>, edit: Edit) -> Option<u32> {
    match edit {
        Edit::Set(index, id) => return Some(std::mem::replace(&mut ids[index], id)),
        Edit::Remove(index) => return Some(ids.remove(index)),
        Edit::Insert(index, id) => ids.insert(index, id),
    }
    None
}
