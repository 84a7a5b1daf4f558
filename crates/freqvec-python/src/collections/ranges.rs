//! Many ranges of a sequence or a series, in one call.
//!
//! The step under the lock only takes a share of the contents, which is then read for as long as it
//! takes. An edit that comes meanwhile copies them, so it neither waits nor changes the answers.

use std::sync::atomic::AtomicBool;

use freqvec::FreqSlices;
use freqvec::internal::InIds;
use hashbrown::HashMap;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use super::lock::{Contents, Lock};
use super::value::{Mixer, Probe, Value};
use crate::interrupt::interruptible;
use crate::keys::{KeyColumn, Keys, Kind};
use crate::placement::Placement;
use crate::question::{Question, Wanted};
use crate::results::{Arrays, Results, collect};

/// A query of more ranges than this may take a user's patience, so it lets other threads and signals'
/// handlers run. A shorter one keeps the GIL, and so never makes an edit copy anything.
const LONG_LIST: usize = 2048;

/// A clone of one shares its values.
pub(super) trait Ranged: Contents + Clone + Sync {
    fn slices(
        &self,
        starts: Bounds<'_>,
        ends: Bounds<'_>,
    ) -> PyResult<FreqSlices<'_, Value, Mixer>>;
}

/// The name of an argument, and its kind and keys.
#[derive(FromPyObject)]
pub(crate) struct BoundColumn<'py>(String, Option<Kind>, KeyColumn<'py>);

/// The same, to read without the GIL.
#[derive(Clone, Copy)]
pub(super) struct Bounds<'a> {
    pub(super) argument: &'a str,
    pub(super) kind: Option<Kind>,
    pub(super) keys: Keys<'a>,
}

impl BoundColumn<'_> {
    pub(super) fn get(&self) -> PyResult<Bounds<'_>> {
        Ok(Bounds { argument: &self.0, kind: self.1, keys: self.2.keys()? })
    }
}

/// The fields of `Request` in the Python part.
#[derive(FromPyObject)]
pub(crate) struct Request<'py> {
    starts: BoundColumn<'py>,
    ends: BoundColumn<'py>,
    questions: Vec<(Question, PyReadonlyArray1<'py, i32>)>,
    to_count: Vec<Bound<'py, PyAny>>,
    wants_copy: bool,
    threads: usize,
}

/// The elements that the ranges cover, without the gaps, and the ranges within those.
type Copy<'py> = (Bound<'py, PyArray1<i32>>, Placement);

/// The answers to each question and the copy, each with the values that it has indices of. The index of
/// None is -1.
pub(crate) type Answers<'py> =
    (Vec<(Arrays<'py>, Vec<Py<PyAny>>)>, Option<(Copy<'py>, Vec<Py<PyAny>>)>);

pub(super) fn query<'py>(
    py: Python<'py>,
    lock: &Lock<impl Ranged>,
    request: Request<'py>,
) -> PyResult<Answers<'py>> {
    let starts = request.starts.get()?;
    let ends = request.ends.get()?;
    let mut probes: Vec<_> = request.to_count.iter().map(Probe::read).collect::<PyResult<_>>()?;
    let contents = lock.with_found(py, &mut probes, |contents, _| contents.clone())?;
    let slices = contents.slices(starts, ends)?;

    let mut answers = Vec::new();
    for (question, to_count) in &request.questions {
        let id_of = |&at: &i32| probes[at as usize].found.map_or(u32::MAX, |id| id.index() as u32);
        let ids = collect(to_count.as_slice()?.iter().map(id_of))?;
        let wanted = if let [id] = ids[..] { Wanted::One(id) } else { Wanted::Each(&ids) };
        let batch = slices.batch().threads(request.threads);
        let answer =
            |cancelled: &AtomicBool| Results::in_turn(question, batch.cancel_on(cancelled), wanted);
        let is_long = slices.len() > LONG_LIST;
        let mut results =
            if is_long { interruptible(py, true, answer) } else { answer(&false.into()) }?;
        let values = renumber(py, &slices, results.ids_mut());
        answers.push((results, values));
    }
    let mut copy = None;
    if request.wants_copy {
        let (placement, covered) = Placement::without_gaps(&slices.batch())?;
        let mut ids = Vec::new();
        for range in covered {
            ids.extend(slices.ids(range).map(u32::cast_signed));
        }
        let values = renumber(py, &slices, &mut ids);
        copy = Some((ids, placement, values));
    }
    drop(slices);
    drop(contents);
    Ok((
        answers.into_iter().map(|(results, values)| (results.into_arrays(py), values)).collect(),
        copy.map(|(ids, placement, values)| ((PyArray1::from_vec(py, ids), placement), values)),
    ))
}

/// Turns ids into indices of the values that it returns.
fn renumber(
    py: Python<'_>,
    slices: &FreqSlices<'_, Value, Mixer>,
    ids: &mut [i32],
) -> Vec<Py<PyAny>> {
    let mut objects = Vec::new();
    let mut indices = HashMap::with_hasher(Mixer::default());
    for id in ids.iter_mut().filter(|id| **id >= 0) {
        *id = *indices.entry(*id).or_insert_with(|| {
            let object = &slices.value(id.cast_unsigned()).object;
            if object.is_none(py) {
                return -1;
            }
            objects.push(object.clone());
            objects.len() as i32 - 1
        });
    }
    objects
}
