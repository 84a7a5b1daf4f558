//! The four ways to count. None knows of another, or of when it is chosen.

pub(crate) mod engine;
pub(crate) mod recount;
pub(crate) mod slide;
pub(crate) mod sweep;
pub(crate) mod tournament;

/// Where a list ends.
#[derive(Clone, Copy)]
pub(crate) enum Cut {
    /// After the ids that tie for the mode.
    Modes,
    /// After this many, which is not 0.
    Top(usize),
}
