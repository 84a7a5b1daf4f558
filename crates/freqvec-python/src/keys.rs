//! Columns of keys, bounds and indices.

use numpy::PyReadonlyArray1;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyFloat, PyInt};

/// An integer key, a time in nanoseconds, or a float's place in their order. Every `datetime` and every 64-bit integer fits.
pub(crate) type Key = i128;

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
    /// Each with its name, and what errors call it.
    const ALL: [(Self, &str, &str); 6] = [
        (Self::Integer, "integer", "integers"),
        (Self::Float, "float", "floats"),
        (Self::Naive, "naive", "times without a zone"),
        (Self::Zoned, "zoned", "times with a zone"),
        (Self::Duration, "duration", "durations"),
        (Self::Clock, "clock", "times of day"),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    fn description(self) -> &'static str {
        Self::ALL[self as usize].2
    }
}

impl FromPyObject<'_, '_> for Kind {
    type Error = PyErr;

    fn extract(name: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let name: &str = name.extract()?;
        let known = Self::ALL.into_iter().find(|known| known.1 == name);
        known
            .map(|known| known.0)
            .ok_or_else(|| PyValueError::new_err(format!("no kind is {name}")))
    }
}

/// A key as it was given. What it stands for depends on the kind of the series, which an empty one does
/// not have yet.
#[derive(Clone, Copy)]
pub(crate) struct Time {
    pub(crate) kind: Kind,
    key: Key,
}

impl Time {
    /// Anything but an `int` or a `float` is left to the Python part, which converts it or says why not.
    #[inline]
    pub(crate) fn read(object: &Bound<'_, PyAny>, argument: &str) -> PyResult<Self> {
        static READ: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        if let Ok(float) = object.cast_exact::<PyFloat>()
            && !float.value().is_nan()
        {
            return Ok(Self::of_float(float.value()));
        }
        if let Some(whole) =
            object.cast_exact::<PyInt>().ok().and_then(|it| it.extract::<i64>().ok())
        {
            return Ok(Self { kind: Kind::Integer, key: whole.into() });
        }
        let read = READ.import(object.py(), "freqvec._columns.keys", "read_key")?;
        let (kind, key): (Kind, Bound<'_, PyAny>) = read.call1((object, argument))?.extract()?;
        Ok(if kind == Kind::Float {
            Self::of_float(key.extract()?)
        } else {
            Self { kind, key: key.extract()? }
        })
    }

    /// The key that it is in a series of this kind, if it can be one.
    #[inline]
    pub(crate) fn key_in(self, series: Option<Kind>, argument: &str) -> PyResult<Key> {
        match series {
            Some(series) if series != self.kind => self.converted(series, argument),
            _ => Ok(self.key),
        }
    }

    /// Its key orders as the float does: its bits, with those of a negative one flipped.
    #[inline]
    fn of_float(float: f64) -> Self {
        let bits = (float + 0.0).to_bits().cast_signed();
        Self { kind: Kind::Float, key: (if bits < 0 { bits ^ i64::MAX } else { bits }).into() }
    }

    fn converted(self, series: Kind, argument: &str) -> PyResult<Key> {
        let Self { kind, key } = self;
        if (kind, series) != (Kind::Integer, Kind::Float) {
            let message = format!(
                "the series has {}, so {argument} cannot be {}",
                series.description(),
                kind.description()
            );
            return Err(PyTypeError::new_err(message));
        }
        if key as f64 as Key != key || key == Key::MAX {
            let message =
                format!("{argument} has {key}, but the series has floats, and no float holds it");
            return Err(PyValueError::new_err(message));
        }
        Ok(Self::of_float(key as f64).key)
    }
}

/// A column of keys as Python passes it. Each array comes with whether each row is missing.
#[derive(FromPyObject)]
pub(crate) enum KeyColumn<'py> {
    /// With what to multiply each by.
    Signed(PyReadonlyArray1<'py, i64>, i64, PyReadonlyArray1<'py, bool>),
    Unsigned(PyReadonlyArray1<'py, u64>, PyReadonlyArray1<'py, bool>),
    /// Unless they are a series' keys, whole numbers or infinities.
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

    /// The same for a series. It is None if it is missing.
    #[inline]
    pub(crate) fn time(self, row: usize, kind: Option<Kind>) -> Option<Time> {
        match self {
            Self::Floats(keys, nulls) => (!nulls[row]).then(|| Time::of_float(keys[row])),
            _ => Some(Time { kind: kind?, key: self.get(row)? }),
        }
    }
}
