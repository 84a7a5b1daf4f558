//! Carries out part of a plan, on one thread.

use std::ops::Range;

use crate::error::Error;
use crate::methods::engine::Index;
use crate::methods::recount::Tally;
use crate::methods::slide::{BLOCK_ENTRIES, Slider};
use crate::methods::sweep::Sweep;
use crate::outlet::Outlet;
use crate::plan::{Plan, Way};
use crate::ranges::{List, Span, Stretch};
use crate::source::{Reader, Source};
use crate::statistics::Statistic;

/// The spans whose ids are brought into cache together.
const PREFETCHED: usize = 32;

/// What all threads share.
pub(crate) struct Shared<'a> {
    pub(crate) source: Source<'a>,
    pub(crate) reader: Reader<'a>,
    pub(crate) index: Option<&'a Index<'a>>,
    pub(crate) plan: &'a Plan,
    /// In the plan's order.
    pub(crate) list: &'a List,
    pub(crate) go_on: &'a (dyn Fn() -> Result<(), Error> + Sync),
}

pub(crate) struct Worker<'a, S> {
    shared: &'a Shared<'a>,
    statistic: S,
    tally: Tally,
    slider: Slider<'a>,
    spans: Vec<Span>,
}

impl<'a, S: Statistic> Worker<'a, S> {
    pub(crate) fn new(shared: &'a Shared<'a>, statistic: S) -> Self {
        let tally = Tally::new(shared.source.bound());
        let slider = Slider::new(shared.list, shared.reader.clone());
        Self { shared, statistic, tally, slider, spans: Vec::new() }
    }

    pub(crate) fn work(
        &mut self,
        places: Range<usize>,
        outlet: &mut Outlet<'_, S::Answer>,
    ) -> Result<(), Error> {
        for (way, places) in self.shared.plan.jobs(places) {
            match way {
                Way::Singly => self.singly(places, outlet)?,
                Way::Slide { moves, longest } => {
                    let first = self.shared.list.get(places.start);
                    let last = self.shared.list.get(places.end - 1);
                    let moves = u64::from(moves) * places.len() as u64;
                    let stretch = Stretch { places, first, last, moves, longest: longest as usize };
                    self.statistic.slide(&mut self.slider, &stretch, outlet)?;
                }
                Way::Sweep => self.sweep(places, outlet)?,
            }
        }
        Ok(())
    }

    fn singly(
        &mut self,
        places: Range<usize>,
        outlet: &mut Outlet<'_, S::Answer>,
    ) -> Result<(), Error> {
        let reader = &mut self.slider.starts;
        let engine = self.shared.index.zip(self.shared.plan.referral.as_ref());
        let mut place = places.start;
        for block in self.shared.list.pieces(places).flat_map(|piece| piece.chunks(PREFETCHED)) {
            let block = block.written(&mut self.spans);
            reader.prefetch(block);
            // Long ranges go out one at a time, so that neither entries nor a cancellation wait.
            let are_long = block.iter().map(|span| span.len()).sum::<usize>() > BLOCK_ENTRIES;
            for spans in block.chunks(if are_long { 1 } else { PREFETCHED }) {
                let (answers, entries) = outlet.block(spans.len());
                for (&span, answer) in spans.iter().zip(answers) {
                    let asked = match engine {
                        Some((index, referral)) if referral.takes(span) => {
                            self.statistic.ask(index, span, place, entries)
                        }
                        _ => None,
                    };
                    *answer = asked.unwrap_or_else(|| {
                        self.statistic.recount(&mut self.tally, reader.read(span), place, entries)
                    });
                    place += 1;
                }
                outlet.flush()?;
            }
        }
        Ok(())
    }

    fn sweep(
        &mut self,
        places: Range<usize>,
        outlet: &mut Outlet<'_, S::Answer>,
    ) -> Result<(), Error> {
        let Shared { source, list, go_on, .. } = *self.shared;
        let spans = list.gathered(places.clone());
        let hull = Span::hull(&spans);
        let mut buffer = Vec::new();
        let ids = source.read(hull, &mut buffer);
        let sweep = Sweep { spans: &spans, hull, ids, bound: source.bound(), go_on };
        let answers = self.statistic.sweep(&sweep, places.start)?;
        for block in answers.chunks(self.slider.starts.read_len()) {
            outlet.block(block.len()).0.copy_from_slice(block);
            outlet.flush()?;
        }
        Ok(())
    }
}
