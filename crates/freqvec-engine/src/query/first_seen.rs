//! Orders colours by their first occurrence in a range.

use std::cmp::Reverse;
use std::ops::Range;

use smallvec::SmallVec;

use super::{Counted, Window};
use crate::{Colour, kernels, steps};

type Colours = SmallVec<[Colour; 16]>;

/// A colour that is not in the range's first segment.
struct Later {
    colour: Colour,
    /// Its occurrences up to the end of that segment.
    prefix: usize,
    is_past_pivot: bool,
}

impl Window<'_> {
    /// The first `limit` of `counted`, by count descending and then first seen.
    pub(super) fn rank(&self, mut counted: Counted, limit: usize) -> Counted {
        if counted.len() < 2 {
            return counted;
        }
        counted.sort_unstable_by_key(|&(_, count)| Reverse(count));
        let mut ranked = Counted::new();
        for tied in counted.chunk_by(|a, b| a.1 == b.1) {
            let colours =
                self.first_seen(tied.iter().map(|&(colour, _)| colour), limit - ranked.len());
            ranked.extend(colours.into_iter().map(|colour| (colour, tied[0].1)));
        }
        ranked
    }

    /// The first `limit` of `colours`, which must all occur in the range, in first-seen order. It
    /// reads only the range's first segment, and those in which several first occur.
    pub(super) fn first_seen(
        &self,
        colours: impl ExactSizeIterator<Item = Colour>,
        limit: usize,
    ) -> Colours {
        if colours.len() < 2 || limit == 0 {
            return colours.take(limit).collect();
        }
        let outer = self.outer();
        let (mut head, mut later) = (Colours::new(), SmallVec::<[Later; 16]>::new());
        for colour in colours {
            match self.engine.prefixes(colour, [outer.start, outer.start + 1]) {
                [before, prefix] if before == prefix => {
                    later.push(Later { colour, prefix, is_past_pivot: false });
                }
                _ => head.push(colour),
            }
        }

        // In the first segment, some may occur only before the range starts.
        let mut ordered = Colours::new();
        self.order_within(outer.start, &mut head, &mut ordered, limit);
        if ordered.len() < limit {
            later.extend(head.into_iter().map(|colour| {
                let [prefix] = self.engine.prefixes(colour, [outer.start + 1]);
                Later { colour, prefix, is_past_pivot: false }
            }));
            self.order_among(outer.start + 1..outer.end, &mut later, &mut ordered, limit);
        }
        ordered.truncate(limit);
        ordered
    }

    /// Appends colours that first occur in `segments`, by splitting those until each colour is alone.
    /// First occurrences crowd to the left, so the pivot leans that way.
    fn order_among(
        &self,
        segments: Range<usize>,
        group: &mut [Later],
        ordered: &mut Colours,
        limit: usize,
    ) {
        match group {
            _ if ordered.len() >= limit => {}
            [] | [_] => ordered.extend(group.iter().map(|later| later.colour)),
            _ if segments.len() == 1 => {
                let mut colours = group.iter().map(|later| later.colour).collect();
                self.order_within(segments.start, &mut colours, ordered, limit);
            }
            _ => {
                let pivot = segments.start + segments.len().div_ceil(8);
                for later in &mut *group {
                    later.is_past_pivot =
                        self.engine.prefixes(later.colour, [pivot]) == [later.prefix];
                }
                group.sort_unstable_by_key(|later| later.is_past_pivot);
                let (before, past) =
                    group.split_at_mut(group.partition_point(|later| !later.is_past_pivot));
                self.order_among(segments.start..pivot, before, ordered, limit);
                self.order_among(pivot..segments.end, past, ordered, limit);
            }
        }
    }

    /// Moves the colours of `group` to `ordered` as they appear in the range's piece of `segment`.
    /// It may stop once there are `limit`.
    fn order_within(
        &self,
        segment: usize,
        group: &mut Colours,
        ordered: &mut Colours,
        limit: usize,
    ) {
        let piece = self.piece(segment);
        if group.len() <= self.tuning().few {
            let mut found: SmallVec<[_; 8]> = SmallVec::new();
            group.retain(|&mut colour| {
                kernels::find(&piece, colour).map(|at| found.push((at, colour))).is_none()
            });
            found.sort_unstable();
            return ordered.extend(found.into_iter().map(|(_, colour)| colour));
        }
        let mut ids: Vec<u32> = group.iter().map(|colour| colour.0).collect();
        kernels::radix_sort(&mut ids, self.engine.colour_bound());
        let mut seen = vec![false; ids.len()];
        steps::add(piece.len());
        let firsts = piece.iter().copied().filter(|colour| {
            ids.binary_search(&colour.0)
                .is_ok_and(|index| !std::mem::replace(&mut seen[index], true))
        });
        ordered.extend(firsts.take(ids.len().min(limit - ordered.len())));
        *group = ids
            .into_iter()
            .zip(seen)
            .filter(|&(_, seen)| !seen)
            .map(|(id, _)| Colour(id))
            .collect();
    }
}
