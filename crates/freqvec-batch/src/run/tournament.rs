//! The highest of many scores, by a tournament that is replayed only when its winner falls.
//!
//! Above the scores stands a tree of bounds, each at least every score below it. A score that rises
//! raises the bounds that it passes. One that falls leaves them true, if loose. So the winner stands
//! while its score equals the root, and most steps touch only one score. Each bound that is tightened
//! was loosened by a step, so a step takes O(log d) amortized.
//!
//! A `Queue` keeps a heap instead. That is slower, but it bounds every step, and its ids may grow.

use std::hint::select_unpredictable;

use crate::error::Error;
use crate::memory::filled;
use crate::tuning::TOURNAMENT_FAN as FAN;

/// Each call is given the scores, whose number is a multiple of [`FAN`]. The default score is the lowest.
#[derive(Default)]
pub(crate) struct Tournament<S> {
    /// From the level above the scores to the one below the root.
    bounds: Vec<Vec<[S; FAN]>>,
    root: S,
    winner: u32,
}

impl<S: Copy + Default + PartialOrd> Tournament<S> {
    /// For `len` scores that are all the default, or are about to be raised.
    pub(crate) fn level(len: usize) -> Result<Self, Error> {
        let mut bounds = Vec::new();
        let mut below = len / FAN;
        while below > 1 {
            below = below.div_ceil(FAN);
            bounds.push(filled([S::default(); FAN], below)?);
        }
        Ok(Self { bounds, root: S::default(), winner: 0 })
    }

    /// The highest score and its index, if it is `floor` or more.
    #[inline(always)]
    pub(crate) fn best_from(&mut self, floor: S, scores: &[S]) -> Option<(u32, S)> {
        while self.root >= floor {
            if scores[self.winner as usize] == self.root {
                return Some((self.winner, self.root));
            }
            self.replay(scores);
        }
        None
    }

    /// Takes note that the score at `index` may have risen.
    #[inline(always)]
    pub(crate) fn raise(&mut self, index: u32, score: S) {
        let mut node = index as usize;
        for level in &mut self.bounds {
            node /= FAN;
            let bound = &mut level.as_flattened_mut()[node];
            if score <= *bound {
                return;
            }
            *bound = score;
        }
        if score > self.root {
            self.root = score;
            self.winner = index;
        }
    }

    /// Follows the highest bounds down to a score, and tightens them on the way back up.
    #[inline(never)]
    fn replay(&mut self, scores: &[S]) {
        let mut node = 0;
        for level in self.bounds.iter().rev() {
            node = node * FAN + place_of_highest(&level[node]);
        }
        let winner = node * FAN + place_of_highest(&scores.as_chunks().0[node]);
        let mut bound = scores[winner];
        for level in &mut self.bounds {
            level[node / FAN][node % FAN] = bound;
            node /= FAN;
            bound = highest(&level[node]);
        }
        self.winner = winner as u32;
        self.root = bound;
    }
}

#[inline(always)]
pub(crate) fn highest<S: Copy + PartialOrd>(scores: &[S; FAN]) -> S {
    scores[1..]
        .iter()
        .fold(scores[0], |most, &score| select_unpredictable(score > most, score, most))
}

#[inline(always)]
fn place_of_highest<S: Copy + PartialOrd>(scores: &[S; FAN]) -> usize {
    let mut best = 0;
    let mut most = scores[0];
    for (place, &score) in scores.iter().enumerate().skip(1) {
        best = select_unpredictable(score > most, place, best);
        most = select_unpredictable(score > most, score, most);
    }
    best
}
