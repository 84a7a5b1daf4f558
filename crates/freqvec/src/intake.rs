//! Numbers the values of a bulk edit, before anything changes.

use std::hash::{BuildHasher, Hash};
use std::mem;
use std::panic::{self, AssertUnwindSafe};

use freqvec_engine::Colour;
use hashbrown::HashTable;

use crate::dictionary::{Dictionary, Entry};
use crate::error::or_panic;
use crate::{Error, FreqVec};

/// A `size_hint` may lie, so no more than this is reserved on its word.
const MOST_RESERVED: usize = 1 << 22;

/// The values that are looked up together, in a dictionary too large for the cache.
const RUN_LEN: usize = 64;

/// Values that are ready to go in.
pub(crate) struct Numbered<T> {
    pub(crate) colours: Vec<Colour>,
    /// The values that the dictionary lacks. Their ids follow on from its own.
    pub(crate) new: Vec<Entry<T>>,
}

/// Values on their way in. The new ones have a plain table of their own, which is far quicker to
/// fill than the dictionary's, since it may take its time to grow.
pub(crate) struct Intake<'a, T, S> {
    dictionary: &'a Dictionary<T, S>,
    /// The dictionary's bound.
    known: usize,
    colours: Vec<Colour>,
    /// Those that wait to be looked up together.
    hashed: Vec<Entry<T>>,
    new: HashTable<(Entry<T>, Colour)>,
    room: usize,
    max_len: usize,
}

impl<'a, T: Eq + Hash, S: BuildHasher> Intake<'a, T, S> {
    /// For values that take the place of `replaced` elements.
    pub(crate) fn new(vec: &'a FreqVec<T, S>, replaced: usize) -> Self {
        Self {
            dictionary: &vec.dictionary,
            known: vec.dictionary.bound().index(),
            colours: Vec::new(),
            hashed: Vec::new(),
            new: HashTable::new(),
            room: vec.max_len - (vec.len() - replaced),
            max_len: vec.max_len,
        }
    }

    pub(crate) fn add_all(&mut self, values: impl IntoIterator<Item = T>) -> Result<(), Error> {
        let values = values.into_iter();
        self.colours.reserve(values.size_hint().0.min(MOST_RESERVED));
        let is_cached = self.dictionary.is_cached();
        for value in values {
            if self.colours.len() + self.hashed.len() >= self.room {
                self.number_hashed();
                return Err(Error::Full { max_len: self.max_len });
            }
            let hash = self.dictionary.hash(&value);
            if is_cached {
                self.number((value, hash));
                continue;
            }
            self.hashed.push((value, hash));
            if self.hashed.len() == RUN_LEN {
                self.number_hashed();
            }
        }
        self.number_hashed();
        Ok(())
    }

    /// Adds `values` up to the first failure. The caller puts those in, and then reports the outcome.
    pub(crate) fn add_prefix(&mut self, values: impl IntoIterator<Item = T>) -> Outcome {
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| self.add_all(values)));
        // Values that were hashed before the iterator or `Hash` panicked come before that failure.
        Outcome(panic::catch_unwind(AssertUnwindSafe(|| self.number_hashed())).and(outcome))
    }

    /// If `Eq` panics, the values from there on are dropped.
    fn number_hashed(&mut self) {
        let mut hashed = mem::take(&mut self.hashed);
        self.dictionary.prefetch(hashed.iter().map(|entry| entry.1));
        for entry in hashed.drain(..) {
            self.number(entry);
        }
        self.hashed = hashed;
    }

    #[inline(always)]
    fn number(&mut self, (value, hash): Entry<T>) {
        let known = self.known;
        let found = if known > 0 { self.dictionary.find(&value, hash).ok() } else { None };
        let is_same = |(entry, _): &(Entry<T>, Colour)| entry.1 == hash && entry.0 == value;
        let colour = match found.or_else(|| Some(self.new.find(hash.wide(), is_same)?.1)) {
            Some(colour) => colour,
            None => {
                let colour = Colour::new((known + self.new.len()) as u32);
                let rehash = |(entry, _): &(Entry<T>, Colour)| entry.1.wide();
                self.new.insert_unique(hash.wide(), ((value, hash), colour), rehash);
                colour
            }
        };
        self.colours.push(colour);
    }

    pub(crate) fn finish(self) -> Numbered<T> {
        let known = self.known;
        let mut by_id: Vec<Option<Entry<T>>> = Vec::new();
        by_id.resize_with(self.new.len(), || None);
        for (entry, colour) in self.new {
            by_id[colour.index() - known] = Some(entry);
        }
        let new = by_id.into_iter().map(|entry| entry.expect("the ids are dense")).collect();
        Numbered { colours: self.colours, new }
    }
}

/// Whether the user's code panicked, or the sequence was full.
#[must_use]
pub(crate) struct Outcome(std::thread::Result<Result<(), Error>>);

impl Outcome {
    #[track_caller]
    pub(crate) fn resume(self) {
        match self.0 {
            Ok(added) => or_panic(added),
            Err(payload) => panic::resume_unwind(payload),
        }
    }
}
