//! A sequence or a series of tokens, and ranges of either.

use std::ops::{Bound, Range};

use foldhash::fast::RandomState;
use freqvec::{FreqSeries, FreqSlice, FreqSlices, FreqVec, MAX_LEN};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::keys::Key;

/// The number that the Python part has given to a value.
pub(crate) type Token = u32;

pub(crate) type Tokens<'a> = FreqSlice<'a, Token, RandomState>;

pub(crate) enum Store {
    Sequence(FreqVec<Token, RandomState>),
    Series(FreqSeries<Key, Token, RandomState>),
}

/// A half-open range of indices or of keys. It is resolved at each use, so it never goes stale.
pub(crate) type Ends = (Option<Key>, Option<Key>);

impl Store {
    pub(crate) fn all(&self) -> Tokens<'_> {
        self.slice((None, None))
    }

    pub(crate) fn slice(&self, ends: Ends) -> Tokens<'_> {
        match self {
            Self::Sequence(tokens) => tokens.slice(indices(ends, tokens.len())),
            Self::Series(events) => events.range(keys(ends)),
        }
    }

    pub(crate) fn slices(
        &self,
        ranges: impl Iterator<Item = Ends>,
    ) -> FreqSlices<'_, Token, RandomState> {
        match self {
            Self::Sequence(tokens) => tokens.slices(ranges.map(|ends| indices(ends, tokens.len()))),
            Self::Series(events) => events.ranges(ranges.map(keys)),
        }
    }
}

/// As in a Python slice: a negative index counts from the end, and any is clipped.
pub(crate) fn indices((start, end): Ends, len: usize) -> Range<usize> {
    let len = len as Key;
    let clip = |index: Key| if index < 0 { (index + len).max(0) } else { index.min(len) };
    let start = start.map_or(0, clip);
    start as usize..end.map_or(len, clip).max(start) as usize
}

pub(crate) fn keys((start, end): Ends) -> (Bound<Key>, Bound<Key>) {
    (start.map_or(Bound::Unbounded, Bound::Included), end.map_or(Bound::Unbounded, Bound::Excluded))
}

pub(crate) fn check_len(len: usize) -> PyResult<()> {
    if len > MAX_LEN {
        let message = format!("the length would be {len}, and the maximum is {MAX_LEN}");
        return Err(PyValueError::new_err(message));
    }
    Ok(())
}
