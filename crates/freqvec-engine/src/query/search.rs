//! Reads elements in order, looking for colours with a high enough count in a span.

use std::ops::{ControlFlow, Range};

use super::budget::{Budget, Declined};
use crate::Colour;
use crate::kernels::Count;
use crate::long::Long;
use crate::tables::{Column, Record, SegmentSet};
use crate::tuning::SEARCH_BATCH;
use crate::tuning::cost;

/// Whether a search goes on.
pub(super) type Flow = Result<ControlFlow<()>, Declined>;

pub(super) fn stop_if(is_done: bool) -> Flow {
    Ok(if is_done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
}

pub(super) struct Search<'a> {
    engine: &'a Long,
    span: Range<usize>,
    segments: SegmentSet,
    budget: &'a Budget,
}

impl<'a> Search<'a> {
    #[inline]
    pub(super) fn new(engine: &'a Long, span: Range<usize>, budget: &'a Budget) -> Self {
        Self {
            engine,
            segments: SegmentSet::new(span.clone(), engine.slots.layout()),
            span,
            budget,
        }
    }

    /// The count of a light colour, or 0 for any other id.
    #[inline(always)]
    pub(super) fn light_count(&self, record: Record) -> usize {
        self.engine.tables.palette.count_in(record, &self.segments, self.engine.slots.layout())
    }

    /// The same, or perhaps 0 if it is below `floor`.
    #[inline(always)]
    fn light_count_from(&self, record: Record, floor: usize) -> usize {
        let palette = &self.engine.tables.palette;
        if palette.falls_short(record, &self.span, floor, self.engine.slots.layout()) {
            return 0;
        }
        self.light_count(record)
    }

    /// Visits the elements whose colour is light and has a count of `floor` or more, with that count.
    pub(super) fn light(
        &self,
        elements: &[Colour],
        floor: usize,
        visit: impl FnMut(Colour, usize) -> Flow,
    ) -> Flow {
        self.by(elements, |record| self.light_count_from(record, floor), floor, visit)
    }

    /// The same for colours of any class.
    pub(super) fn any(
        &self,
        elements: &[Colour],
        floor: usize,
        visit: impl FnMut(Colour, usize) -> Flow,
    ) -> Flow {
        let heavy = &self.engine.tables.heavy;
        let low = heavy.narrow.row(self.span.start);
        let high = heavy.narrow.row(self.span.end);
        let count = |record: Record| match record.column() {
            Some(Column::Narrow(at)) => high[at as usize].minus(low[at as usize]).get(),
            Some(wide) => heavy.count_in(wide, &self.span),
            None => self.light_count_from(record, floor),
        };
        self.by(elements, count, floor, visit)
    }

    /// The same with any measure of a record. Each stage has a loop of its own, so that its cache
    /// misses overlap.
    #[inline]
    pub(super) fn by(
        &self,
        elements: &[Colour],
        measure: impl Fn(Record) -> usize,
        floor: usize,
        mut visit: impl FnMut(Colour, usize) -> Flow,
    ) -> Flow {
        let mut buffer = [Record::UNFILED; SEARCH_BATCH];
        let mut counts = [0; SEARCH_BATCH];
        let mut previous = Colour::NONE;
        let batch_len = self.engine.tables.tuning.search_batch;
        let (first, rest) = elements.split_at(elements.len().min(batch_len / 4));
        for batch in [first].into_iter().chain(rest.chunks(batch_len)) {
            self.budget.spend(batch.len() * cost::SEARCH)?;
            let records = self.engine.tables.palette.gather(batch, &mut buffer);
            for (count, &record) in counts.iter_mut().zip(records) {
                *count = measure(record);
            }
            for (&colour, &count) in batch.iter().zip(&counts) {
                if count < floor || colour == previous {
                    continue;
                }
                previous = colour;
                if visit(colour, count)?.is_break() {
                    return stop_if(true);
                }
            }
        }
        stop_if(false)
    }
}
