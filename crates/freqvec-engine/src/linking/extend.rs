//! Links more of the sequence, from the front. Each element's hint leads straight to its neighbour.

use freqvec_segments::Slot;
use freqvec_segments::internal::slot;

use super::linker::Linker;
use crate::steps;
use crate::tables::Hint;
use crate::tuning::{LINK_BATCH, cost};

impl Linker<'_> {
    /// Links about `most` more elements, or fewer if they take searching for. Once all are linked, it
    /// keeps only `hints_kept`.
    pub(super) fn extend(&mut self, most: usize, hints_kept: usize) {
        let long = self.long;
        // Until then every id has a hint, and filling those in comes first.
        let mut done = 0;
        if self.links.is_empty() {
            let lacking = long.colour_bound().saturating_sub(self.links.hints.len());
            self.links.hints.extend(Hint::ABSENT, lacking.min(most * cost::HINTS_A_LINK));
            done = lacking / cost::HINTS_A_LINK;
        }
        while done < most && !self.has_searched_enough(most) {
            let segment = self.links.whole_segments();
            if segment == long.slots.layout().segments() {
                return self.links.hints.truncate(hints_kept);
            }
            let len = long.slots.segment(segment).len();
            let start = self.links.frontier(len);
            let mut at = start;
            while at.offset < len && !self.has_searched_enough(most) {
                at.offset += self.link_batch(at, most);
            }
            self.links.advance(start, at.offset == len);
            done += at.offset - start.offset;
        }
    }

    /// Links a few elements from `start` on, and returns how many. It swaps all their hints first, so
    /// that the cache misses overlap. If it then stops early, the others' hints are only stale.
    fn link_batch(&mut self, start: Slot, most: usize) -> usize {
        let slots = &self.long.slots;
        let alias = self.long.tables.alias;
        let stored = &slots.segment(start.segment)[start.offset..];
        let stored = &stored[..stored.len().min(LINK_BATCH)];
        steps::add(stored.len());
        let id = slots.layout().id(start.segment);
        let first = start.offset + self.links.block(start.segment).all_expired;
        let mut hints = [Hint::ABSENT; LINK_BATCH];
        for (nth, (hint, &stored)) in hints.iter_mut().zip(stored).enumerate() {
            *hint = self.links.hints.replace(alias.resolve(stored), Hint::near(id, first + nth));
        }
        for (nth, (&hint, &stored)) in hints.iter().zip(stored).enumerate() {
            let at = slot(start.segment, start.offset + nth);
            let colour = alias.resolve(stored);
            let earlier = match hint {
                Hint::ABSENT => None,
                _ if self.has_searched_enough(most) => return nth,
                _ => self.last_near(hint, colour, at).or_else(|| self.earlier(at, colour)),
            };
            self.links.push(at.segment, earlier);
        }
        stored.len()
    }

    #[inline]
    fn has_searched_enough(&self, most: usize) -> bool {
        self.searched > most * cost::SEARCHED_A_LINK
    }
}
