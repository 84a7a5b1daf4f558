//! The lock under which the Python part reads and edits a collection in several steps.

use std::sync::atomic::{AtomicUsize, Ordering};

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// A `threading.RLock` that can tell, without a call, whether anyone holds it.
#[pyclass(frozen, module = "freqvec._native")]
pub(crate) struct Lock {
    inner: Py<PyAny>,
    depth: AtomicUsize,
}

#[pymethods]
impl Lock {
    #[new]
    fn new(py: Python<'_>) -> PyResult<Self> {
        let inner = py.import("threading")?.call_method0("RLock")?.unbind();
        Ok(Self { inner, depth: AtomicUsize::new(0) })
    }

    fn __enter__(&self, py: Python<'_>) -> PyResult<()> {
        self.inner.call_method0(py, intern!(py, "acquire"))?;
        self.depth.fetch_add(1, Ordering::Relaxed);
        Ok(())
    }

    #[pyo3(signature = (*error))]
    fn __exit__(&self, error: &Bound<'_, PyTuple>) -> PyResult<()> {
        self.depth.fetch_sub(1, Ordering::Relaxed);
        self.inner.call_method0(error.py(), intern!(error.py(), "release")).map(drop)
    }
}

impl Lock {
    #[inline]
    pub(crate) fn is_held(&self) -> bool {
        self.depth.load(Ordering::Relaxed) > 0
    }
}
