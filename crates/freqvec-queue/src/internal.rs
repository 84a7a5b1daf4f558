//! What the facade and the Python package need of this crate.
//!
//! None of it is offered to users, and any release may change it.

pub use crate::queue::Counts;
