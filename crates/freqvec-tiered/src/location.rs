//! Where elements are stored, as opposed to their indices.

use crate::TieredVec;

/// Where an element is stored. It outlasts most of the edits that change the element's index.
///
/// Locations stay valid through [`TieredVec::insert_tracked`] and [`TieredVec::remove_tracked`],
/// except for those that they report. Any other change of length may move elements unreported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location(usize);

impl<T> TieredVec<T> {
    /// The location of the element at `index`, if there is one. O(1).
    ///
    /// ```
    /// let v = freqvec_tiered::TieredVec::from(['a', 'b']);
    /// assert_eq!(v.index_of(v.location(1).unwrap()), Some(1));
    /// ```
    pub fn location(&self, index: usize) -> Option<Location> {
        (index < self.len()).then(|| self.location_of(index))
    }

    /// The index of the element now stored at `location`, if there is one. O(1).
    ///
    /// ```
    /// let mut v = freqvec_tiered::TieredVec::from(['a']);
    /// let location = v.location(0).unwrap();
    /// assert_eq!(v.index_of(location), Some(0));
    /// v.clear();
    /// assert_eq!(v.index_of(location), None);
    /// ```
    pub fn index_of(&self, location: Location) -> Option<usize> {
        let Location(address) = location;
        if (1..=self.head.len()).contains(&address.wrapping_neg()) {
            return Some(self.head.len().wrapping_add(address));
        }
        let ring = self.ring_of(address);
        let in_body = match self.rings.get(ring) {
            Some(found) => Some(self.start_of(ring) + found.offset_of(address)),
            None => (address < self.body_len()).then_some(address),
        };
        in_body.map(|index| self.head.len() + index)
    }

    /// A location is the ring's first index plus the cell, so other rings may split and join. The
    /// head's count down from zero.
    fn location_of(&self, index: usize) -> Location {
        let in_body = index.wrapping_sub(self.head.len());
        let ring = self.ring_of(in_body);
        let ringed = self.rings.get(ring).filter(|_| index >= self.head.len());
        Location(ringed.map_or(in_body, |found| self.start_of(ring) + found.cell_of(in_body)))
    }

    pub(crate) fn report_body(
        &self,
        indices: impl Iterator<Item = usize>,
        moved: &mut impl FnMut(&T, Location),
    ) {
        self.report(indices.map(|index| self.head.len() + index), moved);
    }

    pub(crate) fn report(
        &self,
        indices: impl Iterator<Item = usize>,
        moved: &mut impl FnMut(&T, Location),
    ) {
        for index in indices {
            moved(&self[index], self.location_of(index));
        }
    }
}
