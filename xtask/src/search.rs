//! What `fuzz` and `hunt` share: where to start, and how long to go on.

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The first case's seed; each later case takes the next [default: from the clock]
    #[arg(long)]
    pub(crate) seed: Option<u64>,
    /// How long to start new cases for; 0 runs just the first
    #[arg(long, default_value_t = 60)]
    pub(crate) seconds: u64,
}
