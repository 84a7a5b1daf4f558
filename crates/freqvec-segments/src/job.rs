//! The upkeep that is under way.

#[derive(Clone, Debug, Default)]
pub(crate) struct Schedule {
    pub(crate) job: Option<Job>,
    pub(crate) rescaling: bool,
}

/// Indices stay valid while a job runs, since only jobs open and close segments.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Job {
    Prepare { long: usize },
    Extend,
    Split { long: usize },
    Merge { from: usize, to: usize },
    Reclaim,
}
