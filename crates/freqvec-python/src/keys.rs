//! Columns of keys, bounds and indices.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

/// An integer key, or a time in nanoseconds. Every `datetime` and every 64-bit integer fits.
pub(crate) type Key = i128;

/// A column of keys as Python passes it. Each array comes with whether each row is missing.
#[derive(FromPyObject)]
pub(crate) enum KeyColumn<'py> {
    /// With what to multiply each by.
    Signed(PyReadonlyArray1<'py, i64>, i64, PyReadonlyArray1<'py, bool>),
    Unsigned(PyReadonlyArray1<'py, u64>, PyReadonlyArray1<'py, bool>),
    /// Whole numbers or infinities.
    Floats(PyReadonlyArray1<'py, f64>, PyReadonlyArray1<'py, bool>),
    List(Vec<Option<Key>>),
}

/// The same, to read without the GIL.
#[derive(Clone, Copy)]
pub(crate) enum Keys<'a> {
    Signed(&'a [i64], i64, &'a [bool]),
    Unsigned(&'a [u64], &'a [bool]),
    Floats(&'a [f64], &'a [bool]),
    List(&'a [Option<Key>]),
}

impl KeyColumn<'_> {
    pub(crate) fn keys(&self) -> PyResult<Keys<'_>> {
        Ok(match self {
            Self::Signed(ticks, scale, nulls) => {
                Keys::Signed(ticks.as_slice()?, *scale, nulls.as_slice()?)
            }
            Self::Unsigned(keys, nulls) => Keys::Unsigned(keys.as_slice()?, nulls.as_slice()?),
            Self::Floats(keys, nulls) => Keys::Floats(keys.as_slice()?, nulls.as_slice()?),
            Self::List(keys) => Keys::List(keys),
        })
    }
}

impl Keys<'_> {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Signed(.., nulls) | Self::Unsigned(_, nulls) | Self::Floats(_, nulls) => {
                nulls.len()
            }
            Self::List(keys) => keys.len(),
        }
    }

    #[inline]
    pub(crate) fn get(self, row: usize) -> Option<Key> {
        match self {
            Self::Signed(ticks, scale, nulls) => {
                (!nulls[row]).then(|| Key::from(ticks[row]) * Key::from(scale))
            }
            Self::Unsigned(keys, nulls) => (!nulls[row]).then(|| keys[row].into()),
            Self::Floats(keys, nulls) => (!nulls[row]).then(|| keys[row] as Key),
            Self::List(keys) => keys[row],
        }
    }

    pub(crate) fn iter(self) -> impl ExactSizeIterator<Item = Option<Key>> {
        (0..self.len()).map(move |row| self.get(row))
    }
}
