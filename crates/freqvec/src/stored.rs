//! Edits for values that cannot be compared or dropped in the middle of one, as Python's cannot.
//!
//! The caller finds each value first, by its own comparisons, and is handed those that vanish.

use std::hash::{BuildHasher, Hash};
use std::ops::{Range, RangeBounds};

use freqvec_engine::Colour;

use crate::dictionary::Dictionary;
use crate::error::or_panic;
use crate::intake::Numbered;
use crate::{FreqQueue, FreqSeries, FreqVec};

/// A value on its way in.
#[derive(Debug)]
pub enum Incoming<T> {
    /// It equals the one that has this id now.
    Stored(Colour),
    /// It equals none that is stored, and no other that comes with it.
    New(T),
}

/// The distinct values of a collection.
pub trait Stored<T> {
    /// The first that has the hash of `value`, and that `is_match` accepts.
    fn find(&self, value: &T, is_match: impl FnMut(&T) -> bool) -> Option<Colour>;

    /// The one that `find` named.
    fn value(&self, id: Colour) -> &T;

    /// Each of them, once.
    fn stored<'a>(&'a self) -> impl Iterator<Item = &'a T>
    where
        T: 'a;
}

/// Edits of a sequence. The caller has checked the indices and the length.
pub trait EditVec<T> {
    /// As `insert`.
    fn put(&mut self, index: usize, value: Incoming<T>);

    /// As `splice`. The new elements are `indices` of the `distinct` values.
    fn put_all(
        &mut self,
        range: Range<usize>,
        distinct: Vec<Incoming<T>>,
        indices: &[u32],
    ) -> Vec<T>;
}

/// The same for a series.
pub trait EditSeries<K, T> {
    /// As `insert`.
    fn put(&mut self, key: K, value: Incoming<T>);

    /// As `extend`.
    fn put_all(&mut self, keys: Vec<K>, distinct: Vec<Incoming<T>>, indices: &[u32]);

    /// Where the events lie that `remove_range` would remove.
    fn leaving(&self, keys: impl RangeBounds<K>) -> Range<usize>;

    /// Removes those.
    fn take_out(&mut self, indices: Range<usize>) -> Vec<T>;
}

/// The same for a queue.
pub trait EditQueue<T> {
    /// As `push_back`. The id that it returns stands until an element leaves.
    fn put(&mut self, value: Incoming<T>) -> Colour;

    /// Removes the oldest element, and returns its value if no other has it.
    fn take_out(&mut self) -> Option<T>;
}

/// What the three collections share.
trait HasDictionary<T> {
    type Hasher: BuildHasher;

    fn dictionary(&self) -> &Dictionary<T, Self::Hasher>;
}

impl<T, S: BuildHasher> HasDictionary<T> for FreqVec<T, S> {
    type Hasher = S;

    fn dictionary(&self) -> &Dictionary<T, S> {
        &self.dictionary
    }
}

impl<K, T, S: BuildHasher> HasDictionary<T> for FreqSeries<K, T, S> {
    type Hasher = S;

    fn dictionary(&self) -> &Dictionary<T, S> {
        &self.values.dictionary
    }
}

impl<T, S: BuildHasher> HasDictionary<T> for FreqQueue<T, S> {
    type Hasher = S;

    fn dictionary(&self) -> &Dictionary<T, S> {
        &self.dictionary
    }
}

impl<T: Hash, C: HasDictionary<T>> Stored<T> for C {
    #[inline]
    fn find(&self, value: &T, mut is_match: impl FnMut(&T) -> bool) -> Option<Colour> {
        let dictionary = self.dictionary();
        dictionary.search(dictionary.hash(value), |id| is_match(dictionary.values.get(id)))
    }

    #[inline]
    fn value(&self, id: Colour) -> &T {
        self.dictionary().values.get(id)
    }

    fn stored<'a>(&'a self) -> impl Iterator<Item = &'a T>
    where
        T: 'a,
    {
        self.dictionary().values.iter()
    }
}

impl<T: Hash, S: BuildHasher> EditVec<T> for FreqVec<T, S> {
    #[inline]
    fn put(&mut self, index: usize, value: Incoming<T>) {
        or_panic(self.check_room(index));
        let colour = match value {
            Incoming::Stored(colour) => colour,
            Incoming::New(value) => self.store(self.dictionary.hash(&value), value),
        };
        self.insert_colour(index, colour);
    }

    fn put_all(
        &mut self,
        range: Range<usize>,
        distinct: Vec<Incoming<T>>,
        indices: &[u32],
    ) -> Vec<T> {
        let added = numbered(&self.dictionary, distinct, indices);
        self.replace(range.clone(), added, |_| range.end)
    }
}

impl<K: Ord, T: Hash, S: BuildHasher> EditSeries<K, T> for FreqSeries<K, T, S> {
    #[inline]
    fn put(&mut self, key: K, value: Incoming<T>) {
        let index = self.place_for(&key);
        self.values.put(index, value);
        self.keys.insert(index, key);
    }

    fn put_all(&mut self, keys: Vec<K>, distinct: Vec<Incoming<T>>, indices: &[u32]) {
        self.add_events(keys, numbered(&self.values.dictionary, distinct, indices));
    }

    #[inline]
    fn leaving(&self, keys: impl RangeBounds<K>) -> Range<usize> {
        self.indices_from_start(keys)
    }

    #[inline]
    fn take_out(&mut self, indices: Range<usize>) -> Vec<T> {
        self.remove_indices(indices)
    }
}

impl<T: Hash, S: BuildHasher> EditQueue<T> for FreqQueue<T, S> {
    #[inline]
    fn put(&mut self, value: Incoming<T>) -> Colour {
        let colour = match value {
            Incoming::Stored(colour) => colour,
            Incoming::New(value) => self.store(self.dictionary.hash(&value), value),
        };
        self.ids.push_back(colour.index() as u32);
        colour
    }

    #[inline]
    fn take_out(&mut self) -> Option<T> {
        self.discard_front()
    }
}

/// Each new value must be one that `indices` use.
fn numbered<T: Hash, S: BuildHasher>(
    dictionary: &Dictionary<T, S>,
    distinct: Vec<Incoming<T>>,
    indices: &[u32],
) -> Numbered<T> {
    let mut new = Vec::new();
    let mut ids = Vec::with_capacity(distinct.len());
    for value in distinct {
        match value {
            Incoming::Stored(colour) => ids.push(colour),
            Incoming::New(value) => {
                ids.push(Colour::new((dictionary.bound().index() + new.len()) as u32));
                let hash = dictionary.hash(&value);
                new.push((value, hash));
            }
        }
    }
    Numbered { colours: indices.iter().map(|&index| ids[index as usize]).collect(), new }
}
