//! The elements that the ranges cover, with their weights.

use std::borrow::Cow;
use std::sync::Arc;

use super::Weight;
use super::exact::{Precision, Total};
use crate::error::Error;
use crate::input::{Cover, List, Range32, Renumbered, Source};
use crate::memory::zeroed;
use crate::tuning::LEAST_SHORTENING;

/// The gaps between clusters of ranges are closed, so that no query's time depends on them.
#[derive(Clone)]
pub(crate) struct Weighed<'a, W> {
    pub(crate) list: Arc<List>,
    given: Cow<'a, [u32]>,
    pub(crate) renumbered: Option<Arc<Renumbered>>,
    pub(crate) bound: usize,
    /// One of these is empty. A `Cow` would put a bound on the public type's `W`.
    borrowed: &'a [W],
    copied: Vec<W>,
    pub(crate) precision: Precision,
}

impl<'a, W: Weight> Weighed<'a, W> {
    /// `dense` has the ids of the whole source, if they have been renumbered already.
    pub(crate) fn new(
        source: Source<'a>,
        dense: Option<&Arc<Renumbered>>,
        list: &Arc<List>,
        weights: &'a [W],
    ) -> Result<Self, Error> {
        let precision = W::precision_of(weights)?;
        let mut cover = Cover::of(list, 0..list.len())?;
        let mut list = Arc::clone(list);
        if LEAST_SHORTENING * cover.len() > source.len() {
            cover = Cover::whole(Range32 { start: 0, end: source.len() as u32 });
        } else {
            let closed = list.mapped(0..list.len(), |range| cover.close(range))?;
            list = Arc::new(List::of_ranges(closed));
        }
        let given = source.read_all(&cover)?;
        let renumbered = match dense {
            Some(dense) if given.len() == source.len() => Some(Arc::clone(dense)),
            _ => Renumbered::if_sparse(&given, source.bound())?.map(Arc::new),
        };
        let bound = renumbered.as_ref().map_or(source.bound(), |dense| dense.names.len());
        let (borrowed, copied) = match cover.end_to_end(weights)? {
            Cow::Borrowed(weights) => (weights, Vec::new()),
            Cow::Owned(weights) => (&[][..], weights),
        };
        Ok(Self { list, given, renumbered, bound, borrowed, copied, precision })
    }

    /// The ids and the ranges, once the elements that weigh 0 are taken out.
    pub(crate) fn without_weightless(&self) -> Result<(Vec<u32>, List), Error> {
        let mut ids = zeroed(self.ids().len())?;
        let mut kept_before = zeroed(ids.len() + 1)?;
        let mut kept = 0;
        for (at, (&id, &weight)) in self.ids().iter().zip(self.weights()).enumerate() {
            ids[kept as usize] = id;
            kept += u32::from(weight != W::default());
            kept_before[at + 1] = kept;
        }
        let ranges = self.list.mapped(0..self.list.len(), |range| Range32 {
            start: kept_before[range.start as usize],
            end: kept_before[range.end as usize],
        })?;
        Ok((ids, List::of_ranges(ranges)))
    }

    #[inline]
    pub(crate) fn add(&self, total: &mut impl Total, weight: W) {
        if weight != W::default() {
            total.add(weight.to_units(self.precision));
        }
    }

    #[inline]
    pub(crate) fn rounded(&self, total: &impl Total) -> W {
        W::from_units(total.leading(), self.precision)
    }

    pub(crate) fn weights(&self) -> &[W] {
        if self.copied.is_empty() { self.borrowed } else { &self.copied }
    }

    #[inline]
    pub(crate) fn ids(&self) -> &[u32] {
        self.renumbered.as_ref().map_or(&self.given, |dense| &dense.ids)
    }
}
