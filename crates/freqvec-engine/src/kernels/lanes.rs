//! The parts that kernels are made of. Each is inlined, to be compiled for its caller's instructions.

use std::ops::Range;

use smallvec::SmallVec;

use super::count::Count;
use crate::steps;

/// The counts that are tested together, and so the columns that share one peak.
pub(crate) const BLOCK: usize = if cfg!(test) { 8 } else { 64 };

pub(crate) type Indices = SmallVec<[u32; 32]>;

/// Visits `items` four to a turn, since a shorter loop's speed depends on where the linker puts it.
#[inline(always)]
pub(crate) fn in_fours<T: Copy>(items: &[T], mut visit: impl FnMut(usize, T)) {
    let (fours, rest) = items.as_chunks::<4>();
    for four in fours {
        for (lane, &item) in four.iter().enumerate() {
            visit(lane, item);
        }
    }
    for (lane, &item) in rest.iter().enumerate() {
        visit(lane, item);
    }
}

/// Unlike `Iterator::any` it does not stop early, so it has no branch.
#[inline(always)]
pub(super) fn any(tests: impl Iterator<Item = bool>) -> bool {
    tests.fold(false, |any, test| any | test)
}

#[inline(always)]
pub(super) fn largest<C: Count>(counts: &[C]) -> C {
    counts.iter().copied().fold(C::default(), C::max)
}

/// The first of `len` columns that passes a test. `tests` gives the outcomes for some columns.
#[inline(always)]
pub(super) fn first_passing<I: Iterator<Item = bool>>(
    len: usize,
    tests: impl Fn(Range<usize>) -> I,
) -> Option<usize> {
    let mut skipped = 0;
    while skipped + BLOCK <= len && !any(tests(skipped..skipped + BLOCK)) {
        skipped += BLOCK;
    }
    steps::add(skipped + BLOCK);
    let column = tests(skipped..len).position(|passes| passes)?;
    Some(skipped + column)
}

/// The first `limit` indices of the counts in `low..=high`.
#[inline(always)]
pub(super) fn first_within<C: Count>(counts: &[C], low: C, high: C, limit: usize) -> Indices {
    let mut found = Indices::new();
    visit_within(counts, low, high, |index| {
        found.push(index as u32);
        found.len() < limit
    });
    found
}

/// Visits the indices of the counts in `low..=high`, for as long as `visit` returns true.
#[inline(always)]
pub(super) fn visit_within<C: Count>(
    counts: &[C],
    low: C,
    high: C,
    mut visit: impl FnMut(usize) -> bool,
) {
    let within = |count: C| count.is_within(low, high);
    let (blocks, rest) = counts.as_chunks::<BLOCK>();
    for (at, block) in blocks.iter().enumerate() {
        steps::add(BLOCK);
        for lane in set_bits(hits(block, within)) {
            if !visit(at * BLOCK + lane) {
                return;
            }
        }
    }
    let found = match counts.last_chunk() {
        Some(overlapping) if !rest.is_empty() => hits(overlapping, within) >> (BLOCK - rest.len()),
        _ => rest.iter().rfold(0, |bits, &count| bits << 1 | u64::from(within(count))),
    };
    for lane in set_bits(found) {
        if !visit(blocks.len() * BLOCK + lane) {
            return;
        }
    }
}

/// A bit for each lane that is a hit. The test makes a byte a lane, and those are read eight at a time.
#[inline(always)]
pub(super) fn hits<C: Count>(counts: &[C; BLOCK], is_hit: impl Fn(C) -> bool) -> u64 {
    if !any(counts.iter().map(|&count| is_hit(count))) {
        return 0;
    }
    let mut flags = [0_u8; BLOCK];
    for (flag, &count) in flags.iter_mut().zip(counts) {
        *flag = u8::from(is_hit(count));
    }
    let words = flags.as_chunks::<8>().0.iter().map(|&word| u64::from_le_bytes(word));
    // The product gathers the low bit of each byte into its top byte.
    words.rfold(0, |bits, word| bits << 8 | word.wrapping_mul(0x0102_0408_1020_4080) >> 56)
}

/// The places of the set bits, from the lowest.
#[inline(always)]
pub(super) fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(place)
    })
}
