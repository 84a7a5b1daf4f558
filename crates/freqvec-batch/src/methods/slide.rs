//! Moves one window through ranges whose ends both ascend, so that each element enters it once.

use freqvec_queue::{Leaderboard, Ties};

use crate::answers::Counted;
use crate::error::Error;
use crate::source::Reader;
use crate::span::{Span, Stretch};

/// What follows the ids of a window. They leave in the order that they came.
pub(crate) trait Window {
    fn enter(&mut self, id: u32);
    fn leave(&mut self, id: u32);

    /// Empties the window of its `len` ids at once, if that is quicker than their leaving.
    fn try_clear(&mut self, _len: usize) -> bool {
        false
    }
}

/// Feeds windows with ids, from a reader for each end.
pub(crate) struct Slider<'a> {
    leaving: Reader<'a>,
    entering: Reader<'a>,
}

impl<'a> Slider<'a> {
    pub(crate) fn new(reader: Reader<'a>) -> Self {
        Self { leaving: reader.clone(), entering: reader }
    }

    /// Calls `answer` with the window on each span in turn, and leaves the window empty.
    #[inline]
    pub(crate) fn slide<W: Window, A>(
        &mut self,
        window: &mut W,
        stretch: Stretch<'_>,
        answers: &mut [A],
        mut answer: impl FnMut(&mut W) -> Result<A, Error>,
    ) -> Result<(), Error> {
        let hull = stretch.hull();
        let reads = hull.len() / self.entering.read_len() + 1;
        let spans_a_read = stretch.0.len().div_ceil(reads);
        let mut held = Span { start: hull.start, end: hull.start };
        for (spans, answers) in stretch.0.chunks(spans_a_read).zip(answers.chunks_mut(spans_a_read))
        {
            let last = spans[spans.len() - 1];
            let leaving = Span { start: held.start, end: last.start };
            let entering = Span { start: held.end, end: last.end };
            let mut leaving = self.leaving.read(leaving);
            let mut entering = self.entering.read(entering);
            for (&span, place) in spans.iter().zip(answers) {
                for &id in take(&mut leaving, span.start - held.start) {
                    window.leave(id);
                }
                for &id in take(&mut entering, span.end - held.end) {
                    window.enter(id);
                }
                held = span;
                *place = answer(window)?;
            }
        }
        if !window.try_clear(held.len()) {
            for &id in self.leaving.read(held) {
                window.leave(id);
            }
        }
        Ok(())
    }
}

#[inline]
fn take<'i>(ids: &mut &'i [u32], len: u32) -> &'i [u32] {
    ids.split_off(..len as usize).expect("they were read")
}

/// Whether a vector pass over a table by id is quicker than a visit for each of `len` ids.
fn is_quicker_to_fill<T>(table: &[T], len: usize) -> bool {
    size_of_val(table) / 16 <= len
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

    fn try_clear(&mut self, len: usize) -> bool {
        let is_quicker = is_quicker_to_fill(self.counts, len);
        if is_quicker {
            self.counts.fill(0);
            self.distinct = 0;
        }
        is_quicker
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

    fn forget_leader(&mut self) {
        self.entered = 0;
        self.leader = 0;
        self.best = 0;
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
        self.forget_leader();
    }

    fn try_clear(&mut self, len: usize) -> bool {
        let is_quicker = is_quicker_to_fill(&self.scores, len);
        if is_quicker {
            self.scores.fill(0);
            self.forget_leader();
        }
        is_quicker
    }
}
