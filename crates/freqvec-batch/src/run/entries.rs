//! Gathers the entries of lists from every thread, up to a limit.

use std::fmt::Debug;
use std::sync::{Mutex, OnceLock};

use super::threads::lock;
use crate::error::{Check, Error};
use crate::memory::{reserve_exact, trim};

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

/// Takes a block of answers, and moves their entries to where they will stay.
pub(crate) type StoreEntries<'a, A, C> =
    &'a (dyn Fn(&mut [A], &mut Vec<(u32, C)>) -> Result<(), Error> + Sync);

pub(crate) struct EntryStore<'a, E> {
    /// The entries, and how many of the lists they make up.
    kept: Mutex<(Vec<E>, usize)>,
    all_lists: usize,
    /// Past so many entries, it asks once whether all the lists are within the limit.
    unchecked: usize,
    check_limit: Check<'a>,
    checked: OnceLock<Result<(), Error>>,
}

impl<'a, E: Copy> EntryStore<'a, E> {
    pub(crate) fn new(all_lists: usize, unchecked: usize, check_limit: Check<'a>) -> Self {
        Self { kept: Mutex::default(), all_lists, unchecked, check_limit, checked: OnceLock::new() }
    }

    /// Takes the `entries` of some `lists`, and makes those say where they now lie.
    pub(crate) fn add(&self, lists: &mut [Entries], entries: &mut Vec<E>) -> Result<(), Error> {
        let (kept, kept_lists) = &mut *lock(&self.kept);
        let len = kept.len() + entries.len();
        if len > self.unchecked {
            self.checked.get_or_init(self.check_limit).clone()?;
        }
        *kept_lists += lists.len();
        if kept.is_empty() {
            // The first block may be one long list, so it is not copied.
            std::mem::swap(kept, entries);
            return Ok(());
        }
        if len > kept.capacity() {
            // It grows no further than the lists so far suggest, since spare room takes a copy to free.
            let expected = len.max(len.saturating_mul(self.all_lists) / *kept_lists);
            reserve_exact(kept, expected.saturating_add(len / 16).min(2 * len) - kept.len())?;
        }
        for list in lists {
            list.start += kept.len() as u32;
        }
        kept.append(entries);
        Ok(())
    }

    pub(crate) fn finish(self) -> Vec<E> {
        let mut entries = std::mem::take(&mut lock(&self.kept).0);
        trim(&mut entries);
        entries
    }
}
