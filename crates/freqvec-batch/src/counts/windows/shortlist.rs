//! Windows whose answers are lists of ids.
//!
//! One answer differs little from the last, so the ids that it named are *set aside* in a list, which
//! is nearly in order already when the next is due. An answer then costs about its own length.

use super::scores::{ASIDE, COUNT, ONE, Score, Scores};
use super::winner::Winner;
use crate::counts::methods::Window;
use crate::counts::selection::Band;
use crate::input::NearlySorted;
use crate::run::{Counted, Entries};
use crate::tuning::RELEASED_SHARE;

/// The ids that are set aside, each with its score as last seen.
type Shortlist = NearlySorted<(Score, u32)>;

impl Shortlist {
    fn add(&mut self, id: u32, by_id: &mut [Score]) {
        self.items.push((by_id[id as usize], id));
        by_id[id as usize] |= ASIDE;
    }

    /// Reads the scores again, and puts back the ids that fail.
    #[inline]
    fn refresh(&mut self, by_id: &mut [Score], keep: impl Fn(Score) -> bool) {
        self.items.retain_mut(|(score, id)| {
            *score = by_id[*id as usize] & !ASIDE;
            if !keep(*score) {
                by_id[*id as usize] = *score;
            }
            keep(*score)
        });
    }

    fn write<const RAREST: bool>(&self, len: usize, entries: &mut Vec<Counted>) -> Entries {
        let start = entries.len();
        let entry = |&(score, id): &(Score, u32)| (id, Scores::<RAREST>::count(score));
        entries.extend(self.items[..len].iter().map(entry));
        Entries::from(start, entries)
    }
}

/// The best `k` ids, or without a `k`, all that tie for the best count.
pub(crate) struct Ranking<'a, const RAREST: bool> {
    winner: Winner<'a, RAREST>,
    k: Option<usize>,
    leaders: Shortlist,
}

impl<'a, const RAREST: bool> Ranking<'a, RAREST> {
    pub(crate) fn new(winner: Winner<'a, RAREST>, k: Option<usize>) -> Self {
        Self { winner, k, leaders: Shortlist::default() }
    }

    /// Takes in each id that beats one of the first `k`, or finds a place empty.
    fn admit_top(&mut self, k: usize) {
        let held = self.leaders.items.len();
        for beaten in (0..k).rev() {
            let floor = if beaten < held { self.leaders.items[beaten].0 } else { ONE };
            let Some((id, _)) = self.winner.best_from(floor) else { return };
            self.leaders.add(id, self.winner.scores.by_id);
        }
    }

    /// Takes in each id that has the best count.
    fn admit_tied(&mut self) {
        let mut floor = self.leaders.items.first().map_or(ONE, |&(score, _)| score & COUNT);
        while let Some((id, score)) = self.winner.best_from(floor) {
            floor = score & COUNT;
            self.leaders.add(id, self.winner.scores.by_id);
        }
    }

    /// Puts back all but the first `len`.
    fn release(&mut self, len: usize) {
        for (_, id) in self.leaders.items.drain(len..) {
            let score = self.winner.scores.by_id[id as usize] & !ASIDE;
            self.winner.scores.by_id[id as usize] = score;
            self.winner.tournament.raise(id, score);
        }
    }
}

impl<const RAREST: bool> Window for Ranking<'_, RAREST> {
    type Answer = Entries;
    const LISTS: bool = true;

    #[inline(always)]
    fn enter(&mut self, id: u32) {
        self.winner.enter(id);
    }

    #[inline(always)]
    fn leave(&mut self, id: u32) {
        self.winner.leave(id);
    }

    fn answer(&mut self, _: usize, entries: &mut Vec<Counted>) -> Entries {
        self.leaders.refresh(self.winner.scores.by_id, |score| score >= ONE);
        self.leaders.sort_by_key(|(score, _)| !score);
        let held = self.leaders.items.len();
        match self.k {
            Some(k) => self.admit_top(k),
            None => self.admit_tied(),
        }
        if self.leaders.items.len() > held {
            self.leaders.sort_by_key(|(score, _)| !score);
        }
        let leaders = &self.leaders.items;
        let len = match self.k {
            Some(k) => k.min(leaders.len()),
            None => leaders.partition_point(|&(score, _)| score >= leaders[0].0 & COUNT),
        };
        let spare = leaders.len() - len;
        let kept = if self.k.is_some() { 0 } else { spare - spare.div_ceil(RELEASED_SHARE) };
        self.release(len + kept);
        self.leaders.write::<RAREST>(len, entries)
    }

    /// It only puts the leaders back. The ids must still leave.
    fn try_clear(&mut self, _: usize) -> bool {
        self.release(0);
        false
    }
}

/// The ids whose count is in a band, in the order of the tie rule.
pub(crate) struct WithinBand<'a> {
    scores: Scores<'a, false>,
    band: Band,
    /// With any that have been in the band since the last answer.
    listed: Shortlist,
}

impl<'a> WithinBand<'a> {
    pub(crate) fn new(scores: Scores<'a, false>, band: Band) -> Self {
        Self { scores, band, listed: Shortlist::default() }
    }

    #[inline(always)]
    fn note(&mut self, id: u32, score: Score) {
        // The count of an id that is set aside reads as too high for any band.
        if self.band.has((score.cast_unsigned() >> 32) as usize) {
            self.listed.add(id, self.scores.by_id);
        }
    }
}

impl Window for WithinBand<'_> {
    type Answer = Entries;
    const LISTS: bool = true;

    #[inline(always)]
    fn enter(&mut self, id: u32) {
        let (score, _) = self.scores.enter(id);
        self.note(id, score);
    }

    #[inline(always)]
    fn leave(&mut self, id: u32) {
        let score = self.scores.leave(id);
        self.note(id, score);
    }

    fn answer(&mut self, _: usize, entries: &mut Vec<Counted>) -> Entries {
        self.listed.refresh(self.scores.by_id, |score| self.band.has((score / ONE) as usize));
        self.listed.sort_by_key(|(score, _)| !(score as u32));
        self.listed.write::<false>(self.listed.items.len(), entries)
    }

    /// It only empties the band. The ids must still leave.
    fn try_clear(&mut self, _: usize) -> bool {
        self.band.width = 0;
        self.listed.refresh(self.scores.by_id, |_| false);
        false
    }
}
