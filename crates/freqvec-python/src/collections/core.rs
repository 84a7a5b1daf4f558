//! The contents of a `FreqVec` or a `FreqSeries`, their edits, and queries of many ranges.

use freqvec::internal::InIds;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use pyo3::{PyTraverseError, PyVisit};

use super::dictionary::Code;
use super::shared::{Contents, Shared};
use super::store::{self, Elements, Store, check_len};
use super::value::Value;
use crate::interrupt::interruptible;
use crate::keys::{Key, KeyColumn, Kind, Limit};
use crate::placement::Placement;
use crate::question::{Question, Wanted, WantedIds, refusal_of_ranges};
use crate::results::{Arrays, Results, with_room};

/// A query of more ranges than this may take a user's patience.
const LONG_LIST: usize = 2048;

/// An edit of fewer elements than this keeps the GIL.
const LONG_EDIT: usize = 64;

#[pyclass(frozen, module = "freqvec._native")]
pub(crate) struct Core {
    pub(super) shared: Shared<Store>,
}

#[pymethods]
impl Core {
    #[new]
    fn new(has_keys: bool) -> Self {
        Self { shared: Shared::new(Store::new(has_keys)) }
    }

    fn __len__(&self, py: Python<'_>) -> usize {
        self.shared.read(py).store.all().len()
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.shared.traverse(&visit)
    }

    /// How many edits have succeeded.
    #[getter]
    fn edits(&self, py: Python<'_>) -> u64 {
        self.shared.read(py).store.edits
    }

    /// That of a series' keys, once it has had one.
    #[getter]
    fn kind(&self, py: Python<'_>) -> Option<&'static str> {
        self.shared.read(py).store.kind.map(Kind::name)
    }

    /// Calls `steps` with `args`, during which no other thread edits. A closure would slow every call
    /// of the method that makes it.
    #[pyo3(signature = (steps, /, *args))]
    fn locked<'py>(
        &self,
        steps: &Bound<'py, PyAny>,
        args: &Bound<'py, PyTuple>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let _lock = self.shared.lock(steps.py());
        steps.call1(args)
    }

    /// The values at these indices.
    fn values(&self, py: Python<'_>, start: usize, len: usize) -> Vec<Py<PyAny>> {
        let contents = self.shared.read(py);
        let codes = contents.store.all().iter().skip(start).take(len);
        codes.map(|&code| contents.dictionary.value(py, code)).collect()
    }

    /// The keys and the values of the events at these indices.
    fn events(&self, py: Python<'_>, start: usize, len: usize) -> (Vec<Key>, Vec<Py<PyAny>>) {
        let contents = self.shared.read(py);
        let Elements::Series(events) = &contents.store.elements else { return Default::default() };
        let events = events.iter().skip(start).take(len);
        events.map(|(&key, &code)| (key, contents.dictionary.value(py, code))).unzip()
    }

    /// Codes stand only while the collection is locked.
    fn code_of(&self, value: &Bound<'_, PyAny>) -> PyResult<Option<Code>> {
        self.shared.find(&Value::read(value)?)
    }

    fn values_of(&self, py: Python<'_>, codes: Vec<Code>) -> Vec<Py<PyAny>> {
        let contents = self.shared.read(py);
        codes.into_iter().map(|code| contents.dictionary.value(py, code)).collect()
    }

    fn get(&self, py: Python<'_>, index: Key) -> PyResult<Py<PyAny>> {
        Ok(self.values(py, place_of(index, self.__len__(py))?, 1).remove(0))
    }

    /// As `list.insert` does, or with no index, at the end.
    #[pyo3(signature = (value, index = None, /))]
    fn insert_value(&self, value: &Bound<'_, PyAny>, index: Option<Key>) -> PyResult<()> {
        let mut edit = self.shared.edit(value.py())?;
        let value = Value::read(value)?;
        edit.with_code(&value, |contents, known, _| {
            let codes = contents.store.sequence();
            check_len(codes.len() + 1)?;
            let place = store::indices((None, index), codes.len()).end;
            codes.insert(place, contents.dictionary.admit(&value, known));
            Ok(())
        })?
    }

    fn set(&self, index: Key, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let mut edit = self.shared.edit(value.py())?;
        let place = place_of(index, self.__len__(value.py()))?;
        let value = Value::read(value)?;
        edit.with_code(&value, |contents, known, gone| {
            let old =
                contents.store.sequence().set(place, contents.dictionary.admit(&value, known));
            contents.dictionary.release(old, gone);
        })
    }

    fn pop(&self, py: Python<'_>, index: Key) -> PyResult<Py<PyAny>> {
        let mut edit = self.shared.edit(py)?;
        let place = place_of(index, self.__len__(py))?;
        let value = self.values(py, place, 1).remove(0);
        edit.apply(|it, gone| it.dictionary.release(it.store.sequence().remove(place), gone));
        Ok(value)
    }

    /// Replaces a slice of a sequence. The new elements are indices of the `distinct` values.
    fn splice(
        &self,
        py: Python<'_>,
        start: Option<Key>,
        end: Option<Key>,
        distinct: Vec<Bound<'_, PyAny>>,
        indices: PyReadonlyArray1<'_, i32>,
    ) -> PyResult<()> {
        let mut edit = self.shared.edit(py)?;
        let codes = edit.codes(&distinct, indices.as_slice()?)?;
        let len = self.__len__(py);
        let range = store::indices((start, end), len);
        check_len(len - range.len() + codes.len())?;
        edit.apply(|contents, gone| {
            detach_if_long(py, range.len() + codes.len(), || {
                contents.dictionary.hold_all(&codes);
                for old in contents.store.sequence().splice(range, codes) {
                    contents.dictionary.release(old, gone);
                }
            });
        });
        Ok(())
    }

    /// Adds an event, and says whether it did. It takes only a time that is a plain number, unless the
    /// caller has checked it, and gives its `kind`.
    #[pyo3(signature = (time, value, kind = None, /))]
    fn insert(
        &self,
        time: &Bound<'_, PyAny>,
        value: &Bound<'_, PyAny>,
        kind: Option<&str>,
    ) -> PyResult<bool> {
        let kind = kind.and_then(Kind::named);
        let limit = if kind.is_some() { Some(time.extract()?) } else { Limit::if_plain(time) };
        let Some(time) = limit else { return Ok(false) };
        let mut edit = self.shared.edit(value.py())?;
        let value = Value::read(value)?;
        edit.with_code(&value, |Contents { store, dictionary }, known, _| {
            if kind.is_none() && !time.fits(store.kind) {
                return Ok(false);
            }
            let own = store.kind.or(kind).unwrap_or(time.kind());
            let events = store.series();
            check_len(events.len() + 1)?;
            events.insert(time.key(Some(own)), dictionary.admit(&value, known));
            store.kind = Some(own);
            Ok(true)
        })?
    }

    fn extend(
        &self,
        py: Python<'_>,
        kind: Option<&str>,
        keys: KeyColumn<'_>,
        distinct: Vec<Bound<'_, PyAny>>,
        indices: PyReadonlyArray1<'_, i32>,
    ) -> PyResult<()> {
        // A copy, since another thread may write to the array once the GIL is released.
        let keys: Vec<Key> = keys.keys()?.iter().flatten().collect();
        let kind = kind.and_then(Kind::named);
        let mut edit = self.shared.edit(py)?;
        let codes = edit.codes(&distinct, indices.as_slice()?)?;
        check_len(self.__len__(py) + codes.len())?;
        edit.apply(|Contents { store, dictionary }, _| {
            store.kind = store.kind.or(kind);
            detach_if_long(py, codes.len(), || {
                dictionary.hold_all(&codes);
                store.series().extend(keys.into_iter().zip(codes));
            });
        });
        Ok(())
    }

    fn remove(&self, time: Limit, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        let mut edit = self.shared.edit(value.py())?;
        edit.with_code(&Value::read(value)?, |Contents { store, dictionary }, known, gone| {
            let key = time.key(store.kind);
            let removed = known.filter(|code| store.series().remove(&key, code));
            removed.map(|code| dictionary.release(code, gone)).is_some()
        })
    }

    /// Returns how many events it removed. It gives None for a bound that is not a plain number, unless
    /// the caller says that it `is_checked`.
    #[pyo3(signature = (start, end, is_checked = false, /))]
    fn remove_range(
        &self,
        start: &Bound<'_, PyAny>,
        end: &Bound<'_, PyAny>,
        is_checked: bool,
    ) -> PyResult<Option<usize>> {
        let py = start.py();
        let checked = if is_checked { Some((start.extract()?, end.extract()?)) } else { None };
        Ok(self.shared.edit(py)?.apply(|Contents { store, dictionary }, gone| {
            let ends = store.ends(checked.or_else(|| store.plain_limits(start, end))?);
            let events = store.series();
            let later = events.events(store::keys((ends.0, None)));
            let leaving = later.take_while(|&(&key, _)| ends.1.is_none_or(|end| key < end));
            let mut count = 0;
            for (_, &code) in leaving {
                dictionary.release(code, gone);
                count += 1;
            }
            Some(detach_if_long(py, count, || events.remove_range(store::keys(ends))))
        }))
    }

    /// One result a range. A value is given as its code.
    fn query<'py>(
        &self,
        py: Python<'py>,
        starts: KeyColumn<'_>,
        ends: KeyColumn<'_>,
        question: Question,
        wanted: WantedIds<'_>,
        threads: usize,
    ) -> PyResult<Arrays<'py>> {
        let starts = starts.keys()?;
        let ends = ends.keys()?;
        let wanted = wanted.get()?;
        // A signal's handler may run during the query, and must not edit what that reads.
        let _no_edits = self.shared.edit(py).ok();
        let contents = self.shared.read(py);
        let store = &contents.store;
        let results = interruptible(py, starts.len() > LONG_LIST, |cancelled| {
            let slices = store.slices(starts.iter().zip(ends.iter())).map_err(refusal_of_ranges)?;
            let batch = slices.batch().threads(threads).cancel_on(cancelled);
            let mut ids;
            let wanted = match wanted {
                Wanted::One(code) => Wanted::One(slices.id_of(&code)),
                Wanted::Each(codes) => {
                    ids = with_room(codes.len())?;
                    ids.extend(codes.iter().map(|code| slices.id_of(code)));
                    Wanted::Each(&ids)
                }
            };
            let mut results = Results::in_turn(&question, batch, wanted)?;
            results.rename(|id| *slices.value(id));
            Ok(results)
        })?;
        drop(contents);
        Ok(results.into_arrays(py))
    }

    /// A copy of the codes that the ranges cover, without the gaps, and the ranges within it.
    fn snapshot<'py>(
        &self,
        py: Python<'py>,
        starts: KeyColumn<'_>,
        ends: KeyColumn<'_>,
    ) -> PyResult<(Bound<'py, PyArray1<Code>>, Placement)> {
        let bounds = starts.keys()?.iter().zip(ends.keys()?.iter());
        let contents = self.shared.read(py);
        let batch = contents.store.slices(bounds).map_err(refusal_of_ranges)?.batch();
        let (placement, covered) = Placement::without_gaps(&batch)?;
        let mut codes = Vec::new();
        for range in covered {
            codes.extend(contents.store.all().slice(range).iter());
        }
        drop(contents);
        Ok((PyArray1::from_vec(py, codes), placement))
    }
}

/// Lets other threads run during a change of `len` elements, if that is many.
#[inline]
fn detach_if_long<R: Send>(py: Python<'_>, len: usize, change: impl FnOnce() -> R + Send) -> R {
    if len < LONG_EDIT { change() } else { py.detach(change) }
}

/// As in a list, a negative index counts from the end.
fn place_of(index: Key, len: usize) -> PyResult<usize> {
    if (-(len as Key)..len as Key).contains(&index) {
        return Ok(index.rem_euclid(len as Key) as usize);
    }
    Err(PyIndexError::new_err(format!("index {index} is out of range for length {len}")))
}
