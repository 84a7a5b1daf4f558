//! Counts the range itself, which is right by definition. It is chosen only where it costs less
//! than the census would, so it stays within the census's bounds.

use std::ops::Range;

use super::listed::{Listed, are_few};
use crate::colour::Colour;
use crate::kernels::Count;
use crate::query::budget::Declined;
use crate::query::elements::{Elements, Place};
use crate::query::frequencies::Frequencies;
use crate::query::scratch::{self, Scratch};
use crate::query::tally::Tally;
use crate::query::{Band, Counted};
use crate::short::Short;
use crate::tuning::{ELEMENTS_AN_ID, IDS_AN_ELEMENT, cost};

/// A range's counts, by id. Each way to use it leaves the counters zero.
pub(in crate::query) struct Recount<'a> {
    elements: &'a Elements<'a>,
    scratch: Scratch,
}

impl<'a> Recount<'a> {
    pub(in crate::query) fn has_few_ids(elements: &Elements<'_>) -> bool {
        elements.engine.colour_bound() / IDS_AN_ELEMENT <= elements.len()
    }

    #[inline]
    pub(in crate::query) fn new(elements: &'a Elements<'a>) -> Self {
        let mut scratch = Scratch::new(elements.engine.colour_bound());
        count_range(elements, &mut scratch.get_mut().by_id);
        Self { elements, scratch }
    }

    /// It declines if it meets a long run of vacant ids before an absent colour.
    pub(in crate::query) fn into_rarest_of_all(
        self,
        most_reads: usize,
    ) -> Result<Option<Counted>, Declined> {
        let bound = self.elements.engine.colour_bound();
        let searched = bound.min(self.elements.len().saturating_add(most_reads));
        let absent = (0..searched as u32).map(Colour).find(|&id| self.is_absent(id));
        let listed = self.listed();
        match absent {
            Some(absent) => Ok(Some((absent, 0))),
            None if searched == bound => listed.least_frequent(),
            None => Err(Declined),
        }
    }

    /// For an answer that is a number or a witness.
    pub(in crate::query) fn listed(self) -> Listed<'a> {
        let by_id = Self::has_few_ids(self.elements);
        self.into_listed(by_id)
    }

    /// For an answer in first-seen order, which counts by id give only after a search of the range.
    pub(in crate::query) fn listed_for_order(self) -> Listed<'a> {
        let by_id = self.elements.engine.colour_bound() <= self.elements.len() / ELEMENTS_AN_ID;
        self.into_listed(by_id)
    }

    /// The same for the colours whose count is in `band`. If they are few, the tables can order them.
    pub(in crate::query) fn listed_for(self, band: &Band) -> Listed<'a> {
        if Self::has_few_ids(self.elements)
            && are_few(self.counts().count_within(band), self.elements)
        {
            return self.into_listed(true);
        }
        self.listed_for_order()
    }

    fn counts(&self) -> &[u32] {
        &self.scratch.get().by_id[..self.elements.engine.colour_bound()]
    }

    /// Whether the sequence has `id`, but the range does not.
    fn is_absent(&self, id: Colour) -> bool {
        self.counts()[id.index()] == 0 && self.elements.engine.total(id) > 0
    }

    fn into_listed(self, by_id: bool) -> Listed<'a> {
        if by_id {
            Listed::by_id(self.elements, self.scratch)
        } else {
            Listed::in_first_seen_order(self.elements, self.scratch)
        }
    }
}

/// Counts the range into `by_id`, which must be all zero.
#[inline]
pub(super) fn count_range<C: Count>(elements: &Elements<'_>, by_id: &mut [C]) {
    if let Place::Short(short) = elements.place
        && short.len() - elements.len() + short.colour_bound() / cost::IDS_A_READ < elements.len()
    {
        return count_from_totals(short, &elements.ranks, by_id);
    }
    for piece in elements.pieces() {
        scratch::update(by_id, &piece, |count| count.plus(C::wrap(1)));
    }
}

/// For most of a sequence, it is quicker to start from the totals and count out the rest.
fn count_from_totals<C: Count>(short: &Short, ranks: &Range<usize>, by_id: &mut [C]) {
    for (count, total) in by_id.iter_mut().zip(short.totals()) {
        *count = C::wrap(total.into());
    }
    for outside in [0..ranks.start, ranks.end..short.len()] {
        for piece in short.pieces(outside) {
            scratch::update(by_id, piece, |count| count.minus(C::wrap(1)));
        }
    }
}
