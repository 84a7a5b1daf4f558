//! Checks of the arguments that native methods take.

use std::ops::Bound::{Included, Unbounded};
use std::ops::RangeBounds;

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;

/// A count. One too large for any sequence is as good as the largest.
pub(crate) fn natural(name: &str, number: &Bound<'_, PyAny>) -> PyResult<usize> {
    match number.extract::<usize>() {
        Err(error) if !error.is_instance_of::<PyOverflowError>(number.py()) => {
            Err(PyTypeError::new_err(format!("{name} must be an integer, not {number:?}")))
        }
        Err(_) if number.lt(0)? => {
            Err(PyValueError::new_err(format!("{name} must be 0 or more, not {number}")))
        }
        extracted => Ok(extracted.unwrap_or(usize::MAX)),
    }
}

pub(crate) fn band(
    at_least: Option<&Bound<'_, PyAny>>,
    at_most: Option<&Bound<'_, PyAny>>,
) -> PyResult<impl RangeBounds<usize> + use<>> {
    let bound = |name, number: Option<_>| {
        number.map_or(Ok(Unbounded), |number| natural(name, number).map(Included))
    };
    Ok((bound("at_least", at_least)?, bound("at_most", at_most)?))
}

/// The bits in one unit of entropy.
#[pyfunction]
pub(crate) fn unit_of(base: f64) -> PyResult<f64> {
    if base > 1.0 && base.is_finite() {
        return Ok(base.log2());
    }
    Err(PyValueError::new_err(format!("base must be a finite number above 1, not {base}")))
}

/// An index or a slice's bound. One too large for any sequence is as good as the largest.
#[inline]
pub(crate) fn index(number: &Bound<'_, PyAny>) -> PyResult<isize> {
    number.extract().or_else(|error: PyErr| {
        if !error.is_instance_of::<PyOverflowError>(number.py()) {
            return Err(error);
        }
        Ok(if number.call_method0("__index__")?.lt(0)? { -isize::MAX } else { isize::MAX })
    })
}
