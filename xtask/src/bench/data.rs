//! The data under test, and a recount to check answers against.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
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

    /// Numbers the first `limit` lines that are not blank, so that no contender hashes text.
    pub(super) fn read(path: &Path, limit: Option<usize>) -> Result<Self> {
        let shown = path.display();
        let bytes = fs::read(path).with_context(|| format!("cannot read {shown}"))?;
        let Some(text) = str::from_utf8(&bytes).ok().filter(|text| !text.contains('\0')) else {
            bail!("{shown} is not UTF-8 text; save it as UTF-8");
        };
        let lines = text.trim_start_matches('\u{feff}').split(['\n', '\r']).map(str::trim);
        let lines = lines.filter(|line| !line.is_empty()).take(limit.unwrap_or(usize::MAX));
        let (ids, _) = dense_ids(&lines.collect::<Vec<_>>());
        ensure!(!ids.is_empty(), "{shown} has no values");
        Ok(Self::new(&path.file_name().unwrap_or_default().to_string_lossy(), &ids))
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

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let path = std::env::temp_dir().join(format!("freqvec-bench-{}", std::process::id()));
    let read = |bytes: &[u8]| {
        fs::write(&path, bytes).unwrap();
        Data::read(&path, None).map(|data| data.ids).map_err(|error| error.to_string())
    };
    for saved in ["a\nb\na", "\u{feff}a\r\nb\r\n\r\na \r\n", "a\rb\ra\r"] {
        assert_eq!(read(saved.as_bytes()), Ok(vec![0, 1, 0]));
    }
    assert!(read(b"\n").unwrap_err().ends_with("has no values"));
    assert!(read(b"caf\xe9").unwrap_err().contains("not UTF-8"));
    assert!(read(b"a\0\n\0").unwrap_err().contains("not UTF-8"));
    fs::remove_file(path).unwrap();
}
