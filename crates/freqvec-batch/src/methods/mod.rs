//! The ways to count. None knows of another, or of when it is chosen.

pub(crate) mod engine;
pub(crate) mod pairs;
pub(crate) mod recount;
pub(crate) mod slide;
pub(crate) mod sweep;
