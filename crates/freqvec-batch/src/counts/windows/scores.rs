//! Each id's count and its rank among ties, as one number, in a window that only goes forward.

use std::hint::select_unpredictable;

use freqvec_queue::Ties;

use crate::tuning::TOURNAMENT_FAN;

/// From the top: whether the id is set aside, 31 bits that follow its count, and its rank. Higher
/// wins. Where the rarest win the count is negated, so either way an absent id is under [`ONE`].
pub(crate) type Score = i64;

pub(crate) const ONE: Score = 1 << 32;
pub(crate) const COUNT: Score = Score::MAX - (ONE - 1);

/// An id that is set aside is counted as usual, but loses to every other.
pub(crate) const ASIDE: Score = Score::MIN;

/// What is kept from one stretch to the next.
#[derive(Default)]
pub(crate) struct ScoreTables {
    by_id: Vec<Score>,
    /// By id, its latest place.
    latest: Vec<u32>,
    /// By place in the window.
    ring: Vec<Link>,
}

#[derive(Clone, Copy, Default)]
struct Link {
    id: u32,
    /// The next place of the same id.
    next: u32,
}

pub(crate) struct Scores<'a, const RAREST: bool> {
    pub(crate) ties: Ties,
    pub(crate) by_id: &'a mut [Score],
    latest: &'a mut [u32],
    ring: &'a mut [Link],
    /// The places of the window, counted from the start of the stretch.
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl ScoreTables {
    /// An empty window, for up to `longest` ids that are below `bound`.
    pub(crate) fn window<const RAREST: bool>(
        &mut self,
        bound: usize,
        longest: usize,
        ties: Ties,
    ) -> Scores<'_, RAREST> {
        if self.by_id.is_empty() {
            self.by_id = vec![0; bound.max(1).next_multiple_of(TOURNAMENT_FAN)];
            self.latest = vec![0; bound];
        }
        // Only the first seen changes as an id leaves, so no other rule needs the links.
        let ring_len = if ties == Ties::FirstSeen { longest.next_power_of_two() } else { 0 };
        if self.ring.len() < ring_len {
            self.ring = Vec::new();
            self.ring = vec![Link::default(); ring_len];
        }
        let ring = &mut self.ring[..ring_len];
        Scores { ties, by_id: &mut self.by_id, latest: &mut self.latest, ring, start: 0, end: 0 }
    }
}

impl<const RAREST: bool> Scores<'_, RAREST> {
    const MORE: Score = if RAREST { -ONE } else { ONE };

    #[inline(always)]
    pub(crate) fn count(score: Score) -> u32 {
        let bits = (score >> 32) as u32;
        (if RAREST { bits.wrapping_neg() } else { bits }) & (COUNT >> 32) as u32
    }

    /// Returns its new score, and under the first-seen rule its previous place, or else this one.
    #[inline(always)]
    pub(crate) fn enter(&mut self, id: u32) -> (Score, u32) {
        let place = self.end;
        self.end += 1;
        let old = self.by_id[id as usize];
        let mut previous = place;
        let rank = if self.ties == Ties::FirstSeen {
            let is_new = old & COUNT == 0;
            previous = select_unpredictable(is_new, place, self.latest[id as usize]);
            self.link(place).id = id;
            self.link(previous).next = place;
            self.latest[id as usize] = place;
            select_unpredictable(is_new, !place, old as u32)
        } else {
            match self.ties {
                Ties::Smallest => !id,
                Ties::Largest => id,
                _ => place,
            }
        };
        (self.set(id, old, Self::MORE, rank), previous)
    }

    /// Returns its new score.
    #[inline(always)]
    pub(crate) fn leave(&mut self, id: u32) -> Score {
        let old = self.by_id[id as usize];
        let is_by_first = self.ties == Ties::FirstSeen;
        let rank = if is_by_first { !self.link(self.start).next } else { old as u32 };
        self.start += 1;
        self.set(id, old, -Self::MORE, rank)
    }

    /// The id at a place, under the first-seen rule.
    #[inline(always)]
    pub(crate) fn id_at(&mut self, place: u32) -> u32 {
        self.link(place).id
    }

    #[inline(always)]
    fn set(&mut self, id: u32, old: Score, change: Score, rank: u32) -> Score {
        let counted = old.wrapping_add(change);
        // A negated count wraps as the id comes and goes, which must not reach the top bit.
        let high = if RAREST { old & ASIDE | counted & COUNT } else { counted & -ONE };
        let score = high | Score::from(rank);
        self.by_id[id as usize] = score;
        score
    }

    #[inline(always)]
    fn link(&mut self, place: u32) -> &mut Link {
        &mut self.ring[place as usize & (self.ring.len() - 1)]
    }
}
