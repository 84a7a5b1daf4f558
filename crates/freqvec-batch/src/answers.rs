//! The answers that name ids, stored flat.

use std::fmt;

/// An id and its count. A count of 0 stands for no id.
pub(crate) type Counted = (u32, u32);

fn widen(&(id, count): &Counted) -> (u32, usize) {
    (id, count as usize)
}

/// The mode of each range, in eight bytes.
#[derive(Clone, PartialEq, Eq)]
pub struct Modes(pub(crate) Vec<Counted>);

impl Modes {
    /// Each range's mode and its count, or `None` for an empty range. O(1) a range.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<(u32, usize)>> {
        self.0.iter().map(|mode| (mode.1 > 0).then(|| widen(mode)))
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
    /// For each range, where its list starts among the entries, and its length.
    pub(crate) extents: Vec<(u32, u32)>,
    pub(crate) entries: Vec<Counted>,
}

impl Lists {
    /// Each range's list. O(1) a list, and O(1) an entry.
    #[inline]
    pub fn iter(
        &self,
    ) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = (u32, usize)>> {
        self.extents.iter().map(|&(start, len)| {
            let list = &self.entries[start as usize..][..len as usize];
            list.iter().map(widen)
        })
    }
}

impl fmt::Debug for Lists {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter().map(Vec::from_iter)).finish()
    }
}
