//! Edits of one event, or a few, that run no Python code.
//!
//! They keep the GIL throughout, so they need no lock, only that no one else is part way through an
//! edit. Each declines whatever it is not sure of, and the Python part then does it, or says why not.

use std::sync::RwLockWriteGuard;
use std::sync::atomic::Ordering;

use freqvec::MAX_LEN;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyFloat, PyInt, PyString};

use super::{Core, LONG_EDIT};
use crate::keys::{Key, Keying, in_order};
use crate::store::{self, Ends, Store, Token};

/// Every integer up to this is a float.
const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;

impl Core {
    pub(super) fn append_plain(&self, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        let Some(mut store) = self.store_if_free().filter(|_| is_plain(value)) else {
            return Ok(false);
        };
        let Store::Sequence(sequence) = &mut *store else { return Ok(false) };
        if sequence.len() == MAX_LEN {
            return Ok(false);
        }
        sequence.push(self.token_for(value)?);
        self.note_edit();
        Ok(true)
    }

    pub(super) fn insert_plain(
        &self,
        time: &Bound<'_, PyAny>,
        value: &Bound<'_, PyAny>,
    ) -> PyResult<bool> {
        let Some(key) = self.plain_key(time).filter(|_| is_plain(value)) else { return Ok(false) };
        let Some(mut store) = self.store_if_free() else { return Ok(false) };
        let Store::Series(events) = &mut *store else { return Ok(false) };
        if events.len() == MAX_LEN {
            return Ok(false);
        }
        events.insert(key, self.token_for(value)?);
        self.note_edit();
        Ok(true)
    }

    /// Returns how many events it removed.
    pub(super) fn remove_plain(&self, py: Python<'_>, ends: Ends) -> PyResult<Option<usize>> {
        let Some(mut store) = self.store_if_free() else { return Ok(None) };
        let Store::Series(events) = &mut *store else { return Ok(None) };
        let from_start =
            if ends.0.is_none() { events.iter() } else { events.events(store::keys(ends)) };
        let inside = from_start.take_while(|&(&key, _)| ends.1.is_none_or(|end| key < end));
        let mut tokens = [0; LONG_EDIT];
        let mut count = 0;
        for (_, &token) in inside {
            if count == LONG_EDIT || !is_plain(self.value_of(py, token)?.bind(py)) {
                return Ok(None);
            }
            tokens[count] = token;
            count += 1;
        }
        // The last to leave also frees the tables of tokens.
        if count == events.len() {
            return Ok(None);
        }

        let distinct = events.range(..).distinct();
        events.remove_range(store::keys(ends));
        self.note_edit();
        let left = events.range(..);
        if left.distinct() < distinct {
            tokens[..count].sort_unstable();
            for same in tokens[..count].chunk_by(Token::eq).filter(|it| left.count(&it[0]) == 0) {
                self.free_token(py, same[0])?;
            }
        }
        Ok(Some(count))
    }

    /// Bounds that are open, or numbers that the series takes as they are.
    pub(super) fn plain_ends(
        &self,
        start: &Bound<'_, PyAny>,
        end: &Bound<'_, PyAny>,
    ) -> Option<Ends> {
        let read = |bound: &Bound<'_, PyAny>| {
            if bound.is_none() { Some(None) } else { self.plain_key(bound).map(Some) }
        };
        Some((read(start)?, read(end)?))
    }

    #[inline]
    fn plain_key(&self, time: &Bound<'_, PyAny>) -> Option<Key> {
        let keying = self.keying();
        if let Ok(float) = time.cast_exact::<PyFloat>() {
            let float = float.value();
            return (keying == Keying::Floats && !float.is_nan()).then(|| in_order(float));
        }
        let integer: i64 = time.cast_exact::<PyInt>().ok()?.extract().ok()?;
        match keying {
            Keying::Integers => Some(integer.into()),
            Keying::Floats if integer.unsigned_abs() <= EXACT => Some(in_order(integer as f64)),
            _ => None,
        }
    }

    #[inline]
    fn store_if_free(&self) -> Option<RwLockWriteGuard<'_, Store>> {
        let is_free = !self.lock.get().is_held() && self.compares_natively.load(Ordering::Relaxed);
        self.store.try_write().ok().filter(|_| is_free)
    }

    #[inline]
    fn token_for(&self, value: &Bound<'_, PyAny>) -> PyResult<Token> {
        let py = value.py();
        let tokens = self.tokens.bind(py);
        if let Some(token) = tokens.get_item(value)? {
            return token.extract();
        }
        let values = self.values.bind(py);
        let free = self.free.bind(py);
        if free.is_empty() {
            free.append(values.len())?;
            values.append(py.None())?;
        }
        let token: Token = free.get_item(free.len() - 1)?.extract()?;
        tokens.set_item(value, token)?;
        free.del_item(free.len() - 1)?;
        values.set_item(token as usize, value)?;
        Ok(token)
    }

    fn free_token(&self, py: Python<'_>, token: Token) -> PyResult<()> {
        self.tokens.bind(py).del_item(self.value_of(py, token)?)?;
        self.values.bind(py).set_item(token as usize, py.None())?;
        self.free.bind(py).append(token)
    }
}

/// Whether it is its own canonical form and its own identity.
#[inline]
pub(crate) fn is_plain(value: &Bound<'_, PyAny>) -> bool {
    if value.is_exact_instance_of::<PyString>() || value.is_exact_instance_of::<PyInt>() {
        return true;
    }
    if let Ok(float) = value.cast_exact::<PyFloat>() {
        let float = float.value();
        return !float.is_nan() && float.to_bits() != (-0.0_f64).to_bits();
    }
    value.is_none()
        || value.is_exact_instance_of::<PyBool>()
        || value.is_exact_instance_of::<PyBytes>()
}
