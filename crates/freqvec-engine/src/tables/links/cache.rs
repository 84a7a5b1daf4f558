//! Keeps links only while queries use them.
//!
//! They make an edit up to twice as dear, and take four bytes an element. So a sequence starts with
//! none. Queries that would have gained by them build them, a few segments each, and a long run of edits
//! with no such query drops them.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use super::Links;

/// A query never waits for the lock. If another thread has it, the query does without.
#[derive(Debug, Default)]
pub(crate) struct LinkCache {
    links: RwLock<Links>,
    /// Without them, a query need not touch the lock, which threads would have to pass between them.
    may_exist: AtomicBool,
    /// The reads that links would have saved.
    missed: AtomicUsize,
    /// The edits since they were last wanted, in appends' worth.
    idle: AtomicUsize,
}

impl LinkCache {
    /// For a query that wants them as far as `segment`, if they reach so far.
    #[inline]
    pub(crate) fn try_read(&self, segment: usize) -> Option<RwLockReadGuard<'_, Links>> {
        if !self.may_exist.load(Relaxed) {
            return None;
        }
        self.note_use();
        self.links.try_read().ok().filter(|links| segment < links.whole_segments())
    }

    pub(crate) fn wait(&self) -> RwLockReadGuard<'_, Links> {
        self.links.read().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    pub(crate) fn try_write(&self) -> Option<RwLockWriteGuard<'_, Links>> {
        self.may_exist.store(true, Relaxed);
        self.links.try_write().ok()
    }

    #[inline]
    pub(crate) fn get_mut(&mut self) -> &mut Links {
        self.links.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// Records that a query did without them, and returns all the reads that this has cost.
    pub(crate) fn miss(&self, reads: usize) -> usize {
        self.note_use();
        self.missed.fetch_add(reads, Relaxed).saturating_add(reads)
    }

    /// Records edits, and drops the links once there have been `most` with no query.
    #[inline]
    pub(crate) fn age(&mut self, edits: usize, most: usize) {
        *self.idle.get_mut() += edits;
        if *self.idle.get_mut() > most {
            self.get_mut().clear();
            *self.idle.get_mut() = 0;
            *self.missed.get_mut() = 0;
            *self.may_exist.get_mut() = false;
        }
    }

    /// It writes only after an edit, so that threads can share the counter's cache line.
    #[inline]
    fn note_use(&self) {
        if self.idle.load(Relaxed) != 0 {
            self.idle.store(0, Relaxed);
        }
    }
}

impl Clone for LinkCache {
    fn clone(&self) -> Self {
        Self {
            links: RwLock::new(self.wait().clone()),
            may_exist: true.into(),
            missed: self.missed.load(Relaxed).into(),
            idle: self.idle.load(Relaxed).into(),
        }
    }
}
