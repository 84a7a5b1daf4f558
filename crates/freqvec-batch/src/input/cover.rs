//! The parts of a sequence that some ranges cover, so that the gaps between them cost nothing.

use std::borrow::Cow;

use super::Range32;
use crate::error::Error;
use crate::memory::{collect, with_room};
use crate::tuning::SHORTEST_GAP;

/// Ranges that ascend and do not touch.
pub(crate) struct Cover(Vec<Range32>);

impl Cover {
    /// It looks for gaps only where they may be worth a sort of the ranges.
    pub(crate) fn of(ranges: &[Range32]) -> Result<Self, Error> {
        let hull = Range32::hull(ranges);
        let longest = ranges.iter().map(|range| range.len()).max().unwrap_or(0);
        if !Self::may_have_gaps(hull, ranges.len()) || hull.len() <= 2 * longest {
            return Ok(Self(vec![hull]));
        }
        let mut parts = collect(ranges.iter().copied())?;
        parts.sort_unstable_by_key(|range| range.start);
        parts.dedup_by(|next, part| {
            let is_near = next.start <= part.end + SHORTEST_GAP;
            if is_near {
                part.end = part.end.max(next.end);
            }
            is_near
        });
        Ok(Self(parts))
    }

    /// With only a few elements for each range, all of the hull costs about what the ranges do.
    pub(crate) fn may_have_gaps(hull: Range32, ranges: usize) -> bool {
        hull.len() > 4 * ranges
    }

    /// The elements in all.
    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|part| part.len()).sum()
    }

    /// Moves each of the ranges that it covers to where it lies once the parts are laid end to end.
    /// Returns those parts.
    pub(crate) fn close_gaps(self, ranges: &mut [Range32]) -> Result<Vec<Range32>, Error> {
        let mut kept = 0;
        let skipped = collect(self.0.iter().map(|part| {
            kept += part.end - part.start;
            part.end - kept
        }))?;
        for range in ranges {
            let skipped = skipped[self.0.partition_point(|part| part.start <= range.start) - 1];
            *range = Range32 { start: range.start - skipped, end: range.end - skipped };
        }
        Ok(self.0)
    }
}

/// The `items` of `parts`, which are copied unless there is only one.
pub(crate) fn end_to_end<'a, T: Copy>(
    items: &'a [T],
    parts: &[Range32],
) -> Result<Cow<'a, [T]>, Error> {
    if let [only] = parts {
        return Ok(items[only.to_usize()].into());
    }
    let mut joined = with_room(parts.iter().map(|part| part.len()).sum())?;
    for part in parts {
        joined.extend_from_slice(&items[part.to_usize()]);
    }
    Ok(joined.into())
}
