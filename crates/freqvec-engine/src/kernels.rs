//! The hot loops. Each is plain code that the compiler vectorises once for each instruction set,
//! with the choice made at run time.

use std::cmp::Reverse;
use std::fmt::Debug;
use std::ops::{Range, RangeInclusive};

use smallvec::SmallVec;

use crate::{Colour, steps};

/// An unsigned counter.
pub(crate) trait Count: Copy + Debug + Default + Ord + 'static {
    const MAX: Self;

    /// Keeps the low bits, so `usize::MAX` stands for −1.
    fn wrap(value: usize) -> Self;
    fn get(self) -> usize;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;

    /// The part of `band` that this type can hold, if any.
    fn clamp_band(band: &RangeInclusive<usize>) -> Option<(Self, Self)> {
        let (low, high) = (*band.start(), Self::MAX.get().min(*band.end()));
        (low <= high).then(|| (Self::wrap(low), Self::wrap(high)))
    }
}

macro_rules! impl_count {
    ($($count:ty),*) => {$(
        impl Count for $count {
            const MAX: Self = Self::MAX;

            #[inline(always)]
            fn wrap(value: usize) -> Self {
                value as Self
            }

            #[inline(always)]
            fn get(self) -> usize {
                self as usize
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }
        }
    )*};
}

impl_count!(u8, u16, u32);

/// Searches test this many lanes with no branch, then look closer only at a hit.
const LANES: usize = if cfg!(test) { 4 } else { 32 };

/// The columns that share one entry of [`block_peaks`].
pub(crate) const BLOCK: usize = if cfg!(test) { 8 } else { 64 };

/// Columns, each after a bound on its count.
pub(crate) type Bounds<C> = SmallVec<[(C, u32); 16]>;

pub(crate) type Indices = SmallVec<[u32; 24]>;

macro_rules! vectorised {
    ($($kernel:item)*) => {$(
        #[multiversion::multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
        $kernel
    )*};
}

vectorised! {
    /// The occurrences of `colour`.
    pub(crate) fn count(slots: &[Colour], colour: Colour) -> usize {
        occurrences(slots, colour)
    }

    /// The first-seen mode of `slots`, given a bound on each colour's count at its first offset,
    /// and zeros past the end. It counts colours in falling order of bound, and gives up if that
    /// takes too many, or a bound is `u8::MAX` and so may have wrapped.
    pub(crate) fn mode_under<const LEN: usize>(slots: &[Colour], bounds: &[u8; LEN]) -> Option<(Colour, usize)> {
        let mut level = Some(bounds.iter().copied().fold(0, u8::max)).filter(|&top| top < u8::MAX)?;
        let (mut best, mut patience) = ((1, Reverse(0)), LEN / 8);
        while level.get() >= best.0.max(2) && patience > 0 {
            for_each_within(bounds, level, level, #[inline(always)] |offset| {
                let count = occurrences(slots, slots[offset]);
                (best, patience) = (best.max((count, Reverse(offset))), patience - 1);
                count < level.get() && patience > 0
            });
            level -= 1;
        }
        let (count, Reverse(offset)) = best;
        (patience > 0).then(|| (slots[offset], count))
    }

    /// The offset of the first `colour`.
    pub(crate) fn find(slots: &[Colour], colour: Colour) -> Option<usize> {
        steps::add(slots.len());
        let (chunks, _) = slots.as_chunks::<LANES>();
        let misses = |chunk: &&[Colour; LANES]| !chunk.iter().fold(false, |any, &slot| any | (slot == colour));
        let skipped = LANES * chunks.iter().take_while(misses).count();
        slots[skipped..].iter().position(|&slot| slot == colour).map(|offset| skipped + offset)
    }

    pub(crate) fn replace(slots: &mut [Colour], from: Colour, to: Colour) {
        steps::add(slots.len());
        slots.iter_mut().for_each(|slot| *slot = if *slot == from { to } else { *slot });
    }

    /// `high - low`, column by column.
    pub(crate) fn difference<C: Count>(low: &[C], high: &[C]) -> Vec<C> {
        steps::add(low.len());
        let mut counts = vec![C::default(); low.len()];
        subtract(low, high, &mut counts);
        counts
    }

    /// The largest of `high - low` in each block of columns.
    pub(crate) fn block_peaks<C: Count>(low: &[C], high: &[C]) -> Vec<C> {
        let mut peaks = vec![C::default(); low.len().div_ceil(BLOCK)];
        for (block, peak) in peaks.iter_mut().enumerate() {
            *peak = block_counts(low, high, block).into_iter().fold(C::default(), C::max);
        }
        peaks
    }

    /// The largest of `high - low` in each of `blocks`.
    pub(crate) fn peaks_of<C: Count>(rows: (&[C], &[C]), blocks: &[u32]) -> SmallVec<[C; 32]> {
        let mut peaks = SmallVec::new();
        for &block in blocks {
            peaks.push(block_counts(rows.0, rows.1, block as usize).into_iter().fold(C::default(), C::max));
        }
        peaks
    }

    /// The largest count, and the first `limit` indices that have it.
    pub(crate) fn highest<C: Count>(counts: &[C], limit: usize) -> (C, Indices) {
        let top = counts.iter().copied().fold(C::default(), C::max);
        (top, first_within(counts, top, top, limit))
    }

    /// The column with the largest `high - low` in the first few of `blocks`. None exceeds `top`.
    pub(crate) fn favourite<C: Count>(rows: (&[C], &[C]), blocks: &[u32], top: C) -> Option<(C, u32)> {
        let mut best = None;
        for &block in blocks.iter().take(4) {
            let counts = block_counts(rows.0, rows.1, block as usize);
            let peak = counts.iter().copied().fold(C::default(), C::max);
            if best.is_none_or(|(best, _)| peak > best) {
                let lane = hits(&counts, |count| count == peak).trailing_zeros();
                best = Some((peak, block * BLOCK as u32 + lane));
            }
            if peak == top {
                break;
            }
        }
        best
    }

    /// Appends the columns in which `high - low` is `floor` or more, which must not be zero. It
    /// reads only the blocks whose peak is, and stops after the one that brings them to `limit`.
    pub(crate) fn reaching<C: Count>(rows: (&[C], &[C]), peaks: &[C], floor: C, limit: usize, found: &mut Bounds<C>) {
        for batch in first_within(peaks, floor, C::MAX, usize::MAX).chunks(32) {
            // Touching each block first overlaps the cache misses, which the branches below would not.
            let starts = batch.iter().map(|&block| block as usize * BLOCK);
            std::hint::black_box(starts.fold(C::default(), |sum, at| sum.plus(rows.0[at]).plus(rows.1[at])));
            for &block in batch {
                let counts = block_counts(rows.0, rows.1, block as usize);
                for lane in lanes(hits(&counts, |count| count >= floor)) {
                    found.push((counts[lane], block * BLOCK as u32 + lane as u32));
                }
                if found.len() >= limit {
                    return;
                }
            }
        }
    }

    /// The first `limit` indices of counts in `low..=high`.
    pub(crate) fn indices_within<C: Count>(counts: &[C], low: C, high: C, limit: usize) -> Indices {
        first_within(counts, low, high, limit)
    }

    /// The first column that has `count` in `counts`, and in which the two rows differ.
    pub(crate) fn first_differing<C: Count>(counts: &[C], count: C, rows: (&[C], &[C])) -> Option<usize> {
        let hits = |columns: Range<usize>| {
            let rows = rows.0[columns.clone()].iter().zip(&rows.1[columns.clone()]);
            counts[columns].iter().zip(rows).map(move |(&own, (low, high))| (own == count) & (low != high))
        };
        let misses = |block: &usize| !hits(block * BLOCK..(block + 1) * BLOCK).fold(false, |any, hit| any | hit);
        let skipped = BLOCK * (0..counts.len() / BLOCK).take_while(misses).count();
        steps::add(skipped + BLOCK);
        hits(skipped..counts.len()).position(|hit| hit).map(|column| skipped + column)
    }

    /// The largest count, or zero.
    pub(crate) fn max<C: Count>(counts: &[C]) -> C {
        steps::add(counts.len());
        counts.iter().copied().fold(C::default(), C::max)
    }

    /// The smallest count that is `floor` or more. Smaller ones wrap round to the top.
    pub(crate) fn min_from<C: Count>(counts: &[C], floor: C) -> Option<C> {
        steps::add(counts.len());
        let least = counts.iter().map(|count| count.minus(floor)).fold(C::MAX, C::min).plus(floor);
        (least >= floor && !counts.is_empty()).then_some(least)
    }

    /// How many counts lie in `low..=high`.
    pub(crate) fn count_within<C: Count>(counts: &[C], low: C, high: C) -> usize {
        steps::add(counts.len());
        let within = |count: &C| C::wrap(usize::from(count.minus(low) <= high.minus(low)));
        let (blocks, rest) = counts.as_chunks::<BLOCK>();
        let mut total = rest.iter().map(|count| within(count).get()).sum();
        // Few enough that each lane's sum fits the narrowest counter.
        for blocks in blocks.chunks(u8::MAX.into()) {
            let mut sums = [C::default(); BLOCK];
            for block in blocks {
                sums.iter_mut().zip(block).for_each(|(sum, count)| *sum = sum.plus(within(count)));
            }
            total += sums.iter().map(|sum| sum.get() as u32).sum::<u32>() as usize;
        }
        total
    }
}

#[inline(always)]
fn occurrences(slots: &[Colour], colour: Colour) -> usize {
    steps::add(slots.len());
    slots.iter().map(|&slot| u32::from(slot == colour)).sum::<u32>() as usize
}

#[inline(always)]
fn subtract<C: Count>(low: &[C], high: &[C], counts: &mut [C]) {
    counts
        .iter_mut()
        .zip(low)
        .zip(high)
        .for_each(|((count, &low), &high)| *count = high.minus(low));
}

/// `high - low` in one block of columns, padded with zeros.
#[inline(always)]
fn block_counts<C: Count>(low: &[C], high: &[C], block: usize) -> [C; BLOCK] {
    steps::add(BLOCK);
    let (low, high) = (&low[block * BLOCK..], &high[block * BLOCK..]);
    let mut counts = [C::default(); BLOCK];
    match (low.first_chunk::<BLOCK>(), high.first_chunk::<BLOCK>()) {
        // The same call, but with lengths that the compiler knows.
        (Some(low), Some(high)) => subtract(low, high, &mut counts),
        _ => subtract(low, high, &mut counts),
    }
    counts
}

#[inline(always)]
fn first_within<C: Count>(counts: &[C], low: C, high: C, limit: usize) -> Indices {
    let mut found = Indices::new();
    for_each_within(counts, low, high, |index| {
        found.push(index as u32);
        found.len() < limit
    });
    found
}

/// Visits the indices of the counts in `low..=high`, for as long as `visit` returns true.
#[inline(always)]
fn for_each_within<C: Count>(counts: &[C], low: C, high: C, mut visit: impl FnMut(usize) -> bool) {
    let within = |count: C| count.minus(low) <= high.minus(low);
    let (blocks, rest) = counts.as_chunks::<BLOCK>();
    for (at, block) in blocks.iter().enumerate() {
        steps::add(BLOCK);
        for lane in lanes(hits(block, within)) {
            if !visit(at * BLOCK + lane) {
                return;
            }
        }
    }
    let found = match counts.last_chunk() {
        Some(overlapping) if !rest.is_empty() => hits(overlapping, within) >> (BLOCK - rest.len()),
        _ => rest.iter().rfold(0, |bits, &count| bits << 1 | u64::from(within(count))),
    };
    for lane in lanes(found) {
        if !visit(blocks.len() * BLOCK + lane) {
            return;
        }
    }
}

/// A bit for each lane that is a hit. The test makes a byte a lane, and those are read eight at a time.
#[inline(always)]
fn hits<C: Count>(counts: &[C; BLOCK], is_hit: impl Fn(C) -> bool) -> u64 {
    if !counts.iter().fold(false, |any, &count| any | is_hit(count)) {
        return 0;
    }
    let mut flags = [0_u8; BLOCK];
    flags.iter_mut().zip(counts).for_each(|(flag, &count)| *flag = u8::from(is_hit(count)));
    let words = flags.as_chunks::<8>().0.iter().map(|&word| u64::from_le_bytes(word));
    // The product gathers the low bit of each byte into its top byte.
    words.rfold(0, |bits, word| bits << 8 | word.wrapping_mul(0x0102_0408_1020_4080) >> 56)
}

/// The places of the set bits, from the lowest.
#[inline(always)]
fn lanes(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lane)
    })
}

/// Sorts keys below `bound` in at most three linear passes.
pub(crate) fn radix_sort(keys: &mut Vec<u32>, bound: usize) {
    if keys.len() < 4 * LANES {
        return keys.sort_unstable();
    }
    let bits = usize::BITS - bound.saturating_sub(1).leading_zeros();
    let passes = bits.div_ceil(11).max(1);
    let width = bits.div_ceil(passes);
    let mut sorted = vec![0; keys.len()];
    for pass in 0..passes {
        steps::add(keys.len() + (1 << width));
        let digit = |key: u32| (key >> (pass * width)) as usize & ((1 << width) - 1);
        let mut next = vec![0_u32; 1 << width];
        keys.iter().for_each(|&key| next[digit(key)] += 1);
        next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        for &key in keys.iter() {
            let at = &mut next[digit(key)];
            sorted[*at as usize] = key;
            *at += 1;
        }
        std::mem::swap(keys, &mut sorted);
    }
}

#[cfg(test)]
mod tests;
