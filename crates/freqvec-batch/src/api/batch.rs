//! The ranges and their options. The questions are in `numbers.rs` and `lists.rs`.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use freqvec_engine::Engine;
use freqvec_queue::Ties;

use crate::MAX_LEN;
use crate::error::Error;
use crate::input::{List, Renumbered, Source};
use crate::memory::with_room;
use crate::plan::Method;

static NEVER: AtomicBool = AtomicBool::new(false);

/// A list of ranges of one sequence of ids. Each query gives one answer a range, in the list's order.
///
/// A query costs about the least of: recounting each range, sliding a window through them in their
/// own order or a better one, sweeping the sequence, and O(n^(2/3)) a range after building an engine.
#[derive(Clone)]
#[must_use]
pub struct Batch<'a> {
    pub(crate) given: Source<'a>,
    pub(crate) renumbered: Option<Arc<Renumbered>>,
    pub(crate) list: Arc<List>,
    pub(crate) ties: Ties,
    pub(crate) threads: usize,
    pub(crate) cancelled: &'a AtomicBool,
    pub(crate) method: Option<Method>,
    pub(crate) is_miniature: bool,
}

impl<'a> Batch<'a> {
    /// Takes `ranges` of `ids`. They may be empty, repeat, nest and come in any order. O(1) for each
    /// id and each range. Ids that lie far apart are first numbered afresh, which takes a sort.
    ///
    /// # Errors
    ///
    /// If a range is reversed or reaches past the end, or anything passes [`MAX_LEN`].
    ///
    /// ```
    /// let error = freqvec_batch::Batch::new(&[7, 7], [0..2, 1..3]).unwrap_err();
    /// assert_eq!(error.to_string(), "range 1 of the list is 1..3, which does not fit the length 2");
    /// ```
    pub fn new(
        ids: &'a [u32],
        ranges: impl IntoIterator<Item = Range<usize>>,
    ) -> Result<Self, Error> {
        let bound = bound_of(ids)?;
        Self::of_ids(ids, bound, List::new(ranges, ids.len())?)
    }

    /// The same for ranges of an engine. No query builds another. O(1) a range.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    ///
    /// ```
    /// use freqvec_engine::{Colour, Config, Engine};
    ///
    /// let engine = Engine::build(&[0, 1, 1].map(Colour::new), Config::new());
    /// assert_eq!(freqvec_batch::Batch::of_engine(&engine, [0..3, 1..3])?.distinct()?, [2, 1]);
    /// # Ok::<(), freqvec_batch::Error>(())
    /// ```
    pub fn of_engine(
        engine: &'a Engine,
        ranges: impl IntoIterator<Item = Range<usize>>,
    ) -> Result<Self, Error> {
        Ok(Self::of(Source::Engine(engine), List::new(ranges, engine.len())?))
    }

    /// The number of ranges. O(1).
    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// Whether there are no ranges. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Orders ids with equal counts by `ties`. The default is first seen in the range. O(1).
    ///
    /// ```
    /// use freqvec_batch::{Batch, Ties};
    ///
    /// let modes = Batch::new(&[5, 3, 8, 4], [0..4, 0..2])?.ties(Ties::Largest).mode()?;
    /// assert!(modes.iter().eq([Some((8, 1)), Some((5, 1))]));
    /// # Ok::<(), freqvec_batch::Error>(())
    /// ```
    pub fn ties(self, ties: Ties) -> Self {
        Self { ties, ..self }
    }

    /// Uses up to `threads` threads, the caller's among them, where the work repays it and there are
    /// cores for them. The default is one, which 0 also means. O(1).
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// Makes a query give up once `flag` is set. It first finishes a sort, a build or a pass over
    /// the ids that it has begun. O(1).
    ///
    /// ```
    /// use freqvec_batch::{Batch, Error};
    ///
    /// let flag = std::sync::atomic::AtomicBool::new(true);
    /// assert_eq!(Batch::new(&[7], [0..1, 0..0])?.cancel_on(&flag).distinct(), Err(Error::Cancelled));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn cancel_on(self, flag: &'a AtomicBool) -> Self {
        Self { cancelled: flag, ..self }
    }

    /// The ids that are counted.
    pub(crate) fn source(&self) -> Source<'_> {
        match &self.renumbered {
            Some(dense) => Source::Ids { ids: &dense.ids, bound: dense.names.len() },
            None => self.given,
        }
    }

    /// The id that is counted for one of the caller's, which may be one that no element has.
    pub(crate) fn rank_of(&self, id: u32) -> u32 {
        let Some(dense) = &self.renumbered else { return id };
        dense.names.binary_search(&id).map_or(u32::MAX, |rank| rank as u32)
    }

    /// The same for the caller's id of each range.
    pub(crate) fn ranks_of(&self, ids: impl Iterator<Item = u32>) -> Result<Vec<u32>, Error> {
        let mut ranks = with_room(self.len() + 1)?;
        ranks.extend(ids.take(self.len() + 1).map(|id| self.rank_of(id)));
        if ranks.len() != self.len() {
            return Err(Error::Unmatched { ids: ranks.len(), ranges: self.len() });
        }
        Ok(ranks)
    }

    /// Gives ids that were counted their caller's names.
    pub(crate) fn name<C>(&self, counted: &mut [(u32, C)]) {
        if let Some(dense) = &self.renumbered {
            for (id, _) in counted {
                // An answer that names no id holds 0, even where there are no ids.
                *id = dense.names.get(*id as usize).copied().unwrap_or(0);
            }
        }
    }

    pub(crate) fn check_cancelled(&self) -> Result<(), Error> {
        #[cfg(test)]
        crate::tests::before_check(self.cancelled);
        if self.cancelled.load(Ordering::Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    pub(crate) fn of_ids(ids: &'a [u32], bound: usize, list: List) -> Result<Self, Error> {
        let renumbered = Renumbered::if_sparse(ids, bound)?.map(Arc::new);
        Ok(Self { renumbered, ..Self::of(Source::Ids { ids, bound }, list) })
    }

    fn of(given: Source<'a>, list: List) -> Self {
        Self {
            given,
            renumbered: None,
            list: Arc::new(list),
            ties: Ties::FirstSeen,
            threads: 1,
            cancelled: &NEVER,
            method: None,
            is_miniature: false,
        }
    }
}

impl fmt::Debug for Batch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.list.iter(0..self.len()).map(|range| range.to_usize())).finish()
    }
}

/// A number above every id.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub(crate) fn bound_of(ids: &[u32]) -> Result<usize, Error> {
    if ids.len() > MAX_LEN {
        return Err(Error::TooMany { len: ids.len(), limit: MAX_LEN });
    }
    let largest = ids.iter().copied().fold(0, u32::max);
    if largest as usize >= MAX_LEN {
        return Err(Error::BadId { id: largest, limit: MAX_LEN });
    }
    Ok(largest as usize + 1)
}
