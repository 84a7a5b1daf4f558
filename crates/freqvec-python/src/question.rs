//! What is asked of each of many ranges, and asking it of a batch.

use freqvec_batch::{Batch, Error, Lists, Ties};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

/// The lengths that are passed on together.
const BLOCK: usize = 1024;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Measure {
    Length,
    Mode,
    Rarest,
    Variety,
    Entropy,
    Occurrences,
    Modes,
    Top,
    Bottom,
    Members,
}

/// The fields of `Question` in the Python part.
#[derive(FromPyObject)]
pub(crate) struct Question {
    #[pyo3(from_py_with = measure)]
    pub(crate) measure: Measure,
    pub(crate) names_values: bool,
    pub(crate) gives_counts: bool,
    #[pyo3(from_py_with = ties)]
    ties: Ties,
    k: usize,
    at_least: usize,
    at_most: usize,
    /// The bits in one unit of entropy.
    pub(crate) unit: f64,
}

/// The ids whose occurrences are counted.
#[derive(Clone, Copy)]
pub(crate) enum Wanted<'a> {
    One(u32),
    Each(&'a [u32]),
}

/// The same, as Python passes them.
#[derive(FromPyObject)]
pub(crate) enum WantedIds<'py> {
    One((u32,)),
    Each(PyReadonlyArray1<'py, u32>),
}

impl WantedIds<'_> {
    pub(crate) fn get(&self) -> PyResult<Wanted<'_>> {
        Ok(match self {
            Self::One((id,)) => Wanted::One(*id),
            Self::Each(ids) => Wanted::Each(ids.as_slice()?),
        })
    }
}

/// The answers to some consecutive ranges.
#[derive(Clone, Copy)]
pub(crate) enum Block<'a> {
    /// Ids with their counts. A count of 0 stands for no id.
    Counted(&'a [(u32, u32)]),
    Counts(&'a [u32]),
    Bits(&'a [f64]),
}

impl Question {
    pub(crate) fn gives_lists(&self) -> bool {
        matches!(self.measure, Measure::Modes | Measure::Top | Measure::Bottom | Measure::Members)
    }

    /// Gives `sink` an answer for each range, in order.
    pub(crate) fn numbers(
        &self,
        batch: Batch<'_>,
        wanted: Wanted<'_>,
        mut sink: impl FnMut(Block<'_>),
    ) -> PyResult<()> {
        let batch = batch.ties(self.ties);
        let band = self.at_least..=self.at_most;
        let outcome = match (self.measure, wanted) {
            (Measure::Mode, _) => batch.mode_into(&mut |modes| sink(Block::Counted(modes))),
            (Measure::Rarest, _) => batch.least_frequent_into(&mut |ids| sink(Block::Counted(ids))),
            (Measure::Entropy, _) => batch.entropy_into(&mut |bits| sink(Block::Bits(bits))),
            (Measure::Variety, _) => {
                batch.count_with_frequency_into(band, &mut |counts| sink(Block::Counts(counts)))
            }
            (Measure::Occurrences, Wanted::One(id)) => {
                batch.count_into(id, &mut |counts| sink(Block::Counts(counts)))
            }
            (Measure::Occurrences, Wanted::Each(ids)) => {
                batch.count_each_into(ids, &mut |counts| sink(Block::Counts(counts)))
            }
            _ => {
                lengths(&batch, sink);
                Ok(())
            }
        };
        outcome.map_err(refusal)
    }

    pub(crate) fn lists(&self, batch: Batch<'_>) -> PyResult<Lists> {
        let batch = batch.ties(self.ties);
        let lists = match self.measure {
            Measure::Top => batch.top_k(self.k),
            Measure::Bottom => batch.bottom_k(self.k),
            Measure::Members => batch.values_with_frequency(self.at_least..=self.at_most),
            _ => batch.modes(),
        };
        lists.map_err(refusal)
    }
}

fn lengths(batch: &Batch<'_>, mut sink: impl FnMut(Block<'_>)) {
    let mut lens = Vec::with_capacity(BLOCK);
    batch.ranges().for_each(|range| {
        lens.push(range.len() as u32);
        if lens.len() == BLOCK {
            sink(Block::Counts(&lens));
            lens.clear();
        }
    });
    sink(Block::Counts(&lens));
}

fn measure(name: &Bound<'_, PyAny>) -> PyResult<Measure> {
    Ok(match name.extract()? {
        "length" => Measure::Length,
        "mode" => Measure::Mode,
        "rarest" => Measure::Rarest,
        "variety" => Measure::Variety,
        "entropy" => Measure::Entropy,
        "occurrences" => Measure::Occurrences,
        "modes" => Measure::Modes,
        "top" => Measure::Top,
        "bottom" => Measure::Bottom,
        "members" => Measure::Members,
        other => return Err(PyValueError::new_err(format!("no measure is called {other}"))),
    })
}

fn ties(name: &Bound<'_, PyAny>) -> PyResult<Ties> {
    Ok(match name.extract()? {
        "first" => Ties::FirstSeen,
        "last" => Ties::LastSeen,
        "smallest" => Ties::Smallest,
        "largest" => Ties::Largest,
        other => return Err(PyValueError::new_err(format!("no tie rule is called {other}"))),
    })
}

pub(crate) fn refusal(error: Error) -> PyErr {
    match error {
        Error::OutOfMemory { .. } => PyMemoryError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

pub(crate) fn refusal_of_ranges(error: freqvec::Error) -> PyErr {
    match error {
        freqvec::Error::OutOfMemory { .. } => PyMemoryError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}
