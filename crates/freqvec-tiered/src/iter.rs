//! Iterators: the rings' elements, then the tail's.

use alloc::vec;
use core::iter::{Chain, Flatten, FusedIterator};
use core::{fmt, slice};

use crate::TieredVec;
use crate::ring::Ring;

impl<T> TieredVec<T> {
    /// Iterates over the elements in order. O(1) an element.
    ///
    /// ```
    /// assert_eq!(freqvec_tiered::TieredVec::from([7, 8]).iter().sum::<u8>(), 15);
    /// ```
    pub fn iter(&self) -> Iter<'_, T> {
        Iter { len: self.len(), elements: self.rings.iter().flatten().chain(&self.tail) }
    }

    /// Iterates over the elements in order, to change them. O(1) an element.
    ///
    /// ```
    /// let mut v = freqvec_tiered::TieredVec::from([7, 8]);
    /// v.iter_mut().for_each(|x| *x *= 2);
    /// assert!(v.iter().eq(&[14, 16]));
    /// ```
    pub fn iter_mut(&mut self) -> IterMut<'_, T> {
        IterMut { len: self.len(), elements: self.rings.iter_mut().flatten().chain(&mut self.tail) }
    }
}

/// The iterator of [`TieredVec::iter`].
pub struct Iter<'a, T> {
    len: usize,
    elements: Chain<Flatten<slice::Iter<'a, Ring<T>>>, slice::Iter<'a, T>>,
}

/// The iterator of [`TieredVec::iter_mut`].
pub struct IterMut<'a, T> {
    len: usize,
    elements: Chain<Flatten<slice::IterMut<'a, Ring<T>>>, slice::IterMut<'a, T>>,
}

/// The iterator that takes the elements out of a [`TieredVec`].
#[derive(Clone)]
pub struct IntoIter<T> {
    len: usize,
    elements: Chain<Flatten<vec::IntoIter<Ring<T>>>, vec::IntoIter<T>>,
}

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self { len: self.len, elements: self.elements.clone() }
    }
}

/// The three iterators differ only in their item, and each adds an exact length to `elements`.
macro_rules! counted_iterator {
    ($name:ident<$($lifetime:lifetime,)? T>, $item:ty) => {
        impl<$($lifetime,)? T> Iterator for $name<$($lifetime,)? T> {
            type Item = $item;

            fn next(&mut self) -> Option<$item> {
                self.len = self.len.saturating_sub(1);
                self.elements.next()
            }

            fn nth(&mut self, n: usize) -> Option<$item> {
                self.len = self.len.saturating_sub(n).saturating_sub(1);
                self.elements.nth(n)
            }

            fn fold<B, F: FnMut(B, $item) -> B>(self, init: B, f: F) -> B {
                self.elements.fold(init, f)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (self.len, Some(self.len))
            }
        }

        impl<$($lifetime,)? T> DoubleEndedIterator for $name<$($lifetime,)? T> {
            fn next_back(&mut self) -> Option<$item> {
                self.len = self.len.saturating_sub(1);
                self.elements.next_back()
            }
        }

        impl<$($lifetime,)? T> ExactSizeIterator for $name<$($lifetime,)? T> {}

        impl<$($lifetime,)? T> FusedIterator for $name<$($lifetime,)? T> {}

        impl<$($lifetime,)? T> fmt::Debug for $name<$($lifetime,)? T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).field("len", &self.len).finish_non_exhaustive()
            }
        }
    };
}

counted_iterator!(Iter<'a, T>, &'a T);
counted_iterator!(IterMut<'a, T>, &'a mut T);
counted_iterator!(IntoIter<T>, T);

impl<'a, T> IntoIterator for &'a TieredVec<T> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut TieredVec<T> {
    type Item = &'a mut T;
    type IntoIter = IterMut<'a, T>;

    fn into_iter(self) -> IterMut<'a, T> {
        self.iter_mut()
    }
}

impl<T> IntoIterator for TieredVec<T> {
    type Item = T;
    type IntoIter = IntoIter<T>;

    fn into_iter(self) -> IntoIter<T> {
        IntoIter { len: self.len(), elements: self.rings.into_iter().flatten().chain(self.tail) }
    }
}
