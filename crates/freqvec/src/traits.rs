//! The standard traits of `FreqVec` and `FreqSlice`, with the meanings that they have for `Vec`.

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Index;

use crate::error::or_panic;
use crate::{Builder, FreqSlice, FreqVec, IntoIter, Iter};

impl<T, S: BuildHasher + Default> Default for FreqVec<T, S> {
    fn default() -> Self {
        Self::with_hasher(S::default())
    }
}

impl<T: fmt::Debug, S> fmt::Debug for FreqVec<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().fmt(f)
    }
}

impl<T: fmt::Debug, S> fmt::Debug for FreqSlice<'_, T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().fmt(f)
    }
}

impl<T: PartialEq, S> PartialEq for FreqVec<T, S> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other)
    }
}

impl<T: Eq, S> Eq for FreqVec<T, S> {}

impl<T: Hash, S> Hash for FreqVec<T, S> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.len());
        for value in self.iter() {
            value.hash(state);
        }
    }
}

impl<T, S> Index<usize> for FreqVec<T, S> {
    type Output = T;

    #[track_caller]
    fn index(&self, index: usize) -> &T {
        self.dictionary.values.get(or_panic(self.colour_at(index)))
    }
}

impl<'a, T: Copy + Eq + Hash, S: BuildHasher> Extend<&'a T> for FreqVec<T, S> {
    #[track_caller]
    fn extend<I: IntoIterator<Item = &'a T>>(&mut self, values: I) {
        self.extend(values.into_iter().copied());
    }
}

impl<T: Eq + Hash, S: BuildHasher + Default> FromIterator<T> for FreqVec<T, S> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Builder::new().hasher(S::default()).build(values)
    }
}

impl<T: Eq + Hash> From<Vec<T>> for FreqVec<T> {
    fn from(values: Vec<T>) -> Self {
        Self::from_iter(values)
    }
}

impl<T: Eq + Hash, const N: usize> From<[T; N]> for FreqVec<T> {
    fn from(values: [T; N]) -> Self {
        Self::from_iter(values)
    }
}

impl<T: Clone, S> From<FreqVec<T, S>> for Vec<T> {
    fn from(values: FreqVec<T, S>) -> Self {
        values.into_iter().collect()
    }
}

impl<T: Clone, S> IntoIterator for FreqVec<T, S> {
    type Item = T;
    type IntoIter = IntoIter<T>;

    fn into_iter(self) -> IntoIter<T> {
        IntoIter::new(self.engine.view(0..self.len()).iter().collect(), self.dictionary.values)
    }
}

impl<'a, T, S> IntoIterator for &'a FreqVec<T, S> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}

impl<'a, T, S> IntoIterator for FreqSlice<'a, T, S> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}
