#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod builder;
mod bulk;
mod deque;
mod dictionary;
mod error;
mod hash_index;
mod intake;
#[doc(hidden)]
pub mod internal;
mod iter;
mod queue;
mod rewrite;
#[cfg(feature = "serde")]
mod serde;
mod series;
mod slice;
mod slices;
mod stored;
mod traits;
mod vec;

pub use builder::Builder;
pub use error::Error;
pub use iter::{IntoIter, Iter, QueueIter, SeriesIntoIter, SeriesIter};
pub use queue::FreqQueue;
pub use series::FreqSeries;
pub use slice::FreqSlice;
pub use slices::FreqSlices;
pub use vec::FreqVec;

/// The most elements that a [`FreqVec`], [`FreqSeries`] or [`FreqQueue`] holds:
/// 2^30. A later release may raise it.
pub const MAX_LEN: usize = freqvec_engine::MAX_LEN;
