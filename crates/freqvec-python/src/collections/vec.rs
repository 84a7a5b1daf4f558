//! The native part of `FreqVec`.

use std::ops::Range;
use std::sync::Arc;

use freqvec::internal::{EditVec, Stored};
use freqvec::{FreqSlices, FreqVec};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PySlice, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use super::lock::{Contents, Lock};
use super::ranges::{self, Answers, Bounds, Ranged, Request};
use super::slice::FreqSlice;
use super::value::{Mixer, Probe, Value};
use super::{Source, check_len};
use crate::arguments;
use crate::keys::Key;
use crate::question::refusal_of_ranges;

/// The bounds of a slice, as they were given.
pub(super) type Ends = (Option<isize>, Option<isize>);

#[derive(Clone, Default)]
pub(super) struct Elements {
    pub(super) values: Arc<FreqVec<Value, Mixer>>,
    edits: u64,
}

#[pyclass(frozen, subclass, module = "freqvec._native")]
pub(crate) struct Sequence {
    pub(super) lock: Lock<Elements>,
}

#[pymethods]
impl Sequence {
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
        self.clear();
    }

    /// A view of what `self[start:end]` holds, to query.
    #[pyo3(signature = (start = None, end = None))]
    fn slice(
        this: Py<Self>,
        start: Option<&Bound<'_, PyAny>>,
        end: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<FreqSlice> {
        Ok(FreqSlice(Source::Sequence(this, ends(start, end)?)))
    }

    /// Inserts a value before `index`, as `list.insert` does.
    fn insert(&self, index: &Bound<'_, PyAny>, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let index = arguments::index(index)?;
        self.lock.with_value(value, |it, value| it.insert(Some(index), value))?
    }

    /// Adds a value at the end.
    fn append(&self, value: &Bound<'_, PyAny>) -> PyResult<()> {
        self.lock.with_value(value, |it, value| it.insert(None, value))?
    }

    /// Removes the value at `index`, or else the last, and returns it.
    #[pyo3(signature = (index = None))]
    fn pop(&self, index: Option<&Bound<'_, PyAny>>) -> PyResult<Py<PyAny>> {
        let index = index.map_or(Ok(-1), arguments::index)?;
        let removed = self.lock.with(|it| it.place(index).map(|place| it.edit().remove(place)));
        Ok(removed?.object)
    }

    /// Removes the first `value`. It raises `ValueError` if there is none.
    fn remove(&self, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let remove = |it: &mut Elements, value: &Probe| {
            it.position(value, (None, None)).map(|place| it.edit().remove(place))
        };
        self.lock.with_value(value, remove)?.map(drop).ok_or_else(|| absent(value))
    }

    /// The index of the first `value` in `self[start:stop]`, or else a `ValueError`.
    #[pyo3(signature = (value, start = None, stop = None))]
    fn index(
        &self,
        value: &Bound<'_, PyAny>,
        start: Option<&Bound<'_, PyAny>>,
        stop: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<usize> {
        let ends = ends(start, stop)?;
        self.lock
            .with_value(value, |it, value| it.position(value, ends))?
            .ok_or_else(|| absent(value))
    }

    /// Removes every value.
    fn clear(&self) {
        self.lock.with(|it| {
            it.edits += 1;
            std::mem::take(&mut it.values)
        });
    }

    /// Reverses the values in place.
    fn reverse(&self) {
        self.lock.with(|it| {
            let reversed = it.values.iter().rev().cloned().collect();
            std::mem::replace(it.edit(), reversed)
        });
    }

    /// It grows with each edit.
    fn _edits(&self) -> u64 {
        self.lock.with(|it| it.edits)
    }

    fn _get(&self, index: &Bound<'_, PyAny>) -> PyResult<Option<Py<PyAny>>> {
        let index = arguments::index(index)?;
        self.lock.with(|it| Ok(it.values.get(it.place(index)?).map(|value| value.object.clone())))
    }

    fn _set(&self, index: &Bound<'_, PyAny>, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let index = arguments::index(index)?;
        let set = |it: &mut Elements, value: &Probe| {
            let value = it.stored(value);
            it.place(index).map(|place| it.edit().set(place, value))
        };
        self.lock.with_value(value, set)?.map(drop)
    }

    fn _values(&self, slice: &Bound<'_, PySlice>) -> PyResult<Vec<Py<PyAny>>> {
        let steps = Steps::read(slice)?;
        Ok(self.lock.with(|it| {
            let span = it.values.slice(steps.span(it.values.len())).iter();
            let objects = |value: &Value| value.object.clone();
            if steps.step > 0 {
                span.step_by(steps.stride()).map(objects).collect()
            } else {
                span.rev().step_by(steps.stride()).map(objects).collect()
            }
        }))
    }

    /// The new elements are `indices` of the `distinct` values. With `is_removal` there are none, and
    /// an extended slice need not have as many.
    fn _assign(
        &self,
        slice: &Bound<'_, PySlice>,
        distinct: Vec<Bound<'_, PyAny>>,
        indices: PyReadonlyArray1<'_, i32>,
        is_removal: bool,
    ) -> PyResult<()> {
        let steps = Steps::read(slice)?;
        let (mut probes, indices) = Probe::read_all(slice.py(), &distinct, &indices)?;
        let assign = |it: &mut Elements, probes: &[Probe]| {
            let span = steps.span(it.values.len());
            if steps.step == 1 {
                check_len(it.values.len() - span.len() + indices.len())?;
                let distinct = probes.iter().map(Probe::incoming).collect();
                return Ok(it.edit().put_all(span, distinct, &indices));
            }
            let places = span.len().div_ceil(steps.stride());
            if !is_removal && places != indices.len() {
                let message = format!(
                    "cannot assign {} values to an extended slice of {places}",
                    indices.len()
                );
                return Err(PyValueError::new_err(message));
            }
            let mut new: Vec<_> =
                indices.iter().map(|&at| it.stored(&probes[at as usize])).collect();
            if steps.step < 0 {
                new.reverse();
            }
            Ok(it.replace_each(span, steps.stride(), new))
        };
        self.lock.with_found(slice.py(), &mut probes, assign)?.map(drop)
    }

    fn _query<'py>(&self, py: Python<'py>, request: Request<'py>) -> PyResult<Answers<'py>> {
        ranges::query(py, &self.lock, request)
    }
}

impl Elements {
    /// It copies the values first, if a batch in another thread is reading them.
    #[inline]
    fn edit(&mut self) -> &mut FreqVec<Value, Mixer> {
        self.edits += 1;
        Arc::make_mut(&mut self.values)
    }

    #[inline]
    fn insert(&mut self, index: Option<isize>, value: &Probe) -> PyResult<()> {
        check_len(self.values.len() + 1)?;
        let place = indices((None, index), self.values.len()).end;
        self.edit().put(place, value.incoming());
        Ok(())
    }

    /// Replaces every `stride`th element of `span` with one of `new`, or with none once those run out.
    /// It returns the old elements.
    fn replace_each(&mut self, span: Range<usize>, stride: usize, new: Vec<Value>) -> Vec<Value> {
        let mut new = new.into_iter();
        let old = self.values.slice(span.clone()).iter().enumerate();
        let elements: Vec<_> = old
            .filter_map(|(at, old)| if at % stride == 0 { new.next() } else { Some(old.clone()) })
            .collect();
        self.edit().splice(span, elements).collect()
    }

    /// What stands for `value` here, or will.
    fn stored(&self, value: &Probe) -> Value {
        value.found.map_or(&value.value, |id| self.values.value(id)).clone()
    }

    fn position(&self, value: &Probe, ends: Ends) -> Option<usize> {
        let range = indices(ends, self.values.len());
        Some(range.start + self.values.slice(range).position(self.values.value(value.found?))?)
    }

    /// As in a list, a negative index counts from the end.
    fn place(&self, index: isize) -> PyResult<usize> {
        let len = self.values.len() as isize;
        if (-len..len).contains(&index) {
            return Ok(index.rem_euclid(len) as usize);
        }
        Err(PyIndexError::new_err(format!("index {index} is out of range for length {len}")))
    }
}

impl Contents for Elements {
    fn values(&self) -> &impl Stored<Value> {
        &*self.values
    }
}

impl Ranged for Elements {
    fn slices(
        &self,
        starts: Bounds<'_>,
        ends: Bounds<'_>,
    ) -> PyResult<FreqSlices<'_, Value, Mixer>> {
        let index = |bounds: Bounds<'_>, row| {
            bounds
                .keys
                .get(row)
                .map(|key| key.clamp(-(isize::MAX as Key), isize::MAX as Key) as isize)
        };
        let range = |row| indices((index(starts, row), index(ends, row)), self.values.len());
        self.values.try_slices((0..starts.keys.len()).map(range)).map_err(refusal_of_ranges)
    }
}

/// A Python slice.
struct Steps {
    ends: Ends,
    step: isize,
}

impl Steps {
    fn read(slice: &Bound<'_, PySlice>) -> PyResult<Self> {
        let part = |name| {
            let part = slice.getattr(name)?;
            (!part.is_none()).then(|| arguments::index(&part)).transpose()
        };
        let step = part("step")?.unwrap_or(1);
        if step == 0 {
            return Err(PyValueError::new_err("slice step cannot be zero"));
        }
        Ok(Self { ends: (part("start")?, part("stop")?), step })
    }

    fn stride(&self) -> usize {
        self.step.unsigned_abs()
    }

    /// From the lowest index that it takes to the highest.
    fn span(&self, len: usize) -> Range<usize> {
        let shortened = |span: &Range<usize>| span.len().saturating_sub(1) % self.stride();
        if self.step > 0 {
            let span = indices(self.ends, len);
            return span.start..span.end - shortened(&span);
        }
        // Going backwards, each bound stands for the place just after it.
        let after = |index: isize| if index == -1 { isize::MAX } else { index.saturating_add(1) };
        let span = indices((self.ends.1.map(after), self.ends.0.map(after)), len);
        span.start + shortened(&span)..span.end
    }
}

/// As in a Python slice: a negative index counts from the end, and any is clipped.
#[inline]
pub(super) fn indices((start, end): Ends, len: usize) -> Range<usize> {
    let clip = |index: isize| {
        if index < 0 { len.saturating_add_signed(index) } else { len.min(index as usize) }
    };
    let start = start.map_or(0, clip);
    start..end.map_or(len, clip).max(start)
}

fn ends(start: Option<&Bound<'_, PyAny>>, end: Option<&Bound<'_, PyAny>>) -> PyResult<Ends> {
    Ok((start.map(arguments::index).transpose()?, end.map(arguments::index).transpose()?))
}

fn absent(value: &Bound<'_, PyAny>) -> PyErr {
    PyValueError::new_err(format!("{value:?} is not in the FreqVec"))
}
