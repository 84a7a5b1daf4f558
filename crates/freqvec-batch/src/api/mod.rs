//! What users call, and the answers that they get.

mod answers;
pub(crate) mod batch;
mod calls;
mod lists;
mod numbers;
pub(crate) mod sinks;
mod weighted;
mod weighted_calls;

pub use answers::{Lists, Modes, WeightedLists, WeightedModes};
pub use batch::Batch;
pub use weighted::Weighted;
