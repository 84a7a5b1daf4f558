//! The list of ranges, whatever is asked of it.

mod cover;
mod list;
mod order;
mod span;
mod stretch;

pub(crate) use cover::Cover;
pub(crate) use list::{List, Spans};
pub(crate) use order::Reordered;
pub(crate) use span::Span;
pub(crate) use stretch::Stretch;
