//! The queries of one range, which count their own work. An empty range is answered here, and any
//! other by the [`strategy`].

use std::ops::RangeBounds;

use super::elements::Elements;
use super::{Counted, band, strategy};
use crate::Colour;
use crate::form::in_either_form;

/// A range with the queries of a [`View`](super::View) whose cost depends on the data. `freqvec-batch` asks a few, and
/// prices the rest of its ranges by their [`reads`](Self::reads).
#[allow(missing_debug_implementations)]
pub struct Priced<'a> {
    pub(super) elements: Option<Elements<'a>>,
}

#[allow(missing_docs)]
impl<'a> Priced<'a> {
    /// The work of its queries so far. A read is the time that a plain scan takes for one element.
    pub fn reads(&self) -> usize {
        self.answer(|elements| elements.reads.get())
    }

    /// Adds the caller's own work on an answer.
    pub fn charge(&self, reads: usize) {
        self.answer(|elements| elements.charge(reads));
    }

    pub fn count(&self, colour: Colour) -> usize {
        self.answer(|elements| {
            elements.charge(strategy::count_cost(elements));
            elements.count(colour)
        })
    }

    #[inline]
    pub fn mode(&self) -> Option<Counted> {
        self.elements.as_ref().map(strategy::mode)
    }

    pub fn modes(&self) -> Vec<Counted> {
        self.answer(strategy::modes)
    }

    #[inline]
    pub fn top_k(&self, k: usize) -> Vec<Counted> {
        if k == 0 { Vec::new() } else { self.answer(|elements| strategy::top_k(elements, k)) }
    }

    pub fn bottom_k(&self, k: usize) -> Vec<Counted> {
        self.answer(|elements| strategy::bottom_k(elements, k))
    }

    pub fn count_with_frequency(&self, frequencies: impl RangeBounds<usize>) -> usize {
        let band = band(frequencies);
        self.answer(|elements| strategy::exactly(elements, |counts| Ok(counts.count_within(&band))))
    }

    pub fn values_with_frequency(&self, frequencies: impl RangeBounds<usize>) -> Vec<Counted> {
        let band = band(frequencies);
        self.answer(|elements| strategy::within(elements, &band))
    }

    #[inline]
    pub fn distinct(&self) -> usize {
        self.answer(|elements| {
            if elements.len() == elements.engine.len() {
                return in_either_form!(&elements.engine.form, form => form.distinct());
            }
            strategy::distinct(elements)
        })
    }

    pub fn frequency_histogram(&self) -> Vec<(usize, usize)> {
        self.answer(|elements| strategy::exactly(elements, |counts| Ok(counts.histogram())))
    }

    /// For a query whose answer on an empty range is the default.
    #[inline]
    pub(super) fn answer<R: Default>(&self, query: impl FnOnce(&Elements<'a>) -> R) -> R {
        self.elements.as_ref().map(query).unwrap_or_default()
    }
}
