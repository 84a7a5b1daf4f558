//! The distinct count, and the colours that occur once, from the links.
//!
//! Let the range start in segment s and end in a later one, t. Each of its colours is one of these:
//!
//! 1. It occurs in a segment between the two.
//! 2. It does not, but has an element in the range's part of s, whose next link then reaches t.
//! 3. It does not, but has one in the range's part of t, whose previous link then reaches s.
//!
//! Only a colour that links from s straight to t can be both the second and the third. Each segment's
//! counts of its links give the first, and the other two for whole segments, so only the shorter side
//! of each cut is read.

use std::ops::Range;

use smallvec::SmallVec;

use crate::alias::Alias;
use crate::query::Counted;
use crate::query::budget::{Budget, Declined};
use crate::query::cuts::{Cut, Cuts};
use crate::query::scratch::Marks;
use crate::tables::{Link, Links};
use crate::tuning::cost;
use crate::{Colour, kernels};

/// A range whose two ends lie in different segments, and to which the links are sure.
pub(in crate::query) struct Linked<'a> {
    cuts: &'a Cuts<'a>,
    links: &'a Links,
}

/// The part of a cut segment that is read.
struct Side<'a> {
    stored: &'a [Colour],
    links: &'a [Link],
    /// The link that leads to the other cut segment.
    distance: Link,
    is_in_range: bool,
    /// How many of its links reach that segment or pass it, and how many end there.
    reaching: usize,
    paired: usize,
}

impl<'a> Linked<'a> {
    #[inline]
    pub(in crate::query) fn new(cuts: &'a Cuts<'a>, links: &'a Links) -> Option<Self> {
        let is_sure = links.is_sure(cuts.start.segment) && links.is_sure(cuts.end.segment);
        is_sure.then_some(Self { cuts, links })
    }

    /// The reads that `distinct` takes.
    #[inline]
    pub(in crate::query) fn distinct_cost(&self) -> usize {
        let fringes = self.cuts.fringe_len();
        let pairs = self.pairs() * fringes / self.cuts.end.stored.len();
        cost::LINKS + fringes / cost::LINKS_A_READ + pairs * cost::LINKED_PAIR
    }

    pub(in crate::query) fn distinct(&self) -> usize {
        let first = self.cuts.start.segment;
        let last = self.cuts.end.segment;
        let start = self.start_side();
        let end = self.end_side();
        let from_start = if start.is_in_range {
            self.colours_in(first + 1..last) + start.reaching
        } else {
            self.colours_in(first..last) - start.reaching
        };
        let in_end = if end.is_in_range {
            end.reaching
        } else {
            self.links.new_since(last, first) - end.reaching
        };
        from_start + in_end - self.in_both(&start, &end)
    }

    /// The first `k` colours that occur once, if it finds so many within the budget. An element whose
    /// links both leave the outer span is one, and one whose link leads to a cut segment may be.
    pub(in crate::query) fn singles(
        &self,
        k: usize,
        budget: &Budget,
    ) -> Result<Vec<Counted>, Declined> {
        let cuts = self.cuts;
        let mut singles = Vec::new();
        for segment in cuts.outer() {
            let block = self.links.block(segment);
            let colours = cuts.piece(segment);
            let piece = cuts.piece_offset(segment)..cuts.piece_offset(segment) + colours.len();
            let links = [&block.previous()[piece.clone()], &block.next()[piece]];
            let [back, on] =
                [&cuts.start, &cuts.end].map(|cut| self.links.distance(segment, cut.segment));
            budget.spend(colours.len() / cost::LINKS_A_READ)?;
            let mut at = 0;
            while let Some(skipped) = kernels::first_reaching(links.map(|it| &it[at..]), [back, on])
            {
                at += skipped;
                let is_sure = links[0][at] > back && links[1][at] > on;
                budget.spend(if is_sure { cost::SEARCH } else { cuts.count_cost() })?;
                if is_sure || cuts.count(colours[at]) == 1 {
                    singles.push((colours[at], 1));
                }
                if singles.len() == k {
                    return Ok(singles);
                }
                at += 1;
            }
        }
        Err(Declined)
    }

    /// The colours of a span that does not start at the front.
    #[inline]
    fn colours_in(&self, span: Range<usize>) -> usize {
        span.clone().map(|segment| self.links.new_since(segment, span.start - 1)).sum()
    }

    /// How many colours link from the first segment straight to the last. If the first is the front,
    /// this counts some that have expired.
    #[inline]
    fn pairs(&self) -> usize {
        let distance = self.links.distance(self.cuts.end.segment, self.cuts.start.segment);
        let block = self.links.block(self.cuts.end.segment);
        block.reaching(distance) - block.reaching(distance + 1)
    }

    /// How many of those have both their elements in the range.
    fn in_both(&self, start: &Side<'_>, end: &Side<'_>) -> usize {
        let at_both = if start.paired.min(end.paired) == 0 {
            0
        } else {
            let alias = self.cuts.engine.tables.alias;
            self.in_common(&start.paired_colours(alias), &end.paired_colours(alias))
        };
        match (start.is_in_range, end.is_in_range) {
            (true, true) => at_both,
            (true, false) => start.paired - at_both,
            (false, true) => end.paired - at_both,
            (false, false) => self.pairs() + at_both - start.paired - end.paired,
        }
    }

    /// How many colours are in both lists, neither of which has one twice.
    fn in_common(&self, these: &[Colour], those: &[Colour]) -> usize {
        if these.len().min(those.len()) <= self.cuts.tuning().searched {
            let (few, many) =
                if these.len() < those.len() { (these, those) } else { (those, these) };
            return few.iter().map(|&colour| kernels::count(many, colour)).sum();
        }
        let mut marks = Marks::new(self.cuts.engine.colour_bound());
        for &colour in these {
            marks.insert(colour, 1);
        }
        those.iter().filter(|&&colour| marks.contains(colour)).count()
    }

    /// The counts of the links to the first segment include those that have expired, so there the
    /// part in the range is read, however long it is.
    #[inline]
    fn start_side(&self) -> Side<'a> {
        let Cuts { start, end, .. } = self.cuts;
        let is_in_range = start.segment == 0 || 2 * start.offset >= start.stored.len();
        let distance = self.links.distance(start.segment, end.segment);
        Side::new(start, self.links.block(start.segment).next(), is_in_range, distance, is_in_range)
    }

    #[inline]
    fn end_side(&self) -> Side<'a> {
        let Cuts { start, end, .. } = self.cuts;
        let is_in_range = 2 * end.offset <= end.stored.len();
        let distance = self.links.distance(end.segment, start.segment);
        Side::new(
            end,
            self.links.block(end.segment).previous(),
            !is_in_range,
            distance,
            is_in_range,
        )
    }
}

impl<'a> Side<'a> {
    #[inline]
    fn new(
        cut: &Cut<'a>,
        links: &'a [Link],
        is_after: bool,
        distance: Link,
        is_in_range: bool,
    ) -> Self {
        let part = if is_after { cut.offset..links.len() } else { 0..cut.offset };
        let links = &links[part.clone()];
        let (reaching, paired) = kernels::count_reaching(links, distance);
        Self { stored: &cut.stored[part], links, distance, is_in_range, reaching, paired }
    }

    fn paired_colours(&self, alias: Alias) -> SmallVec<[Colour; 32]> {
        let offsets =
            kernels::indices_within(self.links, self.distance, self.distance, self.paired);
        offsets.iter().map(|&offset| alias.resolve(self.stored[offset as usize])).collect()
    }
}
