//! Orders known colours by their first occurrence in a range.

use std::ops::Range;

use smallvec::SmallVec;

use super::Counted;
use super::cuts::Cuts;
use super::scratch::Marks;
use crate::colour::Colour;
use crate::{kernels, steps};

/// A colour that is not in the range's first segment.
#[derive(Clone, Copy)]
struct Later {
    entry: Counted,
    /// If it is light, the segment where it is first seen.
    home: Option<usize>,
}

impl Cuts<'_> {
    /// Sorts the `limit` first seen of `colours`, which all occur in the range, to the front, and
    /// leaves the rest in any state. It reads only the range's first segment, and those in which
    /// several first occur.
    pub(super) fn sort_by_first_seen(&self, colours: &mut [Counted], limit: usize) {
        if colours.len() < 2 {
            return;
        }
        let head = self.sort_first_segment(colours, limit);
        if head >= limit {
            return;
        }
        let segments = self.start.segment + 1..self.end.segment + 1;
        let rest = &mut colours[head..];
        let with_home = |&entry: &Counted| Later {
            entry,
            home: self.engine.nth_next(entry.0, segments.start, 0),
        };
        let mut later: SmallVec<[Later; 8]> = rest.iter().map(with_home).collect();
        self.sort_among(segments, &mut later, rest, limit - head);
    }

    /// Some may occur in the first segment only before the range starts, so the tables cannot say.
    fn sort_first_segment(&self, colours: &mut [Counted], limit: usize) -> usize {
        let first = self.start.segment;
        // For very many, reading the segment costs less than asking which occur in it.
        let near = if colours.len() > 16 * self.tuning().searched {
            colours.len()
        } else {
            partition(colours, |entry| self.engine.count_in(entry.0, &(first..first + 1)) > 0)
        };
        self.sort_within(first, &mut colours[..near], limit)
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
            for (place, later) in sorted.iter_mut().zip(&*group) {
                *place = later.entry;
            }
            if group.len() > 1 {
                self.sort_within(segments.start, sorted, limit);
            }
            return;
        }
        let middle = segments.start + segments.len().div_ceil(6);
        let left = segments.start..middle;
        let early = partition(group, |later| match later.home {
            Some(home) => home < middle,
            None => self.engine.count_in(later.entry.0, &left) > 0,
        });
        self.sort_among(left, &mut group[..early], &mut sorted[..early], limit);
        if early < limit {
            let right = middle..segments.end;
            self.sort_among(right, &mut group[early..], &mut sorted[early..], limit - early);
        }
    }

    /// Moves those of `colours` that are in the range's piece of `segment` to the front, in order,
    /// and returns how many it moved. It may stop at `limit`, and then leaves the rest in any state.
    fn sort_within(&self, segment: usize, colours: &mut [Counted], limit: usize) -> usize {
        let piece = self.piece(segment);
        if colours.len() <= self.tuning().searched {
            sort_by_searches(&piece, colours)
        } else {
            sort_by_one_pass(&piece, colours, limit, Marks::new(self.engine.colour_bound()))
        }
    }
}

fn sort_by_searches(piece: &[Colour], colours: &mut [Counted]) -> usize {
    let with_offset =
        |&entry: &Counted| (kernels::find(piece, entry.0).unwrap_or(usize::MAX), entry);
    let mut placed: SmallVec<[_; 16]> = colours.iter().map(with_offset).collect();
    placed.sort_unstable_by_key(|&(offset, _)| offset);
    for (place, &(_, entry)) in colours.iter_mut().zip(&placed) {
        *place = entry;
    }
    placed.partition_point(|&(offset, _)| offset < usize::MAX)
}

fn sort_by_one_pass(
    piece: &[Colour],
    colours: &mut [Counted],
    limit: usize,
    mut unseen: Marks,
) -> usize {
    steps::add(piece.len() + colours.len());
    for &(colour, count) in &*colours {
        unseen.insert(colour, count as u32);
    }
    let wanted = limit.min(colours.len());
    let mut sorted = Vec::with_capacity(colours.len());
    for &colour in piece {
        if sorted.len() == wanted {
            break;
        }
        let count = unseen.remove(colour) as usize;
        if count > 0 {
            sorted.push((colour, count));
        }
    }
    let moved = sorted.len();
    if moved < limit {
        sorted.extend(colours.iter().filter(|entry| unseen.contains(entry.0)));
    }
    colours[..sorted.len()].copy_from_slice(&sorted);
    moved
}

/// Moves the chosen items to the front, and returns how many they are.
fn partition<T>(items: &mut [T], is_chosen: impl Fn(&T) -> bool) -> usize {
    // All the tests come first, so that their cache misses overlap.
    let are_chosen: SmallVec<[bool; 64]> = items.iter().map(is_chosen).collect();
    let mut moved = 0;
    for (at, &is_chosen) in are_chosen.iter().enumerate() {
        if is_chosen {
            items.swap(moved, at);
            moved += 1;
        }
    }
    moved
}
