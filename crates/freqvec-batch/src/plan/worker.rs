//! Carries out part of a plan, on one thread.

use std::ops::Range;

use crate::counts::methods::{Index, Patience, Slide, Slider, Sweep, Tally};
use crate::counts::statistics::Statistic;
use crate::error::{Check, Error};
use crate::input::{Cover, List, Range32, Reader, Source};
use crate::plan::{Plan, Way};
use crate::run::{Output, Turn};
use crate::tuning::{BLOCK_ENTRIES, PREFETCHED};

/// What all threads share.
pub(crate) struct Shared<'a> {
    pub(crate) source: Source<'a>,
    pub(crate) reader: Reader<'a>,
    pub(crate) index: Option<&'a Index<'a>>,
    pub(crate) plan: &'a Plan,
    /// In the plan's order.
    pub(crate) list: &'a List,
    pub(crate) check_cancelled: Check<'a>,
}

pub(crate) struct Worker<'a, S> {
    shared: &'a Shared<'a>,
    statistic: S,
    tally: Tally,
    slider: Slider<'a>,
    patience: Patience,
}

impl<'a, S: Statistic> Worker<'a, S> {
    pub(crate) fn new(shared: &'a Shared<'a>, statistic: S) -> Self {
        let slider = Slider::new(shared.list, shared.reader.clone());
        Self { shared, statistic, tally: Tally::default(), slider, patience: Patience::default() }
    }

    pub(crate) fn work(
        &mut self,
        places: Range<usize>,
        output: &mut Output<'_, S::Answer>,
    ) -> Result<(), Error> {
        for (way, places) in self.shared.plan.jobs(places) {
            match way {
                Way::Singly => self.singly(places, output)?,
                Way::Slide { moves, longest } => {
                    let slider = &mut self.slider;
                    let longest = longest as usize;
                    self.statistic.slide(&mut Slide { slider, places, moves, longest, output })?;
                }
                Way::Sweep => self.sweep(places, output)?,
            }
        }
        Ok(())
    }

    fn singly(
        &mut self,
        places: Range<usize>,
        output: &mut Output<'_, S::Answer>,
    ) -> Result<(), Error> {
        let mut written = Vec::new();
        let mut place = places.start;
        let mut buffer = [&[][..]; PREFETCHED];
        for block in self.shared.list.pieces(places).flat_map(|piece| piece.chunks(PREFETCHED)) {
            let block = block.written(&mut written);
            // Long ranges go out one at a time, so that neither entries nor a cancellation wait.
            let are_long = block.iter().map(|range| range.len()).sum::<usize>() > BLOCK_ENTRIES;
            for ranges in block.chunks(if are_long { 1 } else { PREFETCHED }) {
                let (answers, entries) = output.block(ranges.len());
                let fetched = self.slider.starts.fetch(ranges, &mut buffer);
                if let Some(fetched) = fetched.filter(|_| self.shared.index.is_none()) {
                    let tally = self.tally.ready(self.shared.source.bound())?;
                    for ((ids, answer), place) in fetched.iter().zip(answers).zip(place..) {
                        *answer = self.statistic.recount(tally, ids, Turn { place, entries });
                    }
                } else {
                    for ((&range, answer), place) in ranges.iter().zip(answers).zip(place..) {
                        *answer = self.ask_or_recount(range, Turn { place, entries })?;
                    }
                }
                place += ranges.len();
                output.flush()?;
            }
        }
        Ok(())
    }

    #[inline]
    fn ask_or_recount(&mut self, range: Range32, turn: Turn<'_>) -> Result<S::Answer, Error> {
        if let Some((index, costs)) = self.shared.index.zip(self.shared.plan.engine_costs.as_ref())
            && costs.takes(range)
            && self.patience.allows_asking()
        {
            let asked =
                self.statistic.ask(&index.query(range), Turn { entries: turn.entries, ..turn });
            self.patience.note(asked.is_some());
            if let Some(answer) = asked {
                return Ok(answer);
            }
        }
        let tally = self.tally.ready(self.shared.source.bound())?;
        Ok(self.statistic.recount(tally, self.slider.starts.read(range), turn))
    }

    fn sweep(
        &mut self,
        places: Range<usize>,
        output: &mut Output<'_, S::Answer>,
    ) -> Result<(), Error> {
        let Shared { source, list, check_cancelled, .. } = *self.shared;
        let cover = Cover::of(list, places.clone())?;
        let ranges = &list.mapped(places.clone(), |range| cover.close(range))?;
        let ids = &source.read_all(&cover)?;
        let sweep = Sweep { ranges, ids, bound: source.bound(), check_cancelled };
        let answers = self.statistic.sweep(&sweep, places.start)?;
        for block in answers.chunks(self.slider.starts.read_len) {
            output.block(block.len()).0.copy_from_slice(block);
            output.flush()?;
        }
        Ok(())
    }
}
