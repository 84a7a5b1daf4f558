//! A search for a point that is likely to be near.

use std::ops::Range;

/// The first of `range` that is `reached`, given that all after it are. O(log d), if it is the d-th.
#[inline]
pub fn gallop(range: Range<usize>, reached: impl Fn(usize) -> bool) -> Option<usize> {
    let mut low = range.start;
    let mut high = range.end;
    while low < high {
        // As far again as it has come, or half of what is left.
        let come = (low - range.start).saturating_sub(1);
        let probe = low + come.min((high - low) / 2);
        if reached(probe) {
            high = probe;
        } else {
            low = probe + 1;
        }
    }
    (low < range.end).then_some(low)
}
