//! Orders colours by their first occurrence in a range.

use super::Window;
use crate::{Colour, kernels, steps};

impl Window<'_> {
    /// The segment in which `colour`, which must occur in the range, first does so.
    pub(super) fn first_segment(&self, colour: Colour) -> usize {
        let segment = self.next_segment(colour, self.start.segment);
        if segment == self.start.segment && kernels::find(&self.piece(segment), colour).is_none() {
            return self.next_segment(colour, segment + 1);
        }
        segment
    }

    /// The first `limit` of `colours`, which must all occur in the range, in first-seen order. It
    /// reads only segments in which one of those first occurs, and the range's first.
    pub(super) fn first_seen(&self, colours: Vec<Colour>, limit: usize) -> Vec<Colour> {
        if colours.len() < 2 {
            return colours;
        }
        let first = self.start.segment;
        let mut groups = vec![Vec::new(); self.outer().len()];
        for &colour in &colours {
            groups[self.next_segment(colour, first) - first].push(colour);
        }
        let mut ordered = Vec::with_capacity(colours.len().min(limit));
        for segment in self.outer() {
            if ordered.len() >= limit {
                break;
            }
            let group = std::mem::take(&mut groups[segment - first]);
            if group.len() < 2 && segment > first {
                ordered.extend(group);
                continue;
            }
            // In the first segment, some may occur only before the range starts.
            for colour in self.order_within(segment, group, &mut ordered) {
                groups[self.next_segment(colour, segment + 1) - first].push(colour);
            }
        }
        ordered.truncate(limit);
        ordered
    }

    /// Appends the colours of `group` as they appear in the range's piece of `segment`, and returns
    /// those that do not.
    fn order_within(
        &self,
        segment: usize,
        group: Vec<Colour>,
        ordered: &mut Vec<Colour>,
    ) -> Vec<Colour> {
        let piece = self.piece(segment);
        if group.len() <= self.tuning().few {
            let mut places: Vec<_> = group.iter().map(|&c| (kernels::find(&piece, c), c)).collect();
            places.sort_unstable();
            let (missing, found) = places.split_at(places.partition_point(|(at, _)| at.is_none()));
            ordered.extend(found.iter().map(|&(_, colour)| colour));
            return missing.iter().map(|&(_, colour)| colour).collect();
        }
        let mut ids: Vec<u32> = group.iter().map(|colour| colour.0).collect();
        kernels::radix_sort(&mut ids, self.engine.colour_bound());
        let mut seen = vec![false; ids.len()];
        steps::add(piece.len());
        ordered.extend(piece.iter().filter(|colour| {
            ids.binary_search(&colour.0)
                .is_ok_and(|index| !std::mem::replace(&mut seen[index], true))
        }));
        ids.into_iter().zip(seen).filter(|&(_, seen)| !seen).map(|(id, _)| Colour(id)).collect()
    }

    fn next_segment(&self, colour: Colour, from: usize) -> usize {
        self.engine.next_segment(colour, from).expect("the colour occurs in the range")
    }
}
