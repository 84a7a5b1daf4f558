//! A range, and every query on it.

use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyList};

use super::core::Core;
use super::dictionary::Code;
use super::store::{Codes, Limits};
use super::value::Value;
use crate::arguments::{band, natural, unit_of};

type Counted = (Py<PyAny>, usize);

/// A range of a `FreqVec` or a `FreqSeries`. It is a view: each query sees the contents as they are
/// then. Every answer is exact, and lists are in first-seen order unless they say otherwise.
#[pyclass(frozen, module = "freqvec")]
pub(crate) struct FreqSlice {
    core: Py<Core>,
    limits: Limits,
}

/// It gives None for a bound that is not a plain number, unless the caller says that it `is_checked`.
#[pyfunction]
#[pyo3(signature = (core, start, end, is_checked = false, /))]
pub(crate) fn slice_of(
    core: Py<Core>,
    start: &Bound<'_, PyAny>,
    end: &Bound<'_, PyAny>,
    is_checked: bool,
) -> PyResult<Option<FreqSlice>> {
    let limits = if is_checked {
        Some((start.extract()?, end.extract()?))
    } else {
        core.get().shared.read(start.py()).store.plain_limits(start, end)
    };
    Ok(limits.map(|limits| FreqSlice { core, limits }))
}

#[pymethods]
impl FreqSlice {
    fn __len__(&self, py: Python<'_>) -> usize {
        self.ask(py, |codes| codes.len())
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        let each = self.list(py, |codes| codes.iter().map(|code| (code, 1)).collect());
        PyList::new(py, each.into_iter().map(|(value, _)| value))?.try_iter()
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        format!("<FreqSlice of the elements {:?}>", self.ask(py, |codes| codes.indices()))
    }

    fn __traverse__(&self, visit: pyo3::PyVisit<'_>) -> Result<(), pyo3::PyTraverseError> {
        visit.call(&self.core)
    }

    /// Where the range lies in its sequence or series, as a `range`.
    fn indices<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, pyo3::types::PyRange>> {
        let indices = self.ask(py, |codes| codes.indices());
        pyo3::types::PyRange::new(py, indices.start as isize, indices.end as isize)
    }

    /// The most frequent value and its count, or None if the range is empty. The first seen wins a tie.
    fn mode(&self, py: Python<'_>) -> Option<Counted> {
        self.one(py, |codes| codes.mode())
    }

    /// Every value that ties for the mode, with its count.
    fn modes(&self, py: Python<'_>) -> Vec<Counted> {
        self.list(py, |codes| codes.modes())
    }

    /// The k most frequent values with their counts: count descending, then first seen.
    fn top_k(&self, py: Python<'_>, k: &Bound<'_, PyAny>) -> PyResult<Vec<Counted>> {
        let k = natural("k", k)?;
        Ok(self.list(py, |codes| codes.top_k(k)))
    }

    /// Each value with its count, in the order of `top_k`: the first k of them, or all.
    #[pyo3(signature = (k = None))]
    fn value_counts(&self, py: Python<'_>, k: Option<&Bound<'_, PyAny>>) -> PyResult<Vec<Counted>> {
        let k = k.map_or(Ok(usize::MAX), |k| natural("k", k))?;
        Ok(self.list(py, |codes| codes.top_k(k)))
    }

    /// The k rarest values present with their counts: count ascending, then first seen.
    fn bottom_k(&self, py: Python<'_>, k: &Bound<'_, PyAny>) -> PyResult<Vec<Counted>> {
        let k = natural("k", k)?;
        Ok(self.list(py, |codes| codes.bottom_k(k)))
    }

    /// A rarest value of those in the range and its count, or None if the range is empty.
    fn least_frequent(&self, py: Python<'_>) -> Option<Counted> {
        self.one(py, |codes| codes.least_frequent())
    }

    /// A value that is rarest in the range, of all that the whole collection has, and its count here.
    fn least_frequent_allowing_zero(&self, py: Python<'_>) -> Option<Counted> {
        self.one(py, |codes| codes.least_frequent_allowing_zero())
    }

    /// A value that occurs exactly `frequency` times, or else `default`.
    #[pyo3(signature = (frequency, default = None))]
    fn find_with_frequency(
        &self,
        py: Python<'_>,
        frequency: &Bound<'_, PyAny>,
        default: Option<Py<PyAny>>,
    ) -> PyResult<Option<Py<PyAny>>> {
        let frequency = natural("frequency", frequency)?;
        let found = self.one(py, |codes| Some((codes.find_with_frequency(frequency)?, frequency)));
        Ok(found.map(|(value, _)| value).or(default))
    }

    /// How many values occur from `at_least` to `at_most` times, both included.
    #[pyo3(signature = (at_least = None, at_most = None))]
    fn count_with_frequency(
        &self,
        py: Python<'_>,
        at_least: Option<&Bound<'_, PyAny>>,
        at_most: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<usize> {
        let band = band(at_least, at_most)?;
        Ok(self.ask(py, |codes| codes.count_with_frequency(band)))
    }

    /// The values that occur from `at_least` to `at_most` times, both included, with their counts.
    #[pyo3(signature = (at_least = None, at_most = None))]
    fn values_with_frequency(
        &self,
        py: Python<'_>,
        at_least: Option<&Bound<'_, PyAny>>,
        at_most: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Vec<Counted>> {
        let band = band(at_least, at_most)?;
        Ok(self.list(py, |codes| codes.values_with_frequency(band)))
    }

    /// Each count that occurs, ascending, with the number of values that have it.
    fn frequency_histogram(&self, py: Python<'_>) -> Vec<(usize, usize)> {
        self.ask(py, |codes| codes.frequency_histogram())
    }

    /// How many different values there are.
    fn nunique(&self, py: Python<'_>) -> usize {
        self.ask(py, |codes| codes.distinct())
    }

    /// The entropy of the values, in bits unless another base is given.
    #[pyo3(signature = (base = 2.0))]
    fn entropy(&self, py: Python<'_>, base: f64) -> PyResult<f64> {
        Ok(self.ask(py, |codes| codes.entropy()) * (1.0 / unit_of(base)?))
    }

    /// The occurrences of one value.
    fn count(&self, value: &Bound<'_, PyAny>) -> PyResult<usize> {
        Ok(self.about(value, |codes, code| Some(codes.count(code)))?.unwrap_or(0))
    }

    /// The index in this range of the first `value`, or None.
    fn position(&self, value: &Bound<'_, PyAny>) -> PyResult<Option<usize>> {
        self.about(value, |codes, code| codes.position(code))
    }

    /// The index in this range of the last `value`, or None.
    fn rposition(&self, value: &Bound<'_, PyAny>) -> PyResult<Option<usize>> {
        self.about(value, |codes, code| codes.rposition(code))
    }
}

impl FreqSlice {
    #[inline]
    fn ask<R>(&self, py: Python<'_>, query: impl FnOnce(Codes<'_>) -> R) -> R {
        let store = &self.core.get().shared.read(py).store;
        query(store.slice(store.ends(self.limits)))
    }

    #[inline]
    fn one(
        &self,
        py: Python<'_>,
        query: impl FnOnce(Codes<'_>) -> Option<(&Code, usize)>,
    ) -> Option<Counted> {
        let contents = self.core.get().shared.read(py);
        let (&code, count) = query(contents.store.slice(contents.store.ends(self.limits)))?;
        Some((contents.dictionary.value(py, code), count))
    }

    fn list(
        &self,
        py: Python<'_>,
        query: impl FnOnce(Codes<'_>) -> Vec<(&Code, usize)>,
    ) -> Vec<Counted> {
        let contents = self.core.get().shared.read(py);
        let found = query(contents.store.slice(contents.store.ends(self.limits)));
        found
            .into_iter()
            .map(|(&code, count)| (contents.dictionary.value(py, code), count))
            .collect()
    }

    fn about(
        &self,
        value: &Bound<'_, PyAny>,
        query: impl FnOnce(Codes<'_>, &Code) -> Option<usize>,
    ) -> PyResult<Option<usize>> {
        let py = value.py();
        let value = Value::read(value)?;
        let known = self.core.get().shared.find(&value)?;
        Ok(known.and_then(|code| self.ask(py, |codes| query(codes, &code))))
    }
}
