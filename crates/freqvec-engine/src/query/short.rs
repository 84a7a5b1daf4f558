//! The mode of a range too short to repay the tables.
//!
//! Counting into an array with a slot for every colour would take O(n) to allocate. So colours
//! share buckets, and a bucket's count bounds theirs from above. If the first colour in a fullest
//! bucket has it to itself, that colour is the mode. If not, its count rules out most of the range.

use smallvec::SmallVec;

use super::Window;
use crate::{Colour, kernels, steps};

/// More buckets mean fewer collisions, and more memory to clear.
const BUCKETS_AN_ELEMENT: usize = 4;

/// This many buckets fit on the stack.
const INLINE_BUCKETS: usize = 1024;

type Suspects = SmallVec<[Colour; 256]>;

pub(super) fn suits(window: &Window<'_>) -> bool {
    // With few colours, the tables are cheap to read and win sooner.
    let segment_len = window.engine.slots.scale().segment_len();
    let limit = segment_len + window.engine.colour_bound() / 4;
    window.view.len()
        <= limit.min(window.tuning().short_segments * segment_len).min(u16::MAX.into())
}

pub(super) fn mode(window: &Window<'_>) -> (Colour, usize) {
    let (colours, bound) = (window.colours(), window.engine.colour_bound());
    // Ids are dense, so they are their own hash, and a perfect one is worth a larger table.
    let size = (BUCKETS_AN_ELEMENT * colours.len()).max(INLINE_BUCKETS);
    let size = if bound <= 4 * size { bound } else { size };
    let mut suspects = Suspects::new();
    let mode = round(&colours, size, Colour::index, &mut suspects).or_else(|| {
        if suspects.len() <= window.tuning().few / 4 {
            return mode_by_counting_each(&suspects);
        }
        let size = (4 * BUCKETS_AN_ELEMENT * suspects.len()).min(1 << 16);
        let rehash = |colour: Colour| (colour.0.wrapping_mul(0x9e37_79b1) >> 16) as usize;
        let mut left = Suspects::new();
        round(&suspects, size, rehash, &mut left).or_else(|| {
            match left.len() <= window.tuning().few {
                true => mode_by_counting_each(&left),
                false => mode_by_sorting(&left, bound),
            }
        })
    });
    // Single occurrences may have been ruled out, and then the range's first wins the tie.
    mode.filter(|&(_, count)| count > 1).unwrap_or((colours[0], 1))
}

/// Finds the mode of `colours`, or else copies out those that may be a mode that occurs twice.
#[inline(always)]
fn round(
    colours: &[Colour],
    size: usize,
    hash: impl Fn(Colour) -> usize,
    suspects: &mut Suspects,
) -> Option<(Colour, usize)> {
    steps::add(3 * colours.len());
    let (mut inline, mut allocated);
    let buckets: &mut [u16] = if size <= INLINE_BUCKETS {
        inline = [0; INLINE_BUCKETS];
        &mut inline[..size.next_power_of_two()]
    } else {
        allocated = vec![0; size.next_power_of_two()];
        &mut allocated
    };
    let mask = buckets.len().checked_sub(1)?;
    colours.iter().for_each(|&colour| buckets[hash(colour) & mask] += 1);
    let ceiling = kernels::max(buckets);
    let leader = *colours.iter().find(|&&colour| buckets[hash(colour) & mask] == ceiling)?;
    let count = kernels::count(colours, leader);
    if count == ceiling.into() {
        return Some((leader, count));
    }
    suspects.insert_from_slice(0, colours);
    let (floor, slots, mut kept) = (count.max(2) as u16, &mut suspects[..], 0);
    for &colour in colours {
        slots[kept] = colour;
        kept += usize::from(buckets[hash(colour) & mask] >= floor);
    }
    suspects.truncate(kept);
    None
}

fn mode_by_counting_each(colours: &[Colour]) -> Option<(Colour, usize)> {
    // Only a colour's first occurrence sees them all, and of equal maxima the last wins.
    let counted = (0..colours.len())
        .rev()
        .map(|at| (colours[at], kernels::count(&colours[at..], colours[at])));
    counted.max_by_key(|&(_, count)| count)
}

fn mode_by_sorting(colours: &[Colour], bound: usize) -> Option<(Colour, usize)> {
    let mut ids: Vec<u32> = colours.iter().map(|colour| colour.0).collect();
    kernels::radix_sort(&mut ids, bound);
    let count = ids.chunk_by(u32::eq).map(<[u32]>::len).max()?;
    let is_mode = |colour: &&Colour| {
        ids.get(ids.partition_point(|&id| id < colour.0) + count - 1) == Some(&colour.0)
    };
    Some((*colours.iter().find(is_mode)?, count))
}
