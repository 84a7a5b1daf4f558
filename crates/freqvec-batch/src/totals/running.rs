//! The weight of some of the elements in each range, which needs no ledger.

use super::Weight;
use super::exact::Total;
use super::weighed::Weighed;
use crate::error::Error;
use crate::memory::with_room;
use crate::tuning::ELEMENTS_A_TOTAL;

/// As differences of two running totals. The elements for which `counts` is false weigh nothing.
pub(crate) fn running_totals<W: Weight, T: Total>(
    weighed: &Weighed<'_, W>,
    counts: impl Fn(u32) -> bool,
) -> Result<Vec<W>, Error> {
    let len = weighed.ids().len();
    // The more ranges there are, the more running totals are stored, up to 16 bytes for each element.
    let sparse =
        (len / (ELEMENTS_A_TOTAL * weighed.list.len() + 1)).max(size_of::<T>().div_ceil(16));
    let shift = sparse.next_power_of_two().ilog2();
    let stride: usize = 1 << shift;
    let mut stored = with_room(len / stride + 1)?;
    let mut total = T::ZERO;
    for start in (0..=len).step_by(stride) {
        stored.push(total);
        weighed.add_all(&mut total, start..len.min(start + stride), &counts);
    }
    // Each end goes on from where it was, if that is nearer than a stored total.
    let reach = |(at, total): &mut (usize, T), to: usize| {
        let stored_at = to & !(stride - 1);
        if !(stored_at..=to).contains(at) {
            *at = stored_at;
            *total = stored[to >> shift];
        }
        weighed.add_all(total, *at..to, &counts);
        *at = to;
    };
    let mut start = (0, T::ZERO);
    let mut end = (0, T::ZERO);
    weighed.list.mapped(0..weighed.list.len(), |range| {
        reach(&mut start, range.start as usize);
        reach(&mut end, range.end as usize);
        weighed.rounded(&end.1.minus(&start.1))
    })
}

/// By a look at every element of each range, for the ids that `count` at its place.
pub(crate) fn scanned_totals<W: Weight, T: Total>(
    weighed: &Weighed<'_, W>,
    count: impl Fn(usize, u32) -> bool,
) -> Result<Vec<W>, Error> {
    let mut place = 0;
    weighed.list.mapped(0..weighed.list.len(), |range| {
        let mut total = T::ZERO;
        weighed.add_all(&mut total, range.to_usize(), |id| count(place, id));
        place += 1;
        weighed.rounded(&total)
    })
}
