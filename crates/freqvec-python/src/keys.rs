//! Columns of keys, bounds and indices.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt};

/// An integer key, a time in nanoseconds, or a float [`in_order`]. Every `datetime` and every 64-bit integer fits.
pub(crate) type Key = i128;

/// Every integer up to this is a float.
const EXACT: u128 = 1 << f64::MANTISSA_DIGITS;

/// What a series' keys are, as `Kind` in the Python part.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Integer,
    Float,
    Naive,
    Zoned,
    Duration,
    Clock,
}

impl Kind {
    const ALL: [Self; 6] =
        [Self::Integer, Self::Float, Self::Naive, Self::Zoned, Self::Duration, Self::Clock];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Integer => "integer",
            Self::Float => "float",
            Self::Naive => "naive",
            Self::Zoned => "zoned",
            Self::Duration => "duration",
            Self::Clock => "clock",
        }
    }
}

/// An integer that orders as the float does: its bits, with those of a negative one flipped.
#[inline]
fn in_order(float: f64) -> Key {
    let bits = (float + 0.0).to_bits().cast_signed();
    (if bits < 0 { bits ^ i64::MAX } else { bits }).into()
}

/// One end of a half-open range. A view may be made before its series has had a key of either kind.
#[derive(Clone, Copy, FromPyObject)]
pub(crate) enum Limit {
    Whole(Key),
    Float(f64),
}

impl Limit {
    /// An `int` or a `float` that needs no converting. Anything else is left to the Python part, which
    /// converts it or says why not.
    #[inline]
    pub(crate) fn if_plain(object: &Bound<'_, PyAny>) -> Option<Self> {
        if let Ok(float) = object.cast_exact::<PyFloat>() {
            return Some(float.value()).filter(|float| !float.is_nan()).map(Self::Float);
        }
        Some(Self::Whole(object.cast_exact::<PyInt>().ok()?.extract::<i64>().ok()?.into()))
    }

    /// Whether keys of this kind are compared with it as it is.
    #[inline]
    pub(crate) fn fits(self, kind: Option<Kind>) -> bool {
        match (self, kind) {
            (Self::Whole(whole), Some(Kind::Float)) => whole.unsigned_abs() <= EXACT,
            _ => kind.is_none_or(|kind| kind == self.kind()),
        }
    }

    /// The kind of a series whose first key it is.
    #[inline]
    pub(crate) fn kind(self) -> Kind {
        match self {
            Self::Whole(_) => Kind::Integer,
            Self::Float(_) => Kind::Float,
        }
    }

    /// The least key of this kind that is not below it.
    #[inline]
    pub(crate) fn key(self, kind: Option<Kind>) -> Key {
        match (self, kind == Some(Kind::Float)) {
            (Self::Float(float), true) => in_order(float),
            (Self::Float(float), false) => float.ceil() as Key,
            (Self::Whole(whole), true) => {
                let nearest = whole as f64;
                in_order(nearest) + Key::from((nearest as Key) < whole)
            }
            (Self::Whole(whole), false) => whole,
        }
    }
}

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
