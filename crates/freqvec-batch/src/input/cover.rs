//! The parts of a sequence that some ranges cover, so that the gaps between them cost nothing.
//!
//! The sequence is cut into pages, and a page is kept if any range touches it. So the parts are found
//! without a sort, and a range finds its place among them with one look.

use std::borrow::Cow;
use std::ops::Range;

use super::{Extremes, List, Range32};
use crate::error::Error;
use crate::memory::{push, with_room, zeroed};
use crate::tuning::{DENSE_SPACING, LEAST_SHORTENING, SHORTEST_PAGE};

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
    /// Of the ranges at `places`. It leaves out gaps only where that repays a copy.
    pub(crate) fn of(list: &List, places: Range<usize>) -> Result<Self, Error> {
        let Extremes { least, most, longest } = list.extremes(places.clone());
        let hull @ Range32 { start, end } = Range32 { start: least.start, end: most.end };
        if hull.len() <= (DENSE_SPACING * places.len()).max(LEAST_SHORTENING * longest as usize) {
            return Ok(Self::whole(hull));
        }
        // This length makes the pages about as many as the elements that they take in for nothing.
        let page_bits =
            (hull.len() / places.len()).isqrt().max(SHORTEST_PAGE).next_power_of_two().ilog2();
        let page_of = move |place: u32| (place - start) as usize >> page_bits;
        // At first it has how many more ranges touch each page than the one before.
        let mut by_page: Vec<u32> = zeroed(page_of(end) + 2)?;
        let changes = &mut by_page[..];
        list.iter(places).for_each(move |range| {
            changes[page_of(range.start)] = changes[page_of(range.start)].wrapping_add(1);
            changes[page_of(range.end) + 1] = changes[page_of(range.end) + 1].wrapping_sub(1);
        });

        let mut parts: Vec<Range32> = Vec::new();
        let mut touching = 0_u32;
        let mut skipped = start;
        for (start, entry) in (start..=end).step_by(1 << page_bits).zip(&mut by_page) {
            touching = touching.wrapping_add(std::mem::replace(entry, skipped));
            let end = end.min(start + (1 << page_bits));
            match parts.last_mut() {
                _ if touching == 0 => skipped += end - start,
                Some(last) if last.end == start => last.end = end,
                _ => push(&mut parts, Range32 { start, end })?,
            }
        }
        let cover = Self { parts, start, page_bits, skipped: by_page };
        Ok(if LEAST_SHORTENING * cover.len() > hull.len() { Self::whole(hull) } else { cover })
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

#[test]
fn each_range_finds_its_own_elements_and_little_else_is_kept() {
    let places: Vec<u32> = (0..50_000).collect();
    for seed in 1..200 {
        let starts =
            (0..seed % 40).map(|at| (at % 5 * 9973 * seed + at * at * seed % 128) % 49_000);
        let ranges = starts.map(|start| start..start + start * seed % 3 * 32);
        let list = List::new(ranges, places.len()).unwrap();
        let cover = Cover::of(&list, 0..list.len()).unwrap();
        let kept = cover.end_to_end(&places).unwrap();
        assert!(kept.len() < 2500, "{seed}: {}", kept.len());
        for range in list.iter(0..list.len()) {
            assert_eq!(kept[cover.close(range).to_usize()], places[range.to_usize()], "{seed}");
        }
    }
}
