//! The most frequent id, or the rarest.

use freqvec_queue::Ties;

use super::{Prices, Statistic, table_by_id};
use crate::answers::Counted;
use crate::error::Error;
use crate::methods::engine::Index;
use crate::methods::pairs::{Pairs, WIDEST};
use crate::methods::recount::Tally;
use crate::methods::slide::Slider;
use crate::outlet::Outlet;
use crate::ranges::{Span, Spans, Stretch};
use crate::selection::Selection;
use crate::windows::leader::Leader;
use crate::windows::scores::FAN;
use crate::windows::tournament::{FirstRarest, Handful, Tournament, TournamentTables};

/// The windows that are compared in pairs must outnumber their width so many times, to repay
/// filling a tournament afresh after them.
const WINDOWS_A_WIDTH: usize = 4;

pub(crate) struct Best<const RAREST: bool> {
    ties: Ties,
    bound: usize,
    tournament: TournamentTables,
    leader: Vec<u64>,
    pairs: Pairs,
}

impl<const RAREST: bool> Best<RAREST> {
    pub(crate) fn new(ties: Ties, bound: usize) -> Self {
        let tournament = TournamentTables::default();
        Self { ties, bound, tournament, leader: Vec::new(), pairs: Pairs::default() }
    }

    fn slide_window(
        &mut self,
        slider: &mut Slider<'_>,
        stretch: &Stretch,
        outlet: &mut Outlet<'_, Counted>,
    ) -> Result<(), Error> {
        let is_by_first = self.ties == Ties::FirstSeen;
        if !RAREST && stretch.only_grows() {
            let scores = table_by_id(&mut self.leader, self.bound);
            return slider.slide(&mut Leader::new(scores, self.ties), stretch, outlet);
        }
        if is_by_first && self.bound <= FAN {
            let scores = self.tournament.scores.window(self.bound, stretch.longest, self.ties);
            return slider.slide(&mut Handful::<RAREST>(scores), stretch, outlet);
        }
        if is_by_first && RAREST {
            let tournament = self.tournament.window(self.bound, stretch.longest, self.ties);
            return slider.slide(
                &mut FirstRarest::new(tournament, stretch.longest),
                stretch,
                outlet,
            );
        }
        let mut tournament: Tournament<'_, RAREST> =
            self.tournament.window(self.bound, stretch.longest, self.ties);
        slider.slide(&mut tournament, stretch, outlet)
    }

    fn compare_pairs(
        &mut self,
        slider: &mut Slider<'_>,
        rolling: Spans<'_>,
        outlet: &mut Outlet<'_, Counted>,
    ) -> Result<(), Error> {
        for block in rolling.chunks(slider.starts.read_len()) {
            let hull = Span { start: block.get(0).start, end: block.get(block.len() - 1).end };
            let (modes, _) = outlet.block(block.len());
            self.pairs.modes(slider.starts.read(hull), self.bound, modes);
            outlet.flush()?;
        }
        Ok(())
    }
}

impl<const RAREST: bool> Statistic for Best<RAREST> {
    type Answer = Counted;

    fn prices(&self) -> Prices {
        // The smallest or largest of the tied ids takes a whole second pass.
        let recount = if matches!(self.ties, Ties::Smallest | Ties::Largest) { 1.7 } else { 1.0 };
        let query = if RAREST { 2.0 } else { 0.35 };
        Prices { recount, step: 3.0, may_go_back: false, query, passes: None, needs_order: false }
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

    fn ask(
        &mut self,
        index: &Index<'_>,
        span: Span,
        _: usize,
        _: &mut Vec<Counted>,
    ) -> Option<Counted> {
        index.first(span, if RAREST { Selection::Bottom(1) } else { Selection::Top(1) })
    }

    /// Short rolling windows are compared in pairs, and a window takes what lies between them.
    fn slide(
        &mut self,
        slider: &mut Slider<'_>,
        stretch: &Stretch,
        outlet: &mut Outlet<'_, Counted>,
    ) -> Result<(), Error> {
        if RAREST || self.ties != Ties::FirstSeen || stretch.longest > WIDEST {
            return self.slide_window(slider, stretch, outlet);
        }
        let list = slider.list;
        let mut waiting = stretch.places.start..stretch.places.start;
        for piece in list.pieces(stretch.places.clone()) {
            let width = piece.get(0).len();
            if !piece.is_rolling() || width == 0 || piece.len() < WINDOWS_A_WIDTH * width {
                waiting.end += piece.len();
                continue;
            }
            if !waiting.is_empty() {
                self.slide_window(slider, &stretch.part(list, waiting.clone()), outlet)?;
            }
            self.compare_pairs(slider, piece, outlet)?;
            waiting = waiting.end + piece.len()..waiting.end + piece.len();
        }
        if waiting.is_empty() {
            return Ok(());
        }
        self.slide_window(slider, &stretch.part(list, waiting), outlet)
    }
}
