//! The weighted answers that name ids, stored flat.

use std::fmt;

use crate::Weight;
use crate::run::Entries;

/// The id with the highest total in each range, or with the lowest.
#[derive(Clone, PartialEq)]
pub struct WeightedModes<W>(pub(super) Vec<(u32, W)>);

impl<W: Weight> WeightedModes<W> {
    /// The number of ranges. O(1).
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no ranges. O(1).
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The answer for range `place`, if there is such a range. O(1).
    pub fn get(&self, place: usize) -> Option<Option<(u32, W)>> {
        self.0.get(place).map(if_present)
    }

    /// Each range's id and its total, or `None` for a range with no weight. O(1) a range.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<(u32, W)>> {
        self.0.iter().map(if_present)
    }
}

impl<W: Weight> fmt::Debug for WeightedModes<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// A list of ids and totals for each range, in eight bytes a list and sixteen an entry.
#[derive(Clone)]
pub struct WeightedLists<W> {
    pub(super) lists: Vec<Entries>,
    pub(super) entries: Vec<(u32, W)>,
}

impl<W: Weight> WeightedLists<W> {
    /// The number of ranges. O(1).
    pub fn len(&self) -> usize {
        self.lists.len()
    }

    /// Whether there are no ranges. O(1).
    pub fn is_empty(&self) -> bool {
        self.lists.is_empty()
    }

    /// The list of range `place`, if there is such a range. O(1), and O(1) an entry.
    pub fn get(&self, place: usize) -> Option<impl ExactSizeIterator<Item = (u32, W)>> {
        self.lists.get(place).map(|&list| self.list(list))
    }

    /// Each range's list. O(1) a list, and O(1) an entry.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = (u32, W)>> {
        self.lists.iter().map(|&list| self.list(list))
    }

    fn list(&self, list: Entries) -> impl ExactSizeIterator<Item = (u32, W)> {
        self.entries[list.start as usize..][..list.len as usize].iter().copied()
    }
}

impl<W: Weight> fmt::Debug for WeightedLists<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter().map(Vec::from_iter)).finish()
    }
}

fn if_present<W: Weight>(&(id, total): &(u32, W)) -> Option<(u32, W)> {
    (total > W::default()).then_some((id, total))
}
