//! What is asked of each of many ranges, and asking it of a batch.

use freqvec_batch::internal::{
    best_into, count_each_into, count_into, count_with_frequency_into, entropy_into,
};
use freqvec_batch::{Batch, Error, Lists, Ties};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

/// The lengths that are passed on together.
const BLOCK: usize = 1024;

/// What is worked out for each range.
#[derive(Clone, Copy)]
pub(crate) enum Measure {
    Single(Single),
    List(List),
}

/// A number, or one id with its count.
#[derive(Clone, Copy)]
pub(crate) enum Single {
    Length,
    Mode,
    Rarest,
    CountInBand,
    Entropy,
    Occurrences,
}

#[derive(Clone, Copy)]
pub(crate) enum List {
    Modes,
    Top,
    Bottom,
    InBand,
}

/// The fields of `Question` in the Python part.
#[derive(FromPyObject)]
pub(crate) struct Question {
    #[pyo3(from_py_with = measure)]
    pub(crate) measure: Measure,
    pub(crate) names_values: bool,
    pub(crate) gives_integers: bool,
    pub(crate) gives_floats: bool,
    #[pyo3(from_py_with = ties)]
    pub(crate) ties: Ties,
    pub(crate) k: usize,
    /// The lowest count or total that is asked about, and the highest.
    pub(crate) band: (usize, usize),
    pub(crate) float_band: (f64, f64),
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
    /// Ids with their totals, in the same way.
    Totals(&'a [(u32, u64)]),
    FloatTotals(&'a [(u32, f64)]),
}

impl Question {
    /// Gives `sink` an answer for each range, in order.
    pub(crate) fn singles(
        &self,
        measure: Single,
        batch: Batch<'_>,
        wanted: Wanted<'_>,
        mut sink: impl FnMut(Block<'_>),
    ) -> Result<(), Error> {
        let batch = batch.ties(self.ties);
        let mut counts = |counts: &[u32]| sink(Block::Counts(counts));
        match (measure, wanted) {
            (Single::Length, _) => {
                lengths(&batch, sink);
                Ok(())
            }
            (Single::Mode, _) => {
                best_into::<false>(&batch, &mut |modes| sink(Block::Counted(modes)))
            }
            (Single::Rarest, _) => best_into::<true>(&batch, &mut |ids| sink(Block::Counted(ids))),
            (Single::Entropy, _) => entropy_into(&batch, &mut |bits| sink(Block::Bits(bits))),
            (Single::CountInBand, _) => {
                count_with_frequency_into(&batch, self.band.0..=self.band.1, &mut counts)
            }
            (Single::Occurrences, Wanted::One(id)) => count_into(&batch, id, &mut counts),
            (Single::Occurrences, Wanted::Each(ids)) => {
                count_each_into(&batch, ids.iter().copied(), &mut counts)
            }
        }
    }

    pub(crate) fn lists(&self, measure: List, batch: Batch<'_>) -> Result<Lists, Error> {
        let batch = batch.ties(self.ties);
        match measure {
            List::Modes => batch.modes(),
            List::Top => batch.top_k(self.k),
            List::Bottom => batch.bottom_k(self.k),
            List::InBand => batch.values_with_frequency(self.band.0..=self.band.1),
        }
    }
}

fn lengths(batch: &Batch<'_>, mut sink: impl FnMut(Block<'_>)) {
    let mut lens = Vec::with_capacity(BLOCK);
    freqvec_batch::internal::ranges(batch).for_each(|range| {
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
        "length" => Measure::Single(Single::Length),
        "mode" => Measure::Single(Single::Mode),
        "rarest" => Measure::Single(Single::Rarest),
        "count_in_band" => Measure::Single(Single::CountInBand),
        "entropy" => Measure::Single(Single::Entropy),
        "occurrences" => Measure::Single(Single::Occurrences),
        "modes" => Measure::List(List::Modes),
        "top" => Measure::List(List::Top),
        "bottom" => Measure::List(List::Bottom),
        "in_band" => Measure::List(List::InBand),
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
