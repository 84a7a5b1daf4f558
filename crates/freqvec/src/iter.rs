//! Iterators.

use std::iter::{FusedIterator, Zip};
use std::{fmt, vec};

use freqvec_engine::Colour;

use crate::dictionary::Values;
use crate::{FreqSeries, FreqSlice, FreqVec};

/// An iterator over the values of a [`FreqVec`] or a [`FreqSlice`].
pub struct Iter<'a, T> {
    pub(crate) colours: freqvec_engine::Iter<'a>,
    pub(crate) values: &'a Values<T>,
}

impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    fn next(&mut self) -> Option<&'a T> {
        self.nth(0)
    }

    fn nth(&mut self, n: usize) -> Option<&'a T> {
        self.colours.nth(n).map(|colour| self.values.get(colour))
    }

    fn fold<B, F: FnMut(B, &'a T) -> B>(self, init: B, f: F) -> B {
        self.colours.map(|colour| self.values.get(colour)).fold(init, f)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.colours.size_hint()
    }
}

impl<'a, T> DoubleEndedIterator for Iter<'a, T> {
    fn next_back(&mut self) -> Option<&'a T> {
        self.colours.next_back().map(|colour| self.values.get(colour))
    }
}

impl<T> ExactSizeIterator for Iter<'_, T> {}

impl<T> FusedIterator for Iter<'_, T> {}

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self { colours: self.colours.clone(), values: self.values }
    }
}

impl<T: fmt::Debug> fmt::Debug for Iter<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// An iterator that consumes a [`FreqVec`]. Equal values are stored once, so it yields clones.
#[derive(Clone)]
pub struct IntoIter<T> {
    colours: vec::IntoIter<Colour>,
    values: Values<T>,
}

impl<T: Clone> Iterator for IntoIter<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.colours.next().map(|colour| self.values.get(colour).clone())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.colours.size_hint()
    }
}

impl<T: Clone> DoubleEndedIterator for IntoIter<T> {
    fn next_back(&mut self) -> Option<T> {
        self.colours.next_back().map(|colour| self.values.get(colour).clone())
    }
}

impl<T: Clone> ExactSizeIterator for IntoIter<T> {}

impl<T: Clone> FusedIterator for IntoIter<T> {}

impl<T: fmt::Debug> fmt::Debug for IntoIter<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rest = self.colours.as_slice().iter().map(|&colour| self.values.get(colour));
        f.debug_list().entries(rest).finish()
    }
}

/// An iterator over the events of a [`FreqSeries`], as keys and values.
#[derive(Debug)]
pub struct SeriesIter<'a, K, T>(pub(crate) Zip<freqvec_tiered::Iter<'a, K>, Iter<'a, T>>);

impl<'a, K, T> Iterator for SeriesIter<'a, K, T> {
    type Item = (&'a K, &'a T);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<K, T> DoubleEndedIterator for SeriesIter<'_, K, T> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.0.next_back()
    }
}

impl<K, T> ExactSizeIterator for SeriesIter<'_, K, T> {}

impl<K, T> FusedIterator for SeriesIter<'_, K, T> {}

impl<K, T> Clone for SeriesIter<'_, K, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Clone, S> IntoIterator for FreqVec<T, S> {
    type Item = T;
    type IntoIter = IntoIter<T>;

    fn into_iter(self) -> IntoIter<T> {
        let colours: Vec<Colour> = self.engine.view(0..self.len()).iter().collect();
        IntoIter { colours: colours.into_iter(), values: self.dictionary.values }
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

impl<'a, K, T, S> IntoIterator for &'a FreqSeries<K, T, S> {
    type Item = (&'a K, &'a T);
    type IntoIter = SeriesIter<'a, K, T>;

    fn into_iter(self) -> SeriesIter<'a, K, T> {
        self.iter()
    }
}
