//! The questions whose answer is a list, and the limit on those.

use std::ops::RangeBounds;

use super::batch::Batch;
use super::numbers::Sinks;
use crate::counts::selection::{Band, Selection};
use crate::counts::statistics::{Histogram, Listing, Statistic};
use crate::error::Error;
use crate::memory::filled;
use crate::run::{Counted, Entries, EntryStore};
use crate::tuning::MINIATURE_ENTRIES;
use crate::{Lists, MAX_ENTRIES};

impl Batch<'_> {
    /// Every id that ties for each range's mode, in the order of the tie rule.
    ///
    /// # Errors
    ///
    /// If it is cancelled, there is no memory for the lists, or they would pass [`MAX_ENTRIES`]. It
    /// finds that out before it has written many.
    ///
    /// ```
    /// let lists = freqvec_batch::Batch::new(&[5, 3, 3, 5, 1], [0..5, 1..5])?.modes()?;
    /// assert_eq!(format!("{lists:?}"), "[[(5, 2), (3, 2)], [(3, 2)]]");
    /// # Ok::<(), freqvec_batch::Error>(())
    /// ```
    pub fn modes(&self) -> Result<Lists, Error> {
        self.selected(Selection::Modes)
    }

    /// The `k` most frequent ids of each range, or all if there are fewer: count descending, then in
    /// the order of the tie rule.
    ///
    /// # Errors
    ///
    /// As for [`modes`](Self::modes).
    pub fn top_k(&self, k: usize) -> Result<Lists, Error> {
        if k == 0 { self.empty_lists() } else { self.selected(Selection::Top(k)) }
    }

    /// The `k` rarest ids of those in each range, or all if there are fewer: count ascending, then in
    /// the order of the tie rule.
    ///
    /// # Errors
    ///
    /// As for [`modes`](Self::modes).
    ///
    /// ```
    /// let lists = freqvec_batch::Batch::new(&[5, 5, 3, 1], [0..4])?.bottom_k(2)?;
    /// assert_eq!(format!("{lists:?}"), "[[(3, 1), (1, 1)]]");
    /// # Ok::<(), freqvec_batch::Error>(())
    /// ```
    pub fn bottom_k(&self, k: usize) -> Result<Lists, Error> {
        if k == 0 { self.empty_lists() } else { self.selected(Selection::Bottom(k)) }
    }

    /// The ids in each range whose count is in `frequencies`, in the order of the tie rule. With
    /// `..` that is all the counts.
    ///
    /// # Errors
    ///
    /// As for [`modes`](Self::modes).
    ///
    /// ```
    /// let lists = freqvec_batch::Batch::new(&[3, 5, 5, 1], [0..4])?.values_with_frequency(..)?;
    /// assert_eq!(format!("{lists:?}"), "[[(3, 1), (5, 2), (1, 1)]]");
    /// # Ok::<(), freqvec_batch::Error>(())
    /// ```
    pub fn values_with_frequency(
        &self,
        frequencies: impl RangeBounds<usize>,
    ) -> Result<Lists, Error> {
        self.selected(Selection::Within(Band::new(frequencies)))
    }

    /// Each count that occurs in each range, ascending, with the number of ids that have it.
    ///
    /// # Errors
    ///
    /// As for [`modes`](Self::modes).
    ///
    /// ```
    /// let lists = freqvec_batch::Batch::new(&[3, 5, 5, 1], [0..4])?.frequency_histogram()?;
    /// assert_eq!(format!("{lists:?}"), "[[(1, 2), (2, 1)]]");
    /// # Ok::<(), freqvec_batch::Error>(())
    /// ```
    pub fn frequency_histogram(&self) -> Result<Lists, Error> {
        let bound = self.source().bound();
        let histogram = || Histogram::new(bound, |start, entries| Entries::from(start, entries));
        self.lists(histogram, || {
            self.measure_histograms(|start, entries| entries.drain(start..).len())
        })
    }

    fn empty_lists(&self) -> Result<Lists, Error> {
        self.check_cancelled()?;
        Ok(Lists { lists: filled(Entries::default(), self.len())?, entries: Vec::new() })
    }

    fn selected(&self, selection: Selection) -> Result<Lists, Error> {
        let bound = self.source().bound();
        let listing = || Listing::new(selection, self.ties, bound);
        let mut lists = self.lists(listing, || self.measure(selection))?;
        if let Some(dense) = &self.renumbered {
            dense.name(&mut lists.entries);
        }
        Ok(lists)
    }

    /// `measure` gives the entries of all the lists, or a bound on them that is within the limit.
    fn lists<S: Statistic<Answer = Entries>>(
        &self,
        statistic: impl Fn() -> S + Sync,
        measure: impl Fn() -> Result<usize, Error> + Sync,
    ) -> Result<Lists, Error> {
        let store = EntryStore::new(self.max_entries(), measure);
        let add = |lists: &mut [Entries], entries: &mut Vec<Counted>| store.add(lists, entries);
        let lists = self.collect(|sink| self.run_with_entries(statistic, &add, sink), |at| at)?;
        Ok(Lists { lists, entries: store.finish() })
    }

    pub(crate) fn measure(&self, selection: Selection) -> Result<usize, Error> {
        let (k, counts) = match selection {
            Selection::Top(k) | Selection::Bottom(k) => (k, 1..usize::MAX),
            Selection::Within(band) => (usize::MAX, band.least..band.end()),
            Selection::Modes => (usize::MAX, 1..usize::MAX),
        };
        let longest = k.min(self.source().bound());
        let lens = self.list.iter(0..self.len()).map(|range| range.len().min(longest));
        let most = lens.fold(0, usize::saturating_add);
        if most <= self.max_entries() {
            return Ok(most);
        }
        if selection == Selection::Modes {
            let tied = |start, entries: &mut Vec<Counted>| {
                entries.drain(start..).next_back().map_or(0, |(_, ids)| ids as usize)
            };
            return self.measure_histograms(tied);
        }
        let mut total = 0_usize;
        self.count_with_frequency_into(counts, &mut |lens| {
            total = lens.iter().map(|&len| k.min(len as usize)).fold(total, usize::saturating_add);
        })?;
        Ok(total)
    }

    /// Sums what `read` finds in each histogram.
    fn measure_histograms(
        &self,
        read: fn(usize, &mut Vec<Counted>) -> usize,
    ) -> Result<usize, Error> {
        let mut total = 0_usize;
        self.run(|| Histogram::new(self.source().bound(), read), &mut |lens| {
            total = lens.iter().copied().fold(total, usize::saturating_add);
        })?;
        Ok(total)
    }

    pub(crate) fn max_entries(&self) -> usize {
        if self.is_miniature { MINIATURE_ENTRIES } else { MAX_ENTRIES }
    }
}
