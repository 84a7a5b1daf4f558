//! The static O(√n) structure of Chan, Durocher, Larsen, Morrison and Wilkinson.

use std::ops::Range;

use super::Mode;

/// The mode of every run of Θ(√n)-element blocks, plus each value's positions. It cannot be edited.
#[derive(Debug)]
pub struct BlockTable {
    ids: Vec<u32>,
    block_len: usize,
    blocks: usize,
    /// At `first * blocks + last`: a mode of those blocks, inclusive.
    modes: Vec<(u32, u32)>,
    /// All positions, grouped by id.
    positions: Vec<u32>,
    /// For each element, its index in `positions`, and how many like it lie before and after it.
    places: Vec<u32>,
    before: Vec<u32>,
    after: Vec<u32>,
}

impl BlockTable {
    /// Builds it for ids below `distinct`, in O(n√n).
    pub fn new(ids: &[u32], distinct: usize) -> Self {
        // Half of √n halves a query, for a table of 32 bytes an element.
        let block_len = (ids.len().isqrt() / 2).max(1);
        let blocks = ids.len() / block_len;
        let mut counts = vec![0_u32; distinct];
        let mut modes = vec![(0, 0); blocks * blocks];
        for first in 0..blocks {
            let mut best = (0, 0);
            for (last, block) in ids.chunks_exact(block_len).enumerate().skip(first) {
                for &id in block {
                    let count = &mut counts[id as usize];
                    *count += 1;
                    if *count > best.1 {
                        std::hint::black_box(()); // Keeps the branch, which is rarely taken.
                        best = (id, *count);
                    }
                }
                modes[first * blocks + last] = best;
            }
            counts.fill(0);
        }

        let next = |count: &mut u32, step| std::mem::replace(count, *count + step);
        let before: Vec<u32> = ids.iter().map(|&id| next(&mut counts[id as usize], 1)).collect();
        let starts: Vec<u32> =
            counts.iter().scan(0, |sum, &count| Some(next(sum, count))).collect();
        let ranked = || ids.iter().map(|&id| id as usize).zip(&before);
        let after = ranked().map(|(id, before)| counts[id] - before - 1).collect();
        let places: Vec<u32> = ranked().map(|(id, before)| starts[id] + before).collect();
        let mut positions = vec![0; ids.len()];
        for (position, &place) in (0..).zip(&places) {
            positions[place as usize] = position;
        }
        Self { ids: ids.to_vec(), block_len, blocks, modes, positions, places, before, after }
    }

    /// A mode of `range`, which must not be empty. With `FILTER` it first passes over the elements
    /// that are too rare to win, which pays only where many are.
    pub fn mode<const FILTER: bool>(&self, range: Range<usize>) -> Mode {
        let first = range.start.div_ceil(self.block_len);
        let end = range.end / self.block_len;
        let (mut best, head, tail) = if first < end {
            let head = range.start..first * self.block_len;
            let tail = end * self.block_len..range.end;
            (self.modes[first * self.blocks + end - 1], head, tail)
        } else {
            ((0, 0), range.clone(), 0..0)
        };
        for (fringe, beyond, step) in [(head, &self.after, 1), (tail, &self.before, u32::MAX)] {
            // An element beats the best if the one `best` places on, or back, is in the range too.
            let beats = |at: usize, best: u32| {
                let place = self.places[at].wrapping_add(best.wrapping_mul(step));
                range.contains(&(self.positions[place as usize] as usize))
            };
            if !FILTER {
                for (at, &beyond) in fringe.clone().zip(&beyond[fringe]) {
                    while beyond >= best.1 && beats(at, best.1) {
                        std::hint::black_box(()); // Keeps the branch, which is rarely taken.
                        best = (self.ids[at], best.1 + 1);
                    }
                }
                continue;
            }
            for start in fringe.clone().step_by(64) {
                // Filter without branches first, so that the lookups' cache misses overlap.
                let mut hopeful = [0; 64];
                let mut kept = 0;
                let beyond = &beyond[start..fringe.end.min(start + 64)];
                if beyond.iter().fold(false, |any, &beyond| any | (beyond >= best.1)) {
                    for (offset, &beyond) in beyond.iter().enumerate() {
                        hopeful[kept % 64] = offset;
                        kept += usize::from(beyond >= best.1);
                    }
                }
                for &offset in &hopeful[..kept] {
                    while beyond[offset] >= best.1 && beats(start + offset, best.1) {
                        best = (self.ids[start + offset], best.1 + 1);
                    }
                }
            }
        }
        (best.0, best.1 as usize)
    }
}
