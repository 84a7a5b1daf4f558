//! Colours in first-seen order. With the largest count, this is the paper's Algorithm 1.

use std::borrow::Cow;

use super::{Census, Named};
use crate::colour::Colour;
use crate::kernels::{self, Count};
use crate::query::budget::Declined;
use crate::query::frequencies::Frequencies;
use crate::query::naming::Unknowns;
use crate::query::search::{Search, stop_if};
use crate::query::tally::Tally;
use crate::query::{Band, Counted};
use crate::tables::{Cell, PrefixCounts, Record, Summary};
use crate::tuning::cost;

/// The columns of one width, with their counts in the range.
struct Columns<'a, C> {
    group: Named,
    counts: &'a [C],
    prefixes: &'a PrefixCounts<C>,
}

impl<C: Count> Columns<'_, C> {
    /// The count of a colour that has one of these columns, or else 0. It has no branch.
    fn count_of(&self, record: Record) -> usize {
        let is_narrow = matches!(self.group, Named::Narrow);
        let belongs = if is_narrow { record.is_narrow() } else { record.is_wide() };
        let column = (record.index() as usize).min(self.counts.len() - 1);
        usize::from(belongs) * self.counts[column].get()
    }
}

impl Census<'_> {
    /// Names every colour whose count is in `band`, then orders them.
    pub(super) fn all_within(&self, band: &Band) -> Result<Vec<Counted>, Declined> {
        self.budget.spend(self.count_within(band).saturating_mul(cost::LOCATE))?;
        let mut found = Vec::new();
        for group in self.named_from(*band.start()) {
            self.add_named(group, band, &mut found);
        }
        self.add_untouched(band, &[], usize::MAX, &mut found)?;
        self.cuts.sort_by_first_seen(&mut found, usize::MAX);
        Ok(found)
    }

    /// The first `limit` colours seen that have `count`, of which there may be very many. It takes
    /// the first of each group, then orders those. `others` are some colours with other counts.
    pub(super) fn first_with(
        &self,
        count: usize,
        limit: usize,
        others: &[Counted],
    ) -> Result<Vec<Counted>, Declined> {
        let mut found = Vec::new();
        if limit == 0 {
            return Ok(found);
        }
        let heavy = &self.engine.tables.heavy;
        let wide = Columns { group: Named::Wide, counts: &self.heavy.wide, prefixes: &heavy.wide };
        let narrow =
            Columns { group: Named::Narrow, counts: &self.heavy.narrow, prefixes: &heavy.narrow };
        self.add_first_columns(&wide, count, limit, &mut found)?;
        self.add_first_columns(&narrow, count, limit, &mut found)?;
        if count <= self.light_ceiling {
            self.add_named(Named::Touched, &(count..=count), &mut found);
            self.add_untouched(&(count..=count), others, limit, &mut found)?;
        }
        self.budget.spend(limit.min(found.len()).saturating_sub(1) * cost::LOCATE)?;
        self.cuts.sort_by_first_seen(&mut found, limit);
        found.truncate(limit);
        Ok(found)
    }

    fn add_named(&self, group: Named, band: &Band, found: &mut Vec<Counted>) {
        self.with_counts(group, |counts| {
            let entry = |index| (self.colour_at(group, index), counts.count_at(index));
            found.extend(counts.within(band, usize::MAX).into_iter().map(entry));
        });
    }

    /// Adds up to `limit` untouched colours whose count is in `band`, a segment at a time. If the
    /// band is one count, each lies in the cell of its first occurrence, so they are the first seen.
    fn add_untouched(
        &self,
        band: &Band,
        others: &[Counted],
        limit: usize,
        found: &mut Vec<Counted>,
    ) -> Result<(), Declined> {
        let mut unnamed = self.untouched_within(band);
        if unnamed.count() > 1 {
            let wanted = limit.min(unnamed.count());
            let full = found.len() + wanted;
            self.budget.spend(wanted * cost::SPAN_COUNT)?;
            let unknowns = self.unknowns_from(*band.start(), others);
            for segment in unknowns.occupied() {
                let elements = self.engine.colours_in(segment);
                let flow = unknowns.visit(segment, &elements, &self.budget, |colour| {
                    self.budget.spend(cost::SPAN_COUNT)?;
                    let count = self.engine.count_in(colour, &self.span);
                    if band.contains(&count) {
                        found.push((colour, count));
                        unnamed -= Cell::of(colour);
                    }
                    stop_if(found.len() == full || unnamed.count() == 1)
                })?;
                if flow.is_break() {
                    break;
                }
            }
        }
        // The sum of ids names the last one.
        if let Some(last) = unnamed.sole() {
            found.push((last, self.engine.count_in(last, &self.span)));
        }
        Ok(())
    }

    /// The colours with a count of `floor` or more in the span, less the touched ones and `others`.
    fn unknowns_from(&self, floor: usize, others: &[Counted]) -> Unknowns<'_> {
        let mut known: Vec<Colour> = self.touched_in_span(floor..=usize::MAX).collect();
        let touched = known.len();
        for &(colour, count) in others {
            let may_be_in_a_cell = (floor..=self.light_ceiling).contains(&count);
            if may_be_in_a_cell && kernels::find(&known[..touched], colour).is_none() {
                known.push(colour);
            }
        }
        Unknowns::new(self.engine, self.span.clone(), floor, known.into_iter())
    }

    /// Adds heavy colours that have `count`, among them the first `limit` seen. It adds them all,
    /// unless reading the range would meet those sooner than locating all could.
    fn add_first_columns<C: Count>(
        &self,
        columns: &Columns<'_, C>,
        count: usize,
        limit: usize,
        found: &mut Vec<Counted>,
    ) -> Result<(), Declined> {
        let tied = columns.counts.count_within(&(count..=count));
        let segment_len = self.engine.slots.scale().segment_len();
        let spacing = (self.cuts.len() / tied.max(1)).min(segment_len);
        if tied > limit && tied * cost::LOCATE > limit.saturating_mul(spacing * cost::SEARCH) {
            return self.read_for_columns(columns, count, found.len() + limit, found);
        }
        self.budget.spend(tied * cost::LOCATE)?;
        self.add_named(columns.group, &(count..=count), found);
        Ok(())
    }

    /// Reads the segments that have a column with `count`, until `found` has `full` entries.
    fn read_for_columns<C: Count>(
        &self,
        columns: &Columns<'_, C>,
        count: usize,
        full: usize,
        found: &mut Vec<Counted>,
    ) -> Result<(), Declined> {
        let search = Search::new(self.engine, 0..0, &self.budget);
        let mut pending = Cow::from(columns.counts);
        let mut from = self.cuts.start.segment;
        while found.len() < full {
            let segment = self.next_segment_with(&pending, C::wrap(count), columns.prefixes, from);
            let measure = |record| columns.count_of(record);
            _ = search.by(&self.cuts.piece(segment), measure, count, |colour, _| {
                let column = self.engine.tables.palette.record(colour).index() as usize;
                if pending[column].get() == count {
                    found.push((colour, count));
                    if found.len() < full {
                        pending.to_mut()[column] = C::default();
                    }
                }
                stop_if(found.len() == full)
            })?;
            from = segment + 1;
        }
        Ok(())
    }

    /// The first segment, from index `from` on, with a column whose entry in `counts` is `count`.
    fn next_segment_with<C: Count>(
        &self,
        counts: &[C],
        count: C,
        prefixes: &PrefixCounts<C>,
        from: usize,
    ) -> usize {
        let segments = from..self.cuts.outer().end;
        self.engine.first_segment_with(prefixes, segments, |next, rows| {
            kernels::first_differing(&counts[next..], count, rows)
        })
    }
}
