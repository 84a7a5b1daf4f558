//! The native part of `FreqQueue`. A step runs no Python code for a string, a number or bytes.

use hashbrown::HashTable;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::arguments::{natural, unit_of};
use crate::core::is_plain;
use crate::store::check_len;

/// A distinct value, with the object by which it is compared.
struct Entry {
    value: Py<PyAny>,
    identity: Py<PyAny>,
    hash: u64,
}

#[pyclass(subclass, module = "freqvec._native")]
#[derive(Default)]
pub(crate) struct Queue {
    ids: freqvec_queue::Queue,
    /// By id.
    entries: Vec<Option<Entry>>,
    vacant: Vec<u32>,
    table: HashTable<(u64, u32)>,
    /// The most values that it holds, or None.
    #[pyo3(get)]
    maxlen: Option<usize>,
}

#[pymethods]
impl Queue {
    /// It leaves the arguments to `__init__`.
    #[new]
    #[pyo3(signature = (*args, **kwargs))]
    fn new(args: &Bound<'_, PyTuple>, kwargs: Option<&Bound<'_, PyDict>>) -> Self {
        let _ = (args, kwargs);
        Self::default()
    }

    fn __len__(&self) -> usize {
        self.ids.len()
    }

    fn __traverse__(&self, visit: pyo3::PyVisit<'_>) -> Result<(), pyo3::PyTraverseError> {
        for entry in self.entries.iter().flatten() {
            visit.call(&entry.value)?;
            visit.call(&entry.identity)?;
        }
        Ok(())
    }

    fn __clear__(&mut self) {
        *self = Self::default();
    }

    /// Adds a value at the right. If the queue is full, the leftmost leaves.
    #[pyo3(signature = (value, /))]
    fn append(this: &Bound<'_, Self>, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let entry = Entry::of(value)?;
        let mut queue = this.try_borrow_mut()?;
        check_len(queue.ids.len() + 1)?;
        let (id, spare) = match queue.find(this.py(), &entry)? {
            Some(id) => (id, Some(entry)),
            None => (queue.insert(entry), None),
        };
        queue.ids.push_back(id);
        let is_over = queue.maxlen.is_some_and(|maxlen| queue.ids.len() > maxlen);
        let vanished = if is_over { queue.pop() } else { None };
        // Dropping a value may run code that uses the queue.
        drop(queue);
        drop((spare, vanished));
        Ok(())
    }

    /// Removes the leftmost value, and returns it.
    fn popleft(this: &Bound<'_, Self>) -> PyResult<Py<PyAny>> {
        let mut queue = this.try_borrow_mut()?;
        let id = queue
            .ids
            .front()
            .ok_or_else(|| PyIndexError::new_err("pop from an empty FreqQueue"))?;
        let value = queue.value(this.py(), id);
        let vanished = queue.pop();
        drop(queue);
        drop(vanished);
        Ok(value)
    }

    /// The most frequent value and its count, or None if it is empty. The first seen wins a tie.
    fn mode(&self, py: Python<'_>) -> Option<(Py<PyAny>, usize)> {
        self.ids.mode().map(|(id, count)| (self.value(py, id), count))
    }

    /// Every value that ties for the mode, with its count, first seen first.
    fn modes(&self, py: Python<'_>) -> Vec<(Py<PyAny>, usize)> {
        self.leaders(py, self.ids.mode_ties())
    }

    /// The k most frequent values with their counts: count descending, then first seen.
    fn top_k(this: &Bound<'_, Self>, k: &Bound<'_, PyAny>) -> PyResult<Vec<(Py<PyAny>, usize)>> {
        let k = natural("k", k)?;
        Ok(this.try_borrow()?.leaders(this.py(), k))
    }

    /// The entropy of the values, in bits unless another base is given.
    #[pyo3(signature = (base = 2.0))]
    fn entropy(&self, base: f64) -> PyResult<f64> {
        let histogram = self.ids.repeated_counts().map(|count| (count, 1));
        Ok(freqvec_batch::entropy_of(histogram, self.ids.len()) * (1.0 / unit_of(base)?))
    }

    /// How many different values there are.
    fn nunique(&self) -> usize {
        self.ids.distinct()
    }

    /// The occurrences of one value.
    #[pyo3(signature = (value, /))]
    fn count(this: &Bound<'_, Self>, value: &Bound<'_, PyAny>) -> PyResult<usize> {
        let entry = Entry::of(value)?;
        let queue = this.try_borrow()?;
        Ok(queue.find(this.py(), &entry)?.map_or(0, |id| queue.ids.count(id)))
    }

    fn _values(&self, py: Python<'_>) -> Vec<Py<PyAny>> {
        self.ids.iter().map(|id| self.value(py, id)).collect()
    }

    fn _reset(this: &Bound<'_, Self>, maxlen: Option<usize>) -> PyResult<()> {
        let old =
            std::mem::replace(&mut *this.try_borrow_mut()?, Self { maxlen, ..Self::default() });
        drop(old);
        Ok(())
    }
}

impl Queue {
    fn entry(&self, id: u32) -> &Entry {
        self.entries[id as usize].as_ref().expect("the id is in use")
    }

    fn value(&self, py: Python<'_>, id: u32) -> Py<PyAny> {
        self.entry(id).value.clone_ref(py)
    }

    fn leaders(&self, py: Python<'_>, k: usize) -> Vec<(Py<PyAny>, usize)> {
        self.ids.top_k(k).into_iter().map(|(id, count)| (self.value(py, id), count)).collect()
    }

    fn find(&self, py: Python<'_>, wanted: &Entry) -> PyResult<Option<u32>> {
        for &(hash, id) in self.table.iter_hash(wanted.hash) {
            let identity = self.entry(id).identity.bind(py);
            if hash == wanted.hash
                && (identity.is(&wanted.identity) || identity.eq(&wanted.identity)?)
            {
                return Ok(Some(id));
            }
        }
        Ok(None)
    }

    fn insert(&mut self, entry: Entry) -> u32 {
        let id = self.vacant.pop().unwrap_or_else(|| {
            self.entries.push(None);
            self.entries.len() as u32 - 1
        });
        self.table.insert_unique(entry.hash, (entry.hash, id), |&(hash, _)| hash);
        self.entries[id as usize] = Some(entry);
        id
    }

    /// Removes the leftmost element, and returns its entry if no other has it.
    fn pop(&mut self) -> Option<Entry> {
        let id = self.ids.pop_front().filter(|&id| self.ids.count(id) == 0)?;
        let entry = self.entries[id as usize].take()?;
        self.table.find_entry(entry.hash, |other| other.1 == id).ok()?.remove();
        self.vacant.push(id);
        Some(entry)
    }
}

impl Entry {
    fn of(value: &Bound<'_, PyAny>) -> PyResult<Self> {
        static READ: pyo3::sync::PyOnceLock<Py<PyAny>> = pyo3::sync::PyOnceLock::new();
        let (value, identity): (Bound<'_, PyAny>, Bound<'_, PyAny>) = if is_plain(value) {
            (value.clone(), value.clone())
        } else {
            READ.import(value.py(), "freqvec._scalars.values", "read_value")?
                .call1((value,))?
                .extract()?
        };
        // Python's hash of a small integer is itself, and the table wants high bits too.
        let hash = (identity.hash()? as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26);
        Ok(Self { value: value.unbind(), identity: identity.unbind(), hash })
    }
}
