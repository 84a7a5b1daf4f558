//! A list of ids with their counts.

use freqvec_queue::Ties;

use super::{Prices, Statistic};
use crate::counts::methods::{Query, Slide, Tally};
use crate::counts::selection::Selection;
use crate::counts::windows::shortlist::{Ranking, WithinBand};
use crate::counts::windows::winner::WinnerTables;
use crate::error::Error;
use crate::run::{Entries, Turn};
use crate::tuning::{USUAL_LIST_LEN, price};

pub(crate) struct Listing {
    selection: Selection,
    ties: Ties,
    bound: usize,
    tables: WinnerTables,
}

impl Listing {
    pub(crate) fn new(selection: Selection, ties: Ties, bound: usize) -> Self {
        Self { selection, ties, bound, tables: WinnerTables::default() }
    }

    fn rank<const RAREST: bool>(
        &mut self,
        k: Option<usize>,
        slide: &mut Slide<'_, '_, '_, Entries>,
    ) -> Result<(), Error> {
        let winner = self.tables.window::<RAREST>(self.bound, slide.longest, self.ties)?;
        slide.with(Ranking::new(winner, k))
    }
}

impl Statistic for Listing {
    type Answer = Entries;

    fn prices(&self) -> Prices {
        let ranked = match self.selection {
            Selection::Top(k) | Selection::Bottom(k) => k,
            Selection::Modes | Selection::Within(_) => USUAL_LIST_LEN,
        };
        Prices { ranked, may_go_back: false, ..Prices::of(price::LISTING) }
    }

    fn recount(&mut self, tally: &mut Tally, ids: &[u32], turn: Turn<'_>) -> Entries {
        let start = turn.entries.len();
        tally.list(ids, self.selection, self.ties, turn.entries);
        Entries::from(start, turn.entries)
    }

    fn ask(&mut self, query: &Query<'_>, turn: Turn<'_>) -> Option<Entries> {
        let start = turn.entries.len();
        query.list(self.selection, turn.entries)?;
        Some(Entries::from(start, turn.entries))
    }

    fn slide(&mut self, slide: &mut Slide<'_, '_, '_, Entries>) -> Result<(), Error> {
        match self.selection {
            Selection::Modes => self.rank::<false>(None, slide),
            Selection::Top(k) => self.rank::<false>(Some(k), slide),
            Selection::Bottom(k) => self.rank::<true>(Some(k), slide),
            Selection::Within(band) => {
                let scores = self.tables.scores.window(self.bound, slide.longest, self.ties);
                slide.with(WithinBand::new(scores, band))
            }
        }
    }
}
