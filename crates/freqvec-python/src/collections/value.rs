//! Python's objects as the values of a collection, and finding one among them.

use std::hash::{Hash, Hasher};

use freqvec::internal::{Colour, Incoming, Stored};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyBytes, PyDict, PyFloat, PyInt, PyString, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

/// Tuples inside tuples are followed this deep, and left to the Python part beyond.
const DEPTH: usize = 4;

/// A value's hash is Python's already, so this only mixes it.
pub(super) type Mixer = foldhash::fast::FixedState;

/// A value with its count, for Python.
pub(super) type Counted = (Py<PyAny>, usize);

/// Hashing and comparing one run no Python code. Equal objects are stored once, so a stored value
/// equals only itself.
#[derive(Clone)]
pub(super) struct Value {
    /// What a collection gives back.
    pub(super) object: Py<PyAny>,
    /// Two objects are one value exactly when Python finds these equal.
    identity: Py<PyAny>,
    hash: isize,
}

impl Value {
    fn new(object: Bound<'_, PyAny>, identity: Bound<'_, PyAny>) -> PyResult<Self> {
        let py = object.py();
        let hash = identity.hash().map_err(|cause| {
            if !cause.is_instance_of::<PyTypeError>(py) {
                return cause;
            }
            let error =
                PyTypeError::new_err(format!("value cannot be counted: {}", cause.value(py)));
            error.set_cause(py, Some(cause));
            error
        })?;
        Ok(Self { object: object.unbind(), identity: identity.unbind(), hash })
    }

    pub(super) fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.object)?;
        visit.call(&self.identity)
    }
}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_isize(self.hash);
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.identity.is(&other.identity)
    }
}

impl Eq for Value {}

pub(super) fn counted((value, count): (&Value, usize)) -> Counted {
    (value.object.clone(), count)
}

/// An object that is being looked for. It holds whatever it has met until the lock is released.
pub(super) struct Probe {
    pub(super) value: Value,
    /// A date's midnight, or a midnight's date. A `datetime64` equals both.
    twin: Option<Box<Value>>,
    rivals: Vec<Rival>,
    pub(super) found: Option<Colour>,
}

/// A stored value with the same hash, which only Python can compare.
struct Rival {
    value: Value,
    is_of_twin: bool,
    is_equal: Option<bool>,
}

impl Probe {
    /// This may run the object's own code.
    #[inline]
    pub(super) fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        static READ: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let (object, identity, twin) = if is_plain(object, DEPTH) {
            (object.clone(), object.clone(), None)
        } else {
            let read = READ.import(object.py(), "freqvec._scalars.values", "read_value")?;
            read.call1((object,))?.extract()?
        };
        let twin = twin.map(|twin| Value::new(object.clone(), twin).map(Box::new)).transpose()?;
        Ok(Self { value: Value::new(object, identity)?, twin, rivals: Vec::new(), found: None })
    }

    /// Many elements, which are `indices` of `objects`. It returns their different values, and each
    /// element's index among those.
    pub(super) fn read_all(
        py: Python<'_>,
        objects: &[Bound<'_, PyAny>],
        indices: &PyReadonlyArray1<'_, i32>,
    ) -> PyResult<(Vec<Self>, Vec<u32>)> {
        let mut probes = Vec::with_capacity(objects.len());
        let mut places = Vec::with_capacity(objects.len());
        // Values that differ in a column's own type can be equal as objects.
        let seen = PyDict::new(py);
        for object in objects {
            let probe = Self::read(object)?;
            if let Some(place) = seen.get_item(&probe.value.identity)? {
                places.push(place.extract()?);
            } else {
                seen.set_item(&probe.value.identity, probes.len())?;
                places.push(probes.len() as u32);
                probes.push(probe);
            }
        }
        Ok((probes, indices.as_slice()?.iter().map(|&index| places[index as usize]).collect()))
    }

    #[inline]
    pub(super) fn incoming(&self) -> Incoming<Value> {
        self.found.map_or_else(|| Incoming::New(self.value.clone()), Incoming::Stored)
    }

    /// Sets `found`, and says whether that is certain. If not, [`Self::compare`] must come next.
    #[inline]
    pub(super) fn search(&mut self, py: Python<'_>, values: &impl Stored<Value>) -> bool {
        let Self { value, twin, rivals, .. } = self;
        self.found = values.find(value, |stored| {
            stored.hash == value.hash
                && plainly_equal(stored.identity.bind(py), value.identity.bind(py), DEPTH)
                    .unwrap_or_else(|| verdict(rivals, stored, false))
        });
        if self.found.is_none()
            && let Some(twin) = twin
        {
            self.found = values
                .find(twin, |stored| stored.hash == twin.hash && verdict(rivals, stored, true));
        }
        self.found.is_some() || rivals.iter().all(|rival| rival.is_equal.is_some())
    }

    /// Asks Python about the rivals that the search has met.
    pub(super) fn compare(&mut self, py: Python<'_>) -> PyResult<()> {
        let equal = |stored: &Py<PyAny>, own: &Py<PyAny>| stored.bind(py).eq(own);
        for Rival { value: stored, is_of_twin, is_equal } in &mut self.rivals {
            *is_equal = Some(match (*is_equal, self.twin.as_ref().filter(|_| *is_of_twin)) {
                (Some(known), _) => known,
                (None, None) => equal(&stored.identity, &self.value.identity)?,
                (None, Some(twin)) => {
                    equal(&stored.identity, &twin.identity)? && equal(&stored.object, &twin.object)?
                }
            });
        }
        Ok(())
    }
}

/// Whether Python has found `stored` equal. If it has not been asked yet, it will be.
#[cold]
fn verdict(rivals: &mut Vec<Rival>, stored: &Value, is_of_twin: bool) -> bool {
    let known =
        rivals.iter().find(|rival| rival.value == *stored && rival.is_of_twin == is_of_twin);
    if let Some(rival) = known {
        return rival.is_equal == Some(true);
    }
    rivals.push(Rival { value: stored.clone(), is_of_twin, is_equal: None });
    false
}

/// Whether they are equal, where that is known without running Python code.
#[inline]
fn plainly_equal(this: &Bound<'_, PyAny>, that: &Bound<'_, PyAny>, depth: usize) -> Option<bool> {
    if this.is(that) {
        return Some(true);
    }
    if this.get_type_ptr() != that.get_type_ptr() {
        return None;
    }
    let Ok(these) = this.cast_exact::<PyTuple>() else {
        return is_plain(this, 0).then(|| this.eq(that).ok())?;
    };
    let those = that.cast_exact::<PyTuple>().ok()?;
    for (this, that) in these.iter_borrowed().zip(those.iter_borrowed()) {
        if !plainly_equal(&this, &that, depth.checked_sub(1)?)? {
            return Some(false);
        }
    }
    Some(these.len() == those.len())
}

/// Whether it is its own canonical form and its own identity.
fn is_plain(object: &Bound<'_, PyAny>, depth: usize) -> bool {
    if object.is_exact_instance_of::<PyString>() || object.is_exact_instance_of::<PyInt>() {
        return true;
    }
    if let Ok(float) = object.cast_exact::<PyFloat>() {
        let float = float.value();
        return !float.is_nan() && float.to_bits() != (-0.0_f64).to_bits();
    }
    if let Ok(tuple) = object.cast_exact::<PyTuple>() {
        return depth > 0 && tuple.iter_borrowed().all(|part| is_plain(&part, depth - 1));
    }
    object.is_none()
        || object.is_exact_instance_of::<PyBool>()
        || object.is_exact_instance_of::<PyBytes>()
}
