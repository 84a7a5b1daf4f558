//! What the facade, the Python package and the tests need of this crate.
//!
//! None of it is offered to users, and any release may change it.

use std::ops::Range;

use crate::api::batch::bound_of;
pub use crate::api::sinks::*;
pub use crate::counts::terms::{entropy_from, entropy_of, entropy_term};
use crate::input::List;
pub use crate::plan::Method;
use crate::{Batch, Error};

/// A window for each of `places`, from `behind` before it to just before `ahead` after it, and cut
/// to the ids. It takes O(1) for all of them.
///
/// # Errors
///
/// As for [`Batch::new`].
pub fn rolling(
    ids: &[u32],
    places: Range<usize>,
    behind: usize,
    ahead: usize,
) -> Result<Batch<'_>, Error> {
    assert!(places.end <= ids.len(), "the places {places:?} pass the length {}", ids.len());
    let bound = bound_of(ids)?;
    Batch::of_ids(ids, bound, List::rolling(places, behind, ahead, ids.len())?)
}

/// The ranges of a batch.
pub fn ranges(batch: &Batch<'_>) -> impl Iterator<Item = Range<usize>> {
    batch.list.iter(0..batch.len()).map(|range| range.to_usize())
}

/// Settings for tests.
pub trait TestBatch {
    /// Answers every range by one method, where that can.
    fn force(self, method: Option<Method>) -> Self;

    /// Shrinks every size and threshold, so that short inputs reach every path.
    fn miniature(self) -> Self;
}

impl TestBatch for Batch<'_> {
    fn force(self, method: Option<Method>) -> Self {
        Self { method, ..self }
    }

    fn miniature(self) -> Self {
        Self { is_miniature: true, ..self }
    }
}
