//! Counting without weights: each family of statistics, the methods, and what their windows keep.

pub(crate) mod methods;
pub(crate) mod selection;
pub(crate) mod statistics;
pub(crate) mod terms;
pub(crate) mod windows;
