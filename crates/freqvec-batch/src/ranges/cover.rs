//! The parts of a sequence that some spans cover, so that the gaps between them cost nothing.

use super::Span;
use crate::error::Error;
use crate::memory::collect;

/// A gap this short costs less to take in than to leave out.
const SHORTEST_GAP: u32 = 64;

/// Spans that ascend and do not touch.
pub(crate) struct Cover(Vec<Span>);

impl Cover {
    /// It looks for gaps only where they may be worth a sort of the spans.
    pub(crate) fn of(spans: &[Span]) -> Result<Self, Error> {
        let hull = Span::hull(spans);
        let longest = spans.iter().map(|span| span.len()).max().unwrap_or(0);
        if !Self::may_have_gaps(hull, spans.len()) || hull.len() <= 2 * longest {
            return Ok(Self(vec![hull]));
        }
        let mut parts = collect(spans.iter().copied())?;
        parts.sort_unstable_by_key(|span| span.start);
        parts.dedup_by(|next, part| {
            let is_near = next.start <= part.end + SHORTEST_GAP;
            if is_near {
                part.end = part.end.max(next.end);
            }
            is_near
        });
        Ok(Self(parts))
    }

    /// With only a few elements for each span, all of the hull costs about what the spans do.
    pub(crate) fn may_have_gaps(hull: Span, spans: usize) -> bool {
        hull.len() > 4 * spans
    }

    pub(crate) fn parts(&self) -> &[Span] {
        &self.0
    }

    /// The elements in all.
    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|part| part.len()).sum()
    }

    /// Moves each of the spans that it covers to where it lies once the parts are laid end to end.
    pub(crate) fn close_gaps(mut self, spans: &mut [Span]) {
        // Each part's end becomes the number of elements that are left out before it.
        let mut kept = 0;
        for part in &mut self.0 {
            let skipped = part.start - kept;
            kept += part.end - part.start;
            part.end = skipped;
        }
        for span in spans {
            let skipped = self.0[self.0.partition_point(|part| part.start <= span.start) - 1].end;
            *span = Span { start: span.start - skipped, end: span.end - skipped };
        }
    }
}
