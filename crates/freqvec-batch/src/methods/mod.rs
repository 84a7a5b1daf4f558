//! The ways to count. None knows of another, or of when it is chosen.

pub(crate) mod engine;
pub(crate) mod leaders;
pub(crate) mod pairs;
pub(crate) mod recount;
pub(crate) mod slide;
pub(crate) mod sweep;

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
