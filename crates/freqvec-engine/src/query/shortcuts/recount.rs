//! Counts the range itself, which is right by definition. It is chosen only where it costs less
//! than the census would, so it stays within the census's bounds.

use std::mem;

use crate::kernels::Count;
use crate::query::budget::{Budget, Declined};
use crate::query::frequencies::Frequencies;
use crate::query::scratch::{self, Scratch};
use crate::query::tally::{Histogram, Tally};
use crate::query::{Band, Counted, Window};
use crate::tables::Class;
use crate::tuning::cost;
use crate::{Colour, kernels, steps};

/// With no more ids than this for each element, vector passes over all the counters cost less than
/// a second pass over the range.
const IDS_AN_ELEMENT: usize = 2;

/// With this many elements for each id, a search for first occurrences tends to end early.
const ELEMENTS_AN_ID: usize = 4;

/// A range's counts, by id. Each way to use it leaves the counters zero.
pub(in crate::query) struct Recount<'a> {
    window: &'a Window<'a>,
    scratch: Scratch,
}

impl<'a> Recount<'a> {
    #[inline]
    pub(in crate::query) fn has_few_ids(window: &Window<'_>) -> bool {
        window.engine.colour_bound() / IDS_AN_ELEMENT <= window.len()
    }

    #[inline]
    pub(in crate::query) fn new(window: &'a Window<'a>) -> Self {
        let ids = window.engine.colour_bound();
        let mut scratch = Scratch::new(ids);
        let by_id = &mut scratch.get_mut().by_id;
        window.pieces().for_each(|piece| scratch::update(by_id, &piece, |count| count + 1));
        Self { window, scratch }
    }

    #[inline]
    pub(in crate::query) fn into_mode(mut self) -> Counted {
        if !Self::has_few_ids(self.window) {
            let mut mode = (Colour(0), 0);
            self.take_rising(|colour, count| (mode = (colour, count), count).1);
            return mode;
        }
        let by_id = &mut self.scratch.get_mut().by_id[..self.window.engine.colour_bound()];
        let max = (&*by_id).max_count();
        let is_mode = |colour: &Colour| by_id[colour.index()] as usize == max;
        let first = self.window.pieces().find_map(|piece| piece.iter().copied().find(is_mode));
        by_id.fill(0);
        (first.expect("some colour has the largest count"), max)
    }

    /// It keeps the list sorted as it goes, so `k` should be small.
    #[inline]
    pub(in crate::query) fn into_top(mut self, k: usize) -> Vec<Counted> {
        let (mut top, mut len) = (vec![(Colour(0), 0); k], 0);
        self.take_rising(|colour, count| {
            let mut at = len.min(k - 1);
            while at > 0 && top[at - 1].1 < count {
                (top[at], at) = (top[at - 1], at - 1);
            }
            (top[at], len) = ((colour, count), len + 1);
            top[k - 1].1
        });
        top.truncate(len);
        top
    }

    /// Clears the counters in first-seen order, and visits each colour whose count is above what
    /// `visit` last returned.
    #[inline(never)] // inlined, it reloads the address of the counters for every colour
    fn take_rising(&mut self, mut visit: impl FnMut(Colour, usize) -> usize) {
        let (by_id, mut left, mut floor) =
            (&mut self.scratch.get_mut().by_id[..], self.window.len(), 0);
        for piece in self.window.pieces() {
            for chunk in piece.chunks(128) {
                steps::add(chunk.len());
                kernels::in_fours(
                    chunk,
                    #[inline(always)]
                    |_, colour| {
                        let count = mem::take(&mut by_id[colour.index()]) as usize;
                        left -= count;
                        if count > floor {
                            floor = visit(colour, count);
                        }
                    },
                );
                if left == 0 {
                    return;
                }
            }
        }
    }

    #[inline]
    pub(in crate::query) fn into_distinct(mut self) -> usize {
        if Self::has_few_ids(self.window) {
            return self.listed().count_within(&(1..=usize::MAX));
        }
        let by_id = &mut self.scratch.get_mut().by_id;
        self.window.pieces().map(|piece| take_distinct(by_id, &piece)).sum()
    }

    /// It declines if it meets a long run of vacant ids before an absent colour.
    pub(in crate::query) fn into_rarest_of_all(
        self,
        budget: &Budget,
    ) -> Result<Option<Counted>, Declined> {
        let (engine, by_id) = (self.window.engine, &self.scratch.get().by_id);
        let is_used = |&id: &Colour| {
            !matches!(engine.tables.palette.record(id).class(), Class::Vacant(_) | Class::Unfiled)
        };
        let ids = engine.colour_bound().min(self.window.len() + budget.left());
        let absent = (0..ids as u32).map(Colour).filter(|id| by_id[id.index()] == 0).find(is_used);
        let listed = self.listed();
        match absent {
            Some(absent) => Ok(Some((absent, 0))),
            None if ids == engine.colour_bound() => listed.least_frequent(),
            None => Err(Declined),
        }
    }

    /// For an answer that is a number or a witness.
    #[inline]
    pub(in crate::query) fn listed(self) -> Listed<'a> {
        let by_id = Self::has_few_ids(self.window);
        self.into_listed(by_id)
    }

    /// For an answer in first-seen order, which counts by id give only after a search of the range.
    #[inline]
    pub(in crate::query) fn listed_for_order(self) -> Listed<'a> {
        let by_id = self.window.engine.colour_bound() <= self.window.len() / ELEMENTS_AN_ID;
        self.into_listed(by_id)
    }

    /// The same for the colours whose count is in `band`. If they are few, the tables can order them.
    pub(in crate::query) fn listed_for(self, band: &Band) -> Listed<'a> {
        let by_id = &self.scratch.get().by_id[..self.window.engine.colour_bound()];
        if Self::has_few_ids(self.window) && are_few(by_id.count_within(band), self.window) {
            return self.into_listed(true);
        }
        self.listed_for_order()
    }

    #[inline]
    fn into_listed(mut self, by_id: bool) -> Listed<'a> {
        let (buffers, window) = (self.scratch.get_mut(), self.window);
        let len = (!by_id).then(|| {
            buffers.make_room(window.len().min(window.engine.colour_bound()));
            window.pieces().fold(0, |len, piece| buffers.collect(&piece, len))
        });
        Listed { window, scratch: self.scratch, len }
    }
}

/// Whether it costs less to locate so many colours than to read the range for them.
fn are_few(colours: usize, window: &Window<'_>) -> bool {
    colours.saturating_mul(4 * cost::LOCATE) <= window.len() * window.tuning().element_cost
}

#[inline(never)]
fn take_distinct(by_id: &mut [u32], colours: &[Colour]) -> usize {
    steps::add(colours.len());
    colours.iter().map(|colour| usize::from(mem::take(&mut by_id[colour.index()]) != 0)).sum()
}

/// A range's counts in one array: by id where ids are few, or else in first-seen order.
pub(in crate::query) struct Listed<'a> {
    window: &'a Window<'a>,
    scratch: Scratch,
    /// The length of the list, if the counts have moved there.
    len: Option<usize>,
}

impl Listed<'_> {
    #[inline]
    fn counts(&self) -> &[u32] {
        let (buffers, ids) = (self.scratch.get(), self.window.engine.colour_bound());
        self.len.map_or(&buffers.by_id[..ids], |len| &buffers.counts[..len])
    }

    #[inline]
    fn entry(&self, index: u32) -> Counted {
        let colour = self.len.map_or(Colour(index), |_| self.scratch.get().colours[index as usize]);
        (colour, self.counts().count_at(index))
    }

    /// Appends the first `limit` seen whose count is in `band`.
    fn extend(&self, band: &Band, limit: usize, found: &mut Vec<Counted>) {
        let (counts, start) = (self.counts(), found.len());
        let Some((low, high)) = u32::clamp_band(band) else { return };
        let is_within = |count: u32| count.wrapping_sub(low) <= high - low;
        let matches = counts.count_within(band);
        let wanted = start + limit.min(matches);
        if wanted == start {
            return;
        }
        if self.len.is_some() && matches < counts.len() / CHUNK {
            return found
                .extend(counts.within(band, limit).into_iter().map(|index| self.entry(index)));
        }
        if self.len.is_none() && are_few(matches, self.window) {
            found.extend(counts.within(band, matches).into_iter().map(|index| self.entry(index)));
            self.window.sort_by_first_seen(&mut found[start..], limit);
            return found.truncate(wanted);
        }
        // Each is written after those found so far, and kept if it matches, with no branch.
        let mut len = start;
        found.resize(wanted + CHUNK, (Colour(0), 0));
        if self.len.is_some() {
            for (colours, counts) in
                self.scratch.get().colours.chunks(CHUNK).zip(counts.chunks(CHUNK))
            {
                if len >= wanted {
                    break;
                }
                for (&colour, &count) in colours.iter().zip(counts) {
                    found[len] = (colour, count as usize);
                    len += usize::from(is_within(count));
                }
            }
        } else {
            let mut pending: Vec<bool> = counts.iter().map(|&count| is_within(count)).collect();
            for piece in self.window.pieces() {
                for chunk in piece.chunks(CHUNK) {
                    if len >= wanted {
                        return found.truncate(wanted);
                    }
                    steps::add(chunk.len());
                    if chunk.iter().any(|colour| pending[colour.index()]) {
                        for &colour in chunk {
                            found[len] = (colour, counts[colour.index()] as usize);
                            len += usize::from(mem::take(&mut pending[colour.index()]));
                        }
                    }
                }
            }
        }
        found.truncate(wanted);
    }
}

/// The elements that a list takes in between two tests of its length.
const CHUNK: usize = if cfg!(test) { 2 } else { 16 };

impl Frequencies for Listed<'_> {
    fn max_count(&self) -> usize {
        self.counts().max_count()
    }

    fn min_count(&self) -> usize {
        self.counts().min_count().expect("the range is not empty")
    }

    fn count_within(&self, band: &Band) -> usize {
        self.counts().count_within(band)
    }

    fn histogram(&self) -> Vec<(usize, usize)> {
        let mut histogram = Histogram::new();
        self.counts().add_to(&mut histogram);
        histogram.finish()
    }

    fn witness(&self, count: usize) -> Result<Option<Colour>, Declined> {
        Ok(self.counts().within(&(count..=count), 1).first().map(|&index| self.entry(index).0))
    }

    fn list(&self, band: &Band) -> Result<Vec<Counted>, Declined> {
        let mut found = Vec::new();
        self.extend(band, usize::MAX, &mut found);
        Ok(found)
    }

    fn fill(&self, count: usize, len: usize, found: &mut Vec<Counted>) -> Result<(), Declined> {
        self.extend(&(count..=count), len - found.len(), found);
        Ok(())
    }
}

impl Drop for Listed<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.len.is_none() {
            self.scratch.get_mut().by_id[..self.window.engine.colour_bound()].fill(0);
        }
    }
}
