//! Iterators. Each skips, counts and takes its last element in O(log n) at most.

use std::iter::FusedIterator;
use std::{fmt, vec};

use freqvec_engine::Colour;

use crate::dictionary::Values;
use crate::{FreqQueue, FreqSeries, FreqSlice, FreqVec};

/// An iterator over the values of a [`FreqVec`] or a [`FreqSlice`].
pub struct Iter<'a, T> {
    pub(crate) colours: freqvec_engine::Iter<'a>,
    pub(crate) values: &'a Values<T>,
}

/// An iterator over the values of a [`FreqQueue`].
pub struct QueueIter<'a, T> {
    pub(crate) ids: freqvec_queue::Iter<'a>,
    pub(crate) values: &'a Values<T>,
}

/// An iterator that owns the elements of a [`FreqVec`] or a [`FreqQueue`], or some that were
/// removed. Equal values are stored once, so it yields clones.
#[derive(Clone)]
pub struct IntoIter<T> {
    colours: vec::IntoIter<Colour>,
    values: Values<T>,
}

/// An iterator over the events of a [`FreqSeries`], as keys and values.
pub struct SeriesIter<'a, K, T> {
    pub(crate) keys: freqvec_tiered::Iter<'a, K>,
    pub(crate) values: Iter<'a, T>,
}

/// An iterator that owns the events of a [`FreqSeries`]. It yields clones of the values.
#[derive(Clone)]
pub struct SeriesIntoIter<K, T> {
    keys: freqvec_tiered::IntoIter<K>,
    values: IntoIter<T>,
}

impl<T> IntoIter<T> {
    pub(crate) fn new(colours: Vec<Colour>, values: Values<T>) -> Self {
        Self { colours: colours.into_iter(), values }
    }
}

/// Makes an iterator of one whose field `$lead` does the moving. `$item` turns what that yields into
/// an item, and is told which `$step` it took, so that it can move another field likewise.
macro_rules! iterator {
    ([$($generics:tt)*] $name:ty => $output:ty, $lead:ident, |$this:ident, $led:ident, $step:ident| $item:expr) => {
        impl<$($generics)*> Iterator for $name {
            type Item = $output;

            #[inline]
            fn next(&mut self) -> Option<$output> {
                let ($led, $this, $step) = (self.$lead.next(), self, Step::Next);
                $item
            }

            fn nth(&mut self, n: usize) -> Option<$output> {
                let ($led, $this, $step) = (self.$lead.nth(n), self, Step::Nth(n));
                $item
            }

            #[inline]
            #[allow(unused_mut)]
            fn fold<B, F: FnMut(B, $output) -> B>(self, init: B, mut f: F) -> B {
                let (mut $this, $step) = (self, Step::Next);
                $this.$lead.fold(init, |folded, led| {
                    let $led = Some(led);
                    f(folded, $item.expect("the fields are in step"))
                })
            }

            fn count(self) -> usize {
                self.len()
            }

            fn last(mut self) -> Option<$output> {
                self.next_back()
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.$lead.size_hint()
            }
        }

        impl<$($generics)*> DoubleEndedIterator for $name {
            #[inline]
            fn next_back(&mut self) -> Option<$output> {
                let ($led, $this, $step) = (self.$lead.next_back(), self, Step::NextBack);
                $item
            }

            fn nth_back(&mut self, n: usize) -> Option<$output> {
                let ($led, $this, $step) = (self.$lead.nth_back(n), self, Step::NthBack(n));
                $item
            }
        }

        impl<$($generics)*> ExactSizeIterator for $name {}

        impl<$($generics)*> FusedIterator for $name {}
    };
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

iterator!(['a, T] Iter<'a, T> => &'a T, colours, |this, colour, _step| colour.map(|colour| this.values.get(colour)));
iterator!(['a, T] QueueIter<'a, T> => &'a T, ids, |this, id, _step| id.map(|id| this.values.get(Colour::new(id))));
iterator!([T: Clone] IntoIter<T> => T, colours, |this, colour, _step| colour.map(|at| this.values.get(at).clone()));
iterator!(['a, K, T] SeriesIter<'a, K, T> => (&'a K, &'a T), values, |this, value, step| step.take(&mut this.keys).zip(value));
iterator!([K, T: Clone] SeriesIntoIter<K, T> => (K, T), values, |this, value, step| step.take(&mut this.keys).zip(value));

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

impl<'a, K, T, S> IntoIterator for &'a FreqSeries<K, T, S> {
    type Item = (&'a K, &'a T);
    type IntoIter = SeriesIter<'a, K, T>;

    fn into_iter(self) -> SeriesIter<'a, K, T> {
        self.iter()
    }
}

impl<K, T: Clone, S> IntoIterator for FreqSeries<K, T, S> {
    type Item = (K, T);
    type IntoIter = SeriesIntoIter<K, T>;

    fn into_iter(self) -> SeriesIntoIter<K, T> {
        SeriesIntoIter { keys: self.keys.into_iter(), values: self.values.into_iter() }
    }
}

impl<'a, T, S> IntoIterator for &'a FreqQueue<T, S> {
    type Item = &'a T;
    type IntoIter = QueueIter<'a, T>;

    fn into_iter(self) -> QueueIter<'a, T> {
        self.iter()
    }
}

impl<T: Clone, S> IntoIterator for FreqQueue<T, S> {
    type Item = T;
    type IntoIter = IntoIter<T>;

    fn into_iter(self) -> IntoIter<T> {
        IntoIter::new(self.ids.iter().map(Colour::new).collect(), self.dictionary.values)
    }
}
