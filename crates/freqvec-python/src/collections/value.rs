//! A Python object, made ready to look up. This may run the object's own code.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyBytes, PyFloat, PyInt, PyString, PyTuple};

/// Tuples inside tuples are followed this deep, and left to the Python part beyond.
const DEPTH: usize = 4;

pub(super) struct Value<'py> {
    /// What a collection keeps and gives back.
    pub(super) canonical: Bound<'py, PyAny>,
    /// Two values are one exactly when these are equal.
    pub(super) identity: Bound<'py, PyAny>,
    pub(super) hash: u32,
    /// The identity of a date's midnight, or of a midnight's date. A `datetime64` equals both.
    pub(super) twin: Option<Bound<'py, PyAny>>,
}

impl<'py> Value<'py> {
    #[inline]
    pub(super) fn read(object: &Bound<'py, PyAny>) -> PyResult<Self> {
        static READ: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let (canonical, identity, twin) = if is_plain(object, DEPTH) {
            (object.clone(), object.clone(), None)
        } else {
            let read = READ.import(object.py(), "freqvec._scalars.values", "read_value")?;
            read.call1((object,))?.extract()?
        };
        Ok(Self { canonical, hash: hash_of(&identity)?, identity, twin })
    }

    /// Whether `identity` is this one's, where that is known without running Python code.
    #[inline]
    pub(super) fn is_plainly(&self, identity: &Py<PyAny>) -> bool {
        let other = identity.bind(self.identity.py());
        let are_alike =
            || is_plain(other, 0) && other.get_type_ptr() == self.identity.get_type_ptr();
        other.is(&self.identity) || are_alike() && other.eq(&self.identity).unwrap_or(false)
    }
}

#[inline]
pub(super) fn hash_of(identity: &Bound<'_, PyAny>) -> PyResult<u32> {
    let py = identity.py();
    match identity.hash() {
        // Python's hash of a small integer is itself, so it needs mixing.
        Ok(hash) => Ok(((hash as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32),
        Err(cause) if cause.is_instance_of::<PyTypeError>(py) => {
            let error =
                PyTypeError::new_err(format!("value cannot be counted: {}", cause.value(py)));
            error.set_cause(py, Some(cause));
            Err(error)
        }
        Err(error) => Err(error),
    }
}

/// Whether it is its own canonical form and its own identity.
fn is_plain(object: &Bound<'_, PyAny>, depth: usize) -> bool {
    if object.is_exact_instance_of::<PyString>() || object.is_exact_instance_of::<PyInt>() {
        return true;
    }
    if let Ok(float) = object.cast_exact::<PyFloat>() {
        let float = float.value();
        return !float.is_nan() && float.to_bits() != (-0.0_f64).to_bits();
    }
    if let Ok(tuple) = object.cast_exact::<PyTuple>() {
        return depth > 0 && tuple.iter_borrowed().all(|part| is_plain(&part, depth - 1));
    }
    object.is_none()
        || object.is_exact_instance_of::<PyBool>()
        || object.is_exact_instance_of::<PyBytes>()
}
