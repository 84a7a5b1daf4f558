//! What calls with and without weights share: threads, output, and finding the best of many scores.

mod entries;
mod output;
mod threads;
mod top;
mod tournament;

pub(crate) use entries::{Count, Counted, Entries, EntryStore, StoreEntries};
pub(crate) use output::{Output, Turn};
pub(crate) use threads::{Sink, in_callers_order, share, useful_threads};
pub(crate) use top::keep_top;
pub(crate) use tournament::{Tournament, highest};
