//! A static wavelet matrix over each element's previous occurrence. A range's distinct count is the
//! number of its elements whose previous one lies before it.

use std::ops::Range;

/// It takes no edits.
#[derive(Debug)]
pub struct WaveletMatrix {
    /// From the highest bit down.
    levels: Vec<Level>,
}

#[derive(Debug)]
struct Level {
    /// Each word of bits, with the ones before it, so that a rank reads one cache line.
    words: Vec<(u64, usize)>,
    zeros: usize,
}

impl WaveletMatrix {
    /// For ids below `bound`.
    pub fn new(ids: &[u32], bound: usize) -> Self {
        let mut latest = vec![0; bound];
        let after_previous =
            |(&id, after): (&u32, u32)| std::mem::replace(&mut latest[id as usize], after);
        let mut values: Vec<u32> = ids.iter().zip(1..).map(after_previous).collect();
        let mut levels = Vec::new();
        for bit in (0..=(ids.len() + 1).ilog2()).rev() {
            let mut words = vec![(0_u64, 0); ids.len() / 64 + 1];
            for (at, value) in values.iter().enumerate() {
                words[at / 64].0 |= u64::from(value >> bit & 1) << (at % 64);
            }
            for at in 1..words.len() {
                words[at].1 = words[at - 1].1 + words[at - 1].0.count_ones() as usize;
            }
            let (mut zeros, ones): (Vec<u32>, Vec<u32>) =
                values.iter().partition(|&value| value >> bit & 1 == 0);
            levels.push(Level { words, zeros: zeros.len() });
            zeros.extend(ones);
            values = zeros;
        }
        Self { levels }
    }

    /// How many different ids `range` has.
    pub fn distinct(&self, range: Range<usize>) -> usize {
        count_below(&self.levels, range.start + 1, range)
    }
}

#[multiversion::multiversion(targets("x86_64+popcnt+bmi2"))]
fn count_below(levels: &[Level], limit: usize, range: Range<usize>) -> usize {
    let mut ends = [range.start, range.end];
    let mut below = 0;
    for (bit, level) in (0..levels.len()).rev().zip(levels) {
        let ones = ends.map(|end| {
            let (word, before) = level.words[end / 64];
            before + (word & ((1 << (end % 64)) - 1)).count_ones() as usize
        });
        let zeros = [ends[0] - ones[0], ends[1] - ones[1]];
        let is_set = limit >> bit & 1 == 1;
        below += usize::from(is_set) * (zeros[1] - zeros[0]);
        ends = std::hint::select_unpredictable(is_set, ones.map(|ones| level.zeros + ones), zeros);
    }
    below
}
