//! The native part of `FreqQueue`.

use freqvec::FreqQueue;
use freqvec::internal::{EditQueue, Incoming, Stored};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use super::check_len;
use super::lock::{Contents, Lock};
use super::value::{Counted, Mixer, Probe, Value, counted};
use crate::arguments::{natural, unit_of};

#[derive(Default)]
struct Bounded {
    values: FreqQueue<Value, Mixer>,
    maxlen: Option<usize>,
}

#[pyclass(frozen, subclass, module = "freqvec._native")]
pub(crate) struct Queue {
    lock: Lock<Bounded>,
}

#[pymethods]
impl Queue {
    /// It leaves the arguments to `__init__`.
    #[new]
    #[pyo3(signature = (*args, **kwargs))]
    fn new(args: &Bound<'_, PyTuple>, kwargs: Option<&Bound<'_, PyDict>>) -> Self {
        let _ = (args, kwargs);
        Self { lock: Lock::default() }
    }

    fn __len__(&self) -> usize {
        self.lock.with(|it| it.values.len())
    }

    fn __sizeof__(&self) -> usize {
        size_of::<Self>() + self.lock.with(|it| it.values.heap_size())
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.lock.traverse(&visit)
    }

    fn __clear__(&self) {
        self._reset(None);
    }

    /// The most values that it holds, or None.
    #[getter]
    fn maxlen(&self) -> Option<usize> {
        self.lock.with(|it| it.maxlen)
    }

    /// Adds a value at the right. If the queue is full, the leftmost leaves.
    #[pyo3(signature = (value, /))]
    fn append(&self, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let append = |it: &mut Bounded, value: &Probe| {
            check_len(it.values.len() + 1)?;
            it.values.put(value.incoming());
            Ok(if it.excess() > 0 { it.values.take_out() } else { None })
        };
        self.lock.with_value(value, append)?.map(drop)
    }

    /// Removes the leftmost value, and returns it.
    fn popleft(&self) -> PyResult<Py<PyAny>> {
        let popped = self.lock.with(|it| it.values.pop_front()).map(|value| value.object);
        popped.ok_or_else(|| PyIndexError::new_err("pop from an empty FreqQueue"))
    }

    /// The most frequent value and its count, or None if it is empty. The first seen wins a tie.
    fn mode(&self) -> Option<Counted> {
        self.lock.with(|it| it.values.mode().map(counted))
    }

    /// Every value that ties for the mode, with its count, first seen first.
    fn modes(&self) -> Vec<Counted> {
        self.lock.with(|it| it.values.modes().into_iter().map(counted).collect())
    }

    /// The k most frequent values with their counts: count descending, then first seen.
    fn top_k(&self, k: &Bound<'_, PyAny>) -> PyResult<Vec<Counted>> {
        let k = natural("k", k)?;
        Ok(self.lock.with(|it| it.values.top_k(k).into_iter().map(counted).collect()))
    }

    /// The entropy of the values, in bits unless another base is given.
    #[pyo3(signature = (base = 2.0))]
    fn entropy(&self, base: f64) -> PyResult<f64> {
        Ok(self.lock.with(|it| it.values.entropy()) * (1.0 / unit_of(base)?))
    }

    /// How many different values there are.
    fn nunique(&self) -> usize {
        self.lock.with(|it| it.values.distinct())
    }

    /// The occurrences of one value.
    #[pyo3(signature = (value, /))]
    fn count(&self, value: &Bound<'_, PyAny>) -> PyResult<usize> {
        self.lock.with_value(value, |it, value| {
            value.found.map_or(0, |id| it.values.count(it.values.value(id)))
        })
    }

    /// The new elements are `indices` of the `distinct` values.
    fn _extend(
        &self,
        py: Python<'_>,
        distinct: Vec<Bound<'_, PyAny>>,
        indices: PyReadonlyArray1<'_, i32>,
    ) -> PyResult<()> {
        let (mut probes, indices) = Probe::read_all(py, &distinct, &indices)?;
        let extend = |it: &mut Bounded, probes: &[Probe]| {
            let kept = &indices[it.maxlen.map_or(0, |most| indices.len().saturating_sub(most))..];
            check_len(it.values.len() + kept.len())?;
            let mut ids: Vec<_> = probes.iter().map(|probe| probe.found).collect();
            for index in kept.iter().map(|&index| index as usize) {
                let value = ids[index].map_or_else(|| probes[index].incoming(), Incoming::Stored);
                ids[index] = Some(it.values.put(value));
            }
            Ok((0..it.excess()).filter_map(|_| it.values.take_out()).collect::<Vec<_>>())
        };
        self.lock.with_found(py, &mut probes, extend)?.map(drop)
    }

    fn _values(&self) -> Vec<Py<PyAny>> {
        self.lock.with(|it| it.values.iter().map(|value| value.object.clone()).collect())
    }

    fn _reset(&self, maxlen: Option<usize>) {
        self.lock.with(|it| std::mem::replace(it, Bounded { maxlen, ..Bounded::default() }));
    }
}

impl Bounded {
    #[inline]
    fn excess(&self) -> usize {
        self.maxlen.map_or(0, |most| self.values.len().saturating_sub(most))
    }
}

impl Contents for Bounded {
    fn values(&self) -> &impl Stored<Value> {
        &self.values
    }
}
