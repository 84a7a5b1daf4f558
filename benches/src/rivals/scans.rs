//! Recounting the range.

use std::collections::HashMap;

use super::Mode;

/// Counts dense ids into an array that it reuses.
#[derive(Debug)]
pub struct DenseScan {
    counts: Vec<u32>,
}

impl DenseScan {
    /// For ids below `distinct`.
    pub fn new(distinct: usize) -> Self {
        Self { counts: vec![0; distinct] }
    }

    /// A mode of `ids`, which must not be empty.
    pub fn mode(&mut self, ids: &[u32]) -> Mode {
        let counts = &mut self.counts[..];
        // Four to a turn is about a quarter faster where the counts fit the nearest cache.
        let (fours, rest) = ids.as_chunks::<4>();
        for four in fours {
            for &id in four {
                counts[id as usize] += 1;
            }
        }
        for &id in rest {
            counts[id as usize] += 1;
        }
        // A vector pass over the counts takes about a twelfth of the time, for each, of one over ids.
        if counts.len() < 12 * ids.len() {
            return take_max(counts);
        }
        let mut best = (0, 0);
        for &id in ids {
            let count = std::mem::take(&mut counts[id as usize]);
            if count > best.1 {
                best = (id, count);
            }
        }
        (best.0, best.1 as usize)
    }
}

/// Finds the largest count and clears them all, in one pass.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn take_max(counts: &mut [u32]) -> Mode {
    let mut best = (0, 0);
    for (start, block) in (0..).step_by(256).zip(counts.chunks_mut(256)) {
        let max = block.iter().copied().fold(0, u32::max);
        if max > best.1 {
            best = (start + block.iter().take_while(|&&count| count != max).count() as u32, max);
        }
        block.fill(0);
    }
    (best.0, best.1 as usize)
}

/// Marks dense ids in an array of bytes that it reuses.
#[derive(Debug)]
pub struct MarkScan {
    marks: Vec<u8>,
}

impl MarkScan {
    /// For ids below `distinct`.
    pub fn new(distinct: usize) -> Self {
        Self { marks: vec![0; distinct] }
    }

    /// How many of `ids` differ. A store that needs no load is the quickest way to mark one.
    pub fn distinct(&mut self, ids: &[u32]) -> usize {
        let marks = &mut self.marks[..];
        let (fours, rest) = ids.as_chunks::<4>();
        for four in fours {
            for &id in four {
                marks[id as usize] = 1;
            }
        }
        for &id in rest {
            marks[id as usize] = 1;
        }
        if marks.len() < 48 * ids.len() {
            return take_marks(marks);
        }
        ids.iter().map(|&id| usize::from(std::mem::take(&mut marks[id as usize]))).sum()
    }
}

/// Counts the marks and clears them, in one pass.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn take_marks(marks: &mut [u8]) -> usize {
    let take = |block: &mut [u8]| {
        block.iter_mut().map(|mark| u16::from(std::mem::take(mark))).sum::<u16>()
    };
    marks.chunks_mut(4096).map(|block| usize::from(take(block))).sum()
}

/// A mode of `ids`, counted in a fresh `HashMap`: the code that most people write.
pub fn hash_scan(ids: &[u32]) -> Mode {
    let mut counts = HashMap::new();
    for &id in ids {
        *counts.entry(id).or_insert(0) += 1;
    }
    counts.into_iter().max_by_key(|&(_, count)| count).unwrap_or_default()
}
