//! What a `try_` method can refuse, and the checks that find it.

use std::fmt;
use std::ops::{Bound, Range, RangeBounds};

/// Why an edit or a range was refused. The sequence is unchanged.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An index, or one bound of a range, lies outside the sequence.
    #[error("{}index {index} is out of bounds for length {len}", Place(*place))]
    #[non_exhaustive]
    OutOfBounds {
        /// The index or bound, as it was given.
        index: usize,
        /// The length of the sequence.
        len: usize,
        /// Which range it was, from 0, if it came in a list.
        place: Option<usize>,
    },
    /// A range starts after it ends.
    #[error("{}range starts at {start} but ends at {end}, for length {len}", Place(*place))]
    #[non_exhaustive]
    Reversed {
        /// The index of its first element.
        start: usize,
        /// The index after its last element.
        end: usize,
        /// The length of the sequence.
        len: usize,
        /// Which range it was, from 0, if it came in a list.
        place: Option<usize>,
    },
    /// The sequence cannot grow further.
    #[error("cannot insert: the sequence is at its maximum length, {max_len}")]
    #[non_exhaustive]
    Full {
        /// The maximum length.
        max_len: usize,
    },
    /// A list has too many ranges.
    #[error("a list may have {max_len} ranges, and this has {len} or more")]
    #[non_exhaustive]
    TooManyRanges {
        /// How many it has, at least.
        len: usize,
        /// [`MAX_LEN`](crate::MAX_LEN).
        max_len: usize,
    },
    /// The lists that answer many ranges would be too long.
    #[error("the lists would hold {entries} entries or more in all, and the limit is {limit}")]
    #[non_exhaustive]
    TooManyEntries {
        /// How many they would hold, at least.
        entries: usize,
        /// The most that they may hold.
        limit: usize,
    },
    /// There is not one value to count for each range.
    #[error("there must be a value to count for each of the {ranges} ranges, and there are {values}{}", if values > ranges { " or more" } else { "" })]
    #[non_exhaustive]
    Unmatched {
        /// How many values there are, at least.
        values: usize,
        /// How many ranges there are.
        ranges: usize,
    },
    /// There is no memory for a list of ranges, or for its answers.
    #[error("cannot allocate {bytes} bytes for the ranges or their answers")]
    #[non_exhaustive]
    OutOfMemory {
        /// How many were asked for.
        bytes: usize,
    },
}

impl Error {
    pub(crate) fn out_of_bounds(index: usize, len: usize) -> Self {
        Self::OutOfBounds { index, len, place: None }
    }

    /// The same fault, in range `at` of a list.
    pub(crate) fn in_list(mut self, at: usize) -> Self {
        if let Self::OutOfBounds { place, .. } | Self::Reversed { place, .. } = &mut self {
            *place = Some(at);
        }
        self
    }
}

/// The start of a message about one range of a list.
struct Place(Option<usize>);

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.map_or(Ok(()), |place| write!(f, "in range {place} of the list, "))
    }
}

/// Turns `range` into indices that fit `len`.
#[inline]
pub(crate) fn resolve(range: impl RangeBounds<usize>, len: usize) -> Result<Range<usize>, Error> {
    let at = |index| if index <= len { Ok(index) } else { Err(Error::out_of_bounds(index, len)) };
    let after =
        |index| if index < len { Ok(index + 1) } else { Err(Error::out_of_bounds(index, len)) };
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
    if start <= end {
        Ok(start..end)
    } else {
        Err(Error::Reversed { start, end, len, place: None })
    }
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
