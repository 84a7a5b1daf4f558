//! The native part of `FreqVec`, `FreqSeries` and `FreqQueue`.
//! Each is a dictionary that owns the values, beside a store of their codes.

mod core;
mod dictionary;
mod queue;
mod shared;
mod slice;
mod store;
mod value;

pub(crate) use core::Core;
pub(crate) use queue::Queue;
pub(crate) use slice::{FreqSlice, slice_of};
