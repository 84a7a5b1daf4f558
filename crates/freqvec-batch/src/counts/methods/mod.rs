//! The ways to count. None knows of another, or of when it is chosen.

mod engine;
mod leaders;
mod pairs;
mod recount;
mod slide;
mod sweep;

pub(crate) use engine::{Index, Patience, Query};
pub(crate) use leaders::Leaders;
pub(crate) use pairs::Pairs;
pub(crate) use recount::Tally;
pub(crate) use slide::{Slide, Slider, Window, try_zero};
pub(crate) use sweep::{Sweep, bends};

/// Visits `ids` four to a turn, which spares most of a short loop's own instructions.
#[inline(always)]
fn in_fours(ids: &[u32], mut visit: impl FnMut(u32)) {
    let (fours, rest) = ids.as_chunks::<4>();
    for four in fours {
        for &id in four {
            visit(id);
        }
    }
    for &id in rest {
        visit(id);
    }
}
