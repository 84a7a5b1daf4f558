//! Optional methods. The census gives the same answers without them.

mod bounds;
mod columns;
mod crowd;
mod leading;
mod lights;
mod linked;
mod listed;
mod presence;
mod recount;

pub(super) use bounds::{Ties, top_by_bounds};
pub(super) use leading::{distinct, mode, top};
pub(super) use linked::Linked;
pub(super) use listed::Listed;
pub(super) use presence::{has_every_colour, probe_for_absent};
pub(super) use recount::Recount;
