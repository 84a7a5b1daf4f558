//! The native part of `FreqSeries`.

use std::ops::Bound::{self as End, Excluded, Included, Unbounded};
use std::sync::Arc;

use freqvec::internal::{EditSeries, Stored};
use freqvec::{FreqSeries, FreqSlices};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use super::lock::{Contents, Lock};
use super::ranges::{self, Answers, BoundColumn, Bounds, Ranged, Request};
use super::slice::FreqSlice;
use super::value::{Mixer, Probe, Value};
use super::{Source, check_len};
use crate::keys::{Key, Kind, Time};
use crate::question::refusal_of_ranges;

/// The bounds of a range, as they were given.
pub(super) type Ends = (Option<Time>, Option<Time>);

#[derive(Clone, Default)]
pub(super) struct Events {
    pub(super) values: Arc<FreqSeries<Key, Value, Mixer>>,
    /// That of its keys, once it has had one.
    kind: Option<Kind>,
    edits: u64,
}

#[pyclass(frozen, subclass, module = "freqvec._native")]
pub(crate) struct Series {
    pub(super) lock: Lock<Events>,
}

#[pymethods]
impl Series {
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
        self.lock.with(|it| size_of::<Self>() + size_of_val(&*it.values) + it.values.heap_size())
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.lock.traverse(&visit)
    }

    fn __clear__(&self) {
        self._reset();
    }

    /// A view of the events from `start` to just before `end`. None leaves an end open.
    #[pyo3(signature = (start = None, end = None))]
    fn range(
        this: Py<Self>,
        start: Option<&Bound<'_, PyAny>>,
        end: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<FreqSlice> {
        let ends = ends(start, end)?;
        this.get().lock.with(|it| it.keys(ends))?;
        Ok(FreqSlice(Source::Series(this, ends)))
    }

    /// Adds an event, after any others at the same time.
    fn insert(&self, time: &Bound<'_, PyAny>, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let time = Time::read(time, "time")?;
        self.lock.with_value(value, |it, value| {
            let key = time.key_in(it.kind, "time")?;
            check_len(it.values.len() + 1)?;
            it.kind.get_or_insert(time.kind);
            it.edit().put(key, value.incoming());
            Ok(())
        })?
    }

    /// Removes the first event with this time and value, and returns whether there was one.
    fn remove(&self, time: &Bound<'_, PyAny>, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        let time = Time::read(time, "time")?;
        let vanished = self.lock.with_value(value, |it, value| {
            let key = time.key_in(it.kind, "time")?;
            let events = it.values.range(key..=key);
            let position = value.found.and_then(|id| events.position(it.values.value(id)));
            let index = position.map(|at| events.indices().start + at);
            PyResult::Ok(index.map(|index| it.edit().take_out(index..index + 1)))
        });
        Ok(vanished??.is_some())
    }

    /// Removes the events of `range(start, end)`, and returns how many there were.
    #[pyo3(signature = (start = None, end = None))]
    fn remove_range(
        &self,
        start: Option<&Bound<'_, PyAny>>,
        end: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<usize> {
        let ends = ends(start, end)?;
        let (count, _vanished) = self.lock.with(|it| {
            let leaving = it.values.leaving(it.keys(ends)?);
            let count = leaving.len();
            PyResult::Ok((count, (count > 0).then(|| it.edit().take_out(leaving))))
        })?;
        Ok(count)
    }

    /// Removes every event, and forgets the kind of the keys.
    fn _reset(&self) {
        self.lock.with(|it| {
            it.edits += 1;
            it.kind.take().map(|_| std::mem::take(&mut it.values))
        });
    }

    /// It grows with each edit.
    fn _edits(&self) -> u64 {
        self.lock.with(|it| it.edits)
    }

    /// The kind of the keys, and the keys and the values of the events at these indices.
    fn _events(&self, start: usize, len: usize) -> (Option<&str>, Vec<Key>, Vec<Py<PyAny>>) {
        self.lock.with(|it| {
            let events = it.values.iter().skip(start).take(len);
            let (keys, values) = events.map(|(&key, value)| (key, value.object.clone())).unzip();
            (it.kind.map(Kind::name), keys, values)
        })
    }

    /// Refuses times that could not be its keys.
    fn _check(&self, times: BoundColumn<'_>) -> PyResult<()> {
        let times = times.get()?;
        self.lock.with(|it| it.check(times))
    }

    /// The new values are `indices` of the `distinct` ones. No time is missing.
    fn _extend(
        &self,
        py: Python<'_>,
        times: BoundColumn<'_>,
        distinct: Vec<Bound<'_, PyAny>>,
        indices: PyReadonlyArray1<'_, i32>,
    ) -> PyResult<()> {
        let times = times.get()?;
        let (mut probes, indices) = Probe::read_all(py, &distinct, &indices)?;
        self.lock.with_found(py, &mut probes, |it, probes| {
            it.check(times)?;
            check_len(it.values.len() + indices.len())?;
            let keys = (0..indices.len()).filter_map(|row| it.key(times, row)).collect();
            it.kind = it.kind.or(times.kind);
            if !indices.is_empty() {
                it.edit().put_all(keys, probes.iter().map(Probe::incoming).collect(), &indices);
            }
            Ok(())
        })?
    }

    fn _query<'py>(&self, py: Python<'py>, request: Request<'py>) -> PyResult<Answers<'py>> {
        ranges::query(py, &self.lock, request)
    }
}

impl Events {
    #[inline]
    pub(super) fn keys(&self, (start, end): Ends) -> PyResult<(End<Key>, End<Key>)> {
        let start = start.map(|start| start.key_in(self.kind, "start")).transpose()?;
        Ok(half_open(start, end.map(|end| end.key_in(self.kind, "end")).transpose()?))
    }

    /// It copies the events first, if a batch in another thread is reading them.
    #[inline]
    fn edit(&mut self) -> &mut FreqSeries<Key, Value, Mixer> {
        self.edits += 1;
        Arc::make_mut(&mut self.values)
    }

    fn check(&self, times: Bounds<'_>) -> PyResult<()> {
        if self.kind.is_some() && times.kind != self.kind {
            for time in (0..times.keys.len()).filter_map(|row| times.keys.time(row, times.kind)) {
                time.key_in(self.kind, times.argument)?;
            }
        }
        Ok(())
    }

    /// For times that have been checked.
    #[inline]
    fn key(&self, times: Bounds<'_>, row: usize) -> Option<Key> {
        times.keys.time(row, times.kind)?.key_in(self.kind, times.argument).ok()
    }
}

impl Contents for Events {
    fn values(&self) -> &impl Stored<Value> {
        &*self.values
    }
}

impl Ranged for Events {
    fn slices(
        &self,
        starts: Bounds<'_>,
        ends: Bounds<'_>,
    ) -> PyResult<FreqSlices<'_, Value, Mixer>> {
        self.check(starts)?;
        self.check(ends)?;
        let range = |row| half_open(self.key(starts, row), self.key(ends, row));
        self.values.try_ranges((0..starts.keys.len()).map(range)).map_err(refusal_of_ranges)
    }
}

#[inline]
fn ends(start: Option<&Bound<'_, PyAny>>, end: Option<&Bound<'_, PyAny>>) -> PyResult<Ends> {
    let start = start.map(|start| Time::read(start, "start")).transpose()?;
    Ok((start, end.map(|end| Time::read(end, "end")).transpose()?))
}

#[inline]
fn half_open(start: Option<Key>, end: Option<Key>) -> (End<Key>, End<Key>) {
    (start.map_or(Unbounded, Included), end.map_or(Unbounded, Excluded))
}
