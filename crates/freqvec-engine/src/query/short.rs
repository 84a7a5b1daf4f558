//! The mode of a range too short to repay the tables.
//!
//! A counter for every colour may take O(n) to allocate. Where colours are that many they share
//! buckets, and a bucket's count bounds theirs from above. If the first colour in a fullest bucket
//! has it to itself, that colour is the mode. If not, its count rules out most of the range.

use smallvec::SmallVec;

use super::Window;
use crate::kernels::{self, Count};
use crate::{Colour, steps};

/// With more ids than this, clearing a counter for each costs more than sharing buckets does.
const IDS_AN_ELEMENT: usize = 16;

/// More buckets mean fewer collisions, and more memory to clear.
const BUCKETS_AN_ELEMENT: usize = 4;

/// The buckets for a range so short that allocating them would show.
const TINY_BUCKETS: usize = 2048;

pub(super) fn suits(window: &Window<'_>) -> bool {
    let (len, tuning) = (window.view.len(), window.tuning());
    let segment_len = window.engine.slots.scale().segment_len();
    // A colour that outruns every narrow and light one makes the tables quick at any length. The
    // first column is the likeliest.
    let has_runaway = || {
        let (wide, outer) = (&window.engine.tables.heavy.wide, window.outer());
        let counts = wide.row(outer.start).first().zip(wide.row(outer.end).first());
        counts.is_some_and(|(low, high)| high.wrapping_sub(*low) as usize > tuning.narrow_max)
    };
    len <= u16::MAX.into()
        && (len <= segment_len / 2 || len <= tuning.short_segments * segment_len && !has_runaway())
}

pub(super) fn mode(window: &Window<'_>) -> (Colour, usize) {
    let (len, bound) = (window.view.len(), window.engine.colour_bound());
    if bound <= len {
        by_id::<u32>(window)
    } else if bound <= IDS_AN_ELEMENT * len {
        by_id::<u16>(window)
    } else if len <= u8::MAX.into() {
        by_repeats(&window.colours())
    } else {
        by_rounds(&window.colours(), bound)
    }
}

/// Ids are dense, so where they are few each can have a counter. A wider one is quicker to update,
/// and a narrower one to clear.
fn by_id<C: Count>(window: &Window<'_>) -> (Colour, usize) {
    steps::add(2 * window.view.len());
    let mut counts = SmallVec::<[C; 512]>::from_elem(C::default(), window.engine.colour_bound());
    let counts = counts.as_mut_slice();
    for piece in window.pieces() {
        for colour in piece.iter() {
            counts[colour.index()] = counts[colour.index()].plus(C::wrap(1));
        }
    }
    let max = kernels::max(counts);
    let first = window
        .pieces()
        .find_map(|piece| piece.iter().copied().find(|colour| counts[colour.index()] == max));
    (first.expect("some colour has the largest count"), max.get())
}

/// The mode of at most 255 colours. It is the first, or else it shares a bucket with a later element.
fn by_repeats(colours: &[Colour]) -> (Colour, usize) {
    // A vector pass comes first, since it fetches the whole range at once.
    let mut best = (colours[0], kernels::count(colours, colours[0]));
    let (mut buckets, mut repeats, mut kept) = ([0_u8; TINY_BUCKETS], [0_u8; 256], 0_u8);
    for (offset, colour) in colours.iter().enumerate().rev() {
        let bucket = &mut buckets[colour.index() % TINY_BUCKETS];
        repeats[usize::from(kept)] = offset as u8;
        kept += u8::from(*bucket > 0);
        *bucket += 1;
    }
    for &offset in repeats[..kept.into()].iter().rev() {
        let colour = colours[usize::from(offset)];
        if usize::from(buckets[colour.index() % TINY_BUCKETS]) > best.1 {
            let count = kernels::count(colours, colour);
            best = if count > best.1 { (colour, count) } else { best };
        }
    }
    best
}

fn by_rounds(colours: &[Colour], bound: usize) -> (Colour, usize) {
    let rehash = |colour: Colour| (colour.0.wrapping_mul(0x9e37_79b1) >> 16) as usize;
    let mode = round(colours, BUCKETS_AN_ELEMENT * colours.len(), Colour::index)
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
mod tests;
