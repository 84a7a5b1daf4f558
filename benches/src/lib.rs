//! What the benchmarks share: data shapes, workloads, and the rivals that a user could pick.

pub mod rivals;
mod shapes;
mod workload;

pub use shapes::{Shape, dense_ids, hidden_singles};
pub use workload::{Edit, Workload};
