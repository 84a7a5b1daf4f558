//! Counts the range itself, which is right by definition. It is chosen only where it costs less
//! than the census would, so it stays within the census's bounds.

use std::mem;

use super::listed::{Listed, are_few};
use crate::colour::Colour;
use crate::query::budget::{Budget, Declined};
use crate::query::frequencies::Frequencies;
use crate::query::scratch::{self, Scratch};
use crate::query::tally::Tally;
use crate::query::window::Window;
use crate::query::{Band, Counted};
use crate::tables::Class;
use crate::tuning::{ELEMENTS_AN_ID, IDS_AN_ELEMENT};
use crate::{kernels, steps};

/// A range's counts, by id. Each way to use it leaves the counters zero.
pub(in crate::query) struct Recount<'a> {
    window: &'a Window<'a>,
    scratch: Scratch,
}

impl<'a> Recount<'a> {
    pub(in crate::query) fn has_few_ids(window: &Window<'_>) -> bool {
        window.engine.colour_bound() / IDS_AN_ELEMENT <= window.len()
    }

    #[inline]
    pub(in crate::query) fn new(window: &'a Window<'a>) -> Self {
        let mut scratch = Scratch::new(window.engine.colour_bound());
        let by_id = &mut scratch.get_mut().by_id;
        for piece in window.pieces() {
            scratch::update(by_id, &piece, |count| count + 1);
        }
        Self { window, scratch }
    }

    pub(in crate::query) fn into_mode(mut self) -> Counted {
        if Self::has_few_ids(self.window) {
            return self.into_mode_by_id();
        }
        let mut mode = (Colour(0), 0);
        self.take_rising(|colour, count| {
            mode = (colour, count);
            count
        });
        mode
    }

    /// It keeps the list sorted as it goes, so `k` should be small.
    pub(in crate::query) fn into_top(mut self, k: usize) -> Vec<Counted> {
        let mut top = vec![(Colour(0), 0); k];
        let mut len = 0;
        self.take_rising(|colour, count| {
            let mut at = len.min(k - 1);
            while at > 0 && top[at - 1].1 < count {
                top[at] = top[at - 1];
                at -= 1;
            }
            top[at] = (colour, count);
            len += 1;
            top[k - 1].1
        });
        top.truncate(len);
        top
    }

    pub(in crate::query) fn into_distinct(mut self) -> usize {
        if Self::has_few_ids(self.window) {
            return self.listed().count_within(&(1..=usize::MAX));
        }
        let by_id = &mut self.scratch.get_mut().by_id;
        let mut distinct = 0;
        for piece in self.window.pieces() {
            distinct += take_distinct(by_id, &piece);
        }
        distinct
    }

    /// It declines if it meets a long run of vacant ids before an absent colour.
    pub(in crate::query) fn into_rarest_of_all(
        self,
        budget: &Budget,
    ) -> Result<Option<Counted>, Declined> {
        let bound = self.window.engine.colour_bound();
        let searched = bound.min(self.window.len() + budget.left());
        let absent = (0..searched as u32).map(Colour).find(|&id| self.is_absent(id));
        let listed = self.listed();
        match absent {
            Some(absent) => Ok(Some((absent, 0))),
            None if searched == bound => listed.least_frequent(),
            None => Err(Declined),
        }
    }

    /// For an answer that is a number or a witness.
    pub(in crate::query) fn listed(self) -> Listed<'a> {
        let by_id = Self::has_few_ids(self.window);
        self.into_listed(by_id)
    }

    /// For an answer in first-seen order, which counts by id give only after a search of the range.
    pub(in crate::query) fn listed_for_order(self) -> Listed<'a> {
        let by_id = self.window.engine.colour_bound() <= self.window.len() / ELEMENTS_AN_ID;
        self.into_listed(by_id)
    }

    /// The same for the colours whose count is in `band`. If they are few, the tables can order them.
    pub(in crate::query) fn listed_for(self, band: &Band) -> Listed<'a> {
        if Self::has_few_ids(self.window) && are_few(self.counts().count_within(band), self.window)
        {
            return self.into_listed(true);
        }
        self.listed_for_order()
    }

    fn counts(&self) -> &[u32] {
        &self.scratch.get().by_id[..self.window.engine.colour_bound()]
    }

    /// Whether the sequence has `id`, but the range does not.
    fn is_absent(&self, id: Colour) -> bool {
        let class = || self.window.engine.tables.palette.record(id).class();
        self.counts()[id.index()] == 0 && !matches!(class(), Class::Vacant(_) | Class::Unfiled)
    }

    fn into_mode_by_id(mut self) -> Counted {
        let counts = self.counts();
        let max = counts.max_count();
        let is_mode = |colour: &Colour| counts[colour.index()] as usize == max;
        let first = self.window.pieces().find_map(|piece| piece.iter().copied().find(is_mode));
        self.scratch.get_mut().by_id[..self.window.engine.colour_bound()].fill(0);
        (first.expect("some colour has the largest count"), max)
    }

    fn into_listed(self, by_id: bool) -> Listed<'a> {
        if by_id {
            Listed::by_id(self.window, self.scratch)
        } else {
            Listed::in_first_seen_order(self.window, self.scratch)
        }
    }

    /// Clears the counters in first-seen order, and visits each colour whose count is above what
    /// `visit` last returned.
    #[inline(never)] // inlined, it reloads the address of the counters for every colour
    fn take_rising(&mut self, mut visit: impl FnMut(Colour, usize) -> usize) {
        let by_id = &mut self.scratch.get_mut().by_id[..];
        let mut left = self.window.len();
        let mut floor = 0;
        for piece in self.window.pieces() {
            for chunk in piece.chunks(128) {
                steps::add(chunk.len());
                kernels::in_fours(
                    chunk,
                    #[inline(always)]
                    |_, colour| {
                        let count = mem::take(&mut by_id[colour.index()]) as usize;
                        left -= count;
                        if count > floor {
                            floor = visit(colour, count);
                        }
                    },
                );
                if left == 0 {
                    return;
                }
            }
        }
    }
}

#[inline(never)]
fn take_distinct(by_id: &mut [u32], colours: &[Colour]) -> usize {
    steps::add(colours.len());
    let mut distinct = 0;
    for colour in colours {
        distinct += usize::from(by_id[colour.index()] != 0);
        by_id[colour.index()] = 0;
    }
    distinct
}
