#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

// Each folder imports only from those that are listed after it.
mod api;

mod plan;

mod counts;
mod totals;

mod run;

mod input;

mod error;
#[doc(hidden)]
pub mod internal;
mod memory;
#[cfg(test)]
mod tests;
mod tuning;

pub use api::{Batch, Lists, Modes, Weighted, WeightedLists, WeightedModes};
pub use error::Error;
pub use freqvec_queue::Ties;
pub use totals::Weight;

/// The most ids in a sequence, and the most ranges in a list: 2^30. Each id is below it too.
pub const MAX_LEN: usize = freqvec_engine::MAX_LEN;

/// The most entries that the lists of one answer hold together: 2^28. A later release may raise it.
pub const MAX_ENTRIES: usize = 1 << 28;
