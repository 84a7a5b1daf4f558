//! A range, and every query on it.

use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyList};

use super::value::{Counted, Probe, Value, counted};
use super::{Source, Values};
use crate::arguments::{band, natural, unit_of};

/// A range of a `FreqVec` or a `FreqSeries`. It is a view: each query sees the contents as they are
/// then. Every answer is exact, and lists are in first-seen order unless they say otherwise.
#[pyclass(frozen, module = "freqvec")]
pub(crate) struct FreqSlice(pub(super) Source);

#[pymethods]
impl FreqSlice {
    fn __len__(&self, py: Python<'_>) -> PyResult<usize> {
        self.ask(py, |values| values.len())
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        let objects: Vec<_> =
            self.ask(py, |values| values.iter().map(|it| it.object.clone()).collect())?;
        PyList::new(py, objects)?.try_iter()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |values| format!("<FreqSlice of the elements {:?}>", values.indices()))
    }

    fn __traverse__(&self, visit: pyo3::PyVisit<'_>) -> Result<(), pyo3::PyTraverseError> {
        match &self.0 {
            Source::Sequence(sequence, _) => visit.call(sequence),
            Source::Series(series, _) => visit.call(series),
        }
    }

    /// Where the range lies in its sequence or series, as a `range`.
    fn indices<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, pyo3::types::PyRange>> {
        let indices = self.ask(py, |values| values.indices())?;
        pyo3::types::PyRange::new(py, indices.start as isize, indices.end as isize)
    }

    /// The most frequent value and its count, or None if the range is empty. The first seen wins a tie.
    fn mode(&self, py: Python<'_>) -> PyResult<Option<Counted>> {
        self.ask(py, |values| values.mode().map(counted))
    }

    /// Every value that ties for the mode, with its count.
    fn modes(&self, py: Python<'_>) -> PyResult<Vec<Counted>> {
        self.list(py, |values| values.modes())
    }

    /// The k most frequent values with their counts: count descending, then first seen.
    fn top_k(&self, py: Python<'_>, k: &Bound<'_, PyAny>) -> PyResult<Vec<Counted>> {
        let k = natural("k", k)?;
        self.list(py, |values| values.top_k(k))
    }

    /// Each value with its count, in the order of `top_k`: the first k of them, or all.
    #[pyo3(signature = (k = None))]
    fn value_counts(&self, py: Python<'_>, k: Option<&Bound<'_, PyAny>>) -> PyResult<Vec<Counted>> {
        k.map_or_else(|| self.list(py, |values| values.top_k(usize::MAX)), |k| self.top_k(py, k))
    }

    /// The k rarest values present with their counts: count ascending, then first seen.
    fn bottom_k(&self, py: Python<'_>, k: &Bound<'_, PyAny>) -> PyResult<Vec<Counted>> {
        let k = natural("k", k)?;
        self.list(py, |values| values.bottom_k(k))
    }

    /// A rarest value of those in the range and its count, or None if the range is empty.
    fn least_frequent(&self, py: Python<'_>) -> PyResult<Option<Counted>> {
        self.ask(py, |values| values.least_frequent().map(counted))
    }

    /// A value that is rarest in the range, of all that the whole collection has, and its count here.
    fn least_frequent_allowing_zero(&self, py: Python<'_>) -> PyResult<Option<Counted>> {
        self.ask(py, |values| values.least_frequent_allowing_zero().map(counted))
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
        let found =
            self.ask(py, |values| Some(values.find_with_frequency(frequency)?.object.clone()))?;
        Ok(found.or(default))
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
        self.ask(py, |values| values.count_with_frequency(band))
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
        self.list(py, |values| values.values_with_frequency(band))
    }

    /// Each count that occurs, ascending, with the number of values that have it.
    fn frequency_histogram(&self, py: Python<'_>) -> PyResult<Vec<(usize, usize)>> {
        self.ask(py, |values| values.frequency_histogram())
    }

    /// How many different values there are.
    fn nunique(&self, py: Python<'_>) -> PyResult<usize> {
        self.ask(py, |values| values.distinct())
    }

    /// The entropy of the values, in bits unless another base is given.
    #[pyo3(signature = (base = 2.0))]
    fn entropy(&self, py: Python<'_>, base: f64) -> PyResult<f64> {
        Ok(self.ask(py, |values| values.entropy())? * (1.0 / unit_of(base)?))
    }

    /// The occurrences of one value.
    fn count(&self, value: &Bound<'_, PyAny>) -> PyResult<usize> {
        Ok(self.about(value, |values, value| Some(values.count(value)))?.unwrap_or(0))
    }

    /// The index in this range of the first `value`, or None.
    fn position(&self, value: &Bound<'_, PyAny>) -> PyResult<Option<usize>> {
        self.about(value, |values, value| values.position(value))
    }

    /// The index in this range of the last `value`, or None.
    fn rposition(&self, value: &Bound<'_, PyAny>) -> PyResult<Option<usize>> {
        self.about(value, |values, value| values.rposition(value))
    }
}

impl FreqSlice {
    #[inline]
    fn ask<R>(&self, py: Python<'_>, query: impl FnOnce(Values<'_>) -> R) -> PyResult<R> {
        self.0.search(py, &mut [], |values, _| query(values))
    }

    fn list(
        &self,
        py: Python<'_>,
        query: impl FnOnce(Values<'_>) -> Vec<(&Value, usize)>,
    ) -> PyResult<Vec<Counted>> {
        self.ask(py, |values| query(values).into_iter().map(counted).collect())
    }

    fn about(
        &self,
        value: &Bound<'_, PyAny>,
        query: impl FnOnce(Values<'_>, &Value) -> Option<usize>,
    ) -> PyResult<Option<usize>> {
        self.0
            .search(value.py(), &mut [Probe::read(value)?], |values, stored| query(values, stored?))
    }
}
