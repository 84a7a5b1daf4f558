//! The working memory of a batch, as the allocator counts it, against the bound in its README.

use std::ops::Range;

use freqvec::FreqVec;
use freqvec_batch::{Batch, Lists};
use freqvec_benches::{Shape, Workload, dense_ids};

const BYTES_A_RANGE: usize = 48;
const BYTES_AN_ID: usize = 40;
const BYTES_AN_ENTRY: usize = 16;

/// For a thread's window or marks, and for an engine.
const BYTES_AN_ELEMENT: usize = 40 + 40;

/// The bytes that `query` holds at its peak, besides its answers.
fn working_memory<R>(query: impl FnOnce() -> R) -> usize {
    let mut answers = None;
    let measured = allocation_counter::measure(|| answers = Some(query()));
    measured.bytes_max as usize - measured.bytes_current as usize
}

/// The same for long lists, which may take twice their room again while they grow.
fn besides_entries(query: impl FnOnce() -> Lists) -> usize {
    let mut entries = 0;
    let held = working_memory(|| {
        let lists = query();
        entries = lists.iter().map(Iterator::count).sum();
        lists
    });
    held.saturating_sub(BYTES_AN_ENTRY * entries)
}

/// Between them, they reach every method.
fn lists(ids: &[u32]) -> [(&'static str, Vec<Range<usize>>); 5] {
    let n = ids.len();
    let mut work = Workload::new(ids, 1);
    [
        ("buckets", (0..n / 10).map(|at| 10 * at..10 * at + 10).collect()),
        ("wide", (0..n / 2).map(|start| start..start + n / 2).collect()),
        ("reversed", (0..n - 3000).rev().map(|start| start..start + 3000).collect()),
        ("nested", (0..n / 20).map(|depth| 10 * depth..n - 10 * depth).collect()),
        ("uniform", (0..n / 100).map(|_| work.range()).collect()),
    ]
}

/// The most that a query of any family takes.
fn peak(ids: &[u32], ranges: &[Range<usize>]) -> usize {
    // A filter hides the length, so that the list must grow as it is read.
    let batch = || Batch::new(ids, ranges.iter().filter(|_| true).cloned()).unwrap();
    // The histograms of millions of long ranges would pass the limit on entries.
    let shorter = || Batch::new(ids, ranges.iter().take(500_000).cloned()).unwrap();
    let peaks = [
        working_memory(|| batch().mode().unwrap()),
        working_memory(|| batch().least_frequent().unwrap()),
        working_memory(|| batch().distinct().unwrap()),
        working_memory(|| batch().entropy().unwrap()),
        working_memory(|| batch().count(0).unwrap()),
        working_memory(|| batch().top_k(1).unwrap()),
        besides_entries(|| shorter().frequency_histogram().unwrap()),
    ];
    peaks.into_iter().max().unwrap()
}

fn assert_within_bound(n: usize) {
    for name in ["few", "sparse", "unique"] {
        let (ids, values) = dense_ids(&Shape::named(name).unwrap().generate(n, 1));
        for (list, ranges) in lists(&ids) {
            let peak = peak(&ids, &ranges);
            let bound =
                BYTES_A_RANGE * ranges.len() + BYTES_AN_ID * values.len() + BYTES_AN_ELEMENT * n;
            println!("n = {n}, {name}, {list}: {:.1} bytes an element", peak as f64 / n as f64);
            assert!(peak <= bound, "{name}, {list}: {peak} bytes against {bound}");
        }
    }
}

#[test]
fn it_is_within_its_bound() {
    assert_within_bound(50_000);
}

#[test]
fn a_list_that_keeps_turning_back_is_within_the_bound() {
    let ids: Vec<u32> = (0..100).collect();
    for turns in [&[50..70, 50..70, 0..20][..], &[0..90, 5..99, 1..3, 1..98], &[9..99, 0..80]] {
        // Just past a power of two, a list that doubles has the most room to spare.
        for len in [3 * 65_537, 131_073] {
            let ranges: Vec<_> = turns.iter().cycle().take(len).cloned().collect();
            let peak = peak(&ids, &ranges);
            assert!(peak <= BYTES_A_RANGE * len, "{turns:?}: {} bytes a range", peak / len);
        }
    }
}

#[test]
fn a_huge_id_costs_no_more_than_a_small_one() {
    for huge in [100_000_000, (1 << 30) - 1] {
        assert!(peak(&[0, huge, 0], &vec![0..3; 10]) < 10_000);
    }
}

#[test]
fn only_what_the_ranges_cover_is_copied() {
    let vec: FreqVec<u32> = (0..1_000_000).map(|at| at % 50).collect();
    let ranges = (0..25_000).map(|at| at * 37 % 90).map(|start| start..start + 10);
    let slices = vec.slices(ranges);
    assert!(working_memory(|| slices.mode()) < BYTES_A_RANGE * slices.len());
}

#[test]
fn the_gaps_between_clusters_are_not_copied() {
    let vec: FreqVec<u32> = (0..3_000_000).map(|at| at * 7 % 500).collect();
    for clusters in [2, 5] {
        let starts = (0..8000).map(|at| at % clusters * 590_000 + at * 37 % 5000);
        let slices = vec.slices(starts.map(|start| start..start + start * 13 % 5000));
        let bound = BYTES_A_RANGE * slices.len() + BYTES_AN_ELEMENT * clusters * 10_000;
        assert!(working_memory(|| slices.distinct()) < bound);
        assert!(working_memory(|| slices.mode()) < bound);
    }
}

#[test]
fn one_long_range_of_one_value_needs_no_long_table() {
    let ids = vec![0; 2_000_000];
    let batch = Batch::new(&ids, std::iter::once(0..250_001)).unwrap();
    assert!(working_memory(|| batch.entropy().unwrap()) < 100_000);
}

#[test]
fn a_few_ranges_from_a_long_filter_reserve_little() {
    let ids = vec![0; 1000];
    let kept = (0..20_000_000_usize).filter(|at| at % 100_000 == 0);
    let ranges = kept.map(|at| at % 7..at % 997 + 7 - 4 * usize::from(at % 997 > 990));
    let measured = allocation_counter::measure(|| drop(Batch::new(&ids, ranges).unwrap()));
    assert!(measured.bytes_max < 200 * BYTES_A_RANGE as u64);
}

#[test]
fn a_batch_that_is_already_cancelled_builds_nothing() {
    let ids: Vec<u32> = (0..300_000).map(|at| at % 1000).collect();
    let mut work = Workload::new(&ids, 1);
    let flag = true.into();
    let batch = Batch::new(&ids, (0..5000).map(|_| work.range())).unwrap().cancel_on(&flag);
    assert!(working_memory(|| batch.mode().unwrap_err()) < BYTES_A_RANGE * batch.len());
}

#[test]
#[ignore = "it takes minutes in a release build"]
fn it_is_within_its_bound_at_scale() {
    assert_within_bound(1_000_000);
    assert_within_bound(10_000_000);
}

#[test]
fn weighted_lists_take_at_most_twice_their_room_again_while_they_grow() {
    let ids: Vec<u32> = (0..10_100).collect();
    let weights = vec![2_u64; ids.len()];
    let batch = Batch::new(&ids, (0..10_000).map(|start| start..start + 100)).unwrap();
    let weighted = batch.weighted(&weights).unwrap();
    assert!(
        working_memory(|| weighted.top_k(100).unwrap()) < 2 * BYTES_AN_ENTRY * 100 * batch.len()
    );
}

#[test]
fn a_weighted_call_takes_no_room_for_what_its_ranges_skip() {
    let ids: Vec<u32> = (0..1_000_000).map(|at| at / 2).collect();
    let weights = vec![0.5; ids.len()];
    let starts = (1000..1050).chain(900_000..900_050);
    let batch = Batch::new(&ids, starts.map(|start| start..start + 100)).unwrap();
    assert!(working_memory(|| batch.weighted(&weights).unwrap().mode().unwrap()) < 50_000);
}

#[test]
fn weighted_numbers_take_no_more_room_for_each_range() {
    let ids: Vec<u32> = (0..3000).map(|at| at % 70).collect();
    let mut work = Workload::new(&ids, 1);
    let ranges: Vec<_> = (0..60_000).map(|_| work.range()).collect();
    // The totals take 128 bits, and then the most that they can.
    for smallest in [1e-3, 1e-300] {
        let weights: Vec<f64> = (0..3000).map(|at| [0.0, 7.5, smallest][at % 3]).collect();
        let weighted =
            || Batch::new(&ids, ranges.iter().cloned()).unwrap().weighted(&weights).unwrap();
        let peaks = [
            working_memory(|| weighted().total().unwrap()),
            working_memory(|| weighted().distinct().unwrap()),
            working_memory(|| weighted().count_each((0..60_000).map(|at| at % 70)).unwrap()),
        ];
        assert!(peaks.iter().all(|&peak| peak <= BYTES_A_RANGE * ranges.len()), "{peaks:?}");
    }
}
