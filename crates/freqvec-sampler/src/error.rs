/// Why a sampler could not be made or combined.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The failure probability is not strictly between 0 and 1.
    #[error("failure probability {0} is not strictly between 0 and 1")]
    Probability(f64),
    /// The two samplers hash keys differently. Each pair is ours, then theirs.
    #[error("samplers need equal seeds and sizes, but have seeds {seeds:?} and copies {copies:?}")]
    #[non_exhaustive]
    Mismatch {
        /// Their seeds.
        seeds: (u64, u64),
        /// Their numbers of copies, which follow from the failure probability.
        copies: (usize, usize),
    },
}
