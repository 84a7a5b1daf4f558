//! Iterators. Each skips, counts and takes its last element in O(log n) at most.

use std::iter::FusedIterator;
use std::{fmt, vec};

use freqvec_engine::Colour;

use crate::deque;
use crate::dictionary::Values;

/// An iterator over the values of a [`FreqVec`](crate::FreqVec) or a [`FreqSlice`](crate::FreqSlice).
pub struct Iter<'a, T> {
    pub(crate) colours: freqvec_engine::Iter<'a>,
    pub(crate) values: &'a Values<T>,
}

/// An iterator over the values of a [`FreqQueue`](crate::FreqQueue).
pub struct QueueIter<'a, T> {
    pub(crate) ids: freqvec_queue::Iter<'a>,
    pub(crate) values: &'a Values<T>,
}

/// An iterator that owns the elements of a [`FreqVec`](crate::FreqVec) or a [`FreqQueue`](crate::FreqQueue), or some that were
/// removed. Equal values are stored once, so it yields clones.
#[derive(Clone)]
pub struct IntoIter<T> {
    colours: vec::IntoIter<Colour>,
    values: Values<T>,
}

/// An iterator over the events of a [`FreqSeries`](crate::FreqSeries), as keys and values.
pub struct SeriesIter<'a, K, T> {
    pub(crate) keys: deque::Iter<'a, K>,
    pub(crate) values: Iter<'a, T>,
}

/// An iterator that owns the events of a [`FreqSeries`](crate::FreqSeries). It yields clones of the values.
#[derive(Clone)]
pub struct SeriesIntoIter<K, T> {
    pub(crate) keys: deque::IntoIter<K>,
    pub(crate) values: IntoIter<T>,
}

impl<T> IntoIter<T> {
    pub(crate) fn new(colours: Vec<Colour>, values: Values<T>) -> Self {
        Self { colours: colours.into_iter(), values }
    }
}

/// Implements the iterator traits for a type that is [`Walk`].
macro_rules! iterator {
    ([$($generics:tt)*] $name:ty => $item:ty) => {
        impl<$($generics)*> Iterator for $name {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.step(Step::Next)
            }

            fn nth(&mut self, n: usize) -> Option<$item> {
                self.step(Step::Nth(n))
            }

            #[inline]
            fn fold<B, F: FnMut(B, $item) -> B>(self, init: B, f: F) -> B {
                self.rest().fold(init, f)
            }

            fn count(self) -> usize {
                self.len()
            }

            fn last(mut self) -> Option<$item> {
                self.next_back()
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (self.left(), Some(self.left()))
            }
        }

        impl<$($generics)*> DoubleEndedIterator for $name {
            #[inline]
            fn next_back(&mut self) -> Option<$item> {
                self.step(Step::NextBack)
            }

            fn nth_back(&mut self, n: usize) -> Option<$item> {
                self.step(Step::NthBack(n))
            }
        }

        impl<$($generics)*> ExactSizeIterator for $name {}

        impl<$($generics)*> FusedIterator for $name {}
    };
}

iterator!(['a, T] Iter<'a, T> => &'a T);
iterator!(['a, T] QueueIter<'a, T> => &'a T);
iterator!([T: Clone] IntoIter<T> => T);
iterator!(['a, K, T] SeriesIter<'a, K, T> => (&'a K, &'a T));
iterator!([K, T: Clone] SeriesIntoIter<K, T> => (K, T));

/// What differs between the iterators.
trait Walk {
    type Output;

    fn step(&mut self, step: Step) -> Option<Self::Output>;
    fn left(&self) -> usize;

    /// An iterator whose `fold` runs over each segment as a slice.
    fn rest(self) -> impl Iterator<Item = Self::Output>;
}

#[derive(Clone, Copy)]
enum Step {
    Next,
    Nth(usize),
    NextBack,
    NthBack(usize),
}

impl Step {
    #[inline(always)]
    fn take<I: DoubleEndedIterator>(self, iterator: &mut I) -> Option<I::Item> {
        match self {
            Self::Next => iterator.next(),
            Self::Nth(n) => iterator.nth(n),
            Self::NextBack => iterator.next_back(),
            Self::NthBack(n) => iterator.nth_back(n),
        }
    }
}

impl<'a, T> Walk for Iter<'a, T> {
    type Output = &'a T;

    #[inline(always)]
    fn step(&mut self, step: Step) -> Option<&'a T> {
        step.take(&mut self.colours).map(|colour| self.values.get(colour))
    }

    fn left(&self) -> usize {
        self.colours.len()
    }

    fn rest(self) -> impl Iterator<Item = &'a T> {
        self.colours.map(|colour| self.values.get(colour))
    }
}

impl<'a, T> Walk for QueueIter<'a, T> {
    type Output = &'a T;

    #[inline(always)]
    fn step(&mut self, step: Step) -> Option<&'a T> {
        step.take(&mut self.ids).map(|id| self.values.get(Colour::new(id)))
    }

    fn left(&self) -> usize {
        self.ids.len()
    }

    fn rest(self) -> impl Iterator<Item = &'a T> {
        self.ids.map(|id| self.values.get(Colour::new(id)))
    }
}

impl<T: Clone> Walk for IntoIter<T> {
    type Output = T;

    #[inline(always)]
    fn step(&mut self, step: Step) -> Option<T> {
        step.take(&mut self.colours).map(|colour| self.values.get(colour).clone())
    }

    fn left(&self) -> usize {
        self.colours.len()
    }

    fn rest(self) -> impl Iterator<Item = T> {
        self.colours.map(move |colour| self.values.get(colour).clone())
    }
}

impl<'a, K, T> Walk for SeriesIter<'a, K, T> {
    type Output = (&'a K, &'a T);

    #[inline(always)]
    fn step(&mut self, step: Step) -> Option<(&'a K, &'a T)> {
        let value = step.take(&mut self.values);
        step.take(&mut self.keys).zip(value)
    }

    fn left(&self) -> usize {
        self.values.len()
    }

    fn rest(mut self) -> impl Iterator<Item = (&'a K, &'a T)> {
        self.values.map(move |value| (self.keys.next().expect("each value has a key"), value))
    }
}

impl<K, T: Clone> Walk for SeriesIntoIter<K, T> {
    type Output = (K, T);

    #[inline(always)]
    fn step(&mut self, step: Step) -> Option<(K, T)> {
        let value = step.take(&mut self.values);
        step.take(&mut self.keys).zip(value)
    }

    fn left(&self) -> usize {
        self.values.len()
    }

    fn rest(mut self) -> impl Iterator<Item = (K, T)> {
        self.values.map(move |value| (self.keys.next().expect("each value has a key"), value))
    }
}

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self { colours: self.colours.clone(), values: self.values }
    }
}

impl<T> Clone for QueueIter<'_, T> {
    fn clone(&self) -> Self {
        Self { ids: self.ids.clone(), values: self.values }
    }
}

impl<K, T> Clone for SeriesIter<'_, K, T> {
    fn clone(&self) -> Self {
        Self { keys: self.keys.clone(), values: self.values.clone() }
    }
}

impl<T: fmt::Debug> fmt::Debug for Iter<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

impl<T: fmt::Debug> fmt::Debug for QueueIter<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

impl<T: fmt::Debug> fmt::Debug for IntoIter<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rest = self.colours.as_slice().iter().map(|&colour| self.values.get(colour));
        f.debug_list().entries(rest).finish()
    }
}

impl<K: fmt::Debug, T: fmt::Debug> fmt::Debug for SeriesIter<'_, K, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

impl<K, T: fmt::Debug> fmt::Debug for SeriesIntoIter<K, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SeriesIntoIter").field("values", &self.values).finish_non_exhaustive()
    }
}
