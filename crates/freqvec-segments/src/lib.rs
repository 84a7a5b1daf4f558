#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod edit;
#[doc(hidden)]
pub mod internal;
mod iter;
mod job;
mod layout;
mod owner;
mod scale;
mod schedule;
mod segment;
#[cfg(test)]
mod tests;
mod vec;

pub use iter::Iter;
pub use layout::{Layout, SegmentId, Slot};
pub use owner::{Owner, Progress};
pub use scale::{MAX_LEN, Scale};
pub use schedule::Phase;
pub use vec::SegmentedVec;
