//! Iterators: what is left of a piece at each end, and whole rings between.

use alloc::collections::VecDeque;
use alloc::vec::{self, Vec};
use core::iter::{Chain, FusedIterator};
use core::ops::RangeBounds;
use core::{fmt, slice};

use crate::TieredVec;
use crate::ring::Ring;

impl<T> TieredVec<T> {
    /// Iterates over the elements in order. O(1) an element, and O(log n) to skip any number.
    ///
    /// ```
    /// assert_eq!(freqvec_tiered::TieredVec::from([7, 8]).iter().sum::<u8>(), 15);
    /// ```
    pub fn iter(&self) -> Iter<'_, T> {
        let (first, second) = self.head.as_slices();
        let front = first.iter().chain(second);
        let back = self.tail.iter().chain(&[]);
        Iter { front, rings: self.rings.iter(), back, len: self.len() }
    }

    /// Iterates over the elements of `range`. O(log n), then O(1) an element.
    ///
    /// # Panics
    ///
    /// If the range is reversed or ends past `len`.
    ///
    /// ```
    /// assert!(freqvec_tiered::TieredVec::from([7, 8, 9]).range(1..).eq(&[8, 9]));
    /// ```
    #[track_caller]
    pub fn range(&self, range: impl RangeBounds<usize>) -> Iter<'_, T> {
        let range = self.resolve(range);
        let mut elements = self.iter();
        if range.start > 0 {
            elements.nth(range.start - 1);
        }
        if range.end < self.len() {
            elements.nth_back(self.len() - range.end - 1);
        }
        elements
    }

    /// Iterates over the elements in order, to change them. O(1) an element.
    ///
    /// ```
    /// let mut v = freqvec_tiered::TieredVec::from([7, 8]);
    /// v.iter_mut().for_each(|x| *x *= 2);
    /// assert!(v.iter().eq(&[14, 16]));
    /// ```
    pub fn iter_mut(&mut self) -> IterMut<'_, T> {
        let len = self.len();
        let (first, second) = self.head.as_mut_slices();
        let front = first.iter_mut().chain(second);
        let back = self.tail.iter_mut().chain(&mut []);
        IterMut { front, rings: self.rings.iter_mut(), back, len }
    }
}

/// The iterator of [`TieredVec::iter`] and [`TieredVec::range`].
pub struct Iter<'a, T> {
    front: Chain<slice::Iter<'a, T>, slice::Iter<'a, T>>,
    rings: slice::Iter<'a, Ring<T>>,
    back: Chain<slice::Iter<'a, T>, slice::Iter<'a, T>>,
    len: usize,
}

/// The iterator of [`TieredVec::iter_mut`].
pub struct IterMut<'a, T> {
    front: Chain<slice::IterMut<'a, T>, slice::IterMut<'a, T>>,
    rings: slice::IterMut<'a, Ring<T>>,
    back: Chain<slice::IterMut<'a, T>, slice::IterMut<'a, T>>,
    len: usize,
}

/// An iterator that owns elements taken out of a [`TieredVec`].
#[derive(Clone)]
pub struct IntoIter<T> {
    front: vec::IntoIter<T>,
    rings: vec::IntoIter<Ring<T>>,
    back: vec::IntoIter<T>,
    len: usize,
}

impl<T> IntoIter<T> {
    pub(crate) fn new(front: VecDeque<T>, rings: Vec<Ring<T>>, back: Vec<T>) -> Self {
        let len = front.len() + rings.iter().map(Ring::len).sum::<usize>() + back.len();
        let front = Vec::from(front).into_iter();
        Self { front, rings: rings.into_iter(), back: back.into_iter(), len }
    }
}

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        let Self { front, rings, back, len } = self;
        Self { front: front.clone(), rings: rings.clone(), back: back.clone(), len: *len }
    }
}

/// The ring that holds the element at `index` of `rings`, and its offset there. They have at most
/// two lengths, the greater first.
fn locate<T>(rings: &[Ring<T>], index: usize) -> (usize, usize) {
    let wide_len = rings[0].len();
    let narrow_len = rings[rings.len() - 1].len();
    let wide = rings.partition_point(|ring| ring.len() == wide_len);
    match index.checked_sub(wide * wide_len) {
        None => (index / wide_len, index % wide_len),
        Some(rest) => (wide + rest / narrow_len, rest % narrow_len),
    }
}

/// The three iterators differ only in their item.
/// The three walk the rings alike. The macro of this name in `freqvec` shares nothing with it but the
/// list of methods: that one only forwards to an inner iterator.
macro_rules! iterator {
    ($name:ident<$($lifetime:lifetime,)? T>, $item:ty) => {
        impl<$($lifetime,)? T> $name<$($lifetime,)? T> {
            /// The elements in `front`, `rings` and `back`.
            fn lens(&self) -> [usize; 3] {
                let front = self.front.size_hint().0;
                let back = self.back.size_hint().0;
                [front, self.len - front - back, back]
            }
        }

        impl<$($lifetime,)? T> Iterator for $name<$($lifetime,)? T> {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                let Some(element) = self.front.next() else { return self.nth(0) };
                self.len -= 1;
                Some(element)
            }

            fn nth(&mut self, n: usize) -> Option<$item> {
                let [front, in_rings, _] = self.lens();
                self.len = self.len.saturating_sub(n).saturating_sub(1);
                self.front.nth(n).or_else(|| {
                    if n - front >= in_rings {
                        self.rings = Default::default();
                        return self.back.nth(n - front - in_rings);
                    }
                    let (ring, offset) = locate(self.rings.as_slice(), n - front);
                    self.front = self.rings.nth(ring)?.into_iter();
                    self.front.nth(offset)
                })
            }

            fn fold<B, F: FnMut(B, $item) -> B>(self, init: B, f: F) -> B {
                self.front.chain(self.rings.flatten()).chain(self.back).fold(init, f)
            }

            fn count(self) -> usize {
                self.len
            }

            fn last(mut self) -> Option<$item> {
                self.next_back()
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (self.len, Some(self.len))
            }
        }

        impl<$($lifetime,)? T> DoubleEndedIterator for $name<$($lifetime,)? T> {
            #[inline]
            fn next_back(&mut self) -> Option<$item> {
                let Some(element) = self.back.next_back() else { return self.nth_back(0) };
                self.len -= 1;
                Some(element)
            }

            fn nth_back(&mut self, n: usize) -> Option<$item> {
                let [_, in_rings, back] = self.lens();
                self.len = self.len.saturating_sub(n).saturating_sub(1);
                self.back.nth_back(n).or_else(|| {
                    if n - back >= in_rings {
                        self.rings = Default::default();
                        return self.front.nth_back(n - back - in_rings);
                    }
                    let (ring, offset) = locate(self.rings.as_slice(), in_rings - 1 - (n - back));
                    let ring = self.rings.nth_back(self.rings.len() - 1 - ring)?;
                    let after = ring.len() - 1 - offset;
                    self.back = ring.into_iter();
                    self.back.nth_back(after)
                })
            }

            fn rfold<B, F: FnMut(B, $item) -> B>(self, init: B, f: F) -> B {
                self.front.chain(self.rings.flatten()).chain(self.back).rfold(init, f)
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

iterator!(Iter<'a, T>, &'a T);
iterator!(IterMut<'a, T>, &'a mut T);
iterator!(IntoIter<T>, T);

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
        IntoIter::new(self.head, self.rings, self.tail)
    }
}
