//! Passes over elements.

use multiversion::multiversion;

use super::lanes::{any, set_bits};
use crate::colour::Colour;
use crate::steps;

/// Searches test this many lanes with no branch, then look closer only at a hit.
const LANES: usize = if cfg!(test) { 4 } else { 32 };

/// The occurrences of `colour`.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn count(slots: &[Colour], colour: Colour) -> usize {
    steps::add(slots.len());
    slots.iter().map(|&slot| u32::from(slot == colour)).sum::<u32>() as usize
}

/// The offset of the first `colour`.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn find(slots: &[Colour], colour: Colour) -> Option<usize> {
    steps::add(slots.len());
    let (chunks, _) = slots.as_chunks::<LANES>();
    let skipped = LANES * chunks.iter().take_while(|chunk| lacks(chunk, colour)).count();
    let offset = slots[skipped..].iter().position(|&slot| slot == colour)?;
    Some(skipped + offset)
}

/// The offset of the last `colour`.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn rfind(slots: &[Colour], colour: Colour) -> Option<usize> {
    steps::add(slots.len());
    let (_, chunks) = slots.as_rchunks::<LANES>();
    let skipped = LANES * chunks.iter().rev().take_while(|chunk| lacks(chunk, colour)).count();
    slots[..slots.len() - skipped].iter().rposition(|&slot| slot == colour)
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn replace(slots: &mut [Colour], from: Colour, to: Colour) {
    steps::add(slots.len());
    for slot in slots {
        *slot = if *slot == from { to } else { *slot };
    }
}

/// The places of the items that pass a test with no branch in it.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn places_where<T: Copy, F: Fn(T) -> bool>(items: &[T], passes: F) -> Vec<u32> {
    let mut places = Vec::with_capacity(items.len());
    for (start, chunk) in (0..).step_by(64).zip(items.chunks(64)) {
        let mut bits = 0_u64;
        for (lane, &item) in (0..).zip(chunk) {
            bits |= u64::from(passes(item)) << lane;
        }
        // A known length spares a test of the capacity for each.
        let mut lanes = set_bits(bits);
        places.extend((0..bits.count_ones()).map(|_| start + lanes.next().unwrap_or(0) as u32));
    }
    places
}

#[inline(always)]
fn lacks(chunk: &[Colour; LANES], colour: Colour) -> bool {
    !any(chunk.iter().map(|&slot| slot == colour))
}
