//! The mode of a range too short to repay the tables.
//!
//! A counter for every colour may take O(n) to allocate. Where colours are that many they share
//! buckets, and a bucket's count bounds theirs from above. Few colours then need an exact count.

use smallvec::SmallVec;

use super::Window;
use super::recount::IDS_AN_ELEMENT;
use crate::kernels::{self, Count};
use crate::{Colour, steps};

/// More buckets mean fewer collisions, and more memory to clear: at most 64 KiB of stack.
const BUCKETS_AN_ELEMENT: usize = 16;

/// Up to this length, a counter for each id is no quicker than sharing buckets.
const TINY: usize = 128;

pub(super) fn suits(window: &Window<'_>) -> bool {
    let (len, tuning) = (window.view.len(), window.tuning());
    let segment_len = window.engine.slots.scale().segment_len();
    // A colour that outruns every narrow and light one makes the tables quick at any length.
    let has_runaway = || window.likely_lead() > tuning.narrow_max;
    len <= u16::MAX.into()
        && (window.is_brief() || len <= tuning.short_segments * segment_len && !has_runaway())
}

pub(super) fn mode(window: &Window<'_>) -> (Colour, usize) {
    let (len, bound) = (window.view.len(), window.engine.colour_bound());
    if len > TINY && bound <= len {
        return by_id::<u32>(window);
    }
    if len > TINY && bound <= IDS_AN_ELEMENT * len {
        return by_id::<u16>(window);
    }
    let colours = window.colours();
    // Sizes that the compiler knows spare an allocation and every bounds check.
    let mode = match len.next_power_of_two() {
        ..=TINY => by_bounds::<TINY>(&colours),
        256 => by_bounds::<256>(&colours),
        512 => by_bounds::<512>(&colours),
        1024 => by_bounds::<1024>(&colours),
        2048 => by_bounds::<2048>(&colours),
        4096 => by_bounds::<4096>(&colours),
        _ => None,
    };
    mode.unwrap_or_else(|| by_rounds(&colours, bound))
}

/// Ids are dense, so where they are few each can have a counter. A wider one is quicker to update,
/// and a narrower one to clear.
fn by_id<C: Count>(window: &Window<'_>) -> (Colour, usize) {
    steps::add(2 * window.view.len());
    let mut counts = SmallVec::<[C; 512]>::from_elem(C::default(), window.engine.colour_bound());
    let counts = counts.as_mut_slice();
    window.pieces().for_each(|piece| count_into(counts, &piece));
    let max = kernels::max(counts);
    let first = window
        .pieces()
        .find_map(|piece| piece.iter().copied().find(|colour| counts[colour.index()] == max));
    (first.expect("some colour has the largest count"), max.get())
}

/// Four to a turn, since a shorter loop's speed depends on where the linker puts it.
#[inline(never)] // inlined, it reloads the address of `counts` for every colour
fn count_into<C: Count>(counts: &mut [C], colours: &[Colour]) {
    let mut count = |colour: &Colour| {
        counts[colour.index()] = counts[colour.index()].plus(C::wrap(1));
    };
    let (fours, rest) = colours.as_chunks::<4>();
    fours.iter().for_each(|four| four.iter().for_each(&mut count));
    rest.iter().for_each(count);
}

/// The mode of at most `LEN` colours, unless a bucket overflows or too many collide. Counting from
/// the end, a bucket has seen all of a colour by the time it reaches the first.
#[inline(never)] // or every size would pay for the largest one's stack
fn by_bounds<const LEN: usize>(colours: &[Colour]) -> Option<(Colour, usize)> {
    steps::add(colours.len());
    let (mut buckets, mut bounds) = ([[0_u8; LEN]; BUCKETS_AN_ELEMENT], [0_u8; LEN]);
    let buckets = buckets.as_flattened_mut();
    for (colour, bound) in colours.iter().zip(&mut bounds).rev() {
        let bucket = &mut buckets[colour.index() % buckets.len()];
        *bucket = bucket.wrapping_add(1);
        *bound = *bucket;
    }
    kernels::mode_under(colours, &bounds)
}

/// Each round either finds the mode or rules out most of the range.
fn by_rounds(colours: &[Colour], bound: usize) -> (Colour, usize) {
    let rehash = |colour: Colour| (colour.0.wrapping_mul(0x9e37_79b1) >> 16) as usize;
    let mode = round(colours, 4 * colours.len(), Colour::index)
        .or_else(|suspects| round(&suspects, (16 * suspects.len()).min(1 << 16), rehash))
        .map_or_else(|suspects| by_sorting(&suspects, bound), Some);
    // Single occurrences may have been ruled out, and then the range's first wins the tie.
    mode.filter(|&(_, count)| count > 1).unwrap_or((colours[0], 1))
}

/// The mode of `colours`, or else those of them that may be a mode that occurs twice.
fn round(
    colours: &[Colour],
    size: usize,
    hash: impl Fn(Colour) -> usize,
) -> Result<(Colour, usize), Vec<Colour>> {
    steps::add(3 * colours.len());
    let mut buckets = vec![0_u16; size.next_power_of_two()];
    let mask = buckets.len() - 1;
    colours.iter().for_each(|&colour| buckets[hash(colour) & mask] += 1);
    let ceiling = kernels::max(&buckets);
    let Some(&leader) = colours.iter().find(|&&colour| buckets[hash(colour) & mask] == ceiling)
    else {
        return Err(Vec::new());
    };
    let count = kernels::count(colours, leader);
    if count == ceiling.into() {
        return Ok((leader, count));
    }
    let (floor, mut suspects, mut kept) = (count.max(2) as u16, colours.to_vec(), 0);
    for &colour in colours {
        suspects[kept] = colour;
        kept += usize::from(buckets[hash(colour) & mask] >= floor);
    }
    suspects.truncate(kept);
    Err(suspects)
}

fn by_sorting(colours: &[Colour], bound: usize) -> Option<(Colour, usize)> {
    let mut ids: Vec<u32> = colours.iter().map(|colour| colour.0).collect();
    kernels::radix_sort(&mut ids, bound);
    let count = ids.chunk_by(u32::eq).map(<[u32]>::len).max()?;
    let is_mode = |colour: &&Colour| {
        ids.get(ids.partition_point(|&id| id < colour.0) + count - 1) == Some(&colour.0)
    };
    Some((*colours.iter().find(is_mode)?, count))
}

#[cfg(test)]
pub(super) mod tests;
