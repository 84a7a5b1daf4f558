//! Passes over rows of prefix counts. A column's count is its entry in `high` less that in `low`.

use std::ops::Range;

use multiversion::multiversion;

use super::count::Count;
use super::lanes::{BLOCK, Indices, any, first_passing, first_within, hits, largest, set_bits};
use crate::steps;

/// Writes each column's count.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn difference<C: Count>(low: &[C], high: &[C], counts: &mut [C]) {
    steps::add(low.len());
    subtract(low, high, counts);
}

/// Whether the two rows agree in no more than `allowed` columns.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn mostly_differ<C: Count>(low: &[C], high: &[C], allowed: usize) -> bool {
    let mut agreeing = 0;
    for (low, high) in low.chunks(16 * BLOCK).zip(high.chunks(16 * BLOCK)) {
        steps::add(low.len());
        let agreements = || low.iter().zip(high).map(|(low, high)| low == high);
        if any(agreements()) {
            agreeing += usize::from(agreements().map(u16::from).sum::<u16>());
        }
        if agreeing > allowed {
            return false;
        }
    }
    true
}

/// Lowers the peak of each block of columns to the largest count there.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn lower_peaks<C: Count>(low: &[C], high: &[C], peaks: &mut [C]) {
    for (block, peak) in peaks[..low.len().div_ceil(BLOCK)].iter_mut().enumerate() {
        *peak = largest(&block_counts(low, high, block)).min(*peak);
    }
}

/// Reads up to `most_blocks` whose peak is `level`, the highest. It appends their columns whose count
/// is `level`, and lowers their peaks to the next count down. It stops early once `found` has over
/// `limit`. Returns the number of blocks read, and the highest peak left.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn take_level<C: Count>(
    [low, high]: [&[C]; 2],
    peaks: &mut [C],
    level: C,
    most_blocks: usize,
    limit: usize,
    found: &mut Indices,
) -> (usize, C) {
    let blocks = first_within(peaks, level, level, most_blocks);
    prefetch_blocks(low, high, &blocks);
    let mut read = 0;
    while read < blocks.len() && found.len() <= limit {
        let block = blocks[read] as usize;
        let mut counts = block_counts(low, high, block);
        for lane in set_bits(hits(&counts, |count| count == level)) {
            found.push((block * BLOCK + lane) as u32);
        }
        for count in &mut counts {
            *count = if *count < level { *count } else { C::default() };
        }
        peaks[block] = largest(&counts);
        read += 1;
    }
    (read, largest(peaks))
}

/// The first column that has `count` in `counts`, and in which the two rows differ.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn first_differing<C: Count>(
    counts: &[C],
    count: C,
    [low, high]: [&[C]; 2],
) -> Option<usize> {
    first_passing(counts.len(), |columns: Range<usize>| {
        let rows = low[columns.clone()].iter().zip(&high[columns.clone()]);
        let entries = counts[columns].iter().zip(rows);
        entries.map(move |(&own, (low, high))| (own == count) & (low != high))
    })
}

/// The first column whose count is in `least..=most`, and that has begun to rise by the middle row.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn first_started<C: Count>(
    [low, middle, high]: [&[C]; 3],
    (least, most): (C, C),
) -> Option<usize> {
    first_passing(low.len(), |columns: Range<usize>| {
        let later = middle[columns.clone()].iter().zip(&high[columns.clone()]);
        low[columns].iter().zip(later).map(move |(&low, (&middle, &high))| {
            high.minus(low).is_within(least, most) & (low != middle)
        })
    })
}

/// Touching each block first overlaps the cache misses, which a loop with branches would not.
#[inline(always)]
fn prefetch_blocks<C: Count>(low: &[C], high: &[C], blocks: &[u32]) {
    let mut touched = C::default();
    for &block in blocks {
        let first = block as usize * BLOCK;
        let last = low.len().min(first + BLOCK) - 1;
        touched = touched.plus(low[first]).plus(low[last]).plus(high[first]).plus(high[last]);
    }
    std::hint::black_box(touched);
}

#[inline(always)]
fn subtract<C: Count>(low: &[C], high: &[C], counts: &mut [C]) {
    for ((count, &low), &high) in counts.iter_mut().zip(low).zip(high) {
        *count = high.minus(low);
    }
}

/// The counts in one block of columns, padded with zeros.
#[inline(always)]
fn block_counts<C: Count>(low: &[C], high: &[C], block: usize) -> [C; BLOCK] {
    steps::add(BLOCK);
    let low = &low[block * BLOCK..];
    let high = &high[block * BLOCK..];
    let mut counts = [C::default(); BLOCK];
    match (low.first_chunk::<BLOCK>(), high.first_chunk::<BLOCK>()) {
        (Some(low), Some(high)) => subtract(low, high, &mut counts),
        _ => counts = last_block_counts(low, high),
    }
    counts
}

/// Inlined, it would be merged with the case of a whole block, and keep that out of registers.
#[inline(never)]
fn last_block_counts<C: Count>(low: &[C], high: &[C]) -> [C; BLOCK] {
    let mut counts = [C::default(); BLOCK];
    subtract(low, high, &mut counts);
    counts
}
