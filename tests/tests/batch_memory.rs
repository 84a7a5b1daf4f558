//! The working memory of a batch, as the allocator counts it, against the bound in its README.

use std::ops::Range;

use freqvec_batch::Batch;
use freqvec_benches::{Shape, Workload, dense_ids};

const BYTES_A_RANGE: usize = 48;
const BYTES_AN_ID: usize = 40;

/// For a thread's window or marks, and for an engine.
const BYTES_AN_ELEMENT: usize = 40 + 40;

/// The bytes that `query` holds at its peak, besides its answers.
fn working_memory<R>(query: impl FnOnce() -> R) -> usize {
    let mut answers = None;
    let measured = allocation_counter::measure(|| answers = Some(query()));
    measured.bytes_max as usize - measured.bytes_current as usize
}

/// Between them, they reach every method.
fn lists(ids: &[u32]) -> [(&'static str, Vec<Range<usize>>); 4] {
    let n = ids.len();
    let mut work = Workload::new(ids, 1);
    [
        ("buckets", (0..n / 10).map(|at| 10 * at..10 * at + 10).collect()),
        ("wide", (0..n / 2).map(|start| start..start + n / 2).collect()),
        ("reversed", (0..n - 3000).rev().map(|start| start..start + 3000).collect()),
        ("uniform", (0..n / 100).map(|_| work.range()).collect()),
    ]
}

fn assert_within_bound(n: usize) {
    for name in ["few", "sparse", "unique"] {
        let (ids, values) = dense_ids(&Shape::named(name).unwrap().generate(n, 1));
        for (list, ranges) in lists(&ids) {
            let batch = || Batch::new(&ids, ranges.iter().cloned()).unwrap();
            let peaks = [
                working_memory(|| batch().mode()),
                working_memory(|| batch().distinct()),
                working_memory(|| batch().top_k(1)),
            ];
            let peak = peaks.into_iter().max().unwrap();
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
#[ignore = "it takes a minute in a release build"]
fn it_is_within_its_bound_at_scale() {
    assert_within_bound(1_000_000);
    assert_within_bound(10_000_000);
}
