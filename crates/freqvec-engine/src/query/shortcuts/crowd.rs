//! Of very many colours with much the same count, the first seen that have a given one.
//!
//! It reads the range, but only the segments in which such a colour may first occur. A colour that
//! does so in a segment starts a *run* there: that count or more, up to the end of the outer span.

use std::ops::{Range, RangeInclusive};

use smallvec::SmallVec;

use crate::Colour;
use crate::kernels::{self, Count};
use crate::query::Counted;
use crate::query::budget::{Budget, Declined};
use crate::query::cuts::Cuts;
use crate::query::scratch::{self, Scratch};
use crate::query::search::{Flow, Search, stop_if};
use crate::tables::PrefixCounts;
use crate::tuning::cost;

pub(super) type Found = SmallVec<[Colour; 16]>;

pub(super) struct Crowd<'a> {
    cuts: &'a Cuts<'a>,
    budget: &'a Budget,
    /// The longest run of any colour that has not been counted. Those that have may be passed over.
    bound: usize,
    misses: usize,
    /// Made once so many colours have fallen short that thousands may.
    outside: Option<Outside<'a>>,
}

/// What one search looks for.
pub(super) struct Wanted<'a> {
    pub(super) count: usize,
    pub(super) places: usize,
    /// Every colour with a higher count.
    pub(super) above: &'a [Counted],
    /// The elements to read from the start, before asking the tables where to read.
    pub(super) head: usize,
}

impl<'a> Crowd<'a> {
    pub(super) fn new(cuts: &'a Cuts<'a>, bound: usize, budget: &'a Budget) -> Self {
        Self { cuts, budget, bound, misses: 0, outside: None }
    }

    /// In first-seen order. It finds fewer than are wanted only if there are no more.
    pub(super) fn first_seen(&mut self, wanted: &Wanted<'_>) -> Result<Found, Declined> {
        let cuts = self.cuts;
        let search = Search::new(cuts.engine, cuts.outer(), self.budget);
        let mut found = Found::new();
        let first = cuts.piece(cuts.start.segment);
        let (head, rest) = first.split_at(wanted.head.min(first.len()));
        if self.read(head, &search, wanted, &mut found)?.is_break() {
            return Ok(found);
        }
        let mut from = cuts.start.segment + usize::from(rest.is_empty());
        while let Some(segment) = self.next_run(from, wanted.count)? {
            let piece = cuts.piece(segment);
            let unread = if segment == cuts.start.segment { rest } else { &piece };
            if self.read(unread, &search, wanted, &mut found)?.is_break() {
                break;
            }
            from = segment + 1;
        }
        Ok(found)
    }

    fn read(
        &mut self,
        elements: &[Colour],
        search: &Search<'_>,
        wanted: &Wanted<'_>,
        found: &mut Found,
    ) -> Flow {
        search.any(elements, wanted.count, |colour, in_outer| {
            let is_known = |found: &Found| {
                found.contains(&colour) || wanted.above.iter().any(|leader| leader.0 == colour)
            };
            let is_wanted = match &self.outside {
                Some(outside) => {
                    in_outer - outside.count(colour) >= wanted.count && !is_known(found)
                }
                None => !is_known(found) && self.reaches(colour, wanted.count)?,
            };
            if is_wanted {
                found.push(colour);
            }
            stop_if(found.len() == wanted.places)
        })
    }

    fn reaches(&mut self, colour: Colour, count: usize) -> Result<bool, Declined> {
        let cuts = self.cuts;
        self.budget.spend(cuts.count_cost())?;
        let prefixes = cuts.engine.prefixes(colour, cuts.boundaries());
        if cuts.count_from(colour, prefixes, count).is_some() {
            return Ok(true);
        }
        self.misses += 1;
        if self.misses > cuts.tuning().misses {
            // With no light colours to look up, a census costs little more than an `Outside`, and
            // finds the top count at once where this tries each in turn.
            if cuts.light_fringe_len() == 0 {
                return Err(Declined);
            }
            self.outside = Some(Outside::new(cuts, self.budget)?);
        }
        Ok(false)
    }

    /// The first segment, from index `from` on, in which a run of `count` may start. In a stale
    /// segment only the totals can rule out a light one.
    fn next_run(&self, from: usize, count: usize) -> Result<Option<usize>, Declined> {
        let tables = &self.cuts.engine.tables;
        let end = self.cuts.outer().end;
        let row = tables.light.row(end);
        let light_runs = count..=self.bound.min(tables.light.max_total());
        let has_light_run = |&segment: &usize| {
            if segment < tables.light.first_exact() {
                return count <= tables.light.max_total_in_front();
            }
            light_runs.clone().any(|nth| row.cell(segment, nth).count() > 0)
        };
        let earliest = (from..end).find(has_light_run).unwrap_or(end);
        self.budget.spend((earliest - from) * cost::CELL)?;
        let earliest =
            self.first_column_run(&tables.heavy.wide, count..=self.bound, from..earliest)?;
        let earliest =
            self.first_column_run(&tables.heavy.narrow, count..=self.bound, from..earliest)?;
        Ok((earliest < end).then_some(earliest))
    }

    /// The first of `segments` in which a column starts one of `runs`, or else their end.
    fn first_column_run<C: Count>(
        &self,
        columns: &PrefixCounts<C>,
        runs: RangeInclusive<usize>,
        segments: Range<usize>,
    ) -> Result<usize, Declined> {
        let Some(runs) = C::clamp_band(&runs) else { return Ok(segments.end) };
        let high = columns.row(self.cuts.outer().end);
        let mut read = 0;
        let first =
            self.cuts.engine.first_segment_with(columns, segments, |next, [low, middle]| {
                let skipped = kernels::first_started([low, middle, &high[next..]], runs);
                read += skipped.unwrap_or(low.len());
                skipped
            });
        self.budget.spend(read * size_of::<C>() / cost::ROW_BYTES_A_READ)?;
        Ok(first)
    }
}

/// The counts of what lies in the outer span but not in the range.
struct Outside<'a> {
    cuts: &'a Cuts<'a>,
    scratch: Scratch,
}

impl<'a> Outside<'a> {
    fn new(cuts: &'a Cuts<'a>, budget: &Budget) -> Result<Self, Declined> {
        let parts = cuts.outside();
        budget.spend((parts[0].len() + parts[1].len()) * cost::FRINGE_COUNT)?;
        let mut scratch = Scratch::new(cuts.engine.colour_bound());
        for part in parts {
            scratch::update(&mut scratch.get_mut().by_id, &part, |count| count + 1);
        }
        Ok(Self { cuts, scratch })
    }

    fn count(&self, colour: Colour) -> usize {
        self.scratch.get().by_id[colour.index()] as usize
    }
}

impl Drop for Outside<'_> {
    fn drop(&mut self) {
        for part in self.cuts.outside() {
            scratch::update(&mut self.scratch.get_mut().by_id, &part, |_| 0);
        }
    }
}
