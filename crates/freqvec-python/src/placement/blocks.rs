//! Answers a long list of rolling windows a block at a time. A block's ids and ranges stay in cache,
//! and threads share all of the work on them, where in one batch they share only the counting.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{panic, thread};

use pyo3::prelude::*;

/// The fewest windows in a block.
const SHORTEST: usize = 1 << 16;

/// The windows in a block, if there would be two. Each block fills its first window and clears a
/// table by id, so it must be far longer than either.
pub(super) fn block_len(windows: usize, longest: usize, bound: usize) -> Option<usize> {
    let len = SHORTEST.max(32 * longest).max(4 * bound);
    (windows >= 2 * len).then(|| windows.div_ceil(windows / len))
}

/// Calls `answer` on each block of `windows`.
pub(super) fn in_blocks(
    windows: usize,
    block_len: usize,
    threads: usize,
    answer: impl Fn(Range<usize>) -> PyResult<()> + Sync,
) -> PyResult<()> {
    let next = AtomicUsize::new(0);
    let work = || loop {
        let start = next.fetch_add(block_len, Ordering::Relaxed);
        if start >= windows {
            return Ok(());
        }
        answer(start..windows.min(start + block_len))?;
    };
    thread::scope(|scope| {
        // A thread that fails to start leaves its share to the others.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
        let helpers: Vec<_> =
            (1..threads.min(windows.div_ceil(block_len))).filter_map(spawn).collect();
        let mut outcome: PyResult<()> = work();
        for helper in helpers {
            let theirs = helper.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
            outcome = outcome.and(theirs);
        }
        outcome
    })
}
