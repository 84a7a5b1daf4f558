//! The ranges and the ids, whatever is asked of them.

mod cover;
mod list;
mod nearly_sorted;
mod order;
mod range32;
mod renumbered;
mod source;
mod stretch;

pub(crate) use cover::Cover;
pub(crate) use list::{List, Piece};
pub(crate) use nearly_sorted::NearlySorted;
pub(crate) use order::Reordered;
pub(crate) use range32::{Extremes, Range32, widened};
pub(crate) use renumbered::Renumbered;
pub(crate) use source::{Excerpt, Reader, Source};
pub(crate) use stretch::Stretch;
