//! The data under test, and a recount to check answers against.

use std::path::Path;

use anyhow::Result;
use freqvec::FreqVec;
use freqvec_benches::{Shape, Workload, dense_ids};

pub(super) struct Data {
    pub(super) name: String,
    /// What the rivals see.
    pub(super) ids: Vec<u32>,
    /// The value that freqvec sees for each id.
    pub(super) values: Vec<u32>,
}

impl Data {
    pub(super) fn new(name: &str, elements: &[u32]) -> Self {
        let (ids, values) = dense_ids(elements);
        Self { name: name.to_owned(), ids, values }
    }

    pub(super) fn of(shape: Shape, n: usize, len: usize) -> Self {
        Self::new(shape.name, &shape.stream(n, len, 1))
    }

    /// Numbers the first `limit` values, so that no contender hashes text, and says what it read.
    pub(super) fn read(path: &Path, column: Option<&str>, limit: Option<usize>) -> Result<Self> {
        let (values, description) = super::file::read(path, column)?;
        let (ids, _) =
            dense_ids(&values.iter().take(limit.unwrap_or(usize::MAX)).collect::<Vec<_>>());
        let data = Self::new(&path.file_name().unwrap_or_default().to_string_lossy(), &ids);
        crate::say!(
            "{}: {description}; measuring {}, with {} different",
            data.name,
            ids.len(),
            data.values.len()
        )?;
        Ok(data)
    }

    pub(super) fn prefix(&self, n: usize) -> Self {
        Self::new(&self.name, &self.elements().take(n).collect::<Vec<_>>())
    }

    pub(super) fn elements(&self) -> impl Iterator<Item = u32> {
        self.ids.iter().map(|&id| self.value(id))
    }

    pub(super) fn value(&self, id: u32) -> u32 {
        self.values[id as usize]
    }

    pub(super) fn build(&self) -> FreqVec<u32> {
        self.elements().collect()
    }

    /// Operations whose values are ids.
    pub(super) fn workload(&self, seed: u64) -> Workload<'_> {
        Workload::new(&self.ids, seed)
    }

    /// How many ranges to time, so that scanning and checking them takes a second or two.
    pub(super) fn samples(&self) -> usize {
        (1_500_000_000 / self.ids.len()).clamp(100, 10_000)
    }

    pub(super) fn recounter(&self) -> Recounter<'_> {
        Recounter { data: self, counts: vec![0; self.values.len()] }
    }
}

/// A value and its count.
pub(super) type Counted = (u32, usize);

/// The top `k` of a tally in first-seen order.
pub(super) fn ranked(mut tally: Vec<Counted>, k: usize) -> Vec<Counted> {
    let mut counts: Vec<usize> = tally.iter().map(|&(_, count)| count).collect();
    let nth = counts.len().saturating_sub(k);
    let last = *counts.select_nth_unstable(nth).1;
    tally.retain(|&(_, count)| count >= last);
    tally.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    tally.truncate(k);
    tally
}

pub(super) struct Recounter<'a> {
    data: &'a Data,
    counts: Vec<u32>,
}

impl Recounter<'_> {
    /// The values of `ids` with their counts, first seen first.
    pub(super) fn tally(&mut self, ids: &[u32]) -> Vec<Counted> {
        let mut seen = Vec::new();
        for &id in ids {
            if self.counts[id as usize] == 0 {
                seen.push(id);
            }
            self.counts[id as usize] += 1;
        }
        let take =
            |id| (self.data.value(id), std::mem::take(&mut self.counts[id as usize]) as usize);
        seen.into_iter().map(take).collect()
    }

    pub(super) fn mode(&mut self, ids: &[u32]) -> Counted {
        self.tally(ids).into_iter().rev().max_by_key(|&(_, count)| count).expect("not empty")
    }
}
