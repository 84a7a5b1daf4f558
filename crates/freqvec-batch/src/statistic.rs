//! Each statistic, by each method.

use freqvec_queue::{Leaderboard, Ties};

use crate::answers::Counted;
use crate::error::Error;
use crate::methods::engine::Index;
use crate::methods::recount::Tally;
use crate::methods::slide::{Counts, Leader, Slider};
use crate::methods::tournament::Tournament;
use crate::methods::{Cut, sweep};
use crate::plan::Prices;
use crate::source::Source;
use crate::span::{Span, Stretch, hull};

/// One thread's means to compute a statistic. Its tables are made when they are first needed.
pub(crate) trait Statistic {
    type Answer: Copy + Default + Send + Sync;
    const PRICES: Prices;

    fn recount(&mut self, tally: &mut Tally, ids: &[u32]) -> Self::Answer;

    fn ask(&mut self, index: &Index<'_>, span: Span) -> Self::Answer;

    /// It tells `check` of the entries of each answer, and gives up when that does.
    fn slide(
        &mut self,
        slider: &mut Slider<'_>,
        stretch: Stretch<'_>,
        answers: &mut [Self::Answer],
        check: impl FnMut(usize) -> Result<(), Error>,
    ) -> Result<(), Error>;

    /// Only a statistic whose prices allow a sweep is asked for one.
    fn sweep(
        &mut self,
        _source: Source<'_>,
        _spans: &[Span],
        _answers: &mut [Self::Answer],
        _go_on: impl Fn() -> Result<(), Error>,
    ) -> Result<(), Error> {
        unreachable!("the plan sweeps only for distinct counts")
    }

    /// The entries that `answer` counts against the limit on lists.
    fn entries(_answer: Self::Answer) -> usize {
        0
    }

    /// The entries of the lists since the last call, end to end.
    fn take_entries(&mut self) -> Vec<Counted> {
        Vec::new()
    }
}

pub(crate) struct Mode {
    ties: Ties,
    bound: usize,
    tournament: Option<Tournament>,
    leader: Option<Leader>,
}

impl Mode {
    pub(crate) fn new(ties: Ties, bound: usize) -> Self {
        Self { ties, bound, tournament: None, leader: None }
    }
}

impl Statistic for Mode {
    type Answer = Counted;
    const PRICES: Prices = Prices::MODE;

    fn recount(&mut self, tally: &mut Tally, ids: &[u32]) -> Counted {
        tally.mode(ids, self.ties)
    }

    fn ask(&mut self, index: &Index<'_>, span: Span) -> Counted {
        index.mode(span)
    }

    fn slide(
        &mut self,
        slider: &mut Slider<'_>,
        stretch: Stretch<'_>,
        answers: &mut [Counted],
        mut check: impl FnMut(usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if stretch.only_grows() {
            let leader = self.leader.get_or_insert_with(|| Leader::new(self.bound, self.ties));
            return slider.slide(leader, stretch, answers, |leader| {
                check(0)?;
                Ok(leader.mode())
            });
        }
        let tournament =
            self.tournament.get_or_insert_with(|| Tournament::new(self.bound, self.ties));
        slider.slide(&mut tournament.over(stretch), stretch, answers, |contest| {
            check(0)?;
            Ok(contest.mode())
        })
    }
}

pub(crate) struct Distinct {
    bound: usize,
    counts: Option<Vec<u32>>,
}

impl Distinct {
    pub(crate) fn new(bound: usize) -> Self {
        Self { bound, counts: None }
    }
}

impl Statistic for Distinct {
    type Answer = usize;
    const PRICES: Prices = Prices::DISTINCT;

    fn recount(&mut self, tally: &mut Tally, ids: &[u32]) -> usize {
        tally.distinct(ids)
    }

    fn ask(&mut self, index: &Index<'_>, span: Span) -> usize {
        index.distinct(span)
    }

    /// A step is so quick that a whole stretch may pass between two checks.
    fn slide(
        &mut self,
        slider: &mut Slider<'_>,
        stretch: Stretch<'_>,
        answers: &mut [usize],
        mut check: impl FnMut(usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let counts = self.counts.get_or_insert_with(|| vec![0; self.bound]);
        let mut window = Counts { counts, distinct: 0 };
        slider.slide(&mut window, stretch, answers, |window| Ok(window.distinct))?;
        check(0)
    }

    fn sweep(
        &mut self,
        source: Source<'_>,
        spans: &[Span],
        answers: &mut [usize],
        go_on: impl Fn() -> Result<(), Error>,
    ) -> Result<(), Error> {
        let hull = hull(spans);
        let mut buffer = Vec::new();
        sweep::distinct(source.read(hull, &mut buffer), hull, self.bound, spans, answers, go_on)
    }
}

/// The leading ids. An answer is the length of a list.
pub(crate) struct List {
    cut: Cut,
    ties: Ties,
    board: Leaderboard,
    entries: Vec<Counted>,
}

impl List {
    pub(crate) fn new(cut: Cut, ties: Ties) -> Self {
        Self { cut, ties, board: Leaderboard::new(ties), entries: Vec::new() }
    }
}

impl Statistic for List {
    type Answer = u32;
    const PRICES: Prices = Prices::LIST;

    fn recount(&mut self, tally: &mut Tally, ids: &[u32]) -> u32 {
        let before = self.entries.len();
        tally.list(ids, self.cut, self.ties, &mut self.entries);
        (self.entries.len() - before) as u32
    }

    fn ask(&mut self, index: &Index<'_>, span: Span) -> u32 {
        let before = self.entries.len();
        index.list(span, self.cut, &mut self.entries);
        (self.entries.len() - before) as u32
    }

    fn slide(
        &mut self,
        slider: &mut Slider<'_>,
        stretch: Stretch<'_>,
        answers: &mut [u32],
        mut check: impl FnMut(usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        slider.slide(&mut self.board, stretch, answers, |board| {
            let k = match self.cut {
                Cut::Modes => board.mode_ties(),
                Cut::Top(k) => k,
            };
            let leaders = board.top_k(k);
            check(leaders.len())?;
            self.entries.extend(leaders.iter().map(|&(id, count)| (id, count as u32)));
            Ok(leaders.len() as u32)
        })
    }

    fn entries(len: u32) -> usize {
        len as usize
    }

    fn take_entries(&mut self) -> Vec<Counted> {
        std::mem::take(&mut self.entries)
    }
}

/// The length of each list of modes, which is far quicker to find than a long list.
pub(crate) struct ModeTies(Leaderboard);

impl ModeTies {
    pub(crate) fn new() -> Self {
        Self(Leaderboard::new(Ties::Smallest))
    }
}

impl Statistic for ModeTies {
    type Answer = u32;
    const PRICES: Prices = Prices::LIST;

    fn recount(&mut self, tally: &mut Tally, ids: &[u32]) -> u32 {
        tally.mode_ties(ids) as u32
    }

    fn ask(&mut self, index: &Index<'_>, span: Span) -> u32 {
        index.mode_ties(span) as u32
    }

    fn slide(
        &mut self,
        slider: &mut Slider<'_>,
        stretch: Stretch<'_>,
        answers: &mut [u32],
        mut check: impl FnMut(usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        slider.slide(&mut self.0, stretch, answers, |board| {
            let ties = board.mode_ties();
            check(ties)?;
            Ok(ties as u32)
        })
    }

    fn entries(len: u32) -> usize {
        len as usize
    }
}
