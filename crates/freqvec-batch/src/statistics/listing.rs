//! A list of ids with their counts.

use freqvec_queue::Ties;

use super::{Prices, Statistic};
use crate::answers::{Counted, Entries};
use crate::error::Error;
use crate::methods::engine::Query;
use crate::methods::recount::Tally;
use crate::methods::slide::Slider;
use crate::output::Output;
use crate::ranges::Stretch;
use crate::selection::Selection;
use crate::windows::shortlist::{Ranking, WithinBand};
use crate::windows::tournament::TournamentTables;

/// A list whose length only the data decide is priced as if it had this one.
const USUAL_LEN: usize = 16;

pub(crate) struct Listing {
    selection: Selection,
    ties: Ties,
    bound: usize,
    tables: TournamentTables,
}

impl Listing {
    pub(crate) fn new(selection: Selection, ties: Ties, bound: usize) -> Self {
        Self { selection, ties, bound, tables: TournamentTables::default() }
    }

    fn rank<const RAREST: bool>(
        &mut self,
        k: Option<usize>,
        slider: &mut Slider<'_>,
        stretch: &Stretch,
        output: &mut Output<'_, Entries>,
    ) -> Result<(), Error> {
        let tournament = self.tables.window::<RAREST>(self.bound, stretch.longest, self.ties);
        slider.slide(&mut Ranking::new(tournament, k), stretch, output)
    }
}

impl Statistic for Listing {
    type Answer = Entries;

    fn prices(&self) -> Prices {
        let ranked = match self.selection {
            Selection::Top(k) | Selection::Bottom(k) => k,
            Selection::Modes | Selection::Within(_) => USUAL_LEN,
        };
        Prices {
            recount: 3.0,
            step: 7.0,
            ranked,
            may_go_back: false,
            query: 2.0,
            passes: None,
            needs_order: false,
            is_engines_own: false,
        }
    }

    fn recount(
        &mut self,
        tally: &mut Tally,
        ids: &[u32],
        _: usize,
        entries: &mut Vec<Counted>,
    ) -> Entries {
        let start = entries.len();
        tally.list(ids, self.selection, self.ties, entries);
        Entries::from(start, entries)
    }

    fn ask(&mut self, query: &Query<'_>, _: usize, entries: &mut Vec<Counted>) -> Option<Entries> {
        let start = entries.len();
        query.list(self.selection, entries)?;
        Some(Entries::from(start, entries))
    }

    fn slide(
        &mut self,
        slider: &mut Slider<'_>,
        stretch: &Stretch,
        output: &mut Output<'_, Entries>,
    ) -> Result<(), Error> {
        match self.selection {
            Selection::Modes => self.rank::<false>(None, slider, stretch, output),
            Selection::Top(k) => self.rank::<false>(Some(k), slider, stretch, output),
            Selection::Bottom(k) => self.rank::<true>(Some(k), slider, stretch, output),
            Selection::Within(band) => {
                let scores = self.tables.scores.window(self.bound, stretch.longest, self.ties);
                slider.slide(&mut WithinBand::new(scores, band), stretch, output)
            }
        }
    }
}
