//! A range, and every query on it.

use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyList};

use crate::arguments::{band, natural, unit_of};
use crate::core::Core;
use crate::keys::Limit;
use crate::store::{Ends, Token, Tokens};

type Counted = (Py<PyAny>, usize);

/// A range of a `FreqVec` or a `FreqSeries`. It is a view: each query sees the contents as they are
/// then. Every answer is exact, and lists are in first-seen order unless they say otherwise.
#[pyclass(frozen, module = "freqvec")]
pub(crate) struct FreqSlice {
    core: Py<Core>,
    extent: Extent,
}

enum Extent {
    Keys(Ends),
    /// They are turned into keys at each use.
    Limits(Option<Limit>, Option<Limit>),
}

#[pyfunction]
pub(crate) fn slice_of(core: Py<Core>, start: Option<Limit>, end: Option<Limit>) -> FreqSlice {
    FreqSlice { core, extent: Extent::Limits(start, end) }
}

#[pymethods]
impl FreqSlice {
    fn __len__(&self, py: Python<'_>) -> usize {
        self.ask(py, |tokens| tokens.len())
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        let tokens: Vec<Token> = self.ask(py, |tokens| tokens.iter().copied().collect());
        PyList::new(py, self.core.get().values_of(py, tokens)?)?.try_iter()
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        format!("<FreqSlice of the elements {:?}>", self.ask(py, |tokens| tokens.indices()))
    }

    fn __traverse__(&self, visit: pyo3::PyVisit<'_>) -> Result<(), pyo3::PyTraverseError> {
        visit.call(&self.core)
    }

    /// Where the range lies in its sequence or series, as a `range`.
    fn indices<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, pyo3::types::PyRange>> {
        let indices = self.ask(py, |tokens| tokens.indices());
        pyo3::types::PyRange::new(py, indices.start as isize, indices.end as isize)
    }

    /// The most frequent value and its count, or None if the range is empty. The first seen wins a tie.
    fn mode(&self, py: Python<'_>) -> PyResult<Option<Counted>> {
        self.one(py, |tokens| tokens.mode())
    }

    /// Every value that ties for the mode, with its count.
    fn modes(&self, py: Python<'_>) -> PyResult<Vec<Counted>> {
        self.list(py, |tokens| tokens.modes())
    }

    /// The k most frequent values with their counts: count descending, then first seen.
    fn top_k(&self, py: Python<'_>, k: &Bound<'_, PyAny>) -> PyResult<Vec<Counted>> {
        let k = natural("k", k)?;
        self.list(py, |tokens| tokens.top_k(k))
    }

    /// The k rarest values present with their counts: count ascending, then first seen.
    fn bottom_k(&self, py: Python<'_>, k: &Bound<'_, PyAny>) -> PyResult<Vec<Counted>> {
        let k = natural("k", k)?;
        self.list(py, |tokens| tokens.bottom_k(k))
    }

    /// A rarest value of those in the range and its count, or None if the range is empty.
    fn least_frequent(&self, py: Python<'_>) -> PyResult<Option<Counted>> {
        self.one(py, |tokens| tokens.least_frequent())
    }

    /// A value that is rarest in the range, of all that the whole collection has, and its count here.
    fn least_frequent_allowing_zero(&self, py: Python<'_>) -> PyResult<Option<Counted>> {
        self.one(py, |tokens| tokens.least_frequent_allowing_zero())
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
            self.one(py, |tokens| Some((tokens.find_with_frequency(frequency)?, frequency)))?;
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
        Ok(self.ask(py, |tokens| tokens.count_with_frequency(band)))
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
        self.list(py, |tokens| tokens.values_with_frequency(band))
    }

    /// Each count that occurs, ascending, with the number of values that have it.
    fn frequency_histogram(&self, py: Python<'_>) -> Vec<(usize, usize)> {
        self.ask(py, |tokens| tokens.frequency_histogram())
    }

    /// How many different values there are.
    fn nunique(&self, py: Python<'_>) -> usize {
        self.ask(py, |tokens| tokens.distinct())
    }

    /// The entropy of the values, in bits unless another base is given.
    #[pyo3(signature = (base = 2.0))]
    fn entropy(&self, py: Python<'_>, base: f64) -> PyResult<f64> {
        Ok(self.ask(py, |tokens| tokens.entropy()) * (1.0 / unit_of(base)?))
    }

    /// The occurrences of one value.
    fn count(&self, value: &Bound<'_, PyAny>) -> PyResult<usize> {
        Ok(self.about(value, |tokens, token| Some(tokens.count(token)))?.unwrap_or(0))
    }

    /// The index in this range of the first `value`, or None.
    fn position(&self, value: &Bound<'_, PyAny>) -> PyResult<Option<usize>> {
        self.about(value, |tokens, token| tokens.position(token))
    }

    /// The index in this range of the last `value`, or None.
    fn rposition(&self, value: &Bound<'_, PyAny>) -> PyResult<Option<usize>> {
        self.about(value, |tokens, token| tokens.rposition(token))
    }
}

impl FreqSlice {
    pub(crate) fn of_keys(core: Py<Core>, ends: Ends) -> Self {
        Self { core, extent: Extent::Keys(ends) }
    }

    #[inline]
    fn ask<R>(&self, py: Python<'_>, query: impl FnOnce(Tokens<'_>) -> R) -> R {
        let core = self.core.get();
        core.read(py, |store| match self.extent {
            Extent::Keys(ends) => query(store.slice(ends)),
            Extent::Limits(start, end) => query(store.slice(core.ends_of(start, end))),
        })
    }

    #[inline]
    fn one(
        &self,
        py: Python<'_>,
        query: impl FnOnce(Tokens<'_>) -> Option<(&Token, usize)>,
    ) -> PyResult<Option<Counted>> {
        let found = self.ask(py, |tokens| query(tokens).map(|(&token, count)| (token, count)));
        found.map(|(token, count)| Ok((self.core.get().value_of(py, token)?, count))).transpose()
    }

    fn list(
        &self,
        py: Python<'_>,
        query: impl FnOnce(Tokens<'_>) -> Vec<(&Token, usize)>,
    ) -> PyResult<Vec<Counted>> {
        let (tokens, counts): (Vec<Token>, Vec<usize>) = self.ask(py, |tokens| {
            query(tokens).into_iter().map(|(&token, count)| (token, count)).unzip()
        });
        Ok(self.core.get().values_of(py, tokens)?.into_iter().zip(counts).collect())
    }

    /// Looking the value up runs Python code, during which another thread may give its token to
    /// another value. So it tries again unless the token still stands for the same object.
    fn about(
        &self,
        value: &Bound<'_, PyAny>,
        query: impl Fn(Tokens<'_>, &Token) -> Option<usize>,
    ) -> PyResult<Option<usize>> {
        let py = value.py();
        let core = self.core.get();
        while let Some((token, stored)) =
            core.token_of.call1(py, (value,))?.extract::<Option<(Token, Py<PyAny>)>>(py)?
        {
            let answer = self.ask(py, |tokens| query(tokens, &token));
            if core.value_of(py, token).is_ok_and(|now| now.is(&stored)) {
                return Ok(answer);
            }
        }
        Ok(None)
    }
}
