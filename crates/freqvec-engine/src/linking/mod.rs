//! Builds the links, and keeps them right through edits. An edit changes those of three elements at most.

mod extend;
mod linker;

use std::ops::Range;

use freqvec_segments::Slot;
use freqvec_segments::internal::slot;
use linker::Linker;

use crate::long::Long;
use crate::meter::Task;
use crate::tables::Hint;
use crate::tuning::{ELEMENTS_A_HINT, SEGMENTS_A_STEP, cost};

/// Each takes elements that the slots and the other tables have.
impl Long {
    /// Links elements that have just been inserted.
    #[inline]
    pub(crate) fn link(&mut self, segment: usize, offsets: Range<usize>) {
        let Some(mut linker) = self.linker_for(slot(segment, offsets.start)) else { return };
        for offset in offsets {
            linker.links.insert(slot(segment, offset));
            linker.attach(slot(segment, offset));
        }
    }

    /// Unlinks elements that are about to go: the first few of the sequence, the last few, or any one.
    #[inline]
    pub(crate) fn unlink(&mut self, segment: usize, offsets: Range<usize>) {
        if (segment, offsets.start) == (0, 0) {
            return self.tables.links.get_mut().expire(offsets.len());
        }
        let Some(mut linker) = self.linker_for(slot(segment, offsets.start)) else { return };
        for at in offsets.rev().map(|offset| slot(segment, offset)) {
            if linker.links.covers(at) {
                linker.detach(at);
                linker.links.remove(at);
            }
        }
    }

    /// Runs `change`, which gives the element at `at` another colour.
    #[inline]
    pub(crate) fn relink(&mut self, at: Slot, change: impl FnOnce(&mut Self)) {
        if let Some(mut linker) = self.linker_for(at) {
            linker.detach(at);
        }
        change(self);
        if let Some(mut linker) = self.linker_for(at) {
            linker.attach(at);
        }
    }

    /// The links' share of the upkeep after one edit.
    #[inline]
    pub(crate) fn tend_links(&mut self) {
        if self.tables.links.get_mut().is_empty() {
            return;
        }
        let hints = self.hints_kept();
        let links = self.tables.links.get_mut();
        if links.hints.len() < hints {
            links.hints.extend(Hint::UNKNOWN, 1);
        } else if links.hints.len() > hints + hints / 4
            && links.whole_segments() == self.slots.layout().segments()
        {
            links.hints.truncate(hints);
        }
        for _ in 0..SEGMENTS_A_STEP {
            let Some(segment) = self.tables.links.get_mut().next_to_correct() else { return };
            self.correct_links(segment);
        }
    }

    /// Records edits that shifted so many slots.
    #[inline]
    pub(crate) fn age_links(&mut self, edits: usize, shifted: usize) {
        let most = self.len() * self.tables.tuning.idle_eighths / 8;
        self.tables.links.age(edits + shifted / cost::SHIFTED_AN_APPEND, most);
    }

    /// For a query that links would have spared so many reads. Once those add up to a part of what
    /// linking costs, it links a few more segments. O(n^(2/3)).
    pub(crate) fn miss_links(&self, reads: usize) {
        let tuning = self.tables.tuning;
        if self.tables.links.miss(reads) / self.len() >= tuning.missed_reads
            && let Some(links) = self.tables.links.try_write()
        {
            let elements = tuning.linked_segments * self.slots.scale().segment_len();
            Linker { long: self, links, searched: 0 }.extend(elements, self.hints_kept());
        }
    }

    #[inline]
    fn linker_for(&mut self, at: Slot) -> Option<Linker<'_>> {
        if !self.tables.links.get_mut().covers(at) {
            return None;
        }
        let links = self.tables.links.try_write().expect("no query runs during an edit");
        Some(Linker { long: self, links, searched: 0 })
    }

    #[inline]
    fn hints_kept(&self) -> usize {
        self.colour_bound().min(self.len() / ELEMENTS_A_HINT)
    }

    #[cold]
    fn correct_links(&mut self, segment: usize) {
        let occurs = |colour, segment| self.count_in(colour, &(segment..segment + 1)) > 0;
        let misled = self.tables.links.wait().misled(segment, &self.colours_in(segment), occurs);
        self.tables.links.get_mut().correct(segment, &misled);
        self.meter.add(Task::Link, self.slots.segment(segment).len());
    }
}
