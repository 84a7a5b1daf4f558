//! Passes over the 16-bit counters of a short range, whose sum fits 16 bits too.
//!
//! They come in whole groups, so that no loop has a scalar tail.

use std::hint::{black_box, select_unpredictable};

use multiversion::multiversion;

use crate::steps;

/// The counters in a group.
pub(crate) const GROUP: usize = 32;

/// A count that divides the top of a list from the rest.
pub(crate) struct Floor {
    pub(crate) count: u16,
    /// How many counts are higher, and how many are equal.
    pub(crate) above: usize,
    pub(crate) equal: usize,
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn narrow_max(counts: &[u16]) -> u16 {
    peaks(counts).into_iter().fold(0, u16::max)
}

/// Copies `wide` to `counts`, and clears it.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn move_to_narrow(wide: &mut [u32], counts: &mut [u16]) {
    steps::add_vector(wide.len());
    for (wide, count) in wide.iter_mut().zip(counts) {
        *count = std::mem::take(wide) as u16;
    }
}

/// How many counts are not zero. It clears them all.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn take_occupied(counts: &mut [u16]) -> usize {
    steps::add_vector(counts.len());
    let mut occupied = 0_u16;
    for count in counts {
        occupied += u16::from(*count != 0);
        *count = 0;
    }
    occupied.into()
}

/// A count that `k` reach, and usually few more, or else 1. It is the `k`-th highest of the peaks.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn floor_of_top(counts: &[u16], k: u16) -> Floor {
    let peaks = peaks(counts);
    // A binary search, which decides the bits of the floor from the highest down.
    let highest = peaks.into_iter().fold(1, u16::max);
    let mut floor = 0;
    for bit in (0..=highest.ilog2()).rev() {
        let tried = floor | 1 << bit;
        let reaching: u16 = peaks.iter().map(|&peak| u16::from(peak >= tried)).sum();
        floor = select_unpredictable(reaching >= k, tried, floor);
    }
    let floor = floor.max(1);
    let mut above = 0_u16;
    let mut equal = 0_u16;
    for &count in counts {
        above += u16::from(count > floor);
        equal += u16::from(count == floor);
    }
    Floor { count: floor, above: above.into(), equal: equal.into() }
}

/// The highest count at each place of a group.
#[inline(always)]
fn peaks(counts: &[u16]) -> [u16; GROUP] {
    steps::add_vector(counts.len());
    let mut peaks = [0; GROUP];
    for group in counts.as_chunks::<GROUP>().0 {
        // This keeps the compiler from vectorising across groups, by shuffles.
        for (peak, &count) in peaks.iter_mut().zip(black_box(group)) {
            *peak = count.max(*peak);
        }
    }
    peaks
}
