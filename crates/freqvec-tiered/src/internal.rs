//! What the tests of freqvec's crates need of this crate.
//!
//! None of it is offered to users, and any release may change it.

use crate::TieredVec;
use crate::resize::Sizing;

/// Starts with blocks of two, so that short vectors reach every state of resizing.
pub const fn miniature<T>() -> TieredVec<T> {
    TieredVec::sized(Sizing::MINIATURE)
}
