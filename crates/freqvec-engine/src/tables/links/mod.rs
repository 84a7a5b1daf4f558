//! For each element, how many segments away the previous and the next element of its colour lie.
//!
//! ```text
//! colour     | a b a c | a d b a | b e a b |
//! previous     - - 0 -   1 - 1 0   1 - 1 0
//! next         0 1 1 -   0 - 1 1   0 - - -
//! ```
//!
//! An element is the first of its colour in a span exactly when its previous link leaves the span. So
//! a distinct count reads the links in order, with vector compares and no lookups. Distances know
//! nothing of ids, renames or segment numbers, and an expiry changes none that matters: a link to an
//! element that has expired still leaves every span but those that start at the front.
//!
//! Links cover some first part of the sequence, as if that were all of it. [`LinkCache`] decides how much.

mod block;
mod cache;
mod hints;
mod shift;

use std::borrow::Cow;

pub(crate) use block::{Block, FAR, Link};
pub(crate) use cache::LinkCache;
use freqvec_segments::Slot;
use freqvec_segments::internal::slot;
pub(crate) use hints::{Hint, Hints};
use shift::Shift;

use super::vec_bytes;
use crate::Colour;

#[derive(Clone, Debug, Default)]
pub(crate) struct Links {
    /// By segment.
    blocks: Vec<Block>,
    /// The segments that are wholly covered. There may be one block more.
    whole: usize,
    shift: Option<Shift>,
    pub(crate) hints: Hints,
}

impl Links {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    #[inline]
    pub(crate) fn whole_segments(&self) -> usize {
        self.whole
    }

    /// Whether the element at `slot` has links, or one that is inserted there must have.
    #[inline]
    pub(crate) fn covers(&self, slot: Slot) -> bool {
        slot.segment < self.whole
            || self.blocks.get(slot.segment).is_some_and(|it| slot.offset < it.len())
    }

    /// The first element that is not covered, in a segment of `len`. It makes room for the rest.
    pub(crate) fn frontier(&mut self, len: usize) -> Slot {
        if self.blocks.len() == self.whole {
            self.blocks.push(Block::new(self.distance(self.whole, 0).into(), len));
        }
        slot(self.whole, self.blocks[self.whole].len())
    }

    /// Adds an element at the frontier, which is in `segment`.
    #[inline(always)]
    pub(crate) fn push(&mut self, segment: usize, earlier: Option<Slot>) {
        let mut previous = FAR;
        if let Some(earlier) = earlier {
            previous = self.distance(segment, earlier.segment);
            let next = self.distance(earlier.segment, segment);
            self.blocks[earlier.segment].set_next(earlier.offset, next);
        }
        self.blocks[segment].previous.push(previous);
        self.blocks[segment].next.push(FAR);
    }

    /// Counts the links that were pushed from `start` on, which may have completed the segment.
    pub(crate) fn advance(&mut self, start: Slot, is_complete: bool) {
        self.blocks[start.segment].count_from(start.offset);
        self.whole += usize::from(is_complete);
    }

    /// Covers nothing again.
    #[cold]
    fn clear(&mut self) {
        *self = Self { shift: self.shift, ..Self::default() };
    }

    #[inline]
    pub(crate) fn block(&self, segment: usize) -> &Block {
        &self.blocks[segment]
    }

    #[inline]
    pub(crate) fn get(&self, segment: usize) -> Option<&Block> {
        self.blocks.get(segment)
    }

    /// Whether no element after `slot` is covered.
    #[inline]
    pub(crate) fn is_last(&self, slot: Slot) -> bool {
        slot.segment + 1 == self.blocks.len() && slot.offset + 1 == self.blocks[slot.segment].len()
    }

    /// The least link by which an element of segment `from` reaches segment `to`.
    #[inline]
    pub(crate) fn distance(&self, from: usize, to: usize) -> Link {
        self.shift.map_or(from.abs_diff(to), |shift| shift.distance(from, to)) as Link
    }

    /// Whether `segment` is covered, and links to it can be told from those to its neighbours.
    #[inline]
    pub(crate) fn is_sure(&self, segment: usize) -> bool {
        segment < self.whole && self.shift.is_none_or(|shift| !shift.blurs(segment))
    }

    /// How many colours `segment` has that no segment between it and `earlier` has.
    #[inline]
    pub(crate) fn new_since(&self, segment: usize, earlier: usize) -> usize {
        self.blocks[segment].reaching(self.distance(segment, earlier))
    }

    /// Makes room for a *loose* element: one that has yet to be joined to its neighbours.
    #[inline]
    pub(crate) fn insert(&mut self, slot: Slot) {
        self.blocks[slot.segment].insert(slot.offset);
    }

    /// Makes an element loose.
    #[inline]
    pub(crate) fn loosen(&mut self, slot: Slot) {
        self.blocks[slot.segment].set_previous(slot.offset, 0);
        self.blocks[slot.segment].set_next(slot.offset, 0);
    }

    /// Drops a loose element.
    #[inline]
    pub(crate) fn remove(&mut self, slot: Slot) {
        self.blocks[slot.segment].remove(slot.offset);
    }

    /// Drops the first elements of the first segment, and leaves the links to them.
    #[inline]
    pub(crate) fn expire(&mut self, count: usize) {
        if let Some(first) = self.blocks.first_mut() {
            first.expire(count.min(first.len()));
        }
    }

    /// Records that two elements are neighbours in their colour, or that one has none on that side.
    #[inline]
    pub(crate) fn join(&mut self, earlier: Option<Slot>, later: Option<Slot>) {
        if let Some(slot) = earlier {
            let link = later.map_or(FAR, |later| self.distance(slot.segment, later.segment));
            self.blocks[slot.segment].set_next(slot.offset, link);
        }
        if let Some(slot) = later {
            let link = earlier.map_or(FAR, |earlier| self.distance(slot.segment, earlier.segment));
            self.blocks[slot.segment].set_previous(slot.offset, link);
        }
    }

    pub(super) fn heap_size(&self) -> usize {
        let blocks: usize = self.blocks.iter().map(Block::heap_size).sum();
        vec_bytes(&self.blocks) + blocks + self.hints.heap_size()
    }

    /// `colours` has those of each segment, and `ids` is a number above them.
    pub(super) fn validate(&self, colours: &[Cow<'_, [Colour]>], ids: usize) {
        let leads_to = |link: Link, from: usize, to: usize| {
            let is_doubled = from != to && self.shift.is_some_and(|shift| shift.doubles(to));
            link == self.distance(from, to) || is_doubled && link == self.distance(from, to) + 1
        };
        let mut lasts: Vec<Option<Slot>> = vec![None; ids];
        for (segment, block) in self.blocks.iter().enumerate() {
            assert!(segment == self.whole || block.len() == colours[segment].len());
            assert_eq!(block.previous().len(), block.next().len());
            for (offset, &previous) in block.previous().iter().enumerate() {
                let colour = colours[segment][offset];
                assert!(self.hints.get(colour) != Hint::ABSENT);
                let Some(last) = lasts[colour.index()].replace(slot(segment, offset)) else {
                    assert!(previous >= self.distance(segment, 0));
                    continue;
                };
                assert!(leads_to(previous, segment, last.segment));
                assert!(leads_to(
                    self.blocks[last.segment].next()[last.offset],
                    last.segment,
                    segment
                ));
            }
            for distance in (1..=self.distance(segment, 0) + 1).filter(|_| segment > 0) {
                let reaching = block.previous().iter().filter(|&&link| link >= distance);
                assert_eq!(block.reaching(distance), reaching.count());
            }
        }
        assert!(
            lasts.iter().flatten().all(|last| self.blocks[last.segment].next()[last.offset] == FAR)
        );
    }
}
