//! Moves one window through ranges whose ends both ascend, so that each element enters it once.

use freqvec_queue::{Leaderboard, Ties};

use crate::answers::Counted;
use crate::error::Error;
use crate::span::Stretch;

/// What follows the ids of a window. They leave in the order that they came.
pub(crate) trait Window {
    fn enter(&mut self, id: u32);
    fn leave(&mut self, id: u32);
}

/// Calls `answer` with the window on each span in turn, and leaves the window empty. `ids` are those
/// of the stretch's hull.
#[inline]
pub(crate) fn slide<W: Window, A>(
    window: &mut W,
    ids: &[u32],
    stretch: Stretch<'_>,
    answers: &mut [A],
    mut answer: impl FnMut(&mut W) -> Result<A, Error>,
) -> Result<(), Error> {
    let hull = stretch.hull();
    let mut held = 0..0;
    for (span, place) in stretch.0.iter().zip(answers) {
        let wanted = span.within(hull);
        for &id in &ids[held.start..wanted.start] {
            window.leave(id);
        }
        for &id in &ids[held.end..wanted.end] {
            window.enter(id);
        }
        held = wanted;
        *place = answer(window)?;
    }
    for &id in &ids[held] {
        window.leave(id);
    }
    Ok(())
}

impl Window for Leaderboard {
    fn enter(&mut self, id: u32) {
        self.push_back(id);
    }

    fn leave(&mut self, _: u32) {
        self.pop_front();
    }
}

/// Knows how many ids are in. Unlike a `DistinctCounter` it trusts its caller, and has no branch.
pub(crate) struct Counts<'a> {
    /// By id.
    pub(crate) counts: &'a mut [u32],
    pub(crate) distinct: usize,
}

impl Window for Counts<'_> {
    #[inline]
    fn enter(&mut self, id: u32) {
        let count = self.counts[id as usize];
        self.counts[id as usize] = count + 1;
        self.distinct += usize::from(count == 0);
    }

    #[inline]
    fn leave(&mut self, id: u32) {
        let count = self.counts[id as usize];
        self.counts[id as usize] = count - 1;
        self.distinct -= usize::from(count == 1);
    }
}

/// Knows the mode of a window that only grows, until it is emptied. Only the id that has just
/// entered can take the lead, so it needs no tournament.
pub(crate) struct Leader {
    /// By id: its count in the high half, and its rank among ties in the low half. Higher wins.
    scores: Vec<u64>,
    ties: Ties,
    entered: u32,
    leader: u32,
    best: u64,
}

impl Leader {
    pub(crate) fn new(bound: usize, ties: Ties) -> Self {
        Self { scores: vec![0; bound], ties, entered: 0, leader: 0, best: 0 }
    }

    pub(crate) fn mode(&self) -> Counted {
        (self.leader, (self.best >> 32) as u32)
    }
}

impl Window for Leader {
    #[inline]
    fn enter(&mut self, id: u32) {
        let old = self.scores[id as usize];
        let rank = match self.ties {
            Ties::LastSeen => self.entered,
            Ties::Smallest => !id,
            Ties::Largest => id,
            _ => (old as u32).max(!self.entered),
        };
        let score = ((old >> 32) + 1) << 32 | u64::from(rank);
        self.scores[id as usize] = score;
        self.entered += 1;
        if score > self.best {
            self.best = score;
            self.leader = id;
        }
    }

    #[inline]
    fn leave(&mut self, id: u32) {
        self.scores[id as usize] = 0;
        self.entered = 0;
        self.leader = 0;
        self.best = 0;
    }
}
