#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod answers;
mod batch;
mod entries;
mod error;
#[doc(hidden)]
pub mod internal;
mod lists;
mod memory;
mod methods;
mod nearly_sorted;
mod numbers;
mod output;
mod plan;
mod ranges;
mod renumbered;
mod run;
mod selection;
mod source;
mod statistics;
mod terms;
#[cfg(test)]
mod tests;
mod threads;
mod weighted;
mod windows;
mod worker;

pub use answers::{Lists, Modes};
pub use batch::Batch;
pub use error::Error;
pub use freqvec_queue::Ties;
pub use weighted::{Weight, Weighted, WeightedLists, WeightedModes};

/// The most ids in a sequence, and the most ranges in a list: 2^30. Each id is below it too.
pub const MAX_LEN: usize = freqvec_engine::MAX_LEN;

/// The most entries that the lists of one answer hold together: 2^28. A later release may raise it.
pub const MAX_ENTRIES: usize = 1 << 28;
