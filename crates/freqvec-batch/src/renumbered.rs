//! Closes the gaps between ids that lie so far apart that tables by id would dwarf the input.

/// Tables for so many ids are always affordable.
const SMALL: usize = 1 << 12;

/// The most entries that a table has for each element.
const IDS_AN_ELEMENT: usize = 8;

/// Each id is replaced by its rank, which keeps the order of ties.
pub(crate) struct Renumbered {
    pub(crate) ids: Vec<u32>,
    /// By rank, the caller's id.
    pub(crate) names: Vec<u32>,
}

impl Renumbered {
    pub(crate) fn if_sparse(ids: &[u32], bound: usize) -> Option<Self> {
        if bound <= SMALL + IDS_AN_ELEMENT * ids.len() {
            return None;
        }
        let mut names = ids.to_vec();
        names.sort_unstable();
        names.dedup();
        let mut renumbered = Self { ids: Vec::new(), names };
        renumbered.ids = ids.iter().map(|&id| renumbered.rank_of(id)).collect();
        Some(renumbered)
    }

    /// An id that the sequence lacks gets a rank that none has.
    pub(crate) fn rank_of(&self, id: u32) -> u32 {
        self.names.binary_search(&id).map_or(u32::MAX, |rank| rank as u32)
    }

    /// Gives ranks with their counts the caller's ids.
    pub(crate) fn name<C>(&self, counted: &mut [(u32, C)]) {
        for (id, _) in counted {
            *id = self.names[*id as usize];
        }
    }
}
