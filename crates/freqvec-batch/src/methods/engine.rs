//! Asks the paper's engine, which breaks ties by first seen, under any tie rule.

use std::borrow::Cow;
use std::cmp::Reverse;

use freqvec_engine::{Colour, Config, Engine, View};
use freqvec_queue::Ties;

use super::Cut;
use crate::answers::Counted;
use crate::source::Source;
use crate::span::Span;

pub(crate) struct Index<'a> {
    engine: Cow<'a, Engine>,
    /// Whether it holds the ids backwards, which makes the last seen the first.
    is_reversed: bool,
    /// The rule, in the engine's own direction.
    ties: Ties,
}

impl<'a> Index<'a> {
    /// It builds an engine only if the source is not one.
    pub(crate) fn new(source: Source<'a>, ties: Ties, config: Config) -> Self {
        let ids = match source {
            Source::Ids { ids, .. } => ids,
            Source::Engine(engine) => {
                return Self { engine: Cow::Borrowed(engine), is_reversed: false, ties };
            }
        };
        let mut colours: Vec<Colour> = ids.iter().copied().map(Colour::new).collect();
        let is_reversed = ties == Ties::LastSeen;
        if is_reversed {
            colours.reverse();
        }
        let engine = Cow::Owned(Engine::build(&colours, config));
        Self { engine, is_reversed, ties: if is_reversed { Ties::FirstSeen } else { ties } }
    }

    pub(crate) fn distinct(&self, span: Span) -> usize {
        self.view(span).distinct()
    }

    pub(crate) fn mode(&self, span: Span) -> Counted {
        let view = self.view(span);
        let mode = match self.ties {
            Ties::FirstSeen => view.mode(),
            _ => view.modes().into_iter().min_by_key(|mode| self.handicap(view, mode.0)),
        };
        mode.map_or((0, 0), narrow)
    }

    /// How many ids have the highest count.
    pub(crate) fn mode_ties(&self, span: Span) -> usize {
        let view = self.view(span);
        view.mode().map_or(0, |(_, most)| view.count_with_frequency(most..))
    }

    /// Appends the leading ids to `entries`.
    pub(crate) fn list(&self, span: Span, cut: Cut, entries: &mut Vec<Counted>) {
        let view = self.view(span);
        let mut leaders = match cut {
            Cut::Modes => view.modes(),
            Cut::Top(k) => view.top_k(k),
        };
        let len = leaders.len();
        if self.ties != Ties::FirstSeen {
            // Under another rule, any id that ties for the last place may take it.
            if let (Cut::Top(_), Some(&(_, least))) = (cut, leaders.last()) {
                leaders = view.values_with_frequency(least..);
            }
            leaders.sort_by_cached_key(|&(id, count)| (Reverse(count), self.handicap(view, id)));
        }
        entries.extend(leaders.into_iter().take(len).map(narrow));
    }

    /// Under any rule but the engine's own, the lowest wins a tie.
    fn handicap(&self, view: View<'_>, colour: Colour) -> usize {
        match self.ties {
            Ties::Smallest => colour.index(),
            Ties::Largest => !colour.index(),
            _ => !view.rposition(colour).expect("it is in the range"),
        }
    }

    fn view(&self, span: Span) -> View<'_> {
        let range = span.range();
        let len = self.engine.len();
        self.engine.view(if self.is_reversed { len - range.end..len - range.start } else { range })
    }
}

fn narrow((colour, count): (Colour, usize)) -> Counted {
    (colour.index() as u32, count as u32)
}
