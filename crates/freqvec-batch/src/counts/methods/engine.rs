//! Asks the paper's engine, which breaks ties by first seen, under any tie rule.

use std::borrow::Cow;

use freqvec_engine::internal::Priced;
use freqvec_engine::internal::TestConfig;
use freqvec_engine::{Colour, Config, Engine, View};
use freqvec_queue::Ties;

use crate::counts::selection::Selection;
use crate::input::{Range32, Source};
use crate::run::Counted;
use crate::tuning::{LOCATING_COST, NAMING_COST, margin};

pub(crate) struct Index<'a> {
    engine: Cow<'a, Engine>,
    /// Whether it holds the ids backwards, which makes the last seen the first.
    is_reversed: bool,
    /// The rule, in the engine's own direction.
    ties: Ties,
    /// Whether it gives up on a range where more ids tie than are worth ordering.
    may_decline: bool,
}

impl<'a> Index<'a> {
    /// It builds an engine only if the source is not one.
    pub(crate) fn new(source: Source<'a>, ties: Ties, is_miniature: bool) -> Self {
        let is_reversed = ties == Ties::LastSeen && matches!(source, Source::Ids { .. });
        let engine = match source {
            Source::Engine(engine) => Cow::Borrowed(engine),
            Source::Ids { ids, .. } => {
                let mut colours: Vec<Colour> = ids.iter().copied().map(Colour::new).collect();
                if is_reversed {
                    colours.reverse();
                }
                let config = if is_miniature { Config::new().miniature() } else { Config::new() };
                Cow::Owned(Engine::build(&colours, config))
            }
        };
        let ties = if is_reversed { Ties::FirstSeen } else { ties };
        Self { engine, is_reversed, ties, may_decline: !is_miniature }
    }

    pub(crate) fn query(&self, range: Range32) -> Query<'_> {
        let range = range.to_usize();
        let len = self.engine.len();
        let ranks = if self.is_reversed { len - range.end..len - range.start } else { range };
        let view = self.engine.view(ranks);
        Query { view, priced: Priced::new(view), ties: self.ties, may_decline: self.may_decline }
    }
}

/// One range of an [`Index`]. Once it has answered, it knows the work that that took.
pub(crate) struct Query<'a> {
    pub(crate) view: View<'a>,
    pub(crate) priced: Priced<'a>,
    ties: Ties,
    may_decline: bool,
}

impl Query<'_> {
    /// The first of a selection, unless it declines.
    pub(crate) fn first(&self, selection: Selection) -> Option<Counted> {
        let first = if selection == Selection::Top(1) && self.ties == Ties::FirstSeen {
            self.priced.mode()
        } else {
            self.selected(selection)?.first().copied()
        };
        Some(first.map_or((0, 0), narrow))
    }

    /// Appends a selection to `entries`, unless it declines.
    pub(crate) fn list(&self, selection: Selection, entries: &mut Vec<Counted>) -> Option<()> {
        entries.extend(self.selected(selection)?.into_iter().map(narrow));
        Some(())
    }

    fn selected(&self, selection: Selection) -> Option<Vec<(Colour, usize)>> {
        if self.ties == Ties::FirstSeen {
            return Some(first_seen(&self.priced, selection));
        }
        let (mut found, len) = match selection {
            Selection::Top(k) | Selection::Bottom(k) => (self.with_ties(selection, k)?, k),
            Selection::Modes => (self.with_ties(Selection::Top(1), 1)?, usize::MAX),
            Selection::Within(_) => (first_seen(&self.priced, selection), usize::MAX),
        };
        let is_ranked = !matches!(selection, Selection::Within(_));
        let are_tied = |a: &(Colour, usize), b: &(Colour, usize)| !is_ranked || a.1 == b.1;
        let tied = found.chunk_by(are_tied).map(<[_]>::len).filter(|&len| len > 1).sum();
        if self.ties == Ties::LastSeen {
            self.afford(tied, LOCATING_COST)?;
        }
        for tied in found.chunk_by_mut(are_tied) {
            tied.sort_by_cached_key(|&(colour, _)| self.handicap(colour));
        }
        found.truncate(len);
        Some(found)
    }

    /// The first `k`, and all that tie with the last of them, since any of those may take its place.
    fn with_ties(&self, selection: Selection, k: usize) -> Option<Vec<(Colour, usize)>> {
        let more = k.saturating_add(1);
        let is_top = matches!(selection, Selection::Top(_));
        let mut found = if is_top { self.priced.top_k(more) } else { self.priced.bottom_k(more) };
        if found.len() <= k || found[k].1 != found[k - 1].1 {
            found.truncate(k);
            return Some(found);
        }
        let last = found[k].1;
        self.afford(self.priced.count_with_frequency(last..=last), NAMING_COST)?;
        found.retain(|&(_, count)| count != last);
        found.extend(self.priced.values_with_frequency(last..=last));
        Some(found)
    }

    /// Counts the work on so many ids, unless a recount would be quicker.
    fn afford(&self, ids: usize, each: usize) -> Option<()> {
        let reads = ids.saturating_mul(each);
        if self.may_decline && reads as f64 > margin::ENGINE_RECOUNTS * self.view.len() as f64 {
            return None;
        }
        self.priced.charge(reads);
        Some(())
    }

    /// Under any rule but the engine's own, the lowest wins a tie.
    fn handicap(&self, colour: Colour) -> usize {
        match self.ties {
            Ties::Smallest => colour.index(),
            Ties::Largest => !colour.index(),
            _ => !self.view.rposition(colour).expect("it is in the range"),
        }
    }
}

/// An engine may work for as long as a recount before it declines. So each time in a row that it does,
/// twice as many ranges are recounted without asking it.
#[derive(Default)]
pub(crate) struct Patience {
    pause: usize,
    left_of_pause: usize,
}

impl Patience {
    /// It is called once for each range that the engine could take.
    #[inline]
    pub(crate) fn allows_asking(&mut self) -> bool {
        let is_over = self.left_of_pause == 0;
        self.left_of_pause -= usize::from(!is_over);
        is_over
    }

    #[inline]
    pub(crate) fn note(&mut self, has_answered: bool) {
        self.left_of_pause = if has_answered { 0 } else { self.pause };
        self.pause = if has_answered { 0 } else { 2 * self.pause + 1 };
    }
}

fn first_seen(priced: &Priced<'_>, selection: Selection) -> Vec<(Colour, usize)> {
    match selection {
        Selection::Modes => priced.modes(),
        Selection::Top(k) => priced.top_k(k),
        Selection::Bottom(k) => priced.bottom_k(k),
        Selection::Within(band) => priced.values_with_frequency(band.least..band.end()),
    }
}

fn narrow((colour, count): (Colour, usize)) -> Counted {
    (colour.index() as u32, count as u32)
}

#[test]
fn an_engine_is_asked_ever_less_often_while_it_declines() {
    let asked_among = |declines: fn(usize) -> bool| {
        let mut patience = Patience::default();
        let mut asked = 0;
        for place in 0..1000 {
            if patience.allows_asking() {
                asked += 1;
                patience.note(!declines(place));
            }
        }
        asked
    };
    assert_eq!(asked_among(|_| true), 10);
    assert_eq!(asked_among(|place| place % 2 == 0), 1000);
    assert!(asked_among(|place| place < 100) > 800);
}
