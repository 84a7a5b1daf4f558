//! What the array libraries also do to a column, where they do it several times more slowly.

use numpy::{Element, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::numbering::{Integers, Offsets};
use crate::results::with_room;

/// The bytes of a string that one sort takes in. The eighth of a key says how many there are.
const PREFIX: usize = 7;

/// The value at each of `rows`, or 0 where there is no such row.
#[pyfunction]
pub(crate) fn take_integers<'py>(
    py: Python<'py>,
    values: Integers<'_>,
    rows: PyReadonlyArray1<'_, i32>,
) -> PyResult<Bound<'py, PyAny>> {
    let rows = rows.as_slice()?;
    match values {
        Integers::Bits8(values) => take(py, values.as_slice()?, rows),
        Integers::Bits16(values) => take(py, values.as_slice()?, rows),
        Integers::Bits32(values) => take(py, values.as_slice()?, rows),
        Integers::Bits64(values) => take(py, values.as_slice()?, rows),
    }
}

/// The rows of strings, as Arrow lays them out, in the order of their bytes.
#[pyfunction]
pub(crate) fn order_bytes<'py>(
    py: Python<'py>,
    data: PyReadonlyArray1<'_, u8>,
    offsets: Offsets<'_>,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let data = data.as_slice()?;
    let rows = match offsets {
        Offsets::Small(offsets) => ascending(py, data, offsets.as_slice()?),
        Offsets::Large(offsets) => ascending(py, data, offsets.as_slice()?),
    };
    Ok(PyArray1::from_vec(py, rows))
}

fn take<'py, T: Element + Copy + Default>(
    py: Python<'py>,
    values: &[T],
    rows: &[i32],
) -> PyResult<Bound<'py, PyAny>> {
    let mut taken = with_room(rows.len())?;
    py.detach(|| {
        taken.extend(rows.iter().map(|&row| values.get(row as usize).copied().unwrap_or_default()));
    });
    Ok(PyArray1::from_vec(py, taken).into_any())
}

/// Sorts by a few bytes at a time, held beside each row, so that no comparison follows a pointer.
fn ascending<T: Copy + Into<i64> + Sync>(py: Python<'_>, data: &[u8], offsets: &[T]) -> Vec<i64> {
    let string = |row: u32| {
        &data[offsets[row as usize].into() as usize..offsets[row as usize + 1].into() as usize]
    };
    py.detach(|| {
        let mut keyed: Vec<(u64, u32)> =
            (0..offsets.len() as u32 - 1).map(|row| (0, row)).collect();
        let mut unsorted = vec![(0..keyed.len(), 0)];
        while let Some((places, depth)) = unsorted.pop() {
            let mut start = places.start;
            let part = &mut keyed[places];
            for (key, row) in part.iter_mut() {
                *key = prefix(&string(*row)[depth..]);
            }
            part.sort_unstable_by_key(|&(key, _)| key);
            for same in part.chunk_by(|a, b| a.0 == b.0) {
                if same.len() > 1 && usize::from(same[0].0 as u8) > PREFIX {
                    unsorted.push((start..start + same.len(), depth + PREFIX));
                }
                start += same.len();
            }
        }
        keyed.into_iter().map(|(_, row)| row.into()).collect()
    })
}

fn prefix(string: &[u8]) -> u64 {
    let mut bytes = [0; PREFIX + 1];
    for (byte, &own) in bytes[..PREFIX].iter_mut().zip(string) {
        *byte = own;
    }
    bytes[PREFIX] = string.len().min(PREFIX + 1) as u8;
    u64::from_be_bytes(bytes)
}
