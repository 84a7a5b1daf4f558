//! The answers that name ids, stored flat.

use std::fmt;

use crate::run::{Counted, Entries};

fn widen(&(id, count): &Counted) -> (u32, usize) {
    (id, count as usize)
}

fn if_present(counted: &Counted) -> Option<(u32, usize)> {
    (counted.1 > 0).then(|| widen(counted))
}

/// The mode of each range, or its rarest id, in eight bytes.
#[derive(Clone, PartialEq, Eq)]
pub struct Modes(pub(crate) Vec<Counted>);

impl Modes {
    /// The number of ranges. O(1).
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no ranges. O(1).
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The answer for range `place`, if there is such a range. O(1).
    ///
    /// ```
    /// let modes = freqvec_batch::Batch::new(&[7, 7], [0..2, 1..1])?.mode()?;
    /// assert_eq!([modes.get(0), modes.get(1), modes.get(2)], [Some(Some((7, 2))), Some(None), None]);
    /// # Ok::<(), freqvec_batch::Error>(())
    /// ```
    #[inline]
    pub fn get(&self, place: usize) -> Option<Option<(u32, usize)>> {
        self.0.get(place).map(if_present)
    }

    /// Each range's id and its count, or `None` for an empty range. O(1) a range.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<(u32, usize)>> {
        self.0.iter().map(if_present)
    }
}

impl fmt::Debug for Modes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// A list of ids and counts for each range, in eight bytes a list and eight an entry.
#[derive(Clone)]
pub struct Lists {
    pub(crate) lists: Vec<Entries>,
    pub(crate) entries: Vec<Counted>,
}

impl Lists {
    /// The number of ranges. O(1).
    pub fn len(&self) -> usize {
        self.lists.len()
    }

    /// Whether there are no ranges. O(1).
    pub fn is_empty(&self) -> bool {
        self.lists.is_empty()
    }

    /// The list of range `place`, if there is such a range. O(1), and O(1) an entry.
    ///
    /// ```
    /// let lists = freqvec_batch::Batch::new(&[7, 8], [0..1, 0..2])?.modes()?;
    /// assert!(lists.get(1).unwrap().eq([(7, 1), (8, 1)]) && lists.get(2).is_none());
    /// # Ok::<(), freqvec_batch::Error>(())
    /// ```
    #[inline]
    pub fn get(&self, place: usize) -> Option<impl ExactSizeIterator<Item = (u32, usize)>> {
        self.lists.get(place).map(|&list| self.list(list))
    }

    /// Each range's list. O(1) a list, and O(1) an entry.
    #[inline]
    pub fn iter(
        &self,
    ) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = (u32, usize)>> {
        self.lists.iter().map(|&list| self.list(list))
    }

    #[inline]
    fn list(&self, list: Entries) -> impl ExactSizeIterator<Item = (u32, usize)> {
        self.entries[list.start as usize..][..list.len as usize].iter().map(widen)
    }
}

impl fmt::Debug for Lists {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter().map(Vec::from_iter)).finish()
    }
}
