//! The mode of a window that only grows. Only the id that has just entered can take the lead, so it
//! needs neither a tournament nor links between places.

use freqvec_queue::Ties;

use crate::counts::methods::{Window, try_zero};
use crate::run::Counted;

pub(crate) struct Leader<'a> {
    /// By id: its count in the high half, and its rank among ties in the low half. Higher wins.
    scores: &'a mut [u64],
    ties: Ties,
    entered: u32,
    leader: u32,
    best: u64,
}

impl<'a> Leader<'a> {
    pub(crate) fn new(scores: &'a mut [u64], ties: Ties) -> Self {
        Self { scores, ties, entered: 0, leader: 0, best: 0 }
    }
}

impl Window for Leader<'_> {
    type Answer = Counted;

    #[inline(always)]
    fn enter(&mut self, id: u32) {
        let old = self.scores[id as usize];
        let rank = if self.ties == Ties::FirstSeen {
            (old as u32).max(!self.entered)
        } else {
            match self.ties {
                Ties::Smallest => !id,
                Ties::Largest => id,
                _ => self.entered,
            }
        };
        let score = ((old >> 32) + 1) << 32 | u64::from(rank);
        self.scores[id as usize] = score;
        self.entered += 1;
        if score > self.best {
            self.best = score;
            self.leader = id;
        }
    }

    /// Ids leave only once the last answer is given.
    #[inline(always)]
    fn leave(&mut self, id: u32) {
        self.scores[id as usize] = 0;
    }

    #[inline(always)]
    fn answer(&mut self, _: usize, _: &mut Vec<Counted>) -> Counted {
        (self.leader, (self.best >> 32) as u32)
    }

    #[inline(always)]
    fn try_clear(&mut self, len: usize) -> bool {
        try_zero(self.scores, len)
    }
}
