#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod counter;
mod heap;
#[doc(hidden)]
pub mod internal;
mod iter;
mod leaderboard;
mod queue;
#[cfg(test)]
mod tests;

pub use counter::DistinctCounter;
pub use iter::Iter;
pub use leaderboard::Leaderboard;
pub use queue::{MAX_LEN, Queue, Ties};
