//! The arrays of a result. Each answer is written once, in its final type, and a lack of memory is
//! an error.

use freqvec_batch::{Batch, MAX_ENTRIES};
use numpy::{Element, PyArray1};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

use crate::question::{Block, Measure, Question, Wanted, refusal};

/// Stands for a null, in every type.
const NULL: i8 = -1;

type Array<'py> = Option<Bound<'py, PyAny>>;

/// Ids, counts or floats, and the lengths of lists, each if the question gives them.
pub(crate) type Arrays<'py> = (Array<'py>, Array<'py>, Array<'py>);

/// With lengths, the ids and counts are the entries of lists, end to end.
#[derive(Default)]
pub(crate) struct Results {
    ids: Option<Vec<i32>>,
    counts: Option<Vec<i64>>,
    floats: Option<Vec<f64>>,
    lengths: Option<Vec<i64>>,
    /// What bits are multiplied by.
    scale: f64,
}

/// Where a block of answers goes.
#[derive(Clone, Copy)]
pub(crate) enum Places<'a> {
    From(usize),
    At(&'a [u32]),
}

impl Results {
    /// Room for a number or an id for each of `len` results.
    pub(crate) fn with_room(question: &Question, len: usize) -> PyResult<Self> {
        Ok(Self {
            ids: question.names_values.then(|| with_room(len)).transpose()?,
            counts: question.gives_integers.then(|| with_room(len)).transpose()?,
            floats: question.gives_floats.then(|| with_room(len)).transpose()?,
            lengths: None,
            scale: 1.0 / question.unit,
        })
    }

    /// One for each range of `batch`.
    pub(crate) fn in_turn(
        question: &Question,
        batch: Batch<'_>,
        wanted: Wanted<'_>,
    ) -> PyResult<Self> {
        let len = batch.len();
        match question.measure {
            Measure::List(measure) => {
                let lists = question.lists(measure, batch).map_err(refusal)?;
                Self::of_lists(question, (0..len).map(|at| lists.get(at)))
            }
            Measure::Single(measure) => {
                let mut results = Self::with_room(question, len)?;
                let mut next = 0;
                let write = |block: Block<'_>| next += results.write(Places::From(next), block);
                question.singles(measure, batch, wanted, write).map_err(refusal)?;
                Ok(results)
            }
        }
    }

    /// Each of `picked` is a result: its list, unless it is null.
    pub(crate) fn of_lists<C: Count>(
        question: &Question,
        picked: impl ExactSizeIterator<Item = Option<impl ExactSizeIterator<Item = (u32, C)>>> + Clone,
    ) -> PyResult<Self> {
        let mut lengths = with_room(picked.len())?;
        lengths
            .extend(picked.clone().map(|list| list.map_or(NULL.into(), |list| list.len() as i64)));
        let total: i64 = lengths.iter().map(|&len| len.max(0)).sum();
        if total > MAX_ENTRIES as i64 {
            return Err(PyValueError::new_err(format!(
                "the lists would hold {total} entries in all, and the limit is {MAX_ENTRIES}"
            )));
        }
        let mut results = Self::with_room(question, total as usize)?;
        if let Some(ids) = &mut results.ids {
            for list in picked.clone().flatten() {
                ids.extend(list.map(|(id, _)| id as i32));
            }
        }
        if question.gives_integers || question.gives_floats {
            for list in picked.flatten() {
                C::append(list.map(|(_, count)| count), &mut results);
            }
        }
        Ok(Self { lengths: Some(lengths), ..results })
    }

    /// Returns how many it wrote. Any earlier place that has no answer yet is null.
    pub(crate) fn write(&mut self, places: Places<'_>, block: Block<'_>) -> usize {
        let scale = self.scale;
        match block {
            Block::Counted(counted) => {
                let id = |(id, count)| if count > 0 { id as i32 } else { NULL.into() };
                write(&mut self.ids, places, counted, id);
                write(&mut self.counts, places, counted, |(_, count)| count.into())
            }
            Block::Counts(counts) => write(&mut self.counts, places, counts, i64::from),
            Block::Totals(totals) => {
                let id = |(id, total)| if total > 0 { id as i32 } else { NULL.into() };
                write(&mut self.ids, places, totals, id);
                write(&mut self.counts, places, totals, |(_, total)| total.cast_signed())
            }
            Block::FloatTotals(totals) => {
                let id = |(id, total)| if total > 0.0 { id as i32 } else { NULL.into() };
                write(&mut self.ids, places, totals, id);
                write(&mut self.floats, places, totals, |(_, total)| total)
            }
            Block::Bits(bits) => write(&mut self.floats, places, bits, |bits| bits * scale),
        }
    }

    /// Adds nulls, up to `len` results.
    pub(crate) fn pad(&mut self, len: usize) {
        pad(&mut self.ids, len);
        pad(&mut self.counts, len);
        pad(&mut self.floats, len);
    }

    pub(crate) fn set_null(&mut self, place: usize) {
        set_null(&mut self.ids, place);
        set_null(&mut self.counts, place);
        set_null(&mut self.floats, place);
    }

    /// A result for each of `picks`, which is null if that is negative.
    pub(crate) fn picked(&self, picks: &[i32]) -> PyResult<Self> {
        Ok(Self {
            ids: pick(&self.ids, picks)?,
            counts: pick(&self.counts, picks)?,
            floats: pick(&self.floats, picks)?,
            ..Self::default()
        })
    }

    pub(crate) fn ids_mut(&mut self) -> &mut [i32] {
        self.ids.as_deref_mut().unwrap_or_default()
    }

    pub(crate) fn into_arrays(self, py: Python<'_>) -> Arrays<'_> {
        let numbers = array(py, self.counts).or(array(py, self.floats));
        (array(py, self.ids), numbers, array(py, self.lengths))
    }
}

/// What an entry of a list has beside its id.
pub(crate) trait Count: Sized {
    fn append(counts: impl Iterator<Item = Self>, results: &mut Results);
}

impl Count for usize {
    fn append(counts: impl Iterator<Item = Self>, results: &mut Results) {
        results.counts.get_or_insert_default().extend(counts.map(|count| count as i64));
    }
}

impl Count for u64 {
    fn append(totals: impl Iterator<Item = Self>, results: &mut Results) {
        results.counts.get_or_insert_default().extend(totals.map(Self::cast_signed));
    }
}

impl Count for f64 {
    fn append(totals: impl Iterator<Item = Self>, results: &mut Results) {
        results.floats.get_or_insert_default().extend(totals);
    }
}

pub(crate) fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> PyResult<Vec<T>> {
    let mut vec = with_room(items.len())?;
    vec.extend(items);
    Ok(vec)
}

pub(crate) fn with_room<T>(len: usize) -> PyResult<Vec<T>> {
    let mut vec = Vec::new();
    let bytes = len.saturating_mul(size_of::<T>());
    let refusal = |_| PyMemoryError::new_err(format!("cannot allocate {bytes} bytes for a result"));
    vec.try_reserve_exact(len).map_err(refusal)?;
    Ok(vec)
}

#[inline]
fn write<A: Copy, T: Copy + From<i8>>(
    column: &mut Option<Vec<T>>,
    places: Places<'_>,
    answers: &[A],
    convert: impl Fn(A) -> T,
) -> usize {
    let converted = answers.iter().map(|&answer| convert(answer));
    match (column, places) {
        (None, _) => {}
        (Some(column), Places::From(start)) if column.len() <= start => {
            column.resize(start, NULL.into());
            column.extend(converted);
        }
        (Some(column), Places::From(start)) => {
            for (place, result) in column[start..].iter_mut().zip(converted) {
                *place = result;
            }
        }
        (Some(column), Places::At(places)) => {
            for (&place, result) in places.iter().zip(converted) {
                column[place as usize] = result;
            }
        }
    }
    answers.len()
}

fn pad<T: Copy + From<i8>>(column: &mut Option<Vec<T>>, len: usize) {
    if let Some(column) = column {
        column.resize(len, NULL.into());
    }
}

fn set_null<T: From<i8>>(column: &mut Option<Vec<T>>, place: usize) {
    if let Some(column) = column {
        column[place] = NULL.into();
    }
}

fn pick<T: Copy + From<i8>>(column: &Option<Vec<T>>, picks: &[i32]) -> PyResult<Option<Vec<T>>> {
    let Some(column) = column else { return Ok(None) };
    let mut picked = with_room(picks.len())?;
    picked.extend(picks.iter().map(|&at| column.get(at as usize).map_or(NULL.into(), |&it| it)));
    Ok(Some(picked))
}

fn array<T: Element>(py: Python<'_>, column: Option<Vec<T>>) -> Array<'_> {
    column.map(|column| PyArray1::from_vec(py, column).into_any())
}
