//! Orders known colours by their first occurrence in a range.

use std::ops::Range;

use smallvec::SmallVec;

use super::scratch::Marks;
use super::{Counted, Window};
use crate::{kernels, steps};

/// Up to this many colours get a vector search each. More share one scalar pass.
const SEARCHED: usize = if cfg!(test) { 2 } else { 16 };

/// For more colours than this, reading the first segment costs less than asking which occur in it.
const PARTITIONED: usize = 16 * SEARCHED;

/// A colour that is not in the first segment, and if it is light, the segment where it is first seen.
type Later = (Counted, Option<usize>);

impl Window<'_> {
    /// Sorts the `limit` first seen of `colours`, which all occur in the range, to the front, and
    /// leaves the rest in any state. It reads only the range's first segment, and those in which several first occur.
    pub(super) fn sort_by_first_seen(&self, colours: &mut [Counted], limit: usize) {
        if colours.len() < 2 {
            return;
        }
        // In the first segment, some may occur only before the range starts.
        let first = self.start.segment;
        let is_near = |entry: &Counted| {
            colours.len() > PARTITIONED || self.engine.count_in(entry.0, &(first..first + 1)) > 0
        };
        let are_near = colours.iter().map(is_near).collect();
        let near = partition(colours, &are_near);
        let head = self.sort_within(first, &mut colours[..near], limit);
        if head < limit {
            let home = |entry: &Counted| (*entry, self.engine.nth_next(entry.0, first + 1, 0));
            let mut later: SmallVec<[Later; 8]> = colours[head..].iter().map(home).collect();
            self.sort_among(
                first + 1..self.end.segment + 1,
                &mut later,
                &mut colours[head..],
                limit - head,
            );
        }
    }

    /// Sorts colours that first occur in `segments`, by splitting those until each colour is alone.
    /// First occurrences crowd to the left, so the split leans that way.
    fn sort_among(
        &self,
        segments: Range<usize>,
        group: &mut [Later],
        sorted: &mut [Counted],
        limit: usize,
    ) {
        if group.len() < 2 || segments.len() == 1 {
            sorted.iter_mut().zip(&*group).for_each(|(place, later)| *place = later.0);
            if group.len() > 1 {
                self.sort_within(segments.start, sorted, limit);
            }
            return;
        }
        let left = segments.start..segments.start + segments.len().div_ceil(6);
        // All the reads come first, so that their cache misses overlap.
        let is_early = |(entry, home): &Later| {
            home.map_or_else(|| self.engine.count_in(entry.0, &left) > 0, |home| home < left.end)
        };
        let are_early = group.iter().map(is_early).collect();
        let early = partition(group, &are_early);
        self.sort_among(left.clone(), &mut group[..early], &mut sorted[..early], limit);
        if early < limit {
            self.sort_among(
                left.end..segments.end,
                &mut group[early..],
                &mut sorted[early..],
                limit - early,
            );
        }
    }

    /// Moves those of `colours` that are in the range's piece of `segment` to the front, in order,
    /// and returns how many it moved. It may stop at `limit`, and then leaves the rest in any state.
    fn sort_within(&self, segment: usize, colours: &mut [Counted], limit: usize) -> usize {
        let piece = self.piece(segment);
        if colours.len() <= SEARCHED {
            let offset = |colour| kernels::find(&piece, colour);
            let mut placed: SmallVec<[_; SEARCHED]> = colours
                .iter()
                .map(|&entry| (offset(entry.0).unwrap_or(usize::MAX), entry))
                .collect();
            placed.sort_unstable_by_key(|&(offset, _)| offset);
            colours.iter_mut().zip(&placed).for_each(|(place, &(_, entry))| *place = entry);
            return placed.partition_point(|&(offset, _)| offset < usize::MAX);
        }
        steps::add(piece.len() + colours.len());
        let mut marks = Marks::new(self.engine.colour_bound());
        colours.iter().for_each(|&(colour, count)| marks.insert(colour, count as u32));
        let seen = piece.iter().map(|&colour| (colour, marks.remove(colour) as usize));
        let mut sorted: Vec<Counted> =
            seen.filter(|&(_, count)| count > 0).take(limit.min(colours.len())).collect();
        let moved = sorted.len();
        sorted.extend(colours.iter().filter(|entry| moved < limit && marks.contains(entry.0)));
        colours[..sorted.len()].copy_from_slice(&sorted);
        moved
    }
}

/// Moves the chosen items to the front, and returns how many they are.
fn partition<T>(items: &mut [T], are_chosen: &SmallVec<[bool; 64]>) -> usize {
    let mut moved = 0;
    for at in (0..items.len()).filter(|&at| are_chosen[at]) {
        items.swap(moved, at);
        moved += 1;
    }
    moved
}
