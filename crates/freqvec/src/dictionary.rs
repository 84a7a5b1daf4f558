//! The distinct values, each stored once under its colour.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use freqvec_engine::Colour;
use freqvec_tiered::TieredVec;

use crate::hash_index::{HashIndex, ShortHash};

/// Only `look_up` runs the user's code, and it changes nothing. An edit calls it first, so a
/// panic in `Hash` or `Eq` leaves everything as it was.
#[derive(Clone)]
pub(crate) struct Dictionary<T, S> {
    pub(crate) values: Values<T>,
    index: HashIndex,
    hasher: S,
}

/// The value of each colour in use.
#[derive(Clone)]
pub(crate) struct Values<T>(TieredVec<Option<(T, ShortHash)>>);

impl<T> Values<T> {
    #[inline]
    pub(crate) fn get(&self, colour: Colour) -> &T {
        &self.0[colour.index()].as_ref().expect("the colour is in use").0
    }
}

impl<T, S> Dictionary<T, S> {
    pub(crate) fn new(hasher: S) -> Self {
        Self { values: Values(TieredVec::new()), index: HashIndex::new(), hasher }
    }

    /// The colour of `value`, or else the hash under which to insert it.
    #[inline]
    pub(crate) fn look_up<Q>(&self, value: &Q) -> Result<Colour, ShortHash>
    where
        T: Borrow<Q>,
        Q: Eq + Hash + ?Sized,
        S: BuildHasher,
    {
        let hash = ShortHash::new(self.hasher.hash_one(value));
        self.index.find(hash, |colour| self.values.get(colour).borrow() == value).ok_or(hash)
    }

    /// A colour above all that are in use.
    pub(crate) fn bound(&self) -> Colour {
        Colour::new(self.values.0.len() as u32)
    }

    /// `colour` must be unused, and at most the bound.
    pub(crate) fn insert(&mut self, colour: Colour, value: T, hash: ShortHash) {
        self.index.insert(hash, colour);
        match self.values.0.get_mut(colour.index()) {
            Some(entry) => *entry = Some((value, hash)),
            None => self.values.0.push(Some((value, hash))),
        }
    }

    pub(crate) fn remove(&mut self, colour: Colour) -> (T, ShortHash) {
        let (value, hash) = self.values.0[colour.index()].take().expect("the colour is in use");
        self.index.remove(hash, colour);
        (value, hash)
    }

    /// Lowers the bound, past unused colours only.
    pub(crate) fn truncate(&mut self, bound: usize) {
        self.values.0.truncate(bound);
    }

    /// Keeps the values of `colours`, and renumbers both without gaps. Returns the other values.
    pub(crate) fn retain(&mut self, colours: &mut [Colour]) -> Vec<T> {
        let mut old = Vec::from(std::mem::take(&mut self.values.0));
        self.index = HashIndex::new();
        let mut renumbered = vec![self.bound(); old.len()];
        for colour in colours {
            if let Some((value, hash)) = old[colour.index()].take() {
                renumbered[colour.index()] = self.bound();
                self.insert(self.bound(), value, hash);
            }
            *colour = renumbered[colour.index()];
        }
        old.into_iter().flatten().map(|(value, _)| value).collect()
    }

    pub(crate) fn heap_size(&self) -> usize {
        self.values.0.heap_size() + self.index.heap_size()
    }

    pub(crate) fn validate(&self, is_used: impl Fn(Colour) -> bool) {
        for (colour, entry) in (0..).map(Colour::new).zip(&self.values.0) {
            let indexed =
                entry.as_ref().map(|entry| self.index.find(entry.1, |found| found == colour));
            assert_eq!(indexed, is_used(colour).then_some(Some(colour)));
        }
        assert_eq!(self.index.len(), self.values.0.iter().flatten().count());
    }
}
