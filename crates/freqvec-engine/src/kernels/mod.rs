//! The hot loops. Each is plain code that the compiler vectorises once for each instruction set,
//! with the choice made at run time.

use std::fmt::Debug;
use std::ops::{Range, RangeInclusive};

use smallvec::SmallVec;

use crate::tables::Record;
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

pub(crate) type Indices = SmallVec<[u32; 32]>;

macro_rules! vectorised {
    ($($kernel:item)*) => {$(
        #[multiversion::multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
        $kernel
    )*};
}

vectorised! {
    /// The occurrences of `colour`.
    pub(crate) fn count(slots: &[Colour], colour: Colour) -> usize {
        steps::add(slots.len());
        slots.iter().map(|&slot| u32::from(slot == colour)).sum::<u32>() as usize
    }

    /// The offset of the first `colour`.
    pub(crate) fn find(slots: &[Colour], colour: Colour) -> Option<usize> {
        steps::add(slots.len());
        let (chunks, _) = slots.as_chunks::<LANES>();
        let misses = |chunk: &&[Colour; LANES]| !chunk.iter().fold(false, |any, &slot| any | (slot == colour));
        let skipped = LANES * chunks.iter().take_while(misses).count();
        slots[skipped..].iter().position(|&slot| slot == colour).map(|offset| skipped + offset)
    }

    /// The offset of the last `colour`.
    pub(crate) fn rfind(slots: &[Colour], colour: Colour) -> Option<usize> {
        steps::add(slots.len());
        let (_, chunks) = slots.as_rchunks::<LANES>();
        let misses = |chunk: &&[Colour; LANES]| !chunk.iter().fold(false, |any, &slot| any | (slot == colour));
        let skipped = LANES * chunks.iter().rev().take_while(misses).count();
        slots[..slots.len() - skipped].iter().rposition(|&slot| slot == colour)
    }

    pub(crate) fn replace(slots: &mut [Colour], from: Colour, to: Colour) {
        steps::add(slots.len());
        slots.iter_mut().for_each(|slot| *slot = if *slot == from { to } else { *slot });
    }

    /// The places of the light ones of `records`.
    pub(crate) fn light_places(records: &[Record]) -> Vec<u32> {
        let mut places = Vec::with_capacity(records.len());
        for (start, records) in (0..).step_by(64).zip(records.chunks(64)) {
            let are_light = (0..).zip(records).fold(0_u64, |bits, (lane, record)| bits | u64::from(record.is_light()) << lane);
            let mut set = lanes(are_light);
            // A known length spares a test of the capacity for each.
            places.extend((0..are_light.count_ones()).map(|_| start + set.next().unwrap_or(0) as u32));
        }
        places
    }

    /// Writes `high - low`, column by column.
    pub(crate) fn difference<C: Count>(low: &[C], high: &[C], counts: &mut [C]) {
        steps::add(low.len());
        subtract(low, high, counts);
    }

    /// Whether the two rows agree in no more than `allowed` columns.
    pub(crate) fn mostly_differ<C: Count>(low: &[C], high: &[C], allowed: usize) -> bool {
        let mut agreeing = 0;
        low.chunks(16 * BLOCK).zip(high.chunks(16 * BLOCK)).all(|(low, high)| {
            steps::add(low.len());
            if low.iter().zip(high).fold(false, |any, (low, high)| any | (low == high)) {
                agreeing += usize::from(low.iter().zip(high).map(|(low, high)| u16::from(low == high)).sum::<u16>());
            }
            agreeing <= allowed
        })
    }

    /// Lowers the peak of each block of columns to the largest of `high - low` there.
    pub(crate) fn lower_peaks<C: Count>(low: &[C], high: &[C], peaks: &mut [C]) {
        for (block, peak) in peaks[..low.len().div_ceil(BLOCK)].iter_mut().enumerate() {
            *peak = block_counts(low, high, block).into_iter().fold(C::default(), C::max).min(*peak);
        }
    }

    /// Reads up to `most` blocks whose peak is `level`, the highest. It appends their columns in which
    /// `high - low` is `level`, and lowers their peaks to the next count down. It stops early once
    /// `found` has over `limit`. Returns the number of blocks read, and the highest peak left.
    pub(crate) fn take_level<C: Count>(rows: (&[C], &[C]), peaks: &mut [C], level: C, [most, limit]: [usize; 2], found: &mut Indices) -> (usize, C) {
        let blocks = first_within(peaks, level, level, most);
        // Touching each block first overlaps the cache misses, which the branches below would not.
        let mut touched = C::default();
        for &block in &blocks {
            let (start, end) = (block as usize * BLOCK, rows.0.len().min((block as usize + 1) * BLOCK) - 1);
            touched = touched.plus(rows.0[start]).plus(rows.0[end]).plus(rows.1[start]).plus(rows.1[end]);
        }
        std::hint::black_box(touched);
        let mut read = 0;
        while read < blocks.len() && found.len() <= limit {
            let block = blocks[read];
            let mut counts = block_counts(rows.0, rows.1, block as usize);
            for lane in lanes(hits(&counts, |count| count == level)) {
                found.push(block * BLOCK as u32 + lane as u32);
            }
            counts.iter_mut().for_each(|count| *count = if *count < level { *count } else { C::default() });
            (peaks[block as usize], read) = (counts.into_iter().fold(C::default(), C::max), read + 1);
        }
        (read, peaks.iter().copied().fold(C::default(), C::max))
    }

    /// Visits the indices of the counts that are `floor` or more.
    pub(crate) fn for_each_from<C: Count, F: FnMut(usize)>(counts: &[C], floor: C, mut visit: F) {
        for_each_within(counts, floor, C::MAX, #[inline(always)] |index| (visit(index), true).1);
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

    /// The first column that rises by `least..=most` from the first row to the last, and has begun
    /// to by the middle one.
    pub(crate) fn first_started<C: Count>([low, middle, high]: [&[C]; 3], (least, most): (C, C)) -> Option<usize> {
        let hits = |columns: Range<usize>| {
            let later = middle[columns.clone()].iter().zip(&high[columns.clone()]);
            low[columns].iter().zip(later).map(move |(&low, (&middle, &high))| (high.minus(low).minus(least) <= most.minus(least)) & (low != middle))
        };
        let misses = |block: &usize| !hits(block * BLOCK..(block + 1) * BLOCK).fold(false, |any, hit| any | hit);
        let skipped = BLOCK * (0..low.len() / BLOCK).take_while(misses).count();
        steps::add(skipped + BLOCK);
        hits(skipped..low.len()).position(|hit| hit).map(|column| skipped + column)
    }

    /// The largest count, or zero.
    pub(crate) fn max<C: Count>(counts: &[C]) -> C {
        steps::add_vector(counts.len());
        counts.iter().copied().fold(C::default(), C::max)
    }

    /// The smallest count that is `floor` or more. Smaller ones wrap round to the top.
    pub(crate) fn min_from<C: Count>(counts: &[C], floor: C) -> Option<C> {
        steps::add_vector(counts.len());
        let least = counts.iter().map(|count| count.minus(floor)).fold(C::MAX, C::min).plus(floor);
        (least >= floor && !counts.is_empty()).then_some(least)
    }

    /// How many counts lie in `low..=high`.
    pub(crate) fn count_within<C: Count>(counts: &[C], low: C, high: C) -> usize {
        steps::add_vector(counts.len());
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

/// Visits `items` four to a turn, since a shorter loop's speed depends on where the linker puts it.
#[inline(always)]
pub(crate) fn in_fours<T: Copy>(items: &[T], mut visit: impl FnMut(usize, T)) {
    let (fours, rest) = items.as_chunks::<4>();
    fours
        .iter()
        .for_each(|four| four.iter().enumerate().for_each(|(lane, &item)| visit(lane, item)));
    rest.iter().enumerate().for_each(|(lane, &item)| visit(lane, item));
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

#[cfg(test)]
mod tests;
