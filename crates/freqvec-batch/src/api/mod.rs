//! What users call, and the answers that they get.

mod answers;
pub(crate) mod batch;
mod calls;
mod lists;
pub(crate) mod numbers;
mod weighted;

pub use answers::{Lists, Modes, WeightedLists, WeightedModes};
pub use batch::Batch;
pub use weighted::Weighted;
