//! Answers a long list of rolling windows a block at a time. A block's ranges and answers stay in
//! cache, and threads share all of the work on them, where in one batch they share only the counting.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::{panic, thread};

use pyo3::prelude::*;

/// The fewest windows in a block.
const SHORTEST: usize = 1 << 16;

/// The windows in a block, if there would be enough blocks to share. Each block fills its first
/// window and clears a table by id, so it must be far longer than either.
pub(super) fn block_len(windows: usize, longest: usize, ids: &[u32]) -> Option<usize> {
    let bound = ids.iter().copied().max().unwrap_or(0) as usize;
    let len = SHORTEST.max(32 * longest).max(8 * bound);
    (windows >= 4 * len).then_some(len)
}

/// `answer` takes some windows, and writes a number for each.
pub(super) fn in_blocks(
    windows: &[Range<u32>],
    block_len: usize,
    threads: usize,
    answer: impl Fn(&[Range<u32>], &mut [i64]) -> PyResult<()> + Sync,
) -> PyResult<Vec<i64>> {
    let mut numbers = vec![0; windows.len()];
    let blocks = Mutex::new(windows.chunks(block_len).zip(numbers.chunks_mut(block_len)));
    let next_block = || blocks.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work = || {
        while let Some((windows, numbers)) = next_block() {
            answer(windows, numbers)?;
        }
        Ok(())
    };
    thread::scope(|scope| {
        // A thread that fails to start leaves its share to the others.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
        let helpers: Vec<_> =
            (1..threads.min(windows.len() / block_len)).filter_map(spawn).collect();
        let mut outcome: PyResult<()> = work();
        for helper in helpers {
            let theirs = helper.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
            outcome = outcome.and(theirs);
        }
        outcome
    })?;
    Ok(numbers)
}
