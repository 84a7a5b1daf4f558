//! A sum of f(count), for any [`Term`].

use super::{Prices, Statistic, table_by_id};
use crate::answers::Counted;
use crate::error::Error;
use crate::methods::engine::Index;
use crate::methods::recount::Tally;
use crate::methods::slide::Slider;
use crate::methods::sweep::{Sweep, bends};
use crate::outlet::Outlet;
use crate::ranges::{Span, Stretch};
use crate::selection::Band;
use crate::source::Source;
use crate::terms::{Table, Term, Terms};
use crate::windows::counts::{Counts, Total};

/// Counting so many ids takes as long as computing one dear term.
const IDS_A_TERM: usize = 8;

pub(crate) struct Sum<'a, T> {
    term: T,
    source: Source<'a>,
    counts: Vec<u32>,
    /// A dear term's values, for every count that a range of up to `reach` elements can have.
    table: Table,
    reach: usize,
}

impl<'a, T: Term> Sum<'a, T> {
    pub(crate) fn new(term: T, source: Source<'a>) -> Self {
        Self { term, source, counts: Vec::new(), table: Table::default(), reach: 0 }
    }

    #[inline]
    fn prepare(&mut self, longest: usize) {
        if T::IS_DEAR && longest > self.reach {
            self.lengthen_table(longest);
        }
    }

    /// No count passes the largest total, which is found once that is quicker than going on.
    #[cold]
    fn lengthen_table(&mut self, longest: usize) {
        let mut highest = longest;
        self.reach = longest;
        if longest * IDS_A_TERM > self.source.len() {
            highest = self.source.largest_total();
            self.reach = usize::MAX;
        }
        self.table.lengthen(self.term, highest);
    }

    fn terms(&self) -> Terms<'_, T> {
        self.table.of(self.term)
    }
}

impl<T: Term> Statistic for Sum<'_, T> {
    type Answer = T::Answer;

    fn prices(&self) -> Prices {
        let passes = self.term.band().map(|band| bends(band, self.source.len()).len());
        Prices {
            recount: 0.7,
            step: 0.8,
            may_go_back: true,
            query: 1.0,
            passes,
            needs_order: false,
        }
    }

    #[inline]
    fn recount(
        &mut self,
        tally: &mut Tally,
        ids: &[u32],
        _: usize,
        _: &mut Vec<Counted>,
    ) -> T::Answer {
        self.prepare(ids.len());
        self.terms().finish(tally.sum(ids, self.terms()), ids.len())
    }

    fn ask(
        &mut self,
        index: &Index<'_>,
        span: Span,
        _: usize,
        _: &mut Vec<Counted>,
    ) -> Option<T::Answer> {
        let view = index.view(span);
        let sum = match self.term.band() {
            Some(Band::ALL) => view.distinct() as u64,
            Some(band) => view.count_with_frequency(band.least..band.end()) as u64,
            None => {
                let histogram = view.frequency_histogram().into_iter();
                histogram.map(|(count, ids)| self.terms().of(count) * ids as u64).sum()
            }
        };
        Some(self.terms().finish(sum, span.len()))
    }

    fn slide(
        &mut self,
        slider: &mut Slider<'_>,
        stretch: &Stretch,
        outlet: &mut Outlet<'_, T::Answer>,
    ) -> Result<(), Error> {
        self.prepare(stretch.longest);
        let counts = table_by_id(&mut self.counts, self.source.bound());
        let terms = self.table.of(self.term);
        let follower = Total::new(terms);
        slider.slide(&mut Counts { counts, follower }, stretch, outlet)
    }

    fn sweep(&mut self, sweep: &Sweep<'_>, _: usize) -> Result<Vec<T::Answer>, Error> {
        let sums = sweep.within(self.term.band().expect("only a band has passes"))?;
        let finish = |(sum, span): (u32, &Span)| self.terms().finish(sum.into(), span.len());
        Ok(sums.into_iter().zip(sweep.spans).map(finish).collect())
    }
}
