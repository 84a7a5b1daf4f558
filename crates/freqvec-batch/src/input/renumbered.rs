//! Closes the gaps between ids that lie so far apart that tables by id would dwarf the input.

use crate::error::Error;
use crate::memory::{collect, filled, push};
use crate::tuning::{AFFORDABLE_IDS, IDS_AN_ELEMENT};

/// Each id is replaced by its rank, which keeps the order of ties.
pub(crate) struct Renumbered {
    pub(crate) ids: Vec<u32>,
    /// By rank, the caller's id.
    pub(crate) names: Vec<u32>,
}

impl Renumbered {
    pub(crate) fn if_sparse(ids: &[u32], bound: usize) -> Result<Option<Self>, Error> {
        if bound <= AFFORDABLE_IDS + IDS_AN_ELEMENT * ids.len() {
            return Ok(None);
        }
        let mut placed = collect(ids.iter().copied().zip(0..ids.len() as u32))?;
        placed.sort_unstable_by_key(|&(id, _)| id);
        let mut dense = Self { ids: filled(0, ids.len())?, names: Vec::new() };
        for (id, place) in placed {
            if dense.names.last() != Some(&id) {
                push(&mut dense.names, id)?;
            }
            dense.ids[place as usize] = dense.names.len() as u32 - 1;
        }
        Ok(Some(dense))
    }
}
