//! The most frequent id, or the rarest.

use freqvec_queue::Ties;

use super::{Prices, Statistic, table_by_id};
use crate::counts::methods::{Leaders, Pairs, Query, Slide, Tally};
use crate::counts::selection::Selection;
use crate::counts::windows::leader::Leader;
use crate::counts::windows::winner::{FirstRarest, Handful, WinnerTables};
use crate::error::Error;
use crate::input::{Piece, Range32};
use crate::run::{Counted, Turn};
use crate::tuning::{TOURNAMENT_FAN, WIDEST_PAIRS, WINDOWS_A_WIDTH, price};

#[derive(Default)]
pub(crate) struct Best<const RAREST: bool> {
    ties: Ties,
    bound: usize,
    tables: WinnerTables,
    leader: Vec<u64>,
    pairs: Pairs,
    leaders: Leaders,
}

impl<const RAREST: bool> Best<RAREST> {
    pub(crate) fn new(ties: Ties, bound: usize) -> Self {
        Self { ties, bound, ..Self::default() }
    }

    fn slide_window(&mut self, slide: &mut Slide<'_, '_, '_, Counted>) -> Result<(), Error> {
        if !RAREST && slide.only_grows() {
            let scores = table_by_id(&mut self.leader, self.bound)?;
            return slide.with(Leader::new(scores, self.ties));
        }
        if self.ties == Ties::FirstSeen && self.bound <= TOURNAMENT_FAN {
            let scores = self.tables.scores.window(self.bound, slide.longest, self.ties);
            return slide.with(Handful::<RAREST>(scores));
        }
        if self.ties == Ties::FirstSeen && RAREST {
            let winner = self.tables.window(self.bound, slide.longest, self.ties)?;
            return slide.with(FirstRarest::new(winner, slide.longest));
        }
        let winner = self.tables.window::<RAREST>(self.bound, slide.longest, self.ties)?;
        slide.with(winner)
    }

    /// Returns how many windows it answered, as the next does.
    fn compare_pairs(
        &mut self,
        slide: &mut Slide<'_, '_, '_, Counted>,
        rolling: Piece<'_>,
    ) -> Result<usize, Error> {
        for block in rolling.chunks(slide.slider.starts.read_len) {
            let hull = Range32 { start: block.get(0).start, end: block.get(block.len() - 1).end };
            let (modes, _) = slide.output.block(block.len());
            self.pairs.modes(slide.slider.starts.read(hull), self.bound, modes);
            slide.output.flush()?;
        }
        Ok(rolling.len())
    }

    /// It answers all but the last window, or fewer if it gives up.
    fn follow_leaders(
        &mut self,
        slide: &mut Slide<'_, '_, '_, Counted>,
        rolling: Piece<'_>,
    ) -> Result<usize, Error> {
        let first = rolling.get(0);
        self.leaders.start(slide.slider.starts.read(first), self.bound);
        let mut done = 0;
        while done + 1 < rolling.len() {
            let len = (rolling.len() - 1 - done).min(first.len().max(slide.slider.starts.read_len));
            let ids = Range32 { start: rolling.get(done).start, end: rolling.get(done + len).end };
            let written =
                self.leaders.roll(slide.slider.starts.read(ids), slide.output.block(len).0);
            slide.output.block(written);
            slide.output.flush()?;
            done += written;
            if written < len {
                break;
            }
        }
        Ok(done)
    }
}

impl<const RAREST: bool> Statistic for Best<RAREST> {
    type Answer = Counted;

    fn prices(&self) -> Prices {
        let is_plain_mode = !RAREST && self.ties == Ties::FirstSeen;
        let mut times = if is_plain_mode {
            price::MODE
        } else if RAREST {
            price::RAREST
        } else {
            price::MODE_BY_RULE
        };
        if matches!(self.ties, Ties::Smallest | Ties::Largest) {
            times.recount *= price::SECOND_PASS;
        }
        Prices { may_go_back: false, is_engines_own: is_plain_mode, ..Prices::of(times) }
    }

    #[inline]
    fn recount(&mut self, tally: &mut Tally, ids: &[u32], _: Turn<'_>) -> Counted {
        if RAREST { tally.rarest(ids, self.ties) } else { tally.mode(ids, self.ties) }
    }

    fn ask(&mut self, query: &Query<'_>, _: Turn<'_>) -> Option<Counted> {
        query.first(if RAREST { Selection::Bottom(1) } else { Selection::Top(1) })
    }

    /// Rolling windows go to a kernel of their own, and a window takes what lies between them.
    fn slide(&mut self, slide: &mut Slide<'_, '_, '_, Counted>) -> Result<(), Error> {
        if RAREST || self.ties != Ties::FirstSeen {
            return self.slide_window(slide);
        }
        let mut waiting = slide.places.start..slide.places.start;
        for piece in slide.slider.list.pieces(slide.places.clone()) {
            let width = piece.get(0).len();
            let has_kernel = (1..=WIDEST_PAIRS).contains(&width)
                || (TOURNAMENT_FAN + 1..=width).contains(&self.bound);
            if !piece.is_rolling() || !has_kernel || piece.len() < WINDOWS_A_WIDTH * width {
                waiting.end += piece.len();
                continue;
            }
            if !waiting.is_empty() {
                slide.places = waiting.clone();
                self.slide_window(slide)?;
            }
            let done = if width <= WIDEST_PAIRS {
                self.compare_pairs(slide, piece)?
            } else {
                self.follow_leaders(slide, piece)?
            };
            waiting = waiting.end + done..waiting.end + piece.len();
        }
        if waiting.is_empty() {
            return Ok(());
        }
        slide.places = waiting;
        self.slide_window(slide)
    }
}
