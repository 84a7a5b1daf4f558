//! The parts of a sequence that some ranges cover, so that the gaps between them cost nothing.
//!
//! The sequence is cut into pages, and a part runs from the start of a page to the end of a range. So
//! the parts are found without a sort, and a range finds its place among them with one look.

use std::borrow::Cow;
use std::ops::Range;

use super::{List, Range32};
use crate::error::Error;
use crate::memory::{push, with_room, zeroed};
use crate::tuning::{DENSE_SPACING, SHORTEST_PAGE};

pub(crate) struct Cover {
    /// They ascend, and do not touch.
    pub(crate) parts: Vec<Range32>,
    /// Where the first page starts, and the power of two that is the length of each.
    start: u32,
    page_bits: u32,
    /// By page: how many elements are left out before it.
    skipped: Vec<u32>,
}

impl Cover {
    /// Of the ranges at `places`. It leaves out gaps only if they make up half of the hull.
    pub(crate) fn of(list: &List, places: Range<usize>) -> Result<Self, Error> {
        let hull = list.hull(places.clone());
        let start = hull.start;
        if hull.len() <= DENSE_SPACING * places.len() {
            return Ok(Self::whole(hull));
        }
        // This length makes the pages about as many as the elements that they take in for nothing.
        let page_bits =
            (hull.len() / places.len()).isqrt().max(SHORTEST_PAGE).next_power_of_two().ilog2();
        let mut by_page: Vec<u32> = zeroed((hull.len() >> page_bits) + 1)?;
        list.iter(places).for_each(|range| {
            let farthest = &mut by_page[(range.start - start) as usize >> page_bits];
            *farthest = range.end.max(*farthest);
        });

        let mut parts: Vec<Range32> = Vec::new();
        let mut kept = 0;
        for (page_start, entry) in (start..).step_by(1 << page_bits).zip(&mut by_page) {
            let start = parts.last().map_or(page_start, |last| page_start.max(last.end));
            let end = std::mem::replace(entry, start - kept);
            kept += end.saturating_sub(start);
            match parts.last_mut() {
                _ if end <= start => {}
                Some(last) if last.end == start => last.end = end,
                _ => push(&mut parts, Range32 { start, end })?,
            }
        }
        let cover = Self { parts, start, page_bits, skipped: by_page };
        Ok(if 2 * kept as usize > hull.len() { Self::whole(hull) } else { cover })
    }

    /// One part, in one page.
    pub(crate) fn whole(part: Range32) -> Self {
        Self { parts: vec![part], start: part.start, page_bits: 31, skipped: vec![part.start] }
    }

    /// The elements in all.
    pub(crate) fn len(&self) -> usize {
        self.parts.iter().map(|part| part.len()).sum()
    }

    /// Where a range lies once the parts are laid end to end. It must be within one of them.
    #[inline]
    pub(crate) fn close(&self, range: Range32) -> Range32 {
        let skipped = self.skipped[(range.start - self.start) as usize >> self.page_bits];
        Range32 { start: range.start - skipped, end: range.end - skipped }
    }

    /// The `items` of the parts, which are copied unless there is only one.
    pub(crate) fn end_to_end<'a, T: Copy>(&self, items: &'a [T]) -> Result<Cow<'a, [T]>, Error> {
        if let [only] = self.parts[..] {
            return Ok(items[only.to_usize()].into());
        }
        let mut joined = with_room(self.len())?;
        for part in &self.parts {
            joined.extend_from_slice(&items[part.to_usize()]);
        }
        Ok(joined.into())
    }
}
