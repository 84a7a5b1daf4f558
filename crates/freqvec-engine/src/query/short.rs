//! The mode of a range too short to repay the tables.
//!
//! Counting into an array with a slot for every colour would take O(n) to allocate. So colours
//! share buckets, and a bucket's count bounds theirs from above. If the first colour in a fullest
//! bucket has it to itself, that colour is the mode. If not, its count rules out most of the range,
//! and the rest goes round again with another hash.

use super::Window;
use crate::{Colour, kernels, steps};

/// More buckets mean fewer rounds, and more memory to clear.
const BUCKETS_AN_ELEMENT: usize = 4;

const MULTIPLIERS: [u32; 3] = [0x9e37_79b1, 0x85eb_ca6b, 0xc2b2_ae35];

pub(super) fn suits(window: &Window<'_>) -> bool {
    let limit = window.tuning().short_segments * window.engine.slots.scale().segment_len();
    window.view.len() <= limit.min(u16::MAX.into())
}

/// The mode, unless colours collide in every round.
pub(super) fn mode(window: &Window<'_>) -> Option<(Colour, usize)> {
    let mut suspects = window.to_vec();
    let size = window.engine.colour_bound().min(BUCKETS_AN_ELEMENT * suspects.len());
    // Ids are dense, so their low bits are a perfect hash when there are few.
    let mode = round(&mut suspects, size, |colour| colour.index()).or_else(|| {
        MULTIPLIERS.iter().find_map(|&multiplier| {
            let size = 4 * BUCKETS_AN_ELEMENT * suspects.len();
            round(&mut suspects, size.min(1 << 16), |colour| {
                (colour.0.wrapping_mul(multiplier) >> 16) as usize
            })
        })
    })?;
    // Single occurrences may have been ruled out, and then the range's first wins the tie.
    Some(if mode.1 == 1 { (window.first(), 1) } else { mode })
}

/// Finds the mode of `suspects`, or else drops colours that cannot be a mode that occurs twice.
#[inline]
fn round(
    suspects: &mut Vec<Colour>,
    size: usize,
    hash: impl Fn(Colour) -> usize,
) -> Option<(Colour, usize)> {
    steps::add(3 * suspects.len());
    let mut buckets = vec![0_u16; size.next_power_of_two()];
    let mask = buckets.len() - 1;
    suspects.iter().for_each(|&colour| buckets[hash(colour) & mask] += 1);
    let ceiling = kernels::max(&buckets);
    let leader = *suspects.iter().find(|&&colour| buckets[hash(colour) & mask] == ceiling)?;
    let count = kernels::count(suspects, leader);
    if count == ceiling.into() {
        return Some((leader, count));
    }
    let floor = count.max(2) as u16;
    let mut kept = 0;
    for index in 0..suspects.len() {
        let colour = suspects[index];
        suspects[kept] = colour;
        kept += usize::from(buckets[hash(colour) & mask] >= floor);
    }
    suspects.truncate(kept);
    None
}
