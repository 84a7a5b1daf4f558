//! Gathers the entries of lists from every thread, up to a limit.

use std::fmt::Debug;
use std::sync::{Mutex, PoisonError};

use super::threads::lock;
use crate::error::Error;
use crate::memory::{reserve, trim};
use crate::tuning::UNMEASURED_SHARE;

/// An id and its count. A count of 0 stands for no id.
pub(crate) type Counted = (u32, u32);

/// A type in which an answer stores counts or totals.
pub trait Count: Copy + Default + PartialOrd + Send {
    /// The type in which users get them.
    type AsRead: Debug;

    fn read(self) -> Self::AsRead;
}

impl Count for u32 {
    type AsRead = usize;

    #[inline]
    fn read(self) -> usize {
        self as usize
    }
}

/// Where a list lies among some entries.
#[derive(Clone, Copy, Default)]
pub(crate) struct Entries {
    pub(crate) start: u32,
    pub(crate) len: u32,
}

impl Entries {
    /// The entries from `start` on.
    #[inline]
    pub(crate) fn from<E>(start: usize, entries: &[E]) -> Self {
        Self { start: start as u32, len: (entries.len() - start) as u32 }
    }
}

pub(crate) struct EntryStore<E, M> {
    kept: Mutex<Vec<E>>,
    limit: usize,
    /// Gives the entries of all the lists, or a bound on them that is within the limit.
    measure: M,
    measured: Mutex<Option<Result<usize, Error>>>,
}

impl<E: Copy, M: Fn() -> Result<usize, Error>> EntryStore<E, M> {
    pub(crate) fn new(limit: usize, measure: M) -> Self {
        Self { kept: Mutex::default(), limit, measure, measured: Mutex::default() }
    }

    /// Takes the `entries` of some `lists`, and makes those say where they now lie.
    pub(crate) fn add(&self, lists: &mut [Entries], entries: &mut Vec<E>) -> Result<(), Error> {
        let mut kept = lock(&self.kept);
        if kept.len() + entries.len() > self.limit / UNMEASURED_SHARE {
            let total = lock(&self.measured).get_or_insert_with(&self.measure).clone()?;
            if total > self.limit {
                return Err(Error::TooManyEntries { entries: total, limit: self.limit });
            }
        }
        for list in lists {
            list.start += kept.len() as u32;
        }
        reserve(&mut kept, entries.len())?;
        kept.append(entries);
        Ok(())
    }

    pub(crate) fn finish(self) -> Vec<E> {
        let mut entries = self.kept.into_inner().unwrap_or_else(PoisonError::into_inner);
        trim(&mut entries);
        entries
    }
}
