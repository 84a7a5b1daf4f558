//! One statistic of many ranges, as flat arrays.

use std::sync::atomic::AtomicBool;

use freqvec_batch::{Batch, Lists, Ties};
use numpy::PyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// Stands for a null result.
pub(crate) const NULL: i64 = -1;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Statistic {
    Mode,
    ModeCount,
    Distinct,
    Count,
    Modes,
    TopK,
    TopCounts,
}

impl Statistic {
    pub(crate) fn gives_lists(self) -> bool {
        matches!(self, Self::Modes | Self::TopK | Self::TopCounts)
    }
}

#[derive(FromPyObject)]
pub(crate) struct Question {
    #[pyo3(from_py_with = statistic)]
    pub(crate) statistic: Statistic,
    k: usize,
    #[pyo3(from_py_with = ties)]
    ties: Ties,
}

fn statistic(name: &Bound<'_, PyAny>) -> PyResult<Statistic> {
    Ok(match name.extract()? {
        "mode" => Statistic::Mode,
        "mode_count" => Statistic::ModeCount,
        "nunique" => Statistic::Distinct,
        "count" => Statistic::Count,
        "modes" => Statistic::Modes,
        "top_k" => Statistic::TopK,
        "top_counts" => Statistic::TopCounts,
        other => return Err(PyValueError::new_err(format!("no statistic is called {other}"))),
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

/// A number for each range. For a statistic of lists it is the length, and the entries lie end to end.
pub(crate) struct Answers {
    pub(crate) numbers: Vec<i64>,
    pub(crate) entries: Option<Vec<i64>>,
}

pub(crate) type AnswerArrays<'py> = (Bound<'py, PyArray1<i64>>, Option<Bound<'py, PyArray1<i64>>>);

impl Answers {
    pub(crate) fn into_arrays(self, py: Python<'_>) -> AnswerArrays<'_> {
        let entries = self.entries.map(|entries| PyArray1::from_vec(py, entries));
        (PyArray1::from_vec(py, self.numbers), entries)
    }

    pub(crate) fn of_numbers(numbers: impl Iterator<Item = i64>) -> Self {
        Self { numbers: numbers.collect(), entries: None }
    }

    fn of_lists(lists: &Lists, entry: impl Fn((u32, usize)) -> i64) -> Self {
        let numbers: Vec<i64> = lists.iter().map(|list| list.len() as i64).collect();
        let mut entries = Vec::with_capacity(numbers.iter().sum::<i64>() as usize);
        for list in lists.iter() {
            entries.extend(list.map(&entry));
        }
        Self { numbers, entries: Some(entries) }
    }
}

impl Question {
    /// `name` gives the number that stands for an id.
    pub(crate) fn ask<'a>(
        &self,
        batch: Batch<'a>,
        threads: usize,
        cancelled: &'a AtomicBool,
        name: impl Fn(u32) -> u32,
    ) -> PyResult<Answers> {
        let batch = batch.ties(self.ties).threads(threads).cancel_on(cancelled);
        let named = |(id, _): (u32, usize)| i64::from(name(id));
        let count = |(_, count): (u32, usize)| count as i64;
        Ok(match self.statistic {
            Statistic::Mode => {
                let modes = batch.mode().map_err(refusal)?;
                Answers::of_numbers(modes.iter().map(|mode| mode.map_or(NULL, named)))
            }
            Statistic::ModeCount => {
                let modes = batch.mode().map_err(refusal)?;
                Answers::of_numbers(modes.iter().map(|mode| mode.map_or(0, count)))
            }
            Statistic::Distinct => {
                let counts = batch.distinct().map_err(refusal)?;
                Answers::of_numbers(counts.into_iter().map(|count| count as i64))
            }
            Statistic::Modes => Answers::of_lists(&batch.modes().map_err(refusal)?, named),
            Statistic::TopK => Answers::of_lists(&batch.top_k(self.k).map_err(refusal)?, named),
            Statistic::TopCounts => {
                Answers::of_lists(&batch.top_k(self.k).map_err(refusal)?, count)
            }
            Statistic::Count => return Err(PyValueError::new_err("a count needs no batch")),
        })
    }
}

pub(crate) fn refusal(error: freqvec_batch::Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}
