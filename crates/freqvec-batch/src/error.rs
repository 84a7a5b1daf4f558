//! What a batch can refuse.

/// Says whether a query must give up.
pub(crate) type Check<'a> = &'a (dyn Fn() -> Result<(), Error> + Sync);

/// Why a batch has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A range is reversed, or reaches past the end.
    #[error("range {place} of the list is {start}..{end}, which does not fit the length {len}")]
    #[non_exhaustive]
    BadRange {
        /// Its place in the list, from 0.
        place: usize,
        /// Its start.
        start: usize,
        /// Its end.
        end: usize,
        /// The length of the sequence.
        len: usize,
    },
    /// An id is too large to index a table.
    #[error("id {id} is not below the limit {limit}; number the values from 0")]
    #[non_exhaustive]
    BadId {
        /// The largest id.
        id: u32,
        /// [`MAX_LEN`](crate::MAX_LEN).
        limit: usize,
    },
    /// There are too many ids, or too many ranges.
    #[error("the sequence and the list may each be {limit} long, and one has reached {len}")]
    #[non_exhaustive]
    TooMany {
        /// How many there are, at least.
        len: usize,
        /// [`MAX_LEN`](crate::MAX_LEN).
        limit: usize,
    },
    /// The lists of an answer would be too long.
    #[error("the lists would hold {entries} entries or more in all, and the limit is {limit}")]
    #[non_exhaustive]
    TooManyEntries {
        /// How many they would hold, at least.
        entries: usize,
        /// [`MAX_ENTRIES`](crate::MAX_ENTRIES).
        limit: usize,
    },
    /// There is not one id to count for each range.
    #[error("there must be an id to count for each of the {ranges} ranges, and there are {ids}{}", if ids > ranges { " or more" } else { "" })]
    #[non_exhaustive]
    Unmatched {
        /// How many ids there are, at least.
        ids: usize,
        /// How many ranges there are.
        ranges: usize,
    },
    /// There is not one weight for each element.
    #[error("there must be a weight for each of the {len} elements, and there are {weights}")]
    #[non_exhaustive]
    UnmatchedWeights {
        /// How many weights there are.
        weights: usize,
        /// The length of the sequence.
        len: usize,
    },
    /// A weight is negative, infinite or not a number.
    #[error("weight {place} is {weight}, and a weight must be finite and 0 or more")]
    #[non_exhaustive]
    BadWeight {
        /// Its place in the sequence, from 0.
        place: usize,
        /// The weight, as it prints.
        weight: String,
    },
    /// The sum of the weights is too large for a total.
    #[error("the weights up to weight {place} sum to more than the limit of {limit}")]
    #[non_exhaustive]
    TooHeavy {
        /// The place at which the sum passes the limit.
        place: usize,
        /// The largest sum, as it prints.
        limit: &'static str,
    },
    /// There is no memory for the ranges or the answers.
    #[error("cannot allocate {bytes} bytes for the ranges or their answers")]
    #[non_exhaustive]
    OutOfMemory {
        /// How many were asked for.
        bytes: usize,
    },
    /// The flag of [`cancel_on`](crate::Batch::cancel_on) was set.
    #[error("the batch was cancelled")]
    Cancelled,
}
