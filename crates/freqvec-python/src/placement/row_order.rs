//! Lays the rows out so that each window is one range: by group, then by key, then by row.

use std::borrow::Cow;
use std::ops::Range;

/// The group of each row, or a negative number for none, and how many groups there are.
pub(super) type Groups<'a> = (&'a [i32], usize);

/// The rows for each bucket in a sort by key. Fewer leave less to compare, and take a larger table.
const ROWS_A_BUCKET: usize = 4;

pub(super) struct RowOrder {
    /// The row at each place, unless each is at its own.
    pub(super) rows: Option<Vec<u32>>,
    /// The place where each group starts, and then the end of the last.
    pub(super) starts: Vec<u32>,
}

impl RowOrder {
    pub(super) fn by_group(len: usize, groups: Option<Groups<'_>>) -> Self {
        match groups {
            Some(groups) => Self::grouped(0..len as u32, groups),
            None => Self { rows: None, starts: vec![0, len as u32] },
        }
    }

    /// It leaves out the rows whose key is missing.
    pub(super) fn by_key(keys: &[i64], missing: &[bool], groups: Option<Groups<'_>>) -> Self {
        if keys.is_sorted() && !missing.contains(&true) {
            return Self::by_group(keys.len(), groups);
        }
        let rows = sorted_by_key(keys, missing);
        match groups {
            Some(groups) => Self::grouped(rows.iter().copied(), groups),
            None => Self { starts: vec![0, rows.len() as u32], rows: Some(rows) },
        }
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

    pub(super) fn row_at(&self, place: usize) -> usize {
        self.rows.as_ref().map_or(place, |rows| rows[place] as usize)
    }

    fn grouped(rows: impl Iterator<Item = u32> + Clone, (codes, count): Groups<'_>) -> Self {
        let (rows, starts) = distribute(rows, count, |row| usize::try_from(codes[row]).ok());
        Self { rows: Some(rows), starts }
    }
}

/// A column's entries in the order of `rows`.
pub(super) fn gather<'c, T: Copy>(column: &'c [T], rows: Option<&[u32]>) -> Cow<'c, [T]> {
    match rows {
        Some(rows) => rows.iter().map(|&row| column[row as usize]).collect(),
        None => column.into(),
    }
}

/// A stable sort. It deals the rows into buckets first, so that evenly spread keys take linear time.
fn sorted_by_key(keys: &[i64], missing: &[bool]) -> Vec<u32> {
    let present =
        || keys.iter().zip(missing).filter(|(_, missing)| !**missing).map(|(&key, _)| key);
    let least = present().min().unwrap_or(0);
    let spread = present().max().unwrap_or(0).abs_diff(least);
    let width = spread / (keys.len() / ROWS_A_BUCKET + 2) as u64;
    let shift = width.checked_ilog2().map_or(0, |log| log + 1);
    let bucket_of =
        |row: usize| (!missing[row]).then(|| (keys[row].abs_diff(least) >> shift) as usize);
    let (mut rows, starts) =
        distribute(0..keys.len() as u32, (spread >> shift) as usize + 1, bucket_of);
    for ends in starts.windows(2) {
        rows[ends[0] as usize..ends[1] as usize].sort_by_key(|&row| keys[row as usize]);
    }
    rows
}

/// A counting sort of the rows that have a bucket. It also returns where each bucket starts, and the end.
fn distribute(
    rows: impl Iterator<Item = u32> + Clone,
    buckets: usize,
    bucket_of: impl Fn(usize) -> Option<usize>,
) -> (Vec<u32>, Vec<u32>) {
    // Entry b + 2 counts bucket b. Then entry b + 1 is its next place, which ends as its end.
    let mut starts = vec![0_u32; buckets + 2];
    for bucket in rows.clone().filter_map(|row| bucket_of(row as usize)) {
        starts[bucket + 2] += 1;
    }
    for at in 2..starts.len() {
        starts[at] += starts[at - 1];
    }
    let mut sorted = vec![0; starts[buckets + 1] as usize];
    for row in rows {
        if let Some(bucket) = bucket_of(row as usize) {
            sorted[starts[bucket + 1] as usize] = row;
            starts[bucket + 1] += 1;
        }
    }
    starts.pop();
    (sorted, starts)
}
