//! The standard traits, with the meanings that they have for `Vec`.
//!
//! They use `for_each`, which unlike a `for` loop runs over each ring as a slice.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::{Index, IndexMut};

use crate::TieredVec;

impl<T> Default for TieredVec<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: fmt::Debug> fmt::Debug for TieredVec<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

impl<T: PartialEq> PartialEq for TieredVec<T> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other)
    }
}

impl<T: Eq> Eq for TieredVec<T> {}

impl<T: PartialOrd> PartialOrd for TieredVec<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.iter().partial_cmp(other)
    }
}

impl<T: Ord> Ord for TieredVec<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.iter().cmp(other)
    }
}

impl<T: Hash> Hash for TieredVec<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.len());
        self.iter().for_each(|element| element.hash(state));
    }
}

impl<T> Index<usize> for TieredVec<T> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, index: usize) -> &T {
        let Some(element) = self.get(index) else { out_of_bounds(index, self.len()) };
        element
    }
}

impl<T> IndexMut<usize> for TieredVec<T> {
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, index: usize) -> &mut T {
        let len = self.len();
        let Some(element) = self.get_mut(index) else { out_of_bounds(index, len) };
        element
    }
}

#[cold]
#[track_caller]
fn out_of_bounds(index: usize, len: usize) -> ! {
    panic!("index {index} is not below the length {len}")
}

impl<T> Extend<T> for TieredVec<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, elements: I) {
        let elements = elements.into_iter();
        if self.is_empty() && elements.size_hint().0 > self.block_len() {
            let mut gathered = Gathered { elements: Vec::new(), into: self };
            elements.for_each(|element| gathered.elements.push(element));
        } else {
            elements.for_each(|element| self.push(element));
        }
    }
}

/// Fills a vector when it is dropped, so that what came before a panic is kept.
struct Gathered<'a, T> {
    elements: Vec<T>,
    into: &'a mut TieredVec<T>,
}

impl<T> Drop for Gathered<'_, T> {
    fn drop(&mut self) {
        self.into.fill(core::mem::take(&mut self.elements));
    }
}

impl<'a, T: Copy> Extend<&'a T> for TieredVec<T> {
    fn extend<I: IntoIterator<Item = &'a T>>(&mut self, elements: I) {
        self.extend(elements.into_iter().copied());
    }
}

impl<T> FromIterator<T> for TieredVec<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        // Not `collect`, which would allocate whatever `size_hint` claims.
        let mut all = Vec::new();
        elements.into_iter().for_each(|element| all.push(element));
        all.into()
    }
}

impl<T, const N: usize> From<[T; N]> for TieredVec<T> {
    fn from(elements: [T; N]) -> Self {
        Vec::from(elements).into()
    }
}

impl<T> From<TieredVec<T>> for Vec<T> {
    fn from(elements: TieredVec<T>) -> Self {
        let mut all = Self::with_capacity(elements.len());
        elements.into_iter().for_each(|element| all.push(element));
        all
    }
}
