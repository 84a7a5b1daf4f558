//! What users call, and the answers that they get.

mod answers;
pub(crate) mod batch;
mod calls;
mod lists;
pub(crate) mod numbers;
mod weighted;
mod weighted_answers;

pub use answers::{Lists, Modes};
pub use batch::Batch;
pub use weighted::Weighted;
pub use weighted_answers::{WeightedLists, WeightedModes};
