//! Counting with weights.
//!
//! Weights fit neither the engine, whose tables count occurrences, nor the kernels that pack a count into
//! a few bits. So one ledger of exact totals moves from each range to the next, or is filled afresh where
//! that is less work, and most statistics are read off it.

mod exact;
mod ledger;
mod ranking;
mod reading;
mod running;
mod standings;
mod sums;
mod weighed;
mod weight;

pub(crate) use exact::{ALL_WORDS, Total, Wide, with_total};
pub(crate) use ledger::{Ledger, Walk};
pub(crate) use ranking::{Order, champion};
pub(crate) use reading::{Limits, Reading, read};
pub(crate) use standings::Standings;
pub(crate) use sums::{entropy, in_limits, tied, total_of};
pub(crate) use weighed::Weighed;
pub use weight::Weight;
