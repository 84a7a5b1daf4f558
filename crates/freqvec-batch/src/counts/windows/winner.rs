//! The most frequent or the rarest id of a sliding window.

use freqvec_queue::Ties;

use super::scores::{ONE, Score, ScoreTables, Scores};
use crate::counts::methods::Window;
use crate::error::Error;
use crate::run::{Counted, Tournament, highest};

/// What is kept from one stretch to the next.
#[derive(Default)]
pub(crate) struct WinnerTables {
    pub(crate) scores: ScoreTables,
    tournament: Option<Tournament<Score>>,
}

pub(crate) struct Winner<'a, const RAREST: bool> {
    pub(crate) scores: Scores<'a, RAREST>,
    pub(crate) tournament: &'a mut Tournament<Score>,
}

impl WinnerTables {
    /// An empty window, for up to `longest` ids that are below `bound`.
    pub(crate) fn window<const RAREST: bool>(
        &mut self,
        bound: usize,
        longest: usize,
        ties: Ties,
    ) -> Result<Winner<'_, RAREST>, Error> {
        let scores = self.scores.window(bound, longest, ties);
        let tournament =
            self.tournament.take().map_or_else(|| Tournament::level(scores.by_id.len()), Ok)?;
        Ok(Winner { scores, tournament: self.tournament.insert(tournament) })
    }
}

impl<const RAREST: bool> Winner<'_, RAREST> {
    /// The id with the highest score, if that is `floor` or more.
    #[inline(always)]
    pub(crate) fn best_from(&mut self, floor: Score) -> Option<(u32, Score)> {
        self.tournament.best_from(floor, self.scores.by_id)
    }

    #[inline(always)]
    fn counted(best: Option<(u32, Score)>) -> Counted {
        best.map_or((0, 0), |(id, score)| (id, Scores::<RAREST>::count(score)))
    }
}

impl<const RAREST: bool> Window for Winner<'_, RAREST> {
    type Answer = Counted;

    #[inline(always)]
    fn enter(&mut self, id: u32) {
        let (score, _) = self.scores.enter(id);
        self.tournament.raise(id, score);
    }

    #[inline(always)]
    fn leave(&mut self, id: u32) {
        let score = self.scores.leave(id);
        if RAREST {
            self.tournament.raise(id, score);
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

/// The best of so few ids that they fill one group of a tournament. Their winner falls so often that it
/// is quicker to look at them all for each answer, with no branch.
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
    winner: Winner<'a, true>,
    /// A ring of bits, by place: whether its id occurs nowhere else in the window.
    singles: Vec<u64>,
}

impl<'a> FirstRarest<'a> {
    pub(crate) fn new(winner: Winner<'a, true>, longest: usize) -> Self {
        Self { winner, singles: vec![0; (longest / 64 + 2).next_power_of_two()] }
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
        let place = self.winner.scores.end;
        let (score, previous) = self.winner.scores.enter(id);
        self.winner.tournament.raise(id, score);
        let word = self.word(previous);
        *word = *word & !(1 << (previous % 64)) | u64::from(previous == place) << (previous % 64);
    }

    #[inline(always)]
    fn leave(&mut self, id: u32) {
        let place = self.winner.scores.start;
        *self.word(place) &= !(1 << (place % 64));
        let score = self.winner.scores.leave(id);
        self.winner.tournament.raise(id, score);
        let first = !(score as u32);
        *self.word(first) |= u64::from(Scores::<true>::count(score) == 1) << (first % 64);
    }

    #[inline(always)]
    fn answer(&mut self, len: usize, entries: &mut Vec<Counted>) -> Counted {
        let start = self.winner.scores.start;
        let near = u128::from(*self.word(start + 64)) << 64 | u128::from(*self.word(start));
        if near == 0 {
            return self.winner.answer(len, entries);
        }
        (self.winner.scores.id_at(start / 64 * 64 + near.trailing_zeros()), 1)
    }
}
