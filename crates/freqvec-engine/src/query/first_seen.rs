//! Orders colours by their first occurrence in a range.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::{Counted, Window};
use crate::{Colour, kernels, steps};

type Colours = SmallVec<[Colour; 8]>;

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
        let keyed =
            |colour, from| (self.engine.next_segment(colour, from).expect("it occurs"), colour);
        let first = self.start.segment;
        let mut later: SmallVec<[_; 8]> = colours.map(|colour| keyed(colour, first)).collect();
        let mut head: Colours =
            later.iter().filter(|key| key.0 == first).map(|key| key.1).collect();
        later.retain(|key| key.0 != first);

        // In the first segment, some may occur only before the range starts.
        let mut ordered = Colours::new();
        self.order_within(first, &mut head, &mut ordered);
        later.extend(head.into_iter().map(|colour| keyed(colour, first + 1)));

        let wanted = limit.saturating_sub(ordered.len());
        if wanted < later.len() {
            let (cutoff, _) = *later.select_nth_unstable(wanted).1;
            later.retain(|key| key.0 <= cutoff);
        }
        later.sort_unstable_by_key(|key| key.0);
        for group in later.chunk_by(|a, b| a.0 == b.0) {
            match *group {
                _ if ordered.len() >= limit => break,
                [(_, alone)] => ordered.push(alone),
                _ => self.order_within(
                    group[0].0,
                    &mut group.iter().map(|key| key.1).collect(),
                    &mut ordered,
                ),
            }
        }
        ordered.truncate(limit);
        ordered
    }

    /// Moves the colours of `group` to `ordered` as they appear in the range's piece of `segment`.
    fn order_within(&self, segment: usize, group: &mut Colours, ordered: &mut Colours) {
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
        ordered.extend(piece.iter().copied().filter(|colour| {
            ids.binary_search(&colour.0)
                .is_ok_and(|index| !std::mem::replace(&mut seen[index], true))
        }));
        *group = ids
            .into_iter()
            .zip(seen)
            .filter(|&(_, seen)| !seen)
            .map(|(id, _)| Colour(id))
            .collect();
    }
}
