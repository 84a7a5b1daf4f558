//! Passes over one array of counts.

use multiversion::multiversion;

use super::count::Count;
use super::lanes::{BLOCK, Indices, first_within, largest, visit_within};
use crate::steps;

/// Visits the indices of the counts that are `floor` or more.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn visit_from<C: Count, F: FnMut(usize)>(counts: &[C], floor: C, mut visit: F) {
    visit_within(
        counts,
        floor,
        C::MAX,
        #[inline(always)]
        |index| {
            visit(index);
            true
        },
    );
}

/// The first `limit` indices of counts in `low..=high`.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn indices_within<C: Count>(counts: &[C], low: C, high: C, limit: usize) -> Indices {
    first_within(counts, low, high, limit)
}

/// The largest count, or zero.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn max<C: Count>(counts: &[C]) -> C {
    steps::add_vector(counts.len());
    largest(counts)
}

/// The smallest count that is `floor` or more. Smaller ones wrap round to the top.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn min_from<C: Count>(counts: &[C], floor: C) -> Option<C> {
    steps::add_vector(counts.len());
    let least = counts.iter().map(|count| count.minus(floor)).fold(C::MAX, C::min).plus(floor);
    (least >= floor && !counts.is_empty()).then_some(least)
}

/// How many counts lie in `low..=high`.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn count_within<C: Count>(counts: &[C], low: C, high: C) -> usize {
    steps::add_vector(counts.len());
    let (blocks, rest) = counts.as_chunks::<BLOCK>();
    let mut total = rest.iter().filter(|count| count.is_within(low, high)).count();
    // Few enough that each lane's sum fits the narrowest counter.
    for blocks in blocks.chunks(u8::MAX.into()) {
        let mut sums = [C::default(); BLOCK];
        for block in blocks {
            for (sum, count) in sums.iter_mut().zip(block) {
                *sum = sum.plus(C::wrap(count.is_within(low, high).into()));
            }
        }
        total += sums.iter().map(|sum| sum.get() as u32).sum::<u32>() as usize;
    }
    total
}
