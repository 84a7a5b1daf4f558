//! Colours in first-seen order. With the largest count, this is the paper's Algorithm 1.

use std::borrow::Cow;

use super::{Census, Named};
use crate::Colour;
use crate::kernels::{self, Count};
use crate::query::budget::Declined;
use crate::query::frequencies::Frequencies;
use crate::query::naming::Unknowns;
use crate::query::search::{Search, stop_if};
use crate::query::{Band, Counted};
use crate::tables::{Cell, PrefixCounts, Record, Summary};
use crate::tuning::cost;

impl Census<'_> {
    /// Names every colour whose count is in `band`, then orders them.
    pub(super) fn all_within(&self, band: &Band) -> Result<Vec<Counted>, Declined> {
        self.budget.spend(self.count_within(band).saturating_mul(cost::LOCATE))?;
        let mut found = Vec::new();
        self.named_from(*band.start()).for_each(|group| self.add_named(group, band, &mut found));
        self.add_untouched(band, &[], usize::MAX, &mut found)?;
        self.window.sort_by_first_seen(&mut found, usize::MAX);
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
        let (band, heavy, mut found) = (count..=count, &self.engine.tables.heavy, Vec::new());
        if limit == 0 {
            return Ok(found);
        }
        self.add_first_columns(Named::Wide, &self.wide, &heavy.wide, count, limit, &mut found)?;
        self.add_first_columns(
            Named::Narrow,
            &self.narrow,
            &heavy.narrow,
            count,
            limit,
            &mut found,
        )?;
        if count <= self.light_ceiling {
            self.add_named(Named::Touched, &band, &mut found);
            self.add_untouched(&band, others, limit, &mut found)?;
        }
        self.budget.spend(limit.min(found.len()).saturating_sub(1) * cost::LOCATE)?;
        self.window.sort_by_first_seen(&mut found, limit);
        found.truncate(limit);
        Ok(found)
    }

    fn add_named(&self, group: Named, band: &Band, found: &mut Vec<Counted>) {
        self.with_counts(group, |counts| {
            let indices = counts.within(band, usize::MAX).into_iter();
            found.extend(
                indices.map(|index| (self.colour_at(group, index), counts.count_at(index))),
            );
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
        let (engine, floor, mut unnamed) =
            (self.engine, *band.start(), self.untouched_within(band));
        let wanted = found.len() + limit.min(unnamed.count());
        if unnamed.count() > 1 {
            self.budget.spend((wanted - found.len()) * cost::SPAN_COUNT)?;
            let mut known: Vec<Colour> = self.touched_in_span(floor..=usize::MAX).collect();
            let touched = known.len();
            for &(colour, _) in
                others.iter().filter(|other| (floor..=self.light_ceiling).contains(&other.1))
            {
                known.extend(kernels::find(&known[..touched], colour).is_none().then_some(colour));
            }
            let unknowns = Unknowns::new(engine, self.span.clone(), floor, known.into_iter());
            for segment in unknowns.occupied() {
                let add = |colour| {
                    self.budget.spend(cost::SPAN_COUNT)?;
                    let count = engine.count_in(colour, &self.span);
                    if band.contains(&count) {
                        found.push((colour, count));
                        unnamed -= Cell::of(colour);
                    }
                    stop_if(found.len() == wanted || unnamed.count() == 1)
                };
                if unknowns
                    .visit(segment, &engine.colours_in(segment), &self.budget, add)?
                    .is_break()
                {
                    break;
                }
            }
        }
        found.extend(unnamed.sole().map(|last| (last, engine.count_in(last, &self.span))));
        Ok(())
    }

    /// Adds heavy colours that have `count`, among them the first `limit` seen. If reading the range
    /// would meet those sooner than locating all could, it reads the segments that have one.
    fn add_first_columns<C: Count>(
        &self,
        group: Named,
        counts: &[C],
        prefixes: &PrefixCounts<C>,
        count: usize,
        limit: usize,
        found: &mut Vec<Counted>,
    ) -> Result<(), Declined> {
        let tied = self.with_counts(group, |counts| counts.count_within(&(count..=count)));
        let spacing =
            (self.window.len() / tied.max(1)).min(self.engine.slots.scale().segment_len());
        if tied <= limit || tied * cost::LOCATE <= limit.saturating_mul(spacing * cost::SEARCH) {
            self.budget.spend(tied * cost::LOCATE)?;
            self.add_named(group, &(count..=count), found);
            return Ok(());
        }
        let (wanted, mut from) = (found.len() + limit, self.window.start.segment);
        let (search, mut pending) =
            (Search::new(self.engine, 0..0, &self.budget), Cow::from(counts));
        let is_narrow = matches!(group, Named::Narrow);
        let count_of = |record: Record| {
            let belongs = if is_narrow { record.is_narrow() } else { record.is_wide() };
            usize::from(belongs) * counts[(record.index() as usize).min(counts.len() - 1)].get()
        };
        while found.len() < wanted {
            let segment = self.next_segment_with(&pending, C::wrap(count), prefixes, from);
            _ = search.by(&self.window.piece(segment), count_of, count, |colour, _| {
                let column = self.engine.tables.palette.record(colour).index() as usize;
                if pending[column].get() == count {
                    found.push((colour, count));
                    if found.len() < wanted {
                        pending.to_mut()[column] = C::default();
                    }
                }
                stop_if(found.len() == wanted)
            })?;
            from = segment + 1;
        }
        Ok(())
    }

    /// The first segment, from index `from` on, with a column whose entry in `counts` is `count`.
    /// Each such column either lowers the answer or is passed over, so this is one pass.
    fn next_segment_with<C: Count>(
        &self,
        counts: &[C],
        count: C,
        prefixes: &PrefixCounts<C>,
        from: usize,
    ) -> usize {
        let (mut earliest, mut next) = (self.window.outer().end, 0);
        while earliest > from {
            let rows = (&prefixes.row(from)[next..], &prefixes.row(earliest)[next..]);
            let Some(skipped) = kernels::first_differing(&counts[next..], count, rows) else {
                break;
            };
            let colour = prefixes.colours()[next + skipped];
            earliest = self.engine.next_segment(colour, from).expect("its rows differ");
            next += skipped + 1;
        }
        earliest
    }
}
