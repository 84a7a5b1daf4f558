//! Gives each value of a column a code, from 0 in the order that they are first seen.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use numpy::prelude::*;
use numpy::{Element, PyArray1, PyReadonlyArray1, PyUntypedArray};
use pyo3::prelude::*;

/// The code of a missing value.
const MISSING: i32 = -1;

/// Integers are looked up in a table, and not hashed, if it needs no more entries than this, or than
/// twice the rows.
const SMALL_TABLE: usize = 1 << 16;

/// The rows that are looked up together, before any is tested.
const BLOCK: usize = 64;

/// The code of each row, and the first row with each code.
type Numbering = (Vec<i32>, Vec<i64>);
type Arrays<'py> = (Bound<'py, PyArray1<i32>>, Bound<'py, PyArray1<i64>>);

/// Whether each row is missing, if any is.
type Nulls<'py> = Option<PyReadonlyArray1<'py, bool>>;

/// The bits of values that are equal exactly when their bits are.
pub(crate) enum Integers<'py> {
    Bits8(PyReadonlyArray1<'py, i8>),
    Bits16(PyReadonlyArray1<'py, i16>),
    Bits32(PyReadonlyArray1<'py, i32>),
    Bits64(PyReadonlyArray1<'py, i64>),
}

pub(crate) enum Offsets<'py> {
    Small(PyReadonlyArray1<'py, i32>),
    Large(PyReadonlyArray1<'py, i64>),
}

// Deriving these would format an error for each width that is tried in vain, which takes longer than
// numbering a short column.

impl<'py> FromPyObject<'_, 'py> for Integers<'py> {
    type Error = PyErr;

    fn extract(array: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(match width(array)? {
            1 => Self::Bits8(array.extract()?),
            2 => Self::Bits16(array.extract()?),
            4 => Self::Bits32(array.extract()?),
            _ => Self::Bits64(array.extract()?),
        })
    }
}

impl<'py> FromPyObject<'_, 'py> for Offsets<'py> {
    type Error = PyErr;

    fn extract(array: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(match width(array)? {
            4 => Self::Small(array.extract()?),
            _ => Self::Large(array.extract()?),
        })
    }
}

fn width(array: Borrowed<'_, '_, PyAny>) -> PyResult<usize> {
    Ok(array.cast::<PyUntypedArray>()?.dtype().itemsize())
}

#[pyfunction]
pub(crate) fn number_integers<'py>(
    py: Python<'py>,
    values: Integers<'_>,
    nulls: Nulls<'_>,
) -> PyResult<Arrays<'py>> {
    match values {
        Integers::Bits8(values) => run(py, &values, nulls, integers),
        Integers::Bits16(values) => run(py, &values, nulls, integers),
        Integers::Bits32(values) => run(py, &values, nulls, integers),
        Integers::Bits64(values) => run(py, &values, nulls, integers),
    }
}

/// For strings as Arrow lays them out.
#[pyfunction]
pub(crate) fn number_bytes<'py>(
    py: Python<'py>,
    data: PyReadonlyArray1<'_, u8>,
    offsets: Offsets<'_>,
    nulls: Nulls<'_>,
) -> PyResult<Arrays<'py>> {
    let data = data.as_slice()?;
    match offsets {
        Offsets::Small(offsets) => run(py, &offsets, nulls, |at, nulls| delimited(data, at, nulls)),
        Offsets::Large(offsets) => run(py, &offsets, nulls, |at, nulls| delimited(data, at, nulls)),
    }
}

/// For `rows` values of one width.
#[pyfunction]
pub(crate) fn number_fixed<'py>(
    py: Python<'py>,
    data: PyReadonlyArray1<'_, u8>,
    rows: usize,
    nulls: Nulls<'_>,
) -> PyResult<Arrays<'py>> {
    run(py, &data, nulls, |data, nulls| {
        let width = data.len() / rows.max(1);
        hashed(rows, nulls, |row| &data[row * width..][..width])
    })
}

fn run<'py, T: Element + Sync>(
    py: Python<'py>,
    values: &PyReadonlyArray1<'_, T>,
    nulls: Nulls<'_>,
    number: impl FnOnce(&[T], Option<&[bool]>) -> Numbering + Send,
) -> PyResult<Arrays<'py>> {
    let values = values.as_slice()?;
    let nulls = nulls.as_ref().map(PyReadonlyArray1::as_slice).transpose()?;
    let (codes, firsts) = py.detach(|| number(values, nulls));
    Ok((PyArray1::from_vec(py, codes), PyArray1::from_vec(py, firsts)))
}

fn integers<T: Copy + Into<i64>>(values: &[T], nulls: Option<&[bool]>) -> Numbering {
    let most_entries = SMALL_TABLE.max(2 * values.len());
    if nulls.is_none()
        && let Some(numbering) = naturals(values, most_entries)
    {
        return numbering;
    }
    let mut least = i64::MAX;
    let mut most = i64::MIN;
    for (row, &value) in values.iter().enumerate() {
        if !is_null(nulls, row) {
            least = least.min(value.into());
            most = most.max(value.into());
        }
    }
    if most.abs_diff(least) > most_entries as u64 {
        return hashed(values.len(), nulls, |row| values[row].into());
    }
    // Each code plus one, so that pages of the table that are never used cost nothing.
    let mut table = vec![0; most.abs_diff(least) as usize + 1];
    number(values.len(), nulls, |row, next| {
        let entry = &mut table[(values[row].into() - least) as usize];
        if *entry == 0 {
            *entry = next + 1;
        }
        *entry - 1
    })
}

/// Numbers small integers that are not negative in one pass, with a table that grows as they do. It
/// gives up at any other.
fn naturals<T: Copy + Into<i64>>(values: &[T], most_entries: usize) -> Option<Numbering> {
    let mut table: Vec<i32> = Vec::new();
    let mut codes = Vec::with_capacity(values.len());
    let mut firsts = Vec::new();
    for block in values.chunks(BLOCK) {
        let start = codes.len();
        let look_up = |&value: &T| *table.get(value.into() as usize).unwrap_or(&MISSING);
        codes.extend(block.iter().map(look_up));
        if codes[start..].iter().fold(0, |signs, code| signs | code) >= 0 {
            continue;
        }
        for (row, code) in (start..).zip(&mut codes[start..]).filter(|(_, code)| **code < 0) {
            let value = usize::try_from(values[row].into()).ok().filter(|&it| it < most_entries)?;
            if table.len() <= value {
                table.resize(value + 1, MISSING);
            }
            if table[value] == MISSING {
                table[value] = firsts.len() as i32;
                firsts.push(row as i64);
            }
            *code = table[value];
        }
    }
    Some((codes, firsts))
}

fn delimited<T: Copy + Into<i64>>(data: &[u8], offsets: &[T], nulls: Option<&[bool]>) -> Numbering {
    let rows = offsets.len() - 1;
    let extent = |row: usize| offsets[row].into() as usize..offsets[row + 1].into() as usize;
    match (0..rows).map(|row| extent(row).len()).max().unwrap_or(0) {
        0..8 => hashed(rows, nulls, |row| packed(data, extent(row).start, extent(row).len())),
        8..15 => hashed(rows, nulls, |row| {
            let extent = extent(row);
            let head = extent.len().min(7);
            (
                packed(data, extent.start, head),
                packed(data, extent.start + head, extent.len() - head),
            )
        }),
        _ => hashed(rows, nulls, |row| &data[extent(row)]),
    }
}

/// Up to seven bytes and their length in one word, which is far quicker to hash and compare.
fn packed(data: &[u8], start: usize, len: usize) -> u64 {
    let word = data[start..].first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; 8];
        padded[..len].copy_from_slice(&data[start..start + len]);
        padded
    });
    let mask = (1 << (8 * len)) - 1;
    (u64::from_le_bytes(word) & mask) << 8 | len as u64
}

fn hashed<K: Copy + Eq + Hash>(
    rows: usize,
    nulls: Option<&[bool]>,
    key_of: impl Fn(usize) -> K,
) -> Numbering {
    let hasher = RandomState::default();
    let mut table: HashTable<(K, i32)> = HashTable::new();
    number(rows, nulls, |row, next| {
        if row.is_multiple_of(BLOCK) && table.len() > SMALL_TABLE {
            // The table is out of cache. Looking ahead, with no branch on a key, overlaps the misses.
            let ahead = (row..rows.min(row + BLOCK)).map(|row| hasher.hash_one(key_of(row)));
            let buckets = ahead.map(|hash| hash as usize & (table.num_buckets() - 1));
            let codes = buckets.map(|bucket| table.get_bucket(bucket).map_or(0, |entry| entry.1));
            std::hint::black_box(codes.fold(0, |bits, code| bits | code));
        }
        let key = key_of(row);
        let hash = hasher.hash_one(key);
        if let Some(&(_, code)) = table.find(hash, |entry| entry.0 == key) {
            return code;
        }
        table.insert_unique(hash, (key, next), |entry| hasher.hash_one(entry.0));
        next
    })
}

/// `code_of` takes a row and the next unused code, which it returns if the row's value is new.
#[inline(always)]
fn number(
    rows: usize,
    nulls: Option<&[bool]>,
    mut code_of: impl FnMut(usize, i32) -> i32,
) -> Numbering {
    let mut codes = vec![0; rows];
    let mut firsts = Vec::new();
    for (row, code) in codes.iter_mut().enumerate() {
        let next = firsts.len() as i32;
        *code = if is_null(nulls, row) { MISSING } else { code_of(row, next) };
        if *code == next {
            firsts.push(row as i64);
        }
    }
    (codes, firsts)
}

fn is_null(nulls: Option<&[bool]>, row: usize) -> bool {
    nulls.is_some_and(|nulls| nulls[row])
}
