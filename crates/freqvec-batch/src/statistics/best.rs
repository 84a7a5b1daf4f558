//! The most frequent id, or the rarest.

use freqvec_queue::Ties;

use super::{Prices, Statistic, table_by_id};
use crate::answers::Counted;
use crate::error::Error;
use crate::methods::engine::Query;
use crate::methods::leaders::Leaders;
use crate::methods::pairs::{Pairs, WIDEST};
use crate::methods::recount::Tally;
use crate::methods::slide::Slider;
use crate::output::Output;
use crate::ranges::{Piece, Range32, Stretch};
use crate::selection::Selection;
use crate::windows::leader::Leader;
use crate::windows::scores::FAN;
use crate::windows::tournament::{FirstRarest, Handful, Tournament, TournamentTables};

/// The windows that a kernel for rolling windows takes must outnumber their width so many times, to repay
/// filling a tournament afresh after them.
const WINDOWS_A_WIDTH: usize = 4;

pub(crate) struct Best<const RAREST: bool> {
    ties: Ties,
    bound: usize,
    tournament: TournamentTables,
    leader: Vec<u64>,
    pairs: Pairs,
    leaders: Leaders,
}

impl<const RAREST: bool> Best<RAREST> {
    pub(crate) fn new(ties: Ties, bound: usize) -> Self {
        let tournament = TournamentTables::default();
        Self {
            ties,
            bound,
            tournament,
            leader: Vec::new(),
            pairs: Pairs::default(),
            leaders: Leaders::default(),
        }
    }

    fn slide_window(
        &mut self,
        slider: &mut Slider<'_>,
        stretch: &Stretch,
        output: &mut Output<'_, Counted>,
    ) -> Result<(), Error> {
        let is_by_first = self.ties == Ties::FirstSeen;
        if !RAREST && stretch.only_grows() {
            let scores = table_by_id(&mut self.leader, self.bound);
            return slider.slide(&mut Leader::new(scores, self.ties), stretch, output);
        }
        if is_by_first && self.bound <= FAN {
            let scores = self.tournament.scores.window(self.bound, stretch.longest, self.ties);
            return slider.slide(&mut Handful::<RAREST>(scores), stretch, output);
        }
        if is_by_first && RAREST {
            let tournament = self.tournament.window(self.bound, stretch.longest, self.ties);
            return slider.slide(
                &mut FirstRarest::new(tournament, stretch.longest),
                stretch,
                output,
            );
        }
        let mut tournament: Tournament<'_, RAREST> =
            self.tournament.window(self.bound, stretch.longest, self.ties);
        slider.slide(&mut tournament, stretch, output)
    }

    /// Returns how many windows it answered, as the next does.
    fn compare_pairs(
        &mut self,
        slider: &mut Slider<'_>,
        rolling: Piece<'_>,
        output: &mut Output<'_, Counted>,
    ) -> Result<usize, Error> {
        for block in rolling.chunks(slider.starts.read_len()) {
            let hull = Range32 { start: block.get(0).start, end: block.get(block.len() - 1).end };
            let (modes, _) = output.block(block.len());
            self.pairs.modes(slider.starts.read(hull), self.bound, modes);
            output.flush()?;
        }
        Ok(rolling.len())
    }

    /// It answers all but the last window, or fewer if it gives up.
    fn follow_leaders(
        &mut self,
        slider: &mut Slider<'_>,
        rolling: Piece<'_>,
        output: &mut Output<'_, Counted>,
    ) -> Result<usize, Error> {
        let first = rolling.get(0);
        self.leaders.start(slider.starts.read(first), self.bound);
        let mut done = 0;
        while done + 1 < rolling.len() {
            let len = (rolling.len() - 1 - done).min(first.len().max(slider.starts.read_len()));
            let ids = Range32 { start: rolling.get(done).start, end: rolling.get(done + len).end };
            let written = self.leaders.roll(slider.starts.read(ids), output.block(len).0);
            output.block(written);
            output.flush()?;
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
        // The smallest or largest of the tied ids takes a whole second pass.
        let recount = if matches!(self.ties, Ties::Smallest | Ties::Largest) { 1.7 } else { 1.0 };
        let is_plain_mode = !RAREST && self.ties == Ties::FirstSeen;
        let query = if RAREST { 2.0 } else { 0.35 };
        Prices {
            recount,
            step: if is_plain_mode { 3.0 } else { 5.0 },
            ranked: 0,
            may_go_back: false,
            query,
            passes: None,
            needs_order: false,
            is_engines_own: is_plain_mode,
        }
    }

    #[inline]
    fn recount(
        &mut self,
        tally: &mut Tally,
        ids: &[u32],
        _: usize,
        _: &mut Vec<Counted>,
    ) -> Counted {
        if RAREST { tally.rarest(ids, self.ties) } else { tally.mode(ids, self.ties) }
    }

    fn ask(&mut self, query: &Query<'_>, _: usize, _: &mut Vec<Counted>) -> Option<Counted> {
        query.first(if RAREST { Selection::Bottom(1) } else { Selection::Top(1) })
    }

    /// Rolling windows go to a kernel of their own, and a window takes what lies between them.
    fn slide(
        &mut self,
        slider: &mut Slider<'_>,
        stretch: &Stretch,
        output: &mut Output<'_, Counted>,
    ) -> Result<(), Error> {
        if RAREST || self.ties != Ties::FirstSeen {
            return self.slide_window(slider, stretch, output);
        }
        let list = slider.list;
        let mut waiting = stretch.places.start..stretch.places.start;
        for piece in list.pieces(stretch.places.clone()) {
            let width = piece.get(0).len();
            let has_kernel =
                (1..=WIDEST).contains(&width) || (FAN + 1..=width).contains(&self.bound);
            if !piece.is_rolling() || !has_kernel || piece.len() < WINDOWS_A_WIDTH * width {
                waiting.end += piece.len();
                continue;
            }
            if !waiting.is_empty() {
                self.slide_window(slider, &stretch.part(list, waiting.clone()), output)?;
            }
            let done = if width <= WIDEST {
                self.compare_pairs(slider, piece, output)?
            } else {
                self.follow_leaders(slider, piece, output)?
            };
            waiting = waiting.end + done..waiting.end + piece.len();
        }
        if waiting.is_empty() {
            return Ok(());
        }
        self.slide_window(slider, &stretch.part(list, waiting), output)
    }
}
