//! The one rule by which threads, finalizers and signals share a collection.
//!
//! **A call converts its arguments, does its work in one step under the lock, and drops values after
//! releasing it.** That step runs no Python code, makes no Python object and keeps the GIL. So any
//! Python code finds the collection whole and unlocked, and may edit it, as it may a list.

use std::sync::{Mutex, MutexGuard, PoisonError};

use freqvec::internal::Stored;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use super::value::{Probe, Value};

/// What a collection holds.
pub(super) trait Contents: Default {
    fn values(&self) -> &impl Stored<Value>;
}

#[derive(Default)]
pub(super) struct Lock<C>(Mutex<C>);

impl<C: Contents> Lock<C> {
    /// `step` must return any value that it removes.
    #[inline]
    pub(super) fn with<R>(&self, step: impl FnOnce(&mut C) -> R) -> R {
        step(&mut self.lock())
    }

    /// The same, once each of `probes` has been found or is known to be new.
    ///
    /// Where only Python can say whether two values are equal, it is asked with the lock released.
    /// The search then starts again with its verdicts, as the contents may have changed meanwhile.
    #[inline]
    pub(super) fn with_found<R>(
        &self,
        py: Python<'_>,
        probes: &mut [Probe],
        step: impl FnOnce(&mut C, &[Probe]) -> R,
    ) -> PyResult<R> {
        loop {
            let mut contents = self.lock();
            let mut is_settled = true;
            for probe in &mut *probes {
                is_settled &= probe.search(py, contents.values());
            }
            if is_settled {
                return Ok(step(&mut contents, probes));
            }
            drop(contents);
            for probe in &mut *probes {
                probe.compare(py)?;
            }
        }
    }

    /// The same for one object.
    #[inline]
    pub(super) fn with_value<R>(
        &self,
        object: &Bound<'_, PyAny>,
        step: impl FnOnce(&mut C, &Probe) -> R,
    ) -> PyResult<R> {
        let probes = &mut [Probe::read(object)?];
        self.with_found(object.py(), probes, |contents, probes| step(contents, &probes[0]))
    }

    pub(super) fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.lock().values().stored().try_for_each(|value| value.traverse(visit))
    }

    #[inline]
    fn lock(&self) -> MutexGuard<'_, C> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
