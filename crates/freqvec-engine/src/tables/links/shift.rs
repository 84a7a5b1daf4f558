//! Keeps the links right through splits and merges.
//!
//! Each of those changes the length of every link across it, which is too much for one step. So a
//! segment's links go on counting the boundaries that there were, until a sweep has corrected them.
//! Meanwhile only the segments that were split or merged are in doubt.

use std::collections::HashSet;
use std::ops::Range;

use super::{Block, Link, Links};
use crate::{Colour, kernels, steps};

#[derive(Clone, Copy, Debug)]
pub(super) struct Shift {
    /// The first half of a split, or the result of a merge.
    at: usize,
    is_split: bool,
    /// The segments before this are corrected. It is `None` while a split is still moving elements.
    corrected: Option<usize>,
}

impl Shift {
    #[inline]
    pub(super) fn distance(self, from: usize, to: usize) -> usize {
        let distance = from.abs_diff(to);
        let low = from.min(to);
        let high = from.max(to);
        if self.corrected.is_some_and(|corrected| from < corrected) {
            distance
        } else if self.is_split {
            distance - usize::from(low <= self.at && self.at < high)
        } else {
            distance + usize::from(low < self.at && self.at < high)
        }
    }

    #[inline]
    pub(super) fn blurs(self, segment: usize) -> bool {
        segment == self.at || self.is_split && segment == self.at + 1
    }

    /// Whether links of two lengths may lead to `segment`.
    pub(super) fn doubles(self, segment: usize) -> bool {
        !self.is_split && segment == self.at
    }
}

impl Links {
    /// Adds an empty segment at the end.
    pub(in crate::tables) fn open_last(&mut self, segment: usize) {
        if self.whole == segment {
            self.blocks.push(Block::new(segment, 0));
            self.whole += 1;
        }
    }

    /// Adds one after segment `at`, which is to be split.
    pub(in crate::tables) fn open_after(&mut self, at: usize) {
        self.shift = Some(Shift { at, is_split: true, corrected: None });
        if self.keeps(at..at + 1) {
            self.blocks.insert(at + 1, Block::new(at, 0));
            self.whole += 1;
        }
    }

    /// Records that a split has moved `count` elements from the end of segment `at` to the next.
    pub(in crate::tables) fn pass_on(&mut self, at: usize, count: usize) {
        if self.keeps(at..at + 2) {
            let [giver, taker] = self.blocks.get_disjoint_mut([at, at + 1]).expect("two segments");
            giver.give(count, taker);
        }
    }

    /// Joins segment `at` and the next.
    pub(in crate::tables) fn merge(&mut self, at: usize) {
        if self.keeps(at..at + 2) {
            let mut later = self.take_block(at + 1);
            later.shorten_previous(0);
            kernels::shorten(&mut self.blocks[at].next, 0);
            self.blocks[at].absorb(&later);
            self.shift = Some(Shift { at, is_split: false, corrected: None });
        }
    }

    /// Drops an empty segment.
    pub(in crate::tables) fn close(&mut self, segment: usize) {
        if segment > 0 {
            self.merge(segment - 1);
        } else if self.keeps(0..1) {
            self.take_block(0);
        }
    }

    /// Lets the sweep begin, and says whether any is due.
    pub(in crate::tables) fn start_sweep(&mut self) -> bool {
        let is_due = |shift: &Shift| shift.corrected.unwrap_or(0) < self.blocks.len();
        self.shift = self.shift.filter(is_due);
        self.shift.as_mut().map(|shift| shift.corrected.get_or_insert(0)).is_some()
    }

    /// Whether all of `segments` are covered. If only a part is, it gives up on the links.
    fn keeps(&mut self, segments: Range<usize>) -> bool {
        if segments.start < self.blocks.len() && self.whole < segments.end {
            self.clear();
        }
        segments.end <= self.whole
    }

    fn take_block(&mut self, segment: usize) -> Block {
        self.whole -= 1;
        self.blocks.shrink_to(2 * self.blocks.len());
        self.blocks.remove(segment)
    }

    /// The segment that the sweep has reached.
    #[inline]
    pub(crate) fn next_to_correct(&self) -> Option<usize> {
        self.shift?.corrected.filter(|&segment| segment < self.blocks.len())
    }

    /// The offsets of the elements of `segment` whose link leads to a split, but must then lead to the
    /// half that is farther away. `occurs` says whether a colour is in a segment.
    pub(crate) fn misled(
        &self,
        segment: usize,
        colours: &[Colour],
        occurs: impl Fn(Colour, usize) -> bool,
    ) -> Vec<u32> {
        let Some(Shift { at, .. }) = self.shift.filter(|shift| shift.is_split) else {
            return Vec::new();
        };
        let distance = self.distance(segment, at);
        let block = &self.blocks[segment];
        let links = if segment > at { block.previous() } else { block.next() };
        let nearer = segment.clamp(at, at + 1);
        if nearer != segment {
            let offsets =
                kernels::indices_within(links, distance, distance, usize::MAX).into_iter();
            return offsets.filter(|&offset| !occurs(colours[offset as usize], nearer)).collect();
        }
        // In a half itself, only a colour's element that is nearest the other half can link to it.
        steps::add(colours.len());
        let mut met = HashSet::new();
        let is_misled =
            |&offset: &u32| met.insert(colours[offset as usize]) && links[offset as usize] == 0;
        let every = 0..links.len() as u32;
        if segment > at {
            every.filter(is_misled).collect()
        } else {
            every.rev().filter(is_misled).collect()
        }
    }

    /// Corrects the segment that the sweep has reached, given its elements that are `misled`.
    pub(crate) fn correct(&mut self, segment: usize, misled: &[u32]) {
        let shift = self.shift.expect("a sweep is under way");
        let distance = self.distance(segment, shift.at);
        let block = &mut self.blocks[segment];
        match (shift.is_split, segment > shift.at) {
            (true, false) => lengthen(&mut block.next[block.expired..], distance, misled),
            (true, true) => block.lengthen_previous(distance, misled),
            (false, false) if segment == shift.at => {}
            (false, false) => kernels::shorten(&mut block.next, distance),
            (false, true) => block.shorten_previous(distance),
        }
        block.reaching.truncate(segment + 1);
        let is_done = segment + 1 == self.blocks.len();
        self.shift = (!is_done).then_some(Shift { corrected: Some(segment + 1), ..shift });
    }
}

impl Block {
    fn lengthen_previous(&mut self, distance: Link, misled: &[u32]) {
        lengthen(&mut self.previous[self.expired..], distance, misled);
        let at = usize::from(distance);
        self.reaching.insert(at, self.reaching[at].wrapping_add(misled.len() as u32));
    }

    fn shorten_previous(&mut self, distance: Link) {
        kernels::shorten(&mut self.previous, distance);
        self.reaching.remove(distance.into());
    }
}

/// Adds one to the links above `distance`, and to those at `offsets`.
fn lengthen(links: &mut [Link], distance: Link, offsets: &[u32]) {
    kernels::lengthen(links, distance);
    for &offset in offsets {
        links[offset as usize] += 1;
    }
}
