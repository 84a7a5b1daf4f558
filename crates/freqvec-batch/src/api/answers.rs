//! The answers that name ids, stored flat.

use std::fmt;

use crate::run::{Count, Entries};

/// The mode of each range, or its rarest id.
///
/// `C` is the type in which a count is stored. Without weights that is `u32`, so a range takes eight
/// bytes, and a count is read as a `usize`. With weights it is stored and read in their type.
#[derive(Clone, PartialEq, Eq)]
pub struct Modes<C = u32>(pub(crate) Vec<(u32, C)>);

/// The id with the highest total in each range, or with the lowest.
pub type WeightedModes<W> = Modes<W>;

impl<C: Count> Modes<C> {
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
    pub fn get(&self, place: usize) -> Option<Option<(u32, C::AsRead)>> {
        self.0.get(place).map(if_present)
    }

    /// Each range's id and its count, or `None` for a range that is empty or weighs 0. O(1) a range.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<(u32, C::AsRead)>> {
        self.0.iter().map(if_present)
    }
}

impl<C: Count> fmt::Debug for Modes<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// A list of ids and counts for each range, in eight bytes a list and eight an entry.
///
/// `C` is the type in which a count is stored, as for [`Modes`].
#[derive(Clone)]
pub struct Lists<C = u32> {
    pub(crate) lists: Vec<Entries>,
    pub(crate) entries: Vec<(u32, C)>,
}

/// A list of ids and totals for each range, in eight bytes a list and sixteen an entry.
pub type WeightedLists<W> = Lists<W>;

impl<C: Count> Lists<C> {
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
    pub fn get(&self, place: usize) -> Option<impl ExactSizeIterator<Item = (u32, C::AsRead)>> {
        self.lists.get(place).map(|&list| self.list(list))
    }

    /// Each range's list. O(1) a list, and O(1) an entry.
    pub fn iter(
        &self,
    ) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = (u32, C::AsRead)>> {
        self.lists.iter().map(|&list| self.list(list))
    }

    fn list(&self, list: Entries) -> impl ExactSizeIterator<Item = (u32, C::AsRead)> {
        let entries = &self.entries[list.start as usize..][..list.len as usize];
        entries.iter().map(|&(id, count)| (id, count.read()))
    }
}

impl<C: Count> fmt::Debug for Lists<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter().map(Vec::from_iter)).finish()
    }
}

fn if_present<C: Count>(&(id, count): &(u32, C)) -> Option<(u32, C::AsRead)> {
    (count > C::default()).then(|| (id, count.read()))
}
