//! The distinct values of a collection, each under a code. Nothing here runs Python code: a value
//! that leaves is handed to the caller, to be dropped later.

use hashbrown::HashTable;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use super::value::Value;

/// The number of a value in its collection.
pub(super) type Code = u32;

/// An empty dictionary keeps room for this many values.
const KEPT_ROOM: usize = 32;

pub(super) struct Entry {
    pub(super) value: Py<PyAny>,
    pub(super) identity: Py<PyAny>,
    hash: u32,
    /// The elements that have this value, and any edit under way that is about to add some.
    holders: u32,
}

#[derive(Default)]
pub(super) struct Dictionary {
    /// By code.
    entries: Vec<Option<Entry>>,
    vacant: Vec<Code>,
    table: HashTable<(u32, Code)>,
}

impl Dictionary {
    #[inline]
    pub(super) fn get(&self, code: Code) -> Option<&Entry> {
        self.entries.get(code as usize)?.as_ref()
    }

    #[inline]
    pub(super) fn value(&self, py: Python<'_>, code: Code) -> Py<PyAny> {
        self.get(code).expect("the code is in use").value.clone_ref(py)
    }

    #[inline]
    pub(super) fn with_hash(&self, hash: u32) -> impl Iterator<Item = (Code, &Entry)> {
        let equal = self.table.iter_hash(widen(hash)).filter(move |pair| pair.0 == hash);
        equal.filter_map(|&(_, code)| Some((code, self.get(code)?)))
    }

    /// Whether `value` has a code and which, unless only Python code could tell.
    #[inline]
    pub(super) fn find_natively(&self, value: &Value<'_>) -> Option<Option<Code>> {
        let Some((code, entry)) = self.with_hash(value.hash).next() else {
            return value.twin.is_none().then_some(None);
        };
        value.is_plainly(&entry.identity).then_some(Some(code))
    }

    /// Adds a holder to `value`, which has the code `known`, or else is new.
    #[inline]
    pub(super) fn admit(&mut self, value: &Value<'_>, known: Option<Code>) -> Code {
        let code = known.unwrap_or_else(|| self.insert(value));
        self.entry_mut(code).holders += 1;
        code
    }

    pub(super) fn hold_all(&mut self, codes: &[Code]) {
        for &code in codes {
            self.entry_mut(code).holders += 1;
        }
    }

    /// Takes a holder away. If it was the last, the entry moves to `gone`.
    #[inline]
    pub(super) fn release(&mut self, code: Code, gone: &mut Vec<Entry>) {
        let entry = self.entry_mut(code);
        entry.holders -= 1;
        if entry.holders > 0 {
            return;
        }
        let hash = widen(entry.hash);
        self.table.find_entry(hash, |pair| pair.1 == code).expect("it is indexed").remove();
        gone.extend(self.entries[code as usize].take());
        self.vacant.push(code);
        if self.table.is_empty() && self.entries.len() > KEPT_ROOM {
            *self = Self::default();
        }
    }

    pub(super) fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        for entry in self.entries.iter().flatten() {
            visit.call(&entry.value)?;
            visit.call(&entry.identity)?;
        }
        Ok(())
    }

    fn insert(&mut self, value: &Value<'_>) -> Code {
        let code = self.vacant.pop().unwrap_or_else(|| {
            self.entries.push(None);
            self.entries.len() as Code - 1
        });
        self.table.insert_unique(widen(value.hash), (value.hash, code), |pair| widen(pair.0));
        self.entries[code as usize] = Some(Entry {
            value: value.canonical.clone().unbind(),
            identity: value.identity.clone().unbind(),
            hash: value.hash,
            holders: 0,
        });
        code
    }

    #[inline]
    fn entry_mut(&mut self, code: Code) -> &mut Entry {
        self.entries[code as usize].as_mut().expect("the code is in use")
    }
}

/// A table reads both the low bits of a hash and the high ones.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
