//! What a `try_` method can refuse, and the checks that find it.

use std::ops::{Bound, Range, RangeBounds};

/// Why an edit or a range was refused. The sequence is unchanged.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An index, or one bound of a range, lies outside the sequence.
    #[error("index {index} is out of bounds for length {len}")]
    #[non_exhaustive]
    OutOfBounds {
        /// The index or bound, as it was given.
        index: usize,
        /// The length of the sequence.
        len: usize,
    },
    /// A range starts after it ends.
    #[error("range starts at {start} but ends at {end}, for length {len}")]
    #[non_exhaustive]
    Reversed {
        /// The index of its first element.
        start: usize,
        /// The index after its last element.
        end: usize,
        /// The length of the sequence.
        len: usize,
    },
    /// The sequence cannot grow further.
    #[error("cannot insert: the sequence is at its maximum length, {max_len}")]
    #[non_exhaustive]
    Full {
        /// The maximum length.
        max_len: usize,
    },
}

/// Turns `range` into indices that fit `len`.
#[inline]
pub(crate) fn resolve(range: impl RangeBounds<usize>, len: usize) -> Result<Range<usize>, Error> {
    let at = |index| if index <= len { Ok(index) } else { Err(Error::OutOfBounds { index, len }) };
    let after =
        |index| if index < len { Ok(index + 1) } else { Err(Error::OutOfBounds { index, len }) };
    let start = match range.start_bound() {
        Bound::Included(&index) => at(index)?,
        Bound::Excluded(&index) => after(index)?,
        Bound::Unbounded => 0,
    };
    let end = match range.end_bound() {
        Bound::Included(&index) => after(index)?,
        Bound::Excluded(&index) => at(index)?,
        Bound::Unbounded => len,
    };
    if start <= end { Ok(start..end) } else { Err(Error::Reversed { start, end, len }) }
}

/// Panics at the caller's line, with the error's message.
#[inline]
#[track_caller]
pub(crate) fn or_panic<T>(result: Result<T, Error>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}
