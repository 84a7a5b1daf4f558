//! Lays the rows out so that each window is one range: by group, then by key, then by row.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::sort::Sorter;

/// The group of each row, or a negative number for none, and how many groups there are.
pub(super) type Groups<'a> = (&'a [i32], usize);

/// The key of each row, and whether it is missing.
pub(super) type RowKeys<'a> = (&'a [i64], &'a [bool]);

pub(super) struct RowOrder {
    /// The row at each place, unless each is at its own.
    pub(super) rows: Option<Arc<Vec<u32>>>,
    /// The place where each group starts, and then the end of the last.
    pub(super) starts: Vec<u32>,
}

impl RowOrder {
    /// Leaves out the rows whose group or key is missing. It also returns the key at each place.
    pub(super) fn new<'a>(
        len: usize,
        keys: Option<RowKeys<'a>>,
        groups: Option<Groups<'_>>,
    ) -> (Self, Option<Cow<'a, [i64]>>) {
        let missing = keys.map(|(_, missing)| missing).filter(|missing| missing.contains(&true));
        let (mut rows, starts) = by_group(len, groups, missing);
        let mut keys = keys.map(|(keys, _)| gather(keys, rows.as_deref()));
        if let Some(keys) = &mut keys {
            let mut sorter = Sorter::default();
            for ends in starts.windows(2) {
                let group = ends[0] as usize..ends[1] as usize;
                if !keys[group.clone()].is_sorted() {
                    let rows = rows.get_or_insert_with(|| (0..len as u32).collect());
                    sorter.sort(&mut keys.to_mut()[group.clone()], &mut rows[group]);
                }
            }
        }
        (Self { rows: rows.map(Arc::new), starts }, keys)
    }

    pub(super) fn len(&self) -> usize {
        self.starts[self.starts.len() - 1] as usize
    }

    /// The places of a group, which are none if there is no such group.
    pub(super) fn group(&self, group: usize) -> Range<usize> {
        match self.starts.get(group..group + 2) {
            Some(ends) => ends[0] as usize..ends[1] as usize,
            None => 0..0,
        }
    }

    pub(super) fn groups(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.starts.len() - 1).map(|group| self.group(group))
    }
}

/// A column's entries in the order of `rows`.
pub(super) fn gather<'c, T: Copy>(column: &'c [T], rows: Option<&[u32]>) -> Cow<'c, [T]> {
    match rows {
        Some(rows) => rows.iter().map(|&row| column[row as usize]).collect(),
        None => column.into(),
    }
}

/// The fields of a `RowOrder` in which each group's rows are as they came.
fn by_group(
    len: usize,
    groups: Option<Groups<'_>>,
    left_out: Option<&[bool]>,
) -> (Option<Vec<u32>>, Vec<u32>) {
    let (rows, starts) = match (groups, left_out) {
        (None, None) => return (None, vec![0, len as u32]),
        (None, Some(left_out)) => distribute(len, 1, |row| (!left_out[row]).then_some(0)),
        (Some((codes, count)), None) => distribute(len, count, |row| codes[row].try_into().ok()),
        (Some((codes, count)), Some(left_out)) => {
            distribute(len, count, |row| codes[row].try_into().ok().filter(|_| !left_out[row]))
        }
    };
    (Some(rows), starts)
}

/// A counting sort of the rows that have a group. It also returns where each group starts, and the end.
fn distribute(
    len: usize,
    groups: usize,
    group_of: impl Fn(usize) -> Option<usize>,
) -> (Vec<u32>, Vec<u32>) {
    // Entry g + 2 counts group g. Then entry g + 1 is its next place, which ends as its end.
    let mut starts = vec![0_u32; groups + 2];
    for group in (0..len).filter_map(&group_of) {
        starts[group + 2] += 1;
    }
    for at in 2..starts.len() {
        starts[at] += starts[at - 1];
    }
    let mut sorted = vec![0; starts[groups + 1] as usize];
    for row in 0..len {
        if let Some(group) = group_of(row) {
            sorted[starts[group + 1] as usize] = row as u32;
            starts[group + 1] += 1;
        }
    }
    starts.pop();
    (sorted, starts)
}
