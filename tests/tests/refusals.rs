//! Refuses each large allocation of a batch in turn. One that cannot fail aborts this test.

use std::alloc::System;
use std::cell::Cell;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use alloc_chaos::{ChaosAllocator, Check};
use freqvec::FreqVec;
use freqvec_batch::{Batch, Error};
use freqvec_benches::Workload;
use tracking_allocator::{AllocationGroupId, AllocationRegistry, AllocationTracker, Allocator};

#[global_allocator]
static ALLOCATOR: ChaosAllocator<Allocator<System>> = ChaosAllocator::new(Allocator::system());

const IDS: usize = 300;
const RANGES: usize = 150_000;

/// More than a buffer of fixed size or a table by id takes here, and less than a byte for each range.
const LARGE: usize = 140_000;

/// The numbers of the large allocations, among all since the last reset.
static LARGE_ONES: [AtomicUsize; 1000] = [const { AtomicUsize::new(0) }; 1000];

thread_local! {
    /// How many allocations there were, and how many of them were large.
    static SEEN: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

struct Recorder;

impl AllocationTracker for Recorder {
    fn allocated(&self, _: usize, bytes: usize, _: usize, _: AllocationGroupId) {
        let (all, large) = SEEN.get();
        if bytes >= LARGE {
            LARGE_ONES[large].store(all, Ordering::Relaxed);
        }
        SEEN.set((all + 1, large + usize::from(bytes >= LARGE)));
    }

    fn deallocated(
        &self,
        _: usize,
        _: usize,
        _: usize,
        _: AllocationGroupId,
        _: AllocationGroupId,
    ) {
    }
}

/// `query` says whether it ran out of memory.
fn refuse_each(name: &str, query: impl Fn() -> bool) {
    SEEN.set((0, 0));
    assert!(!query());
    let (_, large) = SEEN.get();
    let targets: Vec<_> = LARGE_ONES[..large].iter().map(|it| it.load(Ordering::Relaxed)).collect();
    let errors = Cell::new(0);
    for target in targets {
        SEEN.set((0, 0));
        let count_error = || errors.set(errors.get() + usize::from(query()));
        let report = Check::new().stability_runs(1).only_failure(target).run(count_error);
        let attempt = &report.attempts()[0];
        let refused = attempt.injected_allocation().unwrap();
        assert!(attempt.is_success(), "{name}: {report}");
        assert!(refused.new_size().unwrap_or(refused.size()) >= LARGE, "{name}: {report}");
    }
    assert!(errors.get() > 0, "{name} never ran out of memory");
}

fn ran_out<A>(outcome: Result<A, Error>) -> bool {
    match outcome {
        Ok(_) => false,
        Err(Error::OutOfMemory { .. }) => true,
        Err(other) => panic!("{other}"),
    }
}

#[test]
fn every_allocation_that_grows_with_the_ranges_can_fail() {
    AllocationRegistry::set_global_tracker(Recorder).unwrap();
    AllocationRegistry::enable_tracking();
    let ids: Vec<u32> = (0..IDS as u32).map(|at| at * at % 7).collect();
    let weights = vec![2_u64; IDS];
    let vec: FreqVec<u32> = ids.iter().copied().collect();
    let mut work = Workload::new(&ids, 1);
    let random: Vec<Range<usize>> = (0..RANGES).map(|_| work.range()).collect();
    let turning = [50..170, 50..170, 0..20].into_iter().cycle().take(RANGES).collect();

    for ranges in [random, turning] {
        let batch = || Batch::new(&ids, ranges.iter().cloned());
        let weighted = || batch()?.weighted(&weights);
        refuse_each("filtered", || {
            ran_out(Batch::new(&ids, ranges.iter().filter(|_| true).cloned()))
        });
        refuse_each("mode", || ran_out(batch().and_then(|it| it.mode())));
        refuse_each("top_k", || ran_out(batch().and_then(|it| it.top_k(1))));
        refuse_each("distinct", || ran_out(batch().and_then(|it| it.distinct())));
        refuse_each("entropy", || ran_out(batch().and_then(|it| it.entropy())));
        let wanted = || ids.iter().cycle().take(RANGES);
        refuse_each("count_each", || ran_out(batch().and_then(|it| it.count_each(wanted()))));
        refuse_each("weighted", || ran_out(weighted().and_then(|it| it.top_k(1))));
        refuse_each("weighted count_each", || {
            ran_out(weighted().and_then(|it| it.count_each(wanted())))
        });
        refuse_each("weighted distinct", || ran_out(weighted().and_then(|it| it.distinct())));
        refuse_each("slices", || {
            vec.try_slices(ranges.iter().cloned()).and_then(|it| it.try_top_k(1)).is_err()
        });
    }
    with_weights_so_can_those_that_grow_with_the_ids();
}

/// It is part of the one test, since the allocator's record is global.
fn with_weights_so_can_those_that_grow_with_the_ids() {
    const LEN: usize = 160_000;
    let weights: Vec<f64> = (0..LEN).map(|at| (at % 5) as f64).collect();
    let sliding = [0..LEN / 2, 9..LEN / 2 + 1, 20..LEN / 2 + 9, LEN * 3 / 4..LEN];
    for spread in [1, 100] {
        let ids: Vec<u32> = (0..LEN as u32).map(|at| at % 70_001 * spread).collect();
        let weighted = || Batch::new(&ids, sliding.clone())?.weighted(&weights);
        refuse_each("mode", || ran_out(weighted().and_then(|it| it.least_frequent())));
        refuse_each("modes", || ran_out(weighted().and_then(|it| it.modes())));
        refuse_each("top_k", || ran_out(weighted().and_then(|it| it.top_k(3))));
        refuse_each("all", || ran_out(weighted().and_then(|it| it.values_with_frequency(..))));
        refuse_each("ranked", || ran_out(weighted().and_then(|it| it.top_k(usize::MAX))));
        refuse_each("entropy", || ran_out(weighted().and_then(|it| it.entropy())));
        refuse_each("band", || ran_out(weighted().and_then(|it| it.count_with_frequency(2.0..))));
        refuse_each("distinct", || ran_out(weighted().and_then(|it| it.distinct())));
        // These take running totals, a sweep and a recount, where the list above is scanned or slid through.
        let long = (0..300).map(|at| at * 7919 % (LEN / 2)..LEN / 2 + at * 4057 % (LEN / 2));
        let long = || Batch::new(&ids, long.clone())?.weighted(&weights);
        refuse_each("total", || ran_out(long().and_then(|it| it.total())));
        refuse_each("swept", || ran_out(long().and_then(|it| it.distinct())));
        refuse_each("count_each", || ran_out(long().and_then(|it| it.count_each(0..300))));
        let halves = || Batch::new(&ids, [0..LEN / 2, LEN / 2..LEN])?.weighted(&weights);
        refuse_each("recounted", || ran_out(halves().and_then(|it| it.distinct())));
    }
}
