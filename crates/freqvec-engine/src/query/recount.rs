//! Every colour of a range with its count, by reading the range.
//!
//! This is for a list so long that the range has only a few elements for each entry, or a range no
//! longer than a fringe. Either way it stays within the bounds of the query that asks for it.

use super::{Band, Window};
use crate::{Colour, steps};

/// With more ids than this, clearing a counter for each costs more than sharing buckets does.
pub(super) const IDS_AN_ELEMENT: usize = 16;

impl Window<'_> {
    /// Whether reading the range costs less than naming and ordering this many colours.
    pub(super) fn is_filled_by(&self, colours: usize) -> bool {
        self.view.len() / self.tuning().elements_an_entry < colours
    }

    /// The colours whose count is in `band`, which must leave out 0, first seen first.
    pub(super) fn recount(&self, band: &Band) -> Vec<(Colour, usize)> {
        steps::add(2 * self.view.len());
        if self.engine.colour_bound() / IDS_AN_ELEMENT <= self.view.len() {
            self.recount_by_id(band)
        } else {
            recount_by_buckets(&self.colours(), band)
        }
    }

    fn recount_by_id(&self, band: &Band) -> Vec<(Colour, usize)> {
        let bound = self.engine.colour_bound();
        let mut counts = vec![0_u32; bound];
        // Each colour is written after those seen so far, and kept if it is new, with no branch.
        let (mut seen, mut distinct) = (vec![Colour(0); bound.min(self.view.len()) + 1], 0);
        for piece in self.pieces() {
            for &colour in piece.iter() {
                seen[distinct] = colour;
                distinct += usize::from(counts[colour.index()] == 0);
                counts[colour.index()] += 1;
            }
        }
        within(band, seen[..distinct].iter().map(|&colour| (colour, counts[colour.index()])))
    }
}

/// Counts each colour at its first offset. The first to reach a bucket keeps that offset there, and
/// the few that find theirs taken are sorted instead.
fn recount_by_buckets(colours: &[Colour], band: &Band) -> Vec<(Colour, usize)> {
    let mut firsts = vec![0; (4 * colours.len()).next_power_of_two()];
    let mask = firsts.len() - 1;
    for (offset, colour) in colours.iter().enumerate().rev() {
        firsts[colour.index() & mask] = offset as u32;
    }
    let (mut counts, mut displaced) = (vec![0_u32; colours.len()], Vec::new());
    for (offset, &colour) in (0_u32..).zip(colours) {
        let first = firsts[colour.index() & mask] as usize;
        if colours[first] == colour {
            counts[first] += 1;
        } else {
            displaced.push((colour, offset));
        }
    }
    displaced.sort_unstable();
    for same in displaced.chunk_by(|a, b| a.0 == b.0) {
        counts[same[0].1 as usize] = same.len() as u32;
    }
    within(band, colours.iter().copied().zip(counts))
}

fn within(band: &Band, counted: impl Iterator<Item = (Colour, u32)>) -> Vec<(Colour, usize)> {
    let counted = counted.map(|(colour, count)| (colour, count as usize));
    counted.filter(|(_, count)| band.contains(count)).collect()
}

#[test]
fn colours_that_share_buckets_keep_their_own_counts_and_order() {
    for colours in (0..500).map(|seed| super::short::tests::colliding(seed, 200)) {
        let firsts = (0..colours.len()).filter(|&at| !colours[..at].contains(&colours[at]));
        let count = |colour| colours.iter().filter(|&&other| other == colour).count();
        let mut expected: Vec<_> = firsts.map(|at| (colours[at], count(colours[at]))).collect();
        assert_eq!(recount_by_buckets(&colours, &(1..=usize::MAX)), expected);
        expected.retain(|(_, count)| (2..=3).contains(count));
        assert_eq!(recount_by_buckets(&colours, &(2..=3)), expected);
    }
}
