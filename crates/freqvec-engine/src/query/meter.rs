//! Counts the work of queries, so that a batch can price the engine on its own data and question.

use std::cell::Cell;

thread_local! {
    static READS: Cell<usize> = const { Cell::new(0) };
}

/// The reads that this thread's queries have taken so far, wrapping. A read is the time that a plain
/// scan takes for one element.
pub fn reads_done() -> usize {
    READS.get()
}

/// Adds to [`reads_done`].
#[inline]
pub fn count_reads(reads: usize) {
    READS.set(READS.get().wrapping_add(reads));
}
