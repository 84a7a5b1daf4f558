//! The elements that the ranges cover, with their weights.

use std::borrow::Cow;
use std::sync::Arc;

use super::Weight;
use super::exact::Precision;
use crate::error::Error;
use crate::input::{Cover, List, Range32, Renumbered, Source, end_to_end};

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
        let whole = Range32 { start: 0, end: source.len() as u32 };
        let mut list = Arc::clone(list);
        let mut parts = vec![whole];
        if Cover::may_have_gaps(whole, list.len()) {
            let mut ranges = list.copied(0..list.len())?;
            parts = Cover::of(&ranges)?.close_gaps(&mut ranges)?;
            list = Arc::new(List::of_ranges(ranges));
        }
        let given = source.read_all(&parts)?;
        let renumbered = match dense {
            Some(dense) if parts == [whole] => Some(Arc::clone(dense)),
            _ => Renumbered::if_sparse(&given, source.bound())?.map(Arc::new),
        };
        let bound = renumbered.as_ref().map_or(source.bound(), |dense| dense.names.len());
        let (borrowed, copied) = match end_to_end(weights, &parts)? {
            Cow::Borrowed(weights) => (weights, Vec::new()),
            Cow::Owned(weights) => (&[][..], weights),
        };
        Ok(Self { list, given, renumbered, bound, borrowed, copied, precision })
    }

    pub(crate) fn weights(&self) -> &[W] {
        if self.copied.is_empty() { self.borrowed } else { &self.copied }
    }

    #[inline]
    pub(crate) fn ids(&self) -> &[u32] {
        self.renumbered.as_ref().map_or(&self.given, |dense| &dense.ids)
    }
}
