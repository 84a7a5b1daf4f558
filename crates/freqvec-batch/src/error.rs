//! What a batch can refuse.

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
    /// The flag of [`cancel_on`](crate::Batch::cancel_on) was set.
    #[error("the batch was cancelled")]
    Cancelled,
}
