//! What the benchmarks share: data shapes, workloads, and the rivals that a user could pick.

mod compose;
mod history;
pub mod rivals;
mod shapes;
mod workload;

pub use compose::compose;
pub use history::History;
pub use shapes::{Shape, dense_ids, hidden_singles};
pub use workload::{Edit, Workload};
