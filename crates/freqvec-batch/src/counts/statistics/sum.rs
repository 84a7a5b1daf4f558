//! A sum of f(count), for any [`Term`].

use super::{Prices, Statistic, table_by_id};
use crate::counts::methods::{Query, Slide, Sweep, Tally, bends};
use crate::counts::selection::Band;
use crate::counts::terms::{Table, Term, Terms};
use crate::counts::windows::counts::{Counts, TermSum};
use crate::error::Error;
use crate::input::{Range32, Source};
use crate::memory::collect;
use crate::run::Turn;
use crate::tuning::{IDS_A_COUNT, SMALL_COUNTS, price};

pub(crate) struct Sum<'a, T> {
    term: T,
    source: Source<'a>,
    counts: Vec<u32>,
    table: Table,
    /// No count passes it. It is found once that is quicker than going on with the table.
    largest_total: Option<usize>,
}

impl<'a, T: Term> Sum<'a, T> {
    pub(crate) fn new(term: T, source: Source<'a>) -> Self {
        Self { term, source, counts: Vec::new(), table: Table::default(), largest_total: None }
    }

    /// A bound on the counts in a window of up to `longest` ids.
    fn highest_count(&mut self, longest: usize) -> usize {
        if longest > SMALL_COUNTS && longest * IDS_A_COUNT > self.source.len() {
            self.largest_total.get_or_insert_with(|| self.source.largest_total());
        }
        longest.min(self.largest_total.unwrap_or(usize::MAX))
    }

    fn terms(&self) -> Terms<'_, T> {
        self.table.of(self.term)
    }
}

impl<T: Term> Statistic for Sum<'_, T> {
    type Answer = T::Answer;

    fn prices(&self) -> Prices {
        let passes = self.term.band().map(|band| bends(band, self.source.len()).len());
        let is_distinct = self.term.band() == Some(Band::ALL);
        let times = if is_distinct { price::DISTINCT } else { price::SUM };
        Prices { passes, is_engines_own: is_distinct, ..Prices::of(times) }
    }

    #[inline]
    fn recount(&mut self, tally: &mut Tally, ids: &[u32], _: Turn<'_>) -> T::Answer {
        if T::IS_TABLED {
            self.table.reach(self.term, ids.len().min(SMALL_COUNTS));
        }
        self.terms().finish(tally.sum(ids, self.terms()), ids.len())
    }

    fn ask(&mut self, query: &Query<'_>, _: Turn<'_>) -> Option<T::Answer> {
        let view = &query.priced;
        let sum = match self.term.band() {
            Some(Band::ALL) => view.distinct() as u64,
            Some(band) => view.count_with_frequency(band.least..band.end()) as u64,
            None => {
                let histogram = view.frequency_histogram().into_iter();
                histogram.map(|(count, ids)| self.terms().of(count) * ids as u64).sum()
            }
        };
        Some(self.terms().finish(sum, query.view.len()))
    }

    fn slide(&mut self, slide: &mut Slide<'_, '_, '_, T::Answer>) -> Result<(), Error> {
        if T::IS_TABLED {
            let highest = self.highest_count(slide.longest);
            self.table.reach(self.term, highest);
        }
        let counts = table_by_id(&mut self.counts, self.source.bound())?;
        let terms = self.table.of(self.term);
        let follower = TermSum::new(terms);
        slide.with(Counts { counts, follower })
    }

    fn sweep(&mut self, sweep: &Sweep<'_>, _: usize) -> Result<Vec<T::Answer>, Error> {
        let sums = sweep.within(self.term.band().expect("only a band has passes"))?;
        let finish = |(sum, range): (u32, &Range32)| self.terms().finish(sum.into(), range.len());
        collect(sums.into_iter().zip(sweep.ranges).map(finish))
    }
}
