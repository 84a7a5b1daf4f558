//! The weight of some of the elements in each range, which needs no ledger.

use std::hint::select_unpredictable;

use super::{Total, Weighed, Weight};
use crate::error::Error;
use crate::memory::with_room;

impl<W: Weight> Weighed<'_, W> {
    /// Of the ids that `count`, as differences of two running totals.
    pub(crate) fn running_totals<T: Total>(
        &self,
        count: impl Fn(u32) -> bool,
    ) -> Result<Vec<W>, Error> {
        let ids = self.ids();
        let weights = self.weights();
        // Of totals that are wider than 16 bytes, only some are stored.
        let stride = size_of::<T>().div_ceil(16);
        let mut stored = with_room(ids.len() / stride + 1)?;
        let mut total = T::ZERO;
        stored.push(total);
        stored.extend(ids.chunks_exact(stride).zip(weights.chunks_exact(stride)).map(
            |(ids, weights)| {
                total = self.plus(total, ids, weights, &count);
                total
            },
        ));
        let before = |end: usize| {
            let rest = end - end % stride..end;
            self.plus(stored[end / stride], &ids[rest.clone()], &weights[rest], &count)
        };
        self.list.mapped(0..self.list.len(), |range| {
            self.rounded(&before(range.end as usize).minus(&before(range.start as usize)))
        })
    }

    /// Of the ids that `count` at each range's place, by a look at all its elements.
    pub(crate) fn scanned_totals<T: Total>(
        &self,
        count: impl Fn(usize, u32) -> bool,
    ) -> Result<Vec<W>, Error> {
        let mut place = 0;
        self.list.mapped(0..self.list.len(), |range| {
            let ids = &self.ids()[range.to_usize()];
            let total =
                self.plus(T::ZERO, ids, &self.weights()[range.to_usize()], |id| count(place, id));
            place += 1;
            self.rounded(&total)
        })
    }

    /// With integers it has no branch.
    #[inline]
    fn plus<T: Total>(
        &self,
        mut total: T,
        ids: &[u32],
        weights: &[W],
        count: impl Fn(u32) -> bool,
    ) -> T {
        for (&id, &weight) in ids.iter().zip(weights) {
            self.add(&mut total, select_unpredictable(count(id), weight, W::default()));
        }
        total
    }
}
