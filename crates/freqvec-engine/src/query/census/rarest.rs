//! The rarest of all the sequence's colours, those absent from the range included (the paper's
//! Algorithm 3).

use super::witness::Untouched;
use super::{Census, Named};
use crate::colour::Colour;
use crate::gallop::gallop;
use crate::query::Counted;
use crate::query::frequencies::Frequencies;
use crate::steps;

impl Census<'_> {
    /// The census must have no limit on its budget.
    pub(in crate::query) fn rarest_of_all(&self) -> Option<Counted> {
        let lacks_some = self.count_within(&(1..=usize::MAX)) < self.engine.tables.distinct();
        let count = if lacks_some { 0 } else { self.min_count() };
        let named = self.named_from(count).find_map(|group| self.named_with(group, count));
        let colour = named.or_else(|| self.rarest_untouched(count))?;
        Some((colour, count))
    }

    /// A vacant column has a count of 0 too, so it looks at enough to get past them all.
    fn named_with(&self, group: Named, count: usize) -> Option<Colour> {
        let heavy = &self.engine.tables.heavy;
        let enough = 1 + heavy.narrow.vacancies().max(heavy.wide.vacancies());
        let indices = self.with_counts(group, |counts| counts.within(&(count..=count), enough));
        let mut colours = indices.into_iter().map(|index| self.colour_at(group, index));
        colours.find(|&colour| colour != Colour::NONE)
    }

    /// An untouched colour with `count` occurrences, given that no colour has fewer. So any colour
    /// with *at most* `count` will do, and unlike "exactly", the tables can point to one. It has
    /// no occurrence outside the span, or one before it, or else one after it.
    fn rarest_untouched(&self, count: usize) -> Option<Colour> {
        if let Some(only) = self.light().untouched[count].sole() {
            return Some(only);
        }
        let test = Untouched::new(self, count);
        let find_in = |segment: Option<usize>| test.find_in(segment?).ok()?;
        // The cells say nothing of a stale first segment. Once it is ruled out, they can ignore it.
        let stale = self.engine.tables.light.first_exact().checked_sub(1);
        find_in(stale)
            .or_else(|| find_in(self.segment_with_total(count)))
            .or_else(|| find_in(self.segment_before(count)))
            .or_else(|| find_in(self.segment_after(count)))
    }

    /// A segment with a colour that occurs just `count` times in the whole sequence.
    fn segment_with_total(&self, count: usize) -> Option<usize> {
        if count == 0 {
            return None;
        }
        let firsts = self.engine.tables.light.firsts();
        (0..self.engine.slots.layout().segments()).find(|&at| firsts.cell(at, count).count() > 0)
    }

    /// A segment before the span with some untouched colour's `count + 1`-th last occurrence. The
    /// fullest is the quickest to search.
    fn segment_before(&self, count: usize) -> Option<usize> {
        let light = &self.engine.tables.light;
        let row = light.row(self.span.end);
        let mut colours: Vec<usize> =
            (0..self.span.start).map(|at| row.cell(at, count + 1).count()).collect();
        for touched in self.touched_in_span(0..=count) {
            if let Some(at) = self.engine.nth_last(touched, self.span.end, count + 1) {
                colours[at] = colours[at].wrapping_sub(1);
            }
        }
        let occupied = (light.first_exact()..self.span.start).filter(|&at| colours[at] > 0);
        occupied.max_by_key(|&at| colours[at])
    }

    /// The first segment after the span in which an untouched colour passes `count` occurrences
    /// since the span's start.
    fn segment_after(&self, count: usize) -> Option<usize> {
        let engine = self.engine;
        let start = self.span.start;
        let passing = |colour| engine.nth_next(colour, start, count);
        let touched: Vec<usize> = self.touched_in_span(0..=count).filter_map(passing).collect();
        let passed_before = |boundary| {
            steps::add(touched.len());
            let all = engine.tables.light.row(boundary).at_least(start..boundary, count + 1);
            all.count() - touched.iter().filter(|&&segment| segment < boundary).count()
        };
        let already = passed_before(self.span.end);
        let later = self.span.end..engine.slots.layout().segments();
        gallop(later, |segment| passed_before(segment + 1) > already)
    }
}
