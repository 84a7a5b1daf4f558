//! Small windows of an array, by comparing their cells in pairs, for many windows at once.
//!
//! Each cell counts its equals from itself on. So the cells of a value that occurs three times get 3, 2
//! and 1: the first has its count, and a sum over the cells adds up any function of the counts.

use std::hint::select_unpredictable;
use std::ops::{Add, BitAnd, BitXor, Sub};

use freqvec_batch::Ties;
use freqvec_batch::internal::{entropy_from, entropy_term};
use numpy::{Element, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::numbering::Integers;
use crate::question::{Measure, Question, Single};

/// A value, and also a count, so that the two fill vectors alike. It must hold the cells of a window.
trait Lane:
    Element
    + Copy
    + Default
    + Ord
    + From<bool>
    + Into<i64>
    + TryFrom<i64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + BitAnd<Output = Self>
    + BitXor<Output = Self>
{
    fn of(number: i64) -> Self {
        Self::try_from(number).unwrap_or_default()
    }
}

impl Lane for i8 {}
impl Lane for i16 {}
impl Lane for i32 {}
impl Lane for i64 {}

/// Where some windows lie in a flat array.
#[derive(FromPyObject)]
pub(crate) struct Walk {
    /// The cells of the first window.
    offsets: Vec<usize>,
    /// The first window of each row of windows.
    starts: Vec<usize>,
    row_len: usize,
    step: usize,
}

/// Each window's answer, and how many values it has.
type Compared<'py> = (Bound<'py, PyAny>, Bound<'py, PyAny>);

/// Under a rule that orders values, the one that is lowest after an xor with `flip` wins a tie.
#[pyfunction]
pub(crate) fn compare_pairs<'py>(
    py: Python<'py>,
    cells: Integers<'_>,
    is_present: Option<PyReadonlyArray1<'_, bool>>,
    mut walk: Walk,
    question: Question,
    flip: i64,
) -> PyResult<Compared<'py>> {
    let is_present = is_present.as_ref().map(PyReadonlyArray1::as_slice).transpose()?;
    if question.ties == Ties::LastSeen {
        walk.offsets.reverse();
    }
    let asked = Asked { is_present, walk, question, flip };
    Ok(match cells {
        Integers::Bits8(cells) => asked.of::<_, 256>(py, cells.as_slice()?),
        Integers::Bits16(cells) => asked.of::<_, 128>(py, cells.as_slice()?),
        Integers::Bits32(cells) => asked.of::<_, 64>(py, cells.as_slice()?),
        Integers::Bits64(cells) => asked.of::<_, 32>(py, cells.as_slice()?),
    })
}

struct Asked<'a> {
    is_present: Option<&'a [bool]>,
    walk: Walk,
    question: Question,
    flip: i64,
}

impl Asked<'_> {
    /// `LANES` windows are compared together.
    fn of<'py, T: Lane, const LANES: usize>(&self, py: Python<'py>, cells: &[T]) -> Compared<'py> {
        let (mut integers, mut floats, mut lens) = py.detach(|| compare::<T, LANES>(cells, self));
        let windows = self.walk.starts.len() * self.walk.row_len;
        integers.truncate(windows);
        floats.truncate(windows);
        lens.truncate(windows);
        let answers = if self.question.gives_floats {
            PyArray1::from_vec(py, floats).into_any()
        } else {
            PyArray1::from_vec(py, integers).into_any()
        };
        (answers, PyArray1::from_vec(py, lens).into_any())
    }
}

/// The answers, as integers or as floats, and the lengths. They end with some spare lanes.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn compare<T: Lane, const LANES: usize>(
    cells: &[T],
    asked: &Asked<'_>,
) -> (Vec<T>, Vec<f64>, Vec<T>) {
    let Asked { is_present, walk, question, flip } = asked;
    let windows = walk.starts.len() * walk.row_len;
    let flip = matches!(question.ties, Ties::Smallest | Ties::Largest).then(|| T::of(*flip));
    let terms: Vec<u64> = (0..=walk.offsets.len()).map(entropy_term).collect();
    let mut integers = Vec::with_capacity(windows + LANES);
    let mut floats = Vec::new();
    let mut lens = Vec::with_capacity(windows + LANES);
    let mut present = vec![[T::from(true); LANES]; walk.offsets.len()];
    let mut group =
        Group { values: present.clone(), counts: present.clone(), lens: [T::default(); LANES] };
    for first in (0..windows).step_by(LANES) {
        walk.load(cells, first, &mut group.values);
        if let Some(is_present) = is_present {
            walk.load(is_present, first, &mut present);
        }
        group.count(&present);
        match question.measure {
            Measure::Single(Single::Mode) => {
                let [modes, counts] = group.modes(flip);
                integers.extend_from_slice(if question.names_values { &modes } else { &counts });
            }
            Measure::Single(Single::Entropy) => {
                floats.extend(group.entropies(&terms).map(|bits| bits / question.unit));
            }
            _ => integers.extend_from_slice(&group.in_band(question.band)),
        }
        lens.extend_from_slice(&group.lens);
    }
    (integers, floats, lens)
}

impl Walk {
    /// Copies the cells of the windows from `first` on, a row's share at a time.
    #[inline(always)]
    fn load<S: Copy, T: From<S>, const LANES: usize>(
        &self,
        cells: &[S],
        first: usize,
        by_cell: &mut [[T; LANES]],
    ) {
        let mut lane = 0;
        let mut column = first % self.row_len;
        for start in &self.starts[first / self.row_len..] {
            let len = (self.row_len - column).min(LANES - lane);
            for (offset, lanes) in self.offsets.iter().zip(&mut *by_cell) {
                let cells = &cells[start + offset + column * self.step..];
                copy(cells, self.step, &mut lanes[lane..][..len]);
            }
            lane += len;
            column = 0;
            if lane == LANES {
                break;
            }
        }
    }
}

#[inline(always)]
fn copy<S: Copy, T: From<S>>(cells: &[S], step: usize, lanes: &mut [T]) {
    let last = lanes.len() - 1;
    lanes[last] = cells[last * step].into();
    // With a constant step, the commonest copies are vector moves.
    match step {
        1 => lanes.iter_mut().zip(cells).for_each(|(lane, &cell)| *lane = cell.into()),
        2 => lanes
            .iter_mut()
            .zip(cells.as_chunks::<2>().0)
            .for_each(|(lane, pair)| *lane = pair[0].into()),
        _ => lanes
            .iter_mut()
            .zip(cells.chunks_exact(step))
            .for_each(|(lane, cells)| *lane = cells[0].into()),
    }
}

/// Some windows, with a lane each.
struct Group<T, const LANES: usize> {
    /// By cell.
    values: Vec<[T; LANES]>,
    /// By cell: its equals from itself on, or 0 if it is not present.
    counts: Vec<[T; LANES]>,
    lens: [T; LANES],
}

impl<T: Lane, const LANES: usize> Group<T, LANES> {
    /// `present` has 1 or 0 for each cell.
    #[inline(always)]
    fn count(&mut self, present: &[[T; LANES]]) {
        let mut lens = [T::default(); LANES];
        for (cell, own) in self.values.iter().enumerate() {
            let mut counts = [T::from(true); LANES];
            for (other, is_present) in self.values[cell + 1..].iter().zip(&present[cell + 1..]) {
                for lane in 0..LANES {
                    counts[lane] =
                        counts[lane] + (T::from(own[lane] == other[lane]) & is_present[lane]);
                }
            }
            let is_present = &present[cell];
            for lane in 0..LANES {
                counts[lane] = counts[lane] & (T::default() - is_present[lane]);
                lens[lane] = lens[lane] + is_present[lane];
            }
            self.counts[cell] = counts;
        }
        self.lens = lens;
    }

    /// The modes, and their counts.
    #[inline(always)]
    fn modes(&self, flip: Option<T>) -> [[T; LANES]; 2] {
        let mut modes = [T::default(); LANES];
        let mut most = [T::default(); LANES];
        let is_ordered = flip.is_some();
        let flip = flip.unwrap_or_default();
        for (values, counts) in self.values.iter().zip(&self.counts) {
            for lane in 0..LANES {
                let wins_tie = is_ordered & (values[lane] ^ flip < modes[lane] ^ flip);
                let wins = (counts[lane] > most[lane]) | (counts[lane] == most[lane]) & wins_tie;
                modes[lane] = select_unpredictable(wins, values[lane], modes[lane]);
                most[lane] = most[lane].max(counts[lane]);
            }
        }
        [modes, most]
    }

    /// The values that occur `least` times or more, less those that occur more than `most` times.
    #[inline(always)]
    fn in_band(&self, (least, most): (usize, usize)) -> [T; LANES] {
        let as_lane =
            |count: usize| T::of(if count <= self.counts.len() { count as i64 } else { -1 });
        let enough = as_lane(least.max(1));
        let too_many = as_lane(most.saturating_add(1).max(least));
        let mut values = [T::default(); LANES];
        for counts in &self.counts {
            for lane in 0..LANES {
                values[lane] = values[lane] + T::from(counts[lane] == enough)
                    - T::from(counts[lane] == too_many);
            }
        }
        values
    }

    #[inline(always)]
    fn entropies(&self, terms: &[u64]) -> [f64; LANES] {
        let mut sums = [0; LANES];
        for counts in &self.counts {
            for (sum, &count) in sums.iter_mut().zip(counts) {
                let count = count.into() as usize;
                *sum += terms[count] - terms[count.saturating_sub(1)];
            }
        }
        std::array::from_fn(|lane| {
            let len = self.lens[lane].into() as usize;
            entropy_from(sums[lane], len, terms[len])
        })
    }
}
