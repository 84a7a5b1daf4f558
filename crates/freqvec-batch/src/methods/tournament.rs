//! The mode of a sliding window, by a tournament that is replayed only when its winner falls.
//!
//! Each id has a score: its count, and then its rank among ties. Above the scores stands a tree of
//! bounds, each at least every score below it. An id that enters raises the bounds that it passes. One
//! that leaves lowers only its own score, and the bounds stay true, if loose. So the winner stands
//! while its score equals the root, and most steps touch only one id. Each bound that is tightened
//! was loosened by an id that left, so a step takes O(log d) amortized.

use std::hint::select_unpredictable;

use freqvec_queue::Ties;

use super::slide::Window;
use crate::answers::Counted;
use crate::span::Stretch;

/// The children of a bound, which fill one cache line.
const FAN: usize = 8;

/// One in the count, which is the high half of a score.
const ONE: u64 = 1 << 32;

/// What is kept from one stretch to the next.
pub(crate) struct Tournament {
    ties: Ties,
    /// By id. Higher wins.
    scores: Vec<[u64; FAN]>,
    /// From the level above the scores to the one below the root.
    bounds: Vec<Vec<[u64; FAN]>>,
    /// By id, its latest place.
    latest: Vec<u32>,
    /// By place in the window.
    ring: Vec<Entry>,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    id: u32,
    /// The next place of the same id.
    next: u32,
}

/// A tournament's window on one stretch.
pub(crate) struct Contest<'a> {
    ties: Ties,
    scores: &'a mut [u64],
    bounds: &'a mut [Vec<[u64; FAN]>],
    latest: &'a mut [u32],
    ring: &'a mut [Entry],
    start: u32,
    end: u32,
    root: u64,
    winner: u32,
}

impl Tournament {
    pub(crate) fn new(bound: usize, ties: Ties) -> Self {
        let scores = vec![[0; FAN]; bound.div_ceil(FAN).max(1)];
        let mut bounds = Vec::new();
        let mut below = scores.len();
        while below > 1 {
            below = below.div_ceil(FAN);
            bounds.push(vec![[0; FAN]; below]);
        }
        Self { ties, scores, bounds, latest: vec![0; bound], ring: Vec::new() }
    }

    pub(crate) fn over(&mut self, stretch: Stretch<'_>) -> Contest<'_> {
        let ring_len = stretch.longest().next_power_of_two();
        if self.ring.len() < ring_len {
            self.ring = vec![Entry::default(); ring_len];
        }
        let top = self.bounds.last().unwrap_or(&self.scores);
        Contest {
            ties: self.ties,
            root: highest(&top[0]),
            scores: self.scores.as_flattened_mut(),
            bounds: &mut self.bounds,
            latest: &mut self.latest,
            ring: &mut self.ring[..ring_len],
            start: 0,
            end: 0,
            winner: 0,
        }
    }
}

impl Contest<'_> {
    #[inline]
    pub(crate) fn mode(&mut self) -> Counted {
        if self.start == self.end {
            return (0, 0);
        }
        while self.scores[self.winner as usize] != self.root {
            // Where no id repeats, the first seen would fall at every step.
            if self.ties == Ties::FirstSeen && self.root < 2 * ONE {
                return (self.entry(self.start).id, 1);
            }
            self.replay();
        }
        (self.winner, (self.root / ONE) as u32)
    }

    /// Follows the highest bounds down to a score, and tightens them on the way back up.
    fn replay(&mut self) {
        let mut node = 0;
        for level in self.bounds.iter().rev() {
            node = node * FAN + place_of_highest(&level[node]);
        }
        let scores = &self.scores.as_chunks().0[node];
        self.winner = (node * FAN + place_of_highest(scores)) as u32;
        let mut bound = self.scores[self.winner as usize];
        for level in self.bounds.iter_mut() {
            level[node / FAN][node % FAN] = bound;
            node /= FAN;
            bound = highest(&level[node]);
        }
        self.root = bound;
    }

    #[inline]
    fn raise(&mut self, id: u32, score: u64) {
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

    #[inline]
    fn entry(&mut self, place: u32) -> &mut Entry {
        &mut self.ring[place as usize & (self.ring.len() - 1)]
    }
}

impl Window for Contest<'_> {
    #[inline(always)]
    fn enter(&mut self, id: u32) {
        let place = self.end;
        self.end += 1;
        let old = self.scores[id as usize];
        let rank = match self.ties {
            Ties::LastSeen => place,
            Ties::Smallest => !id,
            Ties::Largest => id,
            _ => {
                let is_new = old < ONE;
                let previous = select_unpredictable(is_new, place, self.latest[id as usize]);
                self.entry(place).id = id;
                self.entry(previous).next = place;
                self.latest[id as usize] = place;
                select_unpredictable(is_new, !place, old as u32)
            }
        };
        let score = (old / ONE + 1) * ONE + u64::from(rank);
        self.scores[id as usize] = score;
        self.raise(id, score);
    }

    #[inline(always)]
    fn leave(&mut self, id: u32) {
        let mut score = self.scores[id as usize] - ONE;
        if self.ties == Ties::FirstSeen {
            let first = self.entry(self.start).next;
            score = score / ONE * ONE + u64::from(!first);
        }
        self.scores[id as usize] = score;
        self.start += 1;
    }
}

fn highest(scores: &[u64; FAN]) -> u64 {
    scores.iter().copied().fold(0, u64::max)
}

fn place_of_highest(scores: &[u64; FAN]) -> usize {
    let mut best = 0;
    let mut most = scores[0];
    for (place, &score) in scores.iter().enumerate().skip(1) {
        best = select_unpredictable(score > most, place, best);
        most = most.max(score);
    }
    best
}
