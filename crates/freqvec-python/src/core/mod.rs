//! The shared state behind a `FreqVec` or a `FreqSeries`, and its edits.
//!
//! The store's lock is never held while Python code can run, nor waited for while holding the GIL.

mod single;

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, Ordering};
use std::sync::{PoisonError, RwLock};

use foldhash::fast::RandomState;
use freqvec::{FreqSeries, FreqVec};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
pub(crate) use single::is_plain;

use crate::frames::Frames;
use crate::interrupt::interruptible;
use crate::keys::{Key, KeyColumn, Keying, Limit};
use crate::lock::Lock;
use crate::question::{Question, Wanted, WantedIds};
use crate::results::{Arrays, Results};
use crate::slice::FreqSlice;
use crate::store::{self, Ends, Store, Token, check_len};

/// A query of more ranges than this may take a user's patience.
const LONG_LIST: usize = 2048;

/// An edit of fewer elements than this keeps the GIL.
const LONG_EDIT: usize = 64;

#[pyclass(frozen, module = "freqvec._native")]
pub(crate) struct Core {
    store: RwLock<Store>,
    /// The value of each token, the token of each identity, and the tokens that are free.
    values: Py<PyList>,
    tokens: Py<PyDict>,
    free: Py<PyList>,
    lock: Py<Lock>,
    /// Whether comparing a plain value with any identity runs no Python code.
    compares_natively: AtomicBool,
    keying: AtomicU8,
    edits: AtomicU64,
    /// Gives the token of a value, or `None`.
    pub(crate) token_of: Py<PyAny>,
}

#[pymethods]
impl Core {
    #[new]
    fn new(
        values: Py<PyList>,
        tokens: Py<PyDict>,
        free: Py<PyList>,
        lock: Py<Lock>,
        token_of: Py<PyAny>,
        has_keys: bool,
    ) -> Self {
        let store = if has_keys {
            Store::Series(FreqSeries::default())
        } else {
            Store::Sequence(FreqVec::default())
        };
        Self {
            store: RwLock::new(store),
            values,
            tokens,
            free,
            lock,
            compares_natively: AtomicBool::new(true),
            keying: AtomicU8::new(Keying::Other as u8),
            edits: AtomicU64::new(0),
            token_of,
        }
    }

    /// How many edits have succeeded.
    #[getter]
    fn edits(&self) -> u64 {
        self.edits.load(Ordering::Relaxed)
    }

    /// The GIL is held, so it needs no atomic addition.
    #[inline]
    fn note_edit(&self) {
        self.edits.store(self.edits() + 1, Ordering::Relaxed);
    }

    fn set_compares_natively(&self, natively: bool) {
        self.compares_natively.store(natively, Ordering::Relaxed);
    }

    /// Takes note of the kind of a series' keys.
    fn set_kind(&self, kind: &str) {
        let keying = match kind {
            "integer" => Keying::Integers,
            "float" => Keying::Floats,
            _ => Keying::Other,
        };
        self.keying.store(keying as u8, Ordering::Relaxed);
    }

    /// It says whether it did. So does `try_insert`.
    #[pyo3(signature = (value, /))]
    fn try_append(&self, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        self.append_plain(value)
    }

    #[pyo3(signature = (time, value, /))]
    fn try_insert(&self, time: &Bound<'_, PyAny>, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        self.insert_plain(time, value)
    }

    /// It gives None if it declines. So does `try_range`.
    #[pyo3(signature = (start, end, /))]
    fn try_remove_range(
        &self,
        start: &Bound<'_, PyAny>,
        end: &Bound<'_, PyAny>,
    ) -> PyResult<Option<usize>> {
        self.plain_ends(start, end).map_or(Ok(None), |ends| self.remove_plain(start.py(), ends))
    }

    #[pyo3(signature = (start, end, /))]
    fn try_range(
        this: &Bound<'_, Self>,
        start: &Bound<'_, PyAny>,
        end: &Bound<'_, PyAny>,
    ) -> Option<FreqSlice> {
        Some(FreqSlice::of_keys(this.clone().unbind(), this.get().plain_ends(start, end)?))
    }

    fn __len__(&self, py: Python<'_>) -> usize {
        self.read(py, |store| store.all().len())
    }

    fn __traverse__(&self, visit: pyo3::PyVisit<'_>) -> Result<(), pyo3::PyTraverseError> {
        visit.call(&self.values)?;
        visit.call(&self.tokens)?;
        visit.call(&self.free)?;
        visit.call(&self.token_of)
    }

    /// The keys of the events at these indices.
    fn keys(&self, py: Python<'_>, start: usize, len: usize) -> Vec<Key> {
        self.read(py, |store| match store {
            Store::Series(events) => {
                events.iter().skip(start).take(len).map(|(&key, _)| key).collect()
            }
            Store::Sequence(_) => Vec::new(),
        })
    }

    /// The values at these indices.
    fn values(&self, py: Python<'_>, start: usize, len: usize) -> PyResult<Vec<Py<PyAny>>> {
        let tokens: Vec<Token> =
            self.read(py, |store| store.all().iter().skip(start).take(len).copied().collect());
        self.values_of(py, tokens)
    }

    /// Those of `tokens` that no element has.
    fn unused(&self, py: Python<'_>, mut tokens: Vec<Token>) -> Vec<Token> {
        self.read(py, |store| tokens.retain(|token| store.all().count(token) == 0));
        tokens
    }

    /// Replaces a range of a sequence. Returns the distinct tokens that it had.
    fn splice(
        &self,
        py: Python<'_>,
        start: Key,
        end: Key,
        tokens: TokenList<'_>,
    ) -> PyResult<Vec<Token>> {
        let tokens = tokens.into_vec()?;
        let size =
            tokens.len().saturating_add(end.abs_diff(start).try_into().unwrap_or(usize::MAX));
        self.write(py, size, |store| {
            let sequence = sequence(store)?;
            let range = store::indices((Some(start), Some(end)), sequence.len());
            check_len(sequence.len() - range.len() + tokens.len())?;
            let removed = distinct(sequence.slice(range.clone()));
            sequence.splice(range, tokens);
            Ok(removed)
        })
    }

    fn extend(&self, py: Python<'_>, keys: KeyColumn<'_>, tokens: TokenList<'_>) -> PyResult<()> {
        // A copy, since another thread may write to the array once the GIL is released.
        let keys: Vec<Key> = keys.keys()?.iter().flatten().collect();
        let tokens = tokens.into_vec()?;
        self.write(py, tokens.len(), |store| {
            let events = series(store)?;
            check_len(events.len() + tokens.len())?;
            match (&keys[..], &tokens[..]) {
                (&[key], &[token]) => events.insert(key, token),
                _ => events.extend(keys.into_iter().zip(tokens)),
            }
            Ok(())
        })
    }

    fn remove(&self, py: Python<'_>, key: Limit, token: Token) -> PyResult<bool> {
        let key = key.key(self.keying());
        self.write(py, 1, |store| Ok(series(store)?.remove(&key, &token)))
    }

    /// Returns how many events it removed, and their distinct tokens.
    fn remove_range(
        &self,
        py: Python<'_>,
        start: Option<Limit>,
        end: Option<Limit>,
    ) -> PyResult<(usize, Vec<Token>)> {
        let (start, end) = self.ends_of(start, end);
        let size = self.read(py, |store| store.slice((start, end)).len());
        self.write(py, size, |store| {
            let removed = distinct(store.slice((start, end)));
            let count = series(store)?.remove_range(store::keys((start, end)));
            Ok((count, removed))
        })
    }

    /// One result a range. A value is given as its token.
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
        let results = interruptible(py, starts.len() > LONG_LIST, |cancelled| {
            let store = self.store.read().unwrap_or_else(PoisonError::into_inner);
            let slices = store.slices(starts.iter().zip(ends.iter()));
            let batch = slices.batch().threads(threads).cancel_on(cancelled);
            let ids: Vec<u32>;
            let wanted = match wanted {
                Wanted::One(token) => Wanted::One(slices.id_of(&token)),
                Wanted::Each(tokens) => {
                    ids = tokens.iter().map(|token| slices.id_of(token)).collect();
                    Wanted::Each(&ids)
                }
            };
            let mut results = Results::in_turn(&question, batch, wanted)?;
            results.rename(|id| *slices.value(id));
            Ok(results)
        })?;
        Ok(results.into_arrays(py))
    }

    /// A copy of the tokens from the first start to the last end, and the ranges within it.
    fn snapshot<'py>(
        &self,
        py: Python<'py>,
        starts: KeyColumn<'_>,
        ends: KeyColumn<'_>,
    ) -> PyResult<(Bound<'py, PyArray1<Token>>, Frames)> {
        let bounds = starts.keys()?.iter().zip(ends.keys()?.iter());
        let (tokens, ranges) = self.read(py, |store| {
            let batch = store.slices(bounds).batch();
            let start = batch.ranges().map(|range| range.start).min().unwrap_or(0);
            let end = batch.ranges().map(|range| range.end).max().unwrap_or(0);
            let within =
                |range: Range<usize>| (range.start - start) as u32..(range.end - start) as u32;
            let tokens = store.all().slice(start..end).iter().copied().collect();
            (tokens, batch.ranges().map(within).collect())
        });
        Ok((PyArray1::from_vec(py, tokens), Frames::of_ranges(ranges)))
    }
}

impl Core {
    pub(crate) fn ends_of(&self, start: Option<Limit>, end: Option<Limit>) -> Ends {
        let key = |limit: Limit| limit.key(self.keying());
        (start.map(key), end.map(key))
    }

    #[inline]
    fn keying(&self) -> Keying {
        [Keying::Other, Keying::Integers, Keying::Floats]
            [usize::from(self.keying.load(Ordering::Relaxed))]
    }

    /// It keeps the GIL from the start of `read` on, so the tokens that it returns still have their
    /// values.
    #[inline]
    pub(crate) fn read<R>(&self, py: Python<'_>, read: impl FnOnce(&Store) -> R) -> R {
        loop {
            match self.store.try_read() {
                Ok(store) => return read(&store),
                Err(std::sync::TryLockError::Poisoned(store)) => return read(&store.into_inner()),
                Err(std::sync::TryLockError::WouldBlock) => py.detach(|| drop(self.store.read())),
            }
        }
    }

    /// It allocates no Python object, which could run a finalizer that edits.
    pub(crate) fn values_of(
        &self,
        py: Python<'_>,
        tokens: impl IntoIterator<Item = Token>,
    ) -> PyResult<Vec<Py<PyAny>>> {
        tokens.into_iter().map(|token| self.value_of(py, token)).collect()
    }

    #[inline]
    pub(crate) fn value_of(&self, py: Python<'_>, token: Token) -> PyResult<Py<PyAny>> {
        self.values.bind(py).get_item(token as usize).map(Bound::unbind)
    }

    fn write<R: Send>(
        &self,
        py: Python<'_>,
        size: usize,
        edit: impl FnOnce(&mut Store) -> PyResult<R> + Send,
    ) -> PyResult<R> {
        if size < LONG_EDIT
            && let Ok(mut store) = self.store.try_write()
        {
            return edit(&mut store);
        }
        py.detach(|| edit(&mut self.store.write().unwrap_or_else(PoisonError::into_inner)))
    }
}

#[derive(FromPyObject)]
enum TokenList<'py> {
    One((Token,)),
    Array(PyReadonlyArray1<'py, Token>),
}

impl TokenList<'_> {
    fn into_vec(self) -> PyResult<Vec<Token>> {
        match self {
            Self::One((token,)) => Ok(vec![token]),
            Self::Array(tokens) => Ok(tokens.as_slice()?.to_vec()),
        }
    }
}

fn distinct(tokens: store::Tokens<'_>) -> Vec<Token> {
    tokens.values_with_frequency(..).into_iter().map(|(&token, _)| token).collect()
}

fn sequence(store: &mut Store) -> PyResult<&mut FreqVec<Token, RandomState>> {
    let Store::Sequence(tokens) = store else { return Err(PyTypeError::new_err("not a FreqVec")) };
    Ok(tokens)
}

fn series(store: &mut Store) -> PyResult<&mut FreqSeries<Key, Token, RandomState>> {
    let Store::Series(events) = store else { return Err(PyTypeError::new_err("not a FreqSeries")) };
    Ok(events)
}
