//! The best id of a sliding window, by a tournament that is replayed only when its winner falls.
//!
//! Above the scores stands a tree of bounds, each at least every score below it. A score that rises
//! raises the bounds that it passes. One that falls leaves them true, if loose. So the winner stands
//! while its score equals the root, and most steps touch only one id. Each bound that is tightened
//! was loosened by a step, so a step takes O(log d) amortized.
//!
//! A `Queue` keeps a heap instead. That is slower, but it bounds every step, and its ids may grow.

use std::hint::select_unpredictable;

use freqvec_queue::Ties;

use super::scores::{FAN, ONE, Score, ScoreTables, Scores};
use crate::answers::Counted;
use crate::methods::slide::Window;

/// What is kept from one stretch to the next.
#[derive(Default)]
pub(crate) struct TournamentTables {
    pub(crate) scores: ScoreTables,
    /// From the level above the scores to the one below the root.
    bounds: Vec<Vec<[Score; FAN]>>,
}

pub(crate) struct Tournament<'a, const RAREST: bool> {
    pub(crate) scores: Scores<'a, RAREST>,
    bounds: &'a mut [Vec<[Score; FAN]>],
    root: Score,
    winner: u32,
}

impl TournamentTables {
    /// An empty window, for up to `longest` ids that are below `bound`.
    pub(crate) fn window<const RAREST: bool>(
        &mut self,
        bound: usize,
        longest: usize,
        ties: Ties,
    ) -> Tournament<'_, RAREST> {
        let scores = self.scores.window(bound, longest, ties);
        let mut below = self.bounds.last().map_or(scores.by_id.len() / FAN, Vec::len);
        while below > 1 {
            below = below.div_ceil(FAN);
            self.bounds.push(vec![[0; FAN]; below]);
        }
        let root = self.bounds.last().map_or(0, |top| highest(&top[0]));
        Tournament { scores, bounds: &mut self.bounds, root, winner: 0 }
    }
}

impl<const RAREST: bool> Tournament<'_, RAREST> {
    /// The id with the highest score, if that is `floor` or more.
    #[inline(always)]
    pub(crate) fn best_from(&mut self, floor: Score) -> Option<(u32, Score)> {
        while self.root >= floor {
            if self.scores.by_id[self.winner as usize] == self.root {
                return Some((self.winner, self.root));
            }
            (self.winner, self.root) = replay(self.bounds, self.scores.by_id);
        }
        None
    }

    /// Takes note that the score of `id` may have risen.
    #[inline(always)]
    pub(crate) fn raise(&mut self, id: u32, score: Score) {
        let mut node = id as usize;
        for level in self.bounds.iter_mut() {
            node /= FAN;
            let bound = &mut level.as_flattened_mut()[node];
            if score <= *bound {
                return;
            }
            *bound = score;
        }
        if score > self.root {
            self.root = score;
            self.winner = id;
        }
    }

    #[inline(always)]
    fn counted(best: Option<(u32, Score)>) -> Counted {
        best.map_or((0, 0), |(id, score)| (id, Scores::<RAREST>::count(score)))
    }
}

impl<const RAREST: bool> Window for Tournament<'_, RAREST> {
    type Answer = Counted;

    #[inline(always)]
    fn enter(&mut self, id: u32) {
        let (score, _) = self.scores.enter(id);
        self.raise(id, score);
    }

    #[inline(always)]
    fn leave(&mut self, id: u32) {
        let score = self.scores.leave(id);
        if RAREST {
            self.raise(id, score);
        }
    }

    #[inline(always)]
    fn answer(&mut self, len: usize, _: &mut Vec<Counted>) -> Counted {
        if !RAREST && self.scores.ties == Ties::FirstSeen && len > 0 {
            // Where no id repeats, the first seen would fall at every step.
            return match self.best_from(2 * ONE) {
                None => (self.scores.id_at(self.scores.start), 1),
                best => Self::counted(best),
            };
        }
        Self::counted(self.best_from(ONE))
    }
}

/// The best of up to [`FAN`] ids. Their winner falls so often that it is quicker to look at them all
/// for each answer, with no branch.
pub(crate) struct Handful<'a, const RAREST: bool>(pub(crate) Scores<'a, RAREST>);

impl<const RAREST: bool> Window for Handful<'_, RAREST> {
    type Answer = Counted;

    #[inline(always)]
    fn enter(&mut self, id: u32) {
        self.0.enter(id);
    }

    #[inline(always)]
    fn leave(&mut self, id: u32) {
        self.0.leave(id);
    }

    #[inline(always)]
    fn answer(&mut self, _: usize, _: &mut Vec<Counted>) -> Counted {
        let best = highest(&self.0.by_id.as_chunks().0[0]);
        let count = Scores::<RAREST>::count(best);
        if count == 0 { (0, 0) } else { (self.0.id_at(!(best as u32)), count) }
    }
}

/// The first seen of the rarest ids. One that occurs once cannot be beaten, and would fall soon after
/// it won, so those near the front are found in a set of places, without a replay.
pub(crate) struct FirstRarest<'a> {
    tournament: Tournament<'a, true>,
    /// A ring of bits, by place: whether its id occurs nowhere else in the window.
    singles: Vec<u64>,
}

impl<'a> FirstRarest<'a> {
    pub(crate) fn new(tournament: Tournament<'a, true>, longest: usize) -> Self {
        Self { tournament, singles: vec![0; (longest / 64 + 2).next_power_of_two()] }
    }

    #[inline(always)]
    fn word(&mut self, place: u32) -> &mut u64 {
        let at = (place as usize / 64) & (self.singles.len() - 1);
        &mut self.singles[at]
    }
}

impl Window for FirstRarest<'_> {
    type Answer = Counted;

    #[inline(always)]
    fn enter(&mut self, id: u32) {
        let place = self.tournament.scores.end;
        let (score, previous) = self.tournament.scores.enter(id);
        self.tournament.raise(id, score);
        let word = self.word(previous);
        *word = *word & !(1 << (previous % 64)) | u64::from(previous == place) << (previous % 64);
    }

    #[inline(always)]
    fn leave(&mut self, id: u32) {
        let place = self.tournament.scores.start;
        *self.word(place) &= !(1 << (place % 64));
        let score = self.tournament.scores.leave(id);
        self.tournament.raise(id, score);
        let first = !(score as u32);
        *self.word(first) |= u64::from(Scores::<true>::count(score) == 1) << (first % 64);
    }

    #[inline(always)]
    fn answer(&mut self, len: usize, entries: &mut Vec<Counted>) -> Counted {
        let start = self.tournament.scores.start;
        let near = u128::from(*self.word(start + 64)) << 64 | u128::from(*self.word(start));
        if near == 0 {
            return self.tournament.answer(len, entries);
        }
        (self.tournament.scores.id_at(start / 64 * 64 + near.trailing_zeros()), 1)
    }
}

/// Follows the highest bounds down to a score, and tightens them on the way back up. Returns that
/// score's id, and the new root.
fn replay(bounds: &mut [Vec<[Score; FAN]>], scores: &[Score]) -> (u32, Score) {
    let mut node = 0;
    for level in bounds.iter().rev() {
        node = node * FAN + place_of_highest(&level[node]);
    }
    let winner = node * FAN + place_of_highest(&scores.as_chunks().0[node]);
    let mut bound = scores[winner];
    for level in bounds {
        level[node / FAN][node % FAN] = bound;
        node /= FAN;
        bound = highest(&level[node]);
    }
    (winner as u32, bound)
}

#[inline(always)]
fn highest(scores: &[Score; FAN]) -> Score {
    scores.iter().copied().fold(Score::MIN, Score::max)
}

fn place_of_highest(scores: &[Score; FAN]) -> usize {
    let mut best = 0;
    let mut most = scores[0];
    for (place, &score) in scores.iter().enumerate().skip(1) {
        best = select_unpredictable(score > most, place, best);
        most = most.max(score);
    }
    best
}
