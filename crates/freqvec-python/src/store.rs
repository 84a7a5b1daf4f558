//! A sequence or a series of tokens, and ranges of either.

use std::ops::{Bound, Range};

use freqvec::{FreqSeries, FreqSlice, FreqVec};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use rustc_hash::FxBuildHasher;

/// The number that the Python part has given to a value.
pub(crate) type Token = u32;

/// An integer key, or a time in nanoseconds. Every `datetime` and every 64-bit integer fits.
pub(crate) type Key = i128;

pub(crate) type Tokens<'a> = FreqSlice<'a, Token, FxBuildHasher>;

pub(crate) enum Store {
    Sequence(FreqVec<Token, FxBuildHasher>),
    Series(FreqSeries<Key, Token, FxBuildHasher>),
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

/// A column of keys or indices.
#[derive(FromPyObject)]
pub(crate) enum Keys<'py> {
    /// Integers, what to multiply each by, and which are missing.
    Array(PyReadonlyArray1<'py, i64>, i64, PyReadonlyArray1<'py, bool>),
    List(Vec<Option<Key>>),
}

impl Keys<'_> {
    /// A copy, since another thread may write to the array once the GIL is released.
    pub(crate) fn into_vec(self) -> PyResult<Vec<Option<Key>>> {
        match self {
            Self::List(keys) => Ok(keys),
            Self::Array(ticks, scale, missing) => {
                let key = |(&ticks, &missing): (&i64, &bool)| {
                    (!missing).then(|| Key::from(ticks) * Key::from(scale))
                };
                Ok(ticks.as_slice()?.iter().zip(missing.as_slice()?).map(key).collect())
            }
        }
    }
}
