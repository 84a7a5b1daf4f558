//! The native part of `FreqQueue`. A step runs no Python code for a string, a number or bytes.

use std::mem;

use freqvec_queue::internal::Counts;
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use super::dictionary::{Code, Entry};
use super::shared::{Contents, Shared};
use super::store::check_len;
use super::value::Value;
use crate::arguments::{natural, unit_of};

#[derive(Default)]
struct Bounded {
    codes: freqvec_queue::Queue,
    maxlen: Option<usize>,
}

#[pyclass(frozen, subclass, module = "freqvec._native")]
pub(crate) struct Queue {
    shared: Shared<Bounded>,
}

#[pymethods]
impl Queue {
    /// It leaves the arguments to `__init__`.
    #[new]
    #[pyo3(signature = (*args, **kwargs))]
    fn new(args: &Bound<'_, PyTuple>, kwargs: Option<&Bound<'_, PyDict>>) -> Self {
        let _ = (args, kwargs);
        Self { shared: Shared::new(Bounded::default()) }
    }

    fn __len__(&self, py: Python<'_>) -> usize {
        self.shared.read(py).store.codes.len()
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.shared.traverse(&visit)
    }

    fn __clear__(&self, py: Python<'_>) -> PyResult<()> {
        self._reset(py, None)
    }

    /// The most values that it holds, or None.
    #[getter]
    fn maxlen(&self, py: Python<'_>) -> Option<usize> {
        self.shared.read(py).store.maxlen
    }

    /// Adds a value at the right. If the queue is full, the leftmost leaves.
    #[pyo3(signature = (value, /))]
    fn append(&self, py: Python<'_>, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let value = Value::read(value)?;
        self.shared.edit(py)?.with_code(&value, |contents, known, gone| {
            check_len(contents.store.codes.len() + 1)?;
            let code = contents.dictionary.admit(&value, known);
            contents.push(code, gone);
            Ok(())
        })?
    }

    /// Removes the leftmost value, and returns it.
    fn popleft(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        let popped = self.shared.edit(py)?.apply(|contents, gone| {
            let code = contents.store.codes.pop_front()?;
            let value = contents.dictionary.value(py, code);
            contents.dictionary.release(code, gone);
            Some(value)
        });
        popped.ok_or_else(|| PyIndexError::new_err("pop from an empty FreqQueue"))
    }

    /// The most frequent value and its count, or None if it is empty. The first seen wins a tie.
    fn mode(&self, py: Python<'_>) -> Option<(Py<PyAny>, usize)> {
        let contents = self.shared.read(py);
        let (code, count) = contents.store.codes.mode()?;
        Some((contents.dictionary.value(py, code), count))
    }

    /// Every value that ties for the mode, with its count, first seen first.
    fn modes(&self, py: Python<'_>) -> Vec<(Py<PyAny>, usize)> {
        let contents = self.shared.read(py);
        contents.leaders(py, contents.store.codes.mode_ties())
    }

    /// The k most frequent values with their counts: count descending, then first seen.
    fn top_k(&self, py: Python<'_>, k: &Bound<'_, PyAny>) -> PyResult<Vec<(Py<PyAny>, usize)>> {
        let k = natural("k", k)?;
        Ok(self.shared.read(py).leaders(py, k))
    }

    /// The entropy of the values, in bits unless another base is given.
    #[pyo3(signature = (base = 2.0))]
    fn entropy(&self, py: Python<'_>, base: f64) -> PyResult<f64> {
        let unit = unit_of(base)?;
        let codes = &self.shared.read(py).store.codes;
        let histogram = codes.repeated_counts().map(|count| (count, 1));
        Ok(freqvec_batch::internal::entropy_of(histogram, codes.len()) * (1.0 / unit))
    }

    /// How many different values there are.
    fn nunique(&self, py: Python<'_>) -> usize {
        self.shared.read(py).store.codes.distinct()
    }

    /// The occurrences of one value.
    #[pyo3(signature = (value, /))]
    fn count(&self, py: Python<'_>, value: &Bound<'_, PyAny>) -> PyResult<usize> {
        let value = Value::read(value)?;
        let known = self.shared.find(&value)?;
        Ok(known.map_or(0, |code| self.shared.read(py).store.codes.count(code)))
    }

    /// The new elements are indices of the `distinct` values.
    fn _extend(
        &self,
        py: Python<'_>,
        distinct: Vec<Bound<'_, PyAny>>,
        indices: PyReadonlyArray1<'_, i32>,
    ) -> PyResult<()> {
        let mut edit = self.shared.edit(py)?;
        let codes = edit.codes(&distinct, indices.as_slice()?)?;
        edit.apply(|contents, gone| {
            let len = contents.store.codes.len() + codes.len();
            check_len(contents.store.maxlen.map_or(len, |maxlen| len.min(maxlen + 1)))?;
            contents.dictionary.hold_all(&codes);
            for code in codes {
                contents.push(code, gone);
            }
            Ok(())
        })
    }

    fn _values(&self, py: Python<'_>) -> Vec<Py<PyAny>> {
        let contents = self.shared.read(py);
        contents.store.codes.iter().map(|code| contents.dictionary.value(py, code)).collect()
    }

    fn _reset(&self, py: Python<'_>, maxlen: Option<usize>) -> PyResult<()> {
        self.shared.edit(py)?.apply(|Contents { store, dictionary }, gone| {
            for code in mem::replace(store, Bounded { maxlen, ..Bounded::default() }).codes.iter() {
                dictionary.release(code, gone);
            }
        });
        Ok(())
    }
}

impl Contents<Bounded> {
    #[inline]
    fn push(&mut self, code: Code, gone: &mut Vec<Entry>) {
        let codes = &mut self.store.codes;
        codes.push_back(code);
        if self.store.maxlen.is_some_and(|maxlen| codes.len() > maxlen)
            && let Some(oldest) = codes.pop_front()
        {
            self.dictionary.release(oldest, gone);
        }
    }

    fn leaders(&self, py: Python<'_>, k: usize) -> Vec<(Py<PyAny>, usize)> {
        let top = self.store.codes.top_k(k).into_iter();
        top.map(|(code, count)| (self.dictionary.value(py, code), count)).collect()
    }
}
