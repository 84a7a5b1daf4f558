//! Reorders a list so that a window moves little.

use fast_hilbert::xy2h;

use super::{List, NearlySorted, Range32};
use crate::error::Error;
use crate::memory::{filled, with_room};
use crate::tuning::CHAINS;

/// A range, and its place in the caller's list.
type Placed = (Range32, u32);

/// The ranges in a new order, and the place that each had.
#[derive(Debug)]
pub(crate) struct Reordered {
    pub(crate) list: List,
    pub(crate) places: Vec<u32>,
}

impl Reordered {
    /// Ranges shorter than `min_len` are not worth sorting, and go last.
    pub(crate) fn new(list: &List, min_len: usize, may_go_back: bool) -> Result<Self, Error> {
        let placed = || list.iter(0..list.len()).zip(0..);
        let long = placed().filter(|(range, _)| range.len() >= min_len);
        let mut ordered =
            if may_go_back { in_mos_order(list, long)? } else { in_chains(list, long)? };
        ordered.extend(placed().filter(|(range, _)| range.len() < min_len));
        Ok(Self { list: List::of_ranges(ordered.0), places: ordered.1 })
    }
}

/// Ranges and their places, with room for the whole of a list.
type Ordered = (Vec<Range32>, Vec<u32>);

fn room_for(list: &List) -> Result<Ordered, Error> {
    Ok((with_room(list.len())?, with_room(list.len())?))
}

/// Mo's order, for a window that moves both ways. Each range is a point, and the points are taken
/// along a Hilbert curve, which needs no block length and so suits them however they cluster.
fn in_mos_order(list: &List, ranges: impl Iterator<Item = Placed>) -> Result<Ordered, Error> {
    let mut keyed: Vec<(u64, u32)> = with_room(list.len())?;
    keyed.extend(
        ranges.map(|(range, place)| (xy2h(range.start, range.end, u32::BITS as u8), place)),
    );
    keyed.sort_unstable_by_key(|&(index, _)| index);
    let mut ordered = room_for(list)?;
    ordered.extend(keyed.iter().map(|&(_, place)| (list.get(place as usize), place)));
    Ok(ordered)
}

/// For a window that only goes forward. First come a few *chains*, in each of which both ends
/// ascend, and then the strays in order of end.
fn in_chains(list: &List, ranges: impl Iterator<Item = Placed>) -> Result<Ordered, Error> {
    let mut sorted = NearlySorted { items: with_room(list.len())?, strays: with_room(list.len())? };
    sorted.items.extend(ranges);
    sorted.sort_by_key(|(range, _): Placed| u64::from(range.end) << 32 | u64::from(range.start));
    let NearlySorted { items: mut left, strays } = sorted;
    drop(strays);
    let mut ordered = room_for(list)?;
    for _ in 0..CHAINS {
        let before = left.len();
        let mut is_linked = longest_chain(&left)?.into_iter();
        ordered.extend(left.extract_if(.., |_| is_linked.next() == Some(true)));
        if before - left.len() <= before / (2 * CHAINS) {
            break;
        }
    }
    ordered.extend(left);
    Ok(ordered)
}

/// Marks a longest subsequence whose starts never go back, by patience sorting.
fn longest_chain(ranges: &[Placed]) -> Result<Vec<bool>, Error> {
    // For each length, the lowest start with which a chain so long can end.
    let mut tails: Vec<u32> = with_room(ranges.len())?;
    // For each range, the most that can come before it in a chain.
    let mut depths: Vec<u32> = with_room(ranges.len())?;
    for (range, _) in ranges {
        if tails.last().is_none_or(|&last| last <= range.start) {
            depths.push(tails.len() as u32);
            tails.push(range.start);
        } else {
            let depth = tails.partition_point(|&tail| tail <= range.start);
            depths.push(depth as u32);
            tails[depth] = range.start;
        }
    }

    let mut is_linked = filled(false, ranges.len())?;
    let mut wanted = tails.len() as u32;
    for (at, &depth) in depths.iter().enumerate().rev() {
        if depth + 1 == wanted {
            is_linked[at] = true;
            wanted = depth;
        }
    }
    Ok(is_linked)
}
