//! A collection's contents, and the one rule by which threads share them.
//!
//! **An edit holds the collection's lock from its first lookup to its end, and no Python code runs
//! while the contents are borrowed.** So a value's `__hash__`, `__eq__` or `__del__` always finds the
//! collection whole. A query takes no lock: it borrows the contents between two pieces of Python code.

use std::cell::Cell;

use parking_lot::{ReentrantMutex, ReentrantMutexGuard, RwLock, RwLockReadGuard};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use pyo3::{PyTraverseError, PyVisit};

use super::dictionary::{Code, Dictionary, Entry};
use super::value::{Value, hash_of};

pub(super) struct Shared<S> {
    /// It guards whether its holder is in the middle of an edit.
    lock: ReentrantMutex<Cell<bool>>,
    /// A borrow begins and ends with the GIL held, so the garbage collector sees no change in it.
    contents: RwLock<Contents<S>>,
}

pub(super) struct Contents<S> {
    pub(super) store: S,
    pub(super) dictionary: Dictionary,
}

impl<S: Send + Sync> Shared<S> {
    pub(super) fn new(store: S) -> Self {
        let contents = Contents { store, dictionary: Dictionary::default() };
        Self { lock: ReentrantMutex::default(), contents: RwLock::new(contents) }
    }

    /// It waits, without the GIL, only for a long edit that has given that up.
    #[inline]
    pub(super) fn read(&self, py: Python<'_>) -> RwLockReadGuard<'_, Contents<S>> {
        loop {
            match self.contents.try_read() {
                Some(contents) => return contents,
                None => py.detach(|| drop(self.contents.read())),
            }
        }
    }

    /// Keeps the edits of other threads out, for several steps of this one's.
    pub(super) fn lock(&self, py: Python<'_>) -> impl Drop {
        self.lock.lock_py_attached(py)
    }

    #[inline]
    pub(super) fn edit<'a>(&'a self, py: Python<'a>) -> PyResult<Edit<'a, S>> {
        let lock = self.lock.lock_py_attached(py);
        if lock.replace(true) {
            let message = "a value's own code or a signal's handler tried to edit the collection during an edit or a query";
            return Err(PyRuntimeError::new_err(message));
        }
        Ok(Edit { shared: self, lock, held: Vec::new(), gone: Vec::new() })
    }

    /// The code of `value`. Outside an edit, it stands only until Python code next runs.
    pub(super) fn find(&self, value: &Value<'_>) -> PyResult<Option<Code>> {
        match (self.search(&value.identity, value.hash, None)?, &value.twin) {
            (None, Some(twin)) => self.search(twin, hash_of(twin)?, Some(&value.canonical)),
            (found, _) => Ok(found),
        }
    }

    /// A collection that is in the middle of a long edit is in use, so none of it is garbage.
    pub(super) fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.contents.try_read().map_or(Ok(()), |contents| contents.dictionary.traverse(visit))
    }

    /// The entry with `identity`, and if a `value` is given, with that too.
    fn search(
        &self,
        identity: &Bound<'_, PyAny>,
        hash: u32,
        value: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Option<Code>> {
        let py = identity.py();
        let mut candidates = Vec::new();
        for (code, entry) in self.read(py).dictionary.with_hash(hash) {
            candidates.push((code, entry.identity.clone_ref(py), entry.value.clone_ref(py)));
        }
        let mut found = None;
        for (code, theirs, their_value) in candidates {
            if found.is_none()
                && (theirs.is(identity) || theirs.bind(py).eq(identity)?)
                && value.map_or(Ok(true), |value| their_value.bind(py).eq(value))?
            {
                found = Some((code, theirs));
            }
        }
        // During the comparisons, the code may have passed to another value.
        let Some((code, theirs)) = found else { return Ok(None) };
        let stands = self.read(py).dictionary.get(code).is_some_and(|now| now.identity.is(&theirs));
        Ok(stands.then_some(code))
    }
}

/// An edit under way. It looks its values up first, which may fail, and then makes one change.
pub(super) struct Edit<'a, S> {
    shared: &'a Shared<S>,
    lock: ReentrantMutexGuard<'a, Cell<bool>>,
    /// The values that it keeps in the dictionary until its end.
    held: Vec<Code>,
    /// Dropped after the lock, since a `__del__` may edit.
    gone: Vec<Entry>,
}

impl<S: Send + Sync> Edit<'_, S> {
    /// The code of each element, given the distinct values and each element's index among those.
    pub(super) fn codes(
        &mut self,
        distinct: &[Bound<'_, PyAny>],
        indices: &[i32],
    ) -> PyResult<Vec<Code>> {
        let first = self.held.len();
        for object in distinct {
            let value = Value::read(object)?;
            let code = self
                .with_code(&value, |contents, known, _| contents.dictionary.admit(&value, known))?;
            self.held.push(code);
        }
        Ok(indices.iter().map(|&index| self.held[first + index as usize]).collect())
    }

    /// Makes the change, which takes the list for values that leave.
    #[inline]
    pub(super) fn apply<R>(
        &mut self,
        change: impl FnOnce(&mut Contents<S>, &mut Vec<Entry>) -> R,
    ) -> R {
        change(&mut self.shared.contents.write(), &mut self.gone)
    }

    /// The same for a change that also takes the code of `value`, if it has one.
    #[inline]
    pub(super) fn with_code<R>(
        &mut self,
        value: &Value<'_>,
        change: impl FnOnce(&mut Contents<S>, Option<Code>, &mut Vec<Entry>) -> R,
    ) -> PyResult<R> {
        let mut contents = self.shared.contents.write();
        if let Some(known) = contents.dictionary.find_natively(value) {
            return Ok(change(&mut contents, known, &mut self.gone));
        }
        drop(contents);
        let known = self.shared.find(value)?;
        Ok(self.apply(|contents, gone| change(contents, known, gone)))
    }
}

impl<S> Drop for Edit<'_, S> {
    #[inline]
    fn drop(&mut self) {
        if !self.held.is_empty() {
            let dictionary = &mut self.shared.contents.write().dictionary;
            for &code in &self.held {
                dictionary.release(code, &mut self.gone);
            }
        }
        self.lock.set(false);
    }
}
