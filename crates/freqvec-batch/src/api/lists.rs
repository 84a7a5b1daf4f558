//! The questions whose answer is a list, and the limit on those.

use std::ops::RangeBounds;

use super::batch::Batch;
use crate::counts::selection::{Band, Selection};
use crate::counts::statistics::{Histogram, Listing};
use crate::error::Error;
use crate::memory::filled;
use crate::run::{Count, Counted, Entries, EntryStore, StoreEntries};
use crate::tuning::{MINIATURE_ENTRIES, UNMEASURED_SHARE};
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
        let lens = || self.of_histograms(|start, entries| entries.drain(start..).len());
        self.lists(bound, lens, |store| self.answers(histogram, store))
    }

    fn empty_lists(&self) -> Result<Lists, Error> {
        self.check_cancelled()?;
        Ok(Lists { lists: filled(Entries::default(), self.len())?, entries: Vec::new() })
    }

    fn selected(&self, selection: Selection) -> Result<Lists, Error> {
        let bound = self.source().bound();
        let listing = || Listing::new(selection, self.ties, bound);
        let lens = || match selection {
            Selection::Modes => self.of_histograms(|start, entries| {
                entries.drain(start..).next_back().map_or(0, |(_, ids)| ids as usize)
            }),
            Selection::Top(_) | Selection::Bottom(_) => self.distinct(),
            Selection::Within(band) => self.count_with_frequency(band.least..band.end()),
        };
        let k = if let Selection::Top(k) | Selection::Bottom(k) = selection { k } else { bound };
        let mut lists = self.lists(k, lens, |store| self.answers(listing, store))?;
        self.name(&mut lists.entries);
        Ok(lists)
    }

    /// Gathers the lists that `run` writes, which have up to `k` entries each. If they might pass the
    /// limit, `lens` is asked how long each would be with no `k`.
    pub(crate) fn lists<C: Count>(
        &self,
        k: usize,
        lens: impl Fn() -> Result<Vec<usize>, Error> + Sync,
        run: impl FnOnce(StoreEntries<'_, Entries, C>) -> Result<Vec<Entries>, Error>,
    ) -> Result<Lists<C>, Error> {
        let limit = if self.is_miniature { MINIATURE_ENTRIES } else { MAX_ENTRIES };
        let longest = k.min(self.source().bound());
        let add = |sum: usize, len: usize| sum.saturating_add(len.min(longest));
        let check_limit = || {
            let mut entries = self.list.iter(0..self.len()).map(|range| range.len()).fold(0, add);
            if entries > limit {
                entries = lens()?.into_iter().fold(0, add);
            }
            if entries > limit { Err(Error::TooManyEntries { entries, limit }) } else { Ok(()) }
        };
        let store = EntryStore::new(self.len(), limit / UNMEASURED_SHARE, &check_limit);
        let lists = run(&|lists, entries| store.add(lists, entries))?;
        Ok(Lists { lists, entries: store.finish() })
    }

    /// What `read` finds in each histogram.
    fn of_histograms(
        &self,
        read: fn(usize, &mut Vec<Counted>) -> usize,
    ) -> Result<Vec<usize>, Error> {
        self.answers(|| Histogram::new(self.source().bound(), read), &|_, _| Ok(()))
    }
}
