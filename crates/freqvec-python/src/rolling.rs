//! A statistic for every row of a moving window.

use std::ops::Range;

use freqvec_queue::{DistinctCounter, MAX_LEN, Queue, Ties};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::windows::Shape;
use crate::{MISSING, Statistic};

/// The steps between two looks for Ctrl-C.
const STEPS: usize = 1 << 20;

/// One result a row of `codes`, which has -1 for a row to leave out. So has `groups`.
#[pyfunction]
#[allow(clippy::too_many_arguments)]
pub(crate) fn roll<'py>(
    py: Python<'py>,
    codes: PyReadonlyArray1<'py, i32>,
    times: Option<PyReadonlyArray1<'py, i64>>,
    groups: Option<PyReadonlyArray1<'py, i32>>,
    shape: Shape,
    min_periods: usize,
    statistic: Statistic,
    ties: &str,
) -> PyResult<Bound<'py, PyArray1<i32>>> {
    let codes = codes.as_slice()?;
    let times = times.as_ref().map(PyReadonlyArray1::as_slice).transpose()?;
    let groups = groups.as_ref().map(PyReadonlyArray1::as_slice).transpose()?;
    let len = codes.len();
    if len > MAX_LEN
        || times.is_some_and(|all| all.len() != len)
        || groups.is_some_and(|all| all.len() != len)
    {
        return Err(PyValueError::new_err(format!(
            "the columns must be of one length, at most {MAX_LEN}, and values has {len} rows"
        )));
    }
    let ties = match ties {
        "smallest" => Ties::Smallest,
        "largest" => Ties::Largest,
        _ => Ties::FirstSeen,
    };
    let (queue, roller) =
        (Queue::with_ties(ties), Roller { shape, min_periods, codes, times, groups });
    let results = py.detach(|| match statistic {
        Statistic::Mode => {
            roller.roll(queue, |queue| queue.mode().map_or(MISSING, |(id, _)| id as i32))
        }
        Statistic::ModeCount => {
            roller.roll(queue, |queue| queue.mode().map_or(0, |(_, count)| count as i32))
        }
        Statistic::Distinct => {
            roller.roll(DistinctCounter::default(), |counter| counter.distinct() as i32)
        }
    })?;
    Ok(PyArray1::from_vec(py, results))
}

/// What follows the ids of a window. They leave in the order that they came.
trait Contents {
    fn enter(&mut self, id: u32);
    fn leave(&mut self, id: u32);
}

impl Contents for Queue {
    #[inline]
    fn enter(&mut self, id: u32) {
        self.push_back(id);
    }

    #[inline]
    fn leave(&mut self, _: u32) {
        self.pop_front();
    }
}

impl Contents for DistinctCounter {
    #[inline]
    fn enter(&mut self, id: u32) {
        self.add(id);
    }

    #[inline]
    fn leave(&mut self, id: u32) {
        self.remove(id);
    }
}

struct Roller<'a> {
    shape: Shape,
    min_periods: usize,
    codes: &'a [i32],
    times: Option<&'a [i64]>,
    groups: Option<&'a [i32]>,
}

impl Roller<'_> {
    /// One result a row. The groups take turns, each gathered into one run.
    fn roll<C: Contents>(&self, contents: C, result: impl Fn(&C) -> i32) -> PyResult<Vec<i32>> {
        let mut slider = Slider { contents, result, min_periods: self.min_periods, steps: 0 };
        let mut results = vec![MISSING; self.codes.len()];
        let Some(groups) = self.groups else {
            slider.roll(&self.shape, self.codes, self.times, |row| row, &mut results)?;
            return Ok(results);
        };
        let (rows, ends) = rows_by_group(groups);
        let (mut codes, mut times, mut start) = (Vec::new(), Vec::new(), 0);
        for end in ends {
            let rows = &rows[std::mem::replace(&mut start, end)..end];
            let times = self.times.map(|all| gather(all, rows, &mut times));
            let codes = gather(self.codes, rows, &mut codes);
            slider.roll(&self.shape, codes, times, |at| rows[at] as usize, &mut results)?;
        }
        Ok(results)
    }
}

/// The rows that have a group, sorted by it and otherwise in order, and where each group ends.
fn rows_by_group(groups: &[i32]) -> (Vec<u32>, Vec<usize>) {
    let grouped =
        || (0..).zip(groups).filter_map(|(row, &group)| Some((row, usize::try_from(group).ok()?)));
    let mut ends = vec![0; grouped().map(|(_, group)| group + 1).max().unwrap_or(0)];
    grouped().for_each(|(_, group)| ends[group] += 1);
    let len = ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    let mut rows = vec![0; len];
    grouped().for_each(|(row, group)| {
        rows[ends[group]] = row;
        ends[group] += 1;
    });
    (rows, ends)
}

fn gather<'b, T: Copy>(column: &[T], rows: &[u32], buffer: &'b mut Vec<T>) -> &'b [T] {
    buffer.clear();
    buffer.extend(rows.iter().map(|&row| column[row as usize]));
    buffer
}

/// Moves a window over one run after another. Its contents are empty between two runs.
struct Slider<C, R> {
    contents: C,
    result: R,
    min_periods: usize,
    steps: usize,
}

impl<C: Contents, R: Fn(&C) -> i32> Slider<C, R> {
    fn roll(
        &mut self,
        shape: &Shape,
        codes: &[i32],
        times: Option<&[i64]>,
        row_of: impl Fn(usize) -> usize,
        results: &mut [i32],
    ) -> PyResult<()> {
        let put = |at, result| results[row_of(at)] = result;
        let Some(times) = times else {
            return self.slide(codes, shape.by_rows(codes.len()), put);
        };
        if let Some(at) = times.windows(2).position(|two| two[1] < two[0]) {
            let (earlier, later) = (row_of(at), row_of(at + 1));
            return Err(PyValueError::new_err(format!(
                "on must ascend, but the time in row {later} is before that in row {earlier}"
            )));
        }
        self.slide(codes, shape.by_times(times), put)
    }

    /// Neither end of the windows may move back.
    fn slide(
        &mut self,
        codes: &[i32],
        windows: impl Iterator<Item = Range<usize>>,
        mut put: impl FnMut(usize, i32),
    ) -> PyResult<()> {
        let (mut held, mut values) = (0..0, 0);
        for (at, window) in windows.enumerate() {
            values -= self.release(&codes[held.start..window.start.min(held.end)]);
            held = window.start..held.end.max(window.start);
            while held.end < window.end {
                if let Ok(id) = u32::try_from(codes[held.end]) {
                    self.contents.enter(id);
                    values += 1;
                }
                held.end += 1;
                self.steps += 1;
                if self.steps.is_multiple_of(STEPS) {
                    Python::attach(|py| py.check_signals())?;
                }
            }
            put(
                at,
                if values < self.min_periods { MISSING } else { (self.result)(&self.contents) },
            );
        }
        self.release(&codes[held]);
        Ok(())
    }

    /// Returns how many were not missing.
    #[inline]
    fn release(&mut self, codes: &[i32]) -> usize {
        let ids = codes.iter().filter_map(|&code| u32::try_from(code).ok());
        ids.inspect(|&id| self.contents.leave(id)).count()
    }
}
