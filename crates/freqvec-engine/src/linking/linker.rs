//! Finds an element's neighbours in its colour, and joins them. A vector search of one segment finds
//! each, unless a hint does first.

use std::sync::RwLockWriteGuard;

use freqvec_segments::Slot;
use freqvec_segments::internal::{index_if_open, slot};

use crate::long::Long;
use crate::tables::{FAR, Hint, Links};
use crate::tuning::HINT_REACH;
use crate::{Colour, kernels, steps};

pub(super) struct Linker<'a> {
    pub(super) long: &'a Long,
    pub(super) links: RwLockWriteGuard<'a, Links>,
    /// The slots that its searches have read.
    pub(super) searched: usize,
}

impl Linker<'_> {
    /// Joins a loose element to its neighbours.
    #[inline]
    pub(super) fn attach(&mut self, at: Slot) {
        let colour = self.colour_at(at);
        let earlier = match self.links.hints.get(colour) {
            Hint::ABSENT => None,
            hint => self.last_near(hint, colour, at).or_else(|| self.earlier(at, colour)),
        };
        let is_last = self.links.is_last(at)
            || earlier.map_or_else(|| self.long.total(colour) == 1, |it| self.has_no_next(it));
        let later = if is_last { None } else { self.later(at, colour) };
        self.links.join(earlier, Some(at));
        self.links.join(Some(at), later);
        if later.is_none() {
            self.hint(colour, at);
        }
    }

    /// Joins an element's neighbours to each other, and leaves it loose.
    #[inline]
    pub(super) fn detach(&mut self, at: Slot) {
        let colour = self.colour_at(at);
        let has_previous = self.links.block(at.segment).previous()[at.offset] != FAR;
        let earlier = if has_previous { self.earlier(at, colour) } else { None };
        let later = if self.has_no_next(at) { None } else { self.later(at, colour) };
        self.links.join(earlier, later);
        self.links.loosen(at);
        if later.is_none()
            && let Some(earlier) = earlier
        {
            self.hint(colour, earlier);
        }
    }

    /// The last element of `colour`, if it lies before `at` and where its hint says, or a little later.
    #[inline(always)]
    pub(super) fn last_near(&self, hint: Hint, colour: Colour, at: Slot) -> Option<Slot> {
        let near = self.slot_of(hint).filter(|&near| near < at)?;
        let next = self.links.block(near.segment).next().get(near.offset..)?;
        let stored = &self.long.slots.segment(near.segment)[near.offset..];
        if next.first() == Some(&FAR) && stored[0] == colour {
            return Some(near);
        }
        let elements = stored.iter().zip(next);
        let is_last = |(&stored, &next): (&Colour, &u16)| stored == colour && next == FAR;
        let moved = elements.take(HINT_REACH).position(is_last)?;
        steps::add(moved);
        Some(slot(near.segment, near.offset + moved)).filter(|&last| last < at)
    }

    #[inline]
    fn slot_of(&self, hint: Hint) -> Option<Slot> {
        let (id, offset) = hint.place()?;
        let segment = index_if_open(self.long.slots.layout(), id)?;
        Some(slot(segment, offset.checked_sub(self.links.get(segment)?.all_expired)?))
    }

    #[inline]
    fn hint(&mut self, colour: Colour, last: Slot) {
        let offset = last.offset + self.links.block(last.segment).all_expired;
        self.links
            .hints
            .replace(colour, Hint::near(self.long.slots.layout().id(last.segment), offset));
    }

    #[inline]
    fn colour_at(&self, at: Slot) -> Colour {
        self.long.tables.alias.resolve(self.long.slots.segment(at.segment)[at.offset])
    }

    #[inline]
    fn has_no_next(&self, at: Slot) -> bool {
        self.links.block(at.segment).next()[at.offset] == FAR
    }

    /// The nearest element of `colour` before `at`.
    pub(super) fn earlier(&mut self, at: Slot, colour: Colour) -> Option<Slot> {
        let long = self.long;
        let mut search = |segment, end| {
            self.searched += end;
            let colours = long.tables.alias.resolved(segment, &long.slots.segment(segment)[..end]);
            kernels::rfind(&colours, colour).map(|offset| slot(segment, offset))
        };
        let near = if has_others(long, at, colour) { search(at.segment, at.offset) } else { None };
        near.or_else(|| {
            let segment = long.previous_segment(colour, at.segment)?;
            search(segment, long.slots.segment(segment).len())
        })
    }

    /// The nearest after it, if that is linked.
    fn later(&self, at: Slot, colour: Colour) -> Option<Slot> {
        let long = self.long;
        let search = |segment, start| {
            let colours =
                long.tables.alias.resolved(segment, &long.slots.segment(segment)[start..]);
            kernels::find(&colours, colour).map(|offset| slot(segment, start + offset))
        };
        let near =
            if has_others(long, at, colour) { search(at.segment, at.offset + 1) } else { None };
        let later = near.or_else(|| search(long.next_segment(colour, at.segment + 1)?, 0));
        later.filter(|&later| self.links.covers(later))
    }
}

/// Whether the segment has more of `colour` than the one element at `at`.
#[inline]
fn has_others(long: &Long, at: Slot, colour: Colour) -> bool {
    long.count_in(colour, &(at.segment..at.segment + 1)) > 1
}
