//! The distinct values, each stored once under its colour.

use std::any::type_name;
use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash, RandomState};
use std::hint::black_box;
use std::mem;
use std::sync::atomic::{AtomicU64, Ordering};

use freqvec_engine::Colour;

use crate::deque::Deque;
use crate::hash_index::{HashIndex, ShortHash};

/// Up to this many ids, looking at each entry is as quick as an index, and takes no room. An index is
/// dropped again at half of this.
const SCANNED_IDS: usize = 8;
const MINIATURE_SCANNED_IDS: usize = 4;

/// Only the methods that take `&self` run the user's `Hash` and `Eq`. An edit
/// calls them first, so a panic there leaves everything as it was.
#[derive(Clone)]
pub(crate) struct Dictionary<T, S> {
    pub(crate) values: Values<T>,
    index: Option<HashIndex>,
    hasher: S,
    /// Dictionaries that share this have clones of one hasher, and can trust each other's hashes.
    family: u64,
}

pub(crate) type Entry<T> = (T, ShortHash);

/// A value's colour, or else the hash under which to insert it.
pub(crate) type Found = Result<Colour, ShortHash>;

/// The value of each colour in use.
#[derive(Clone)]
pub(crate) struct Values<T>(Deque<Option<Entry<T>>>);

impl<T> Values<T> {
    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter().flatten().map(|(value, _)| value)
    }

    #[inline]
    pub(crate) fn get(&self, colour: Colour) -> &T {
        &self.entry(colour).0
    }

    #[inline]
    pub(crate) fn entry(&self, colour: Colour) -> &Entry<T> {
        self.0[colour.index()].as_ref().expect("the colour is in use")
    }
}

impl<T> From<Vec<Entry<T>>> for Values<T> {
    fn from(entries: Vec<Entry<T>>) -> Self {
        let mut values = Deque::new(false);
        values.extend(entries.into_iter().map(Some));
        Self(values)
    }
}

impl<T, S> Dictionary<T, S> {
    pub(crate) fn new(hasher: S) -> Self {
        static FAMILIES: AtomicU64 = AtomicU64::new(0);
        let family = FAMILIES.fetch_add(1, Ordering::Relaxed);
        Self { values: Values(Deque::new(false)), index: None, hasher, family }
    }

    /// Shrinks the blocks and shards of one that is empty. For tests.
    pub(crate) fn miniature(self) -> Self {
        Self { values: Values(Deque::new(true)), ..self }
    }

    /// A dictionary of the same family, of some of this one's entries, numbered in order.
    pub(crate) fn with_entries(&self, entries: Vec<Entry<T>>) -> Self
    where
        S: Clone,
    {
        let values = Values(Deque::new(self.values.0.is_miniature()));
        let hasher = self.hasher.clone();
        let mut other = Self { values, index: None, hasher, family: self.family };
        other.set_entries(entries);
        other
    }

    #[inline]
    pub(crate) fn look_up<Q>(&self, value: &Q) -> Found
    where
        T: Borrow<Q>,
        Q: Eq + Hash + ?Sized,
        S: BuildHasher,
    {
        // Comparing a few numbers takes less time than hashing one, which only a new value needs.
        let is_like_a_number = size_of::<T>() <= size_of::<u64>() && !mem::needs_drop::<T>();
        if is_like_a_number && self.index.is_none() {
            return self.compare_all(value).ok_or_else(|| self.hash(value));
        }
        self.find(value, self.hash(value))
    }

    #[inline]
    pub(crate) fn hash<Q: Hash + ?Sized>(&self, value: &Q) -> ShortHash
    where
        S: BuildHasher,
    {
        ShortHash::new(self.hasher.hash_one(value))
    }

    /// Looks up the values of `other`, by its colours.
    pub(crate) fn look_up_all(&self, other: &Self) -> Vec<Option<Found>>
    where
        T: Eq + Hash,
        S: BuildHasher,
    {
        let look_up = |(value, hash): &Entry<T>| {
            if self.family == other.family { self.find(value, *hash) } else { self.look_up(value) }
        };
        other.values.0.iter().map(|entry| entry.as_ref().map(look_up)).collect()
    }

    /// Empties this dictionary for another, given what that one's `look_up_all` found, and translates
    /// `colours`. Returns the entries that it lacks, which get ids from `bound` on, and the rest.
    pub(crate) fn hand_over(
        &mut self,
        found: Vec<Option<Found>>,
        bound: Colour,
        colours: &mut [Colour],
    ) -> (Vec<Entry<T>>, Vec<T>) {
        let mut new = Vec::new();
        let mut duplicates = Vec::new();
        let mut translated = vec![bound; found.len()];
        for (id, (entry, found)) in self.take_entries().into_iter().zip(found).enumerate() {
            match entry.zip(found) {
                Some(((value, _), Ok(colour))) => {
                    translated[id] = colour;
                    duplicates.push(value);
                }
                Some(((value, _), Err(hash))) => {
                    translated[id] = Colour::new((bound.index() + new.len()) as u32);
                    new.push((value, hash));
                }
                None => {}
            }
        }
        for colour in colours {
            *colour = translated[colour.index()];
        }
        (new, duplicates)
    }

    /// Whether no caller could tell this dictionary's hasher from `other`'s. That holds for clones, for
    /// a type with no state, and for the standard hasher, whose keys are random and secret.
    pub(crate) fn may_swap_hashers(&self, other: &Self) -> bool {
        self.family == other.family
            || size_of::<S>() == 0
            || type_name::<S>() == type_name::<RandomState>()
    }

    /// Exchanges each value with its equal in `other`, given what that one's `look_up_all` found.
    pub(crate) fn swap_equals(&mut self, found: &[Option<Found>], other: &mut Self) {
        for (id, found) in found.iter().enumerate() {
            if let Some(Ok(colour)) = found
                && let Some((ours, _)) = &mut self.values.0[id]
                && let Some((theirs, _)) = &mut other.values.0[colour.index()]
            {
                mem::swap(ours, theirs);
            }
        }
    }

    /// A colour above all that are in use.
    pub(crate) fn bound(&self) -> Colour {
        Colour::new(self.values.0.len() as u32)
    }

    /// `colour` must be unused, and at most the bound.
    #[inline]
    pub(crate) fn insert(&mut self, colour: Colour, entry: Entry<T>) {
        if let Some(index) = &mut self.index {
            index.insert(entry.1, colour);
        }
        self.store(colour, entry);
        if self.index.is_none() && self.values.0.len() > self.scanned_ids() {
            self.make_index();
        }
    }

    /// Inserts each at the bound.
    pub(crate) fn extend(&mut self, entries: Vec<Entry<T>>) {
        if self.values.0.len() == 0 {
            return self.set_entries(entries);
        }
        for entry in entries {
            self.insert(self.bound(), entry);
        }
    }

    #[inline]
    pub(crate) fn remove(&mut self, colour: Colour) -> Entry<T> {
        let entry = self.values.0[colour.index()].take().expect("the colour is in use");
        if let Some(index) = &mut self.index {
            index.remove(entry.1, colour);
        }
        entry
    }

    /// Removes `colours`, and keeps in `vanished` the values that have code to run as they are dropped.
    pub(crate) fn remove_all(&mut self, colours: &[Colour], vanished: &mut Vec<T>) {
        if let Some(index) = self.index.as_ref().filter(|index| !index.is_small())
            && colours.len() > 1
        {
            let hashes: Vec<ShortHash> =
                colours.iter().map(|&it| self.values.entry(it).1).collect();
            index.prefetch(hashes.into_iter());
        }
        for &colour in colours {
            let (value, _) = self.remove(colour);
            vanished.extend(mem::needs_drop::<T>().then_some(value));
        }
    }

    /// Whether it is so small that fetching ahead would gain nothing.
    pub(crate) fn is_cached(&self) -> bool {
        self.index.as_ref().is_none_or(HashIndex::is_small)
    }

    /// Brings what looking these up will read into cache. Together the misses overlap.
    pub(crate) fn prefetch(&self, hashes: impl Iterator<Item = ShortHash> + Clone) {
        let Some(index) = &self.index else { return };
        index.prefetch(hashes.clone());
        let likely = hashes.filter_map(|hash| index.find(hash, |_| true));
        black_box(likely.filter(|colour| self.values.0[colour.index()].is_some()).count());
    }

    /// The same for the first values and buckets, which in a small dictionary are all.
    #[inline]
    pub(crate) fn prefetch_start(&self) {
        black_box(self.values.0.first_if_short().map(Option::is_some));
        if let Some(index) = &self.index {
            index.prefetch_start();
        }
    }

    pub(crate) fn rename(&mut self, old: Colour, new: Colour) {
        let entry = self.values.0[old.index()].take().expect("the colour is in use");
        if let Some(index) = &mut self.index {
            index.rename(entry.1, old, new);
        }
        self.store(new, entry);
    }

    /// Lowers the bound, past unused colours only.
    pub(crate) fn truncate(&mut self, bound: usize) {
        if bound < self.values.0.len() {
            self.values.0.drain(bound..self.values.0.len());
            if bound <= self.scanned_ids() / 2 {
                self.index = None;
            }
        }
    }

    /// Keeps the values of `colours`, and renumbers both without gaps. Returns the other values.
    pub(crate) fn retain(&mut self, colours: &mut [Colour]) -> Vec<T> {
        let mut old = self.take_entries();
        let mut kept = Vec::new();
        let mut renumbered = vec![None; old.len()];
        for colour in colours {
            let id = colour.index();
            if renumbered[id].is_none() {
                renumbered[id] = Some(Colour::new(kept.len() as u32));
                kept.extend(old[id].take());
            }
            *colour = renumbered[id].expect("it has a number now");
        }
        self.set_entries(kept);
        old.into_iter().flatten().map(|(value, _)| value).collect()
    }

    pub(crate) fn heap_size(&self) -> usize {
        self.values.0.heap_size() + self.index.as_ref().map_or(0, HashIndex::heap_size)
    }

    pub(crate) fn validate(&self, is_used: impl Fn(Colour) -> bool) {
        for (colour, entry) in (0..).map(Colour::new).zip(self.values.0.iter()) {
            let indexed = entry.as_ref().map(|entry| self.search(entry.1, |found| found == colour));
            assert_eq!(indexed, is_used(colour).then_some(Some(colour)));
        }
        match &self.index {
            Some(index) => assert_eq!(index.len(), self.values.0.iter().flatten().count()),
            None => assert!(self.values.0.len() <= self.scanned_ids()),
        }
    }

    #[inline]
    pub(crate) fn find<Q: Eq + ?Sized>(&self, value: &Q, hash: ShortHash) -> Found
    where
        T: Borrow<Q>,
    {
        self.search(hash, |colour| self.values.get(colour).borrow() == value).ok_or(hash)
    }

    #[inline]
    pub(crate) fn search(
        &self,
        hash: ShortHash,
        mut is_match: impl FnMut(Colour) -> bool,
    ) -> Option<Colour> {
        if let Some(index) = &self.index {
            return index.find(hash, is_match);
        }
        for id in 0..self.values.0.len() {
            let colour = Colour::new(id as u32);
            if self.values.0[id].as_ref().is_some_and(|entry| entry.1 == hash) && is_match(colour) {
                return Some(colour);
            }
        }
        None
    }

    /// It compares them all, since a branch on each would be mispredicted once a search.
    #[inline]
    fn compare_all<Q: Eq + ?Sized>(&self, value: &Q) -> Option<Colour>
    where
        T: Borrow<Q>,
    {
        let mut equal = 0_u32;
        self.values.0.iter().enumerate().for_each(|(id, entry)| {
            equal |= u32::from(entry.as_ref().is_some_and(|it| it.0.borrow() == value)) << id;
        });
        (equal != 0).then(|| Colour::new(equal.trailing_zeros()))
    }

    #[inline]
    fn scanned_ids(&self) -> usize {
        if self.values.0.is_miniature() { MINIATURE_SCANNED_IDS } else { SCANNED_IDS }
    }

    #[cold]
    fn make_index(&mut self) {
        let mut index = HashIndex::new(self.values.0.is_miniature());
        for (colour, entry) in (0..).map(Colour::new).zip(self.values.0.iter()) {
            if let Some((_, hash)) = entry {
                index.insert(*hash, colour);
            }
        }
        self.index = Some(index);
    }

    #[inline]
    fn store(&mut self, colour: Colour, entry: Entry<T>) {
        if colour < self.bound() {
            self.values.0[colour.index()] = Some(entry);
        } else {
            self.values.0.push(Some(entry));
        }
    }

    fn take_entries(&mut self) -> Vec<Option<Entry<T>>> {
        self.index = None;
        self.values.0.take().collect()
    }

    /// It must be empty.
    fn set_entries(&mut self, entries: Vec<Entry<T>>) {
        if entries.len() > self.scanned_ids() {
            let mut index = HashIndex::new(self.values.0.is_miniature());
            index.fill(entries.iter().map(|entry| entry.1));
            self.index = Some(index);
        }
        self.values.0.extend(entries.into_iter().map(Some));
    }
}
