//! The list of ranges, whatever is asked of it.

mod cover;
mod list;
mod order;
mod range32;
mod stretch;

pub(crate) use cover::Cover;
pub(crate) use list::{List, Piece};
pub(crate) use order::Reordered;
pub(crate) use range32::Range32;
pub(crate) use stretch::Stretch;
