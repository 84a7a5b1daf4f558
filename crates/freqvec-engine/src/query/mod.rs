//! The queries, one family a file, on three pieces of machinery:
//!
//! - [`window`]: a range as whole segments and two cut ones, and exact counts of single colours;
//! - [`census`]: exact counts for the whole range, by colour or in aggregate;
//! - [`naming`]: from a cell of the span counts to the colours in it.

mod bracket;
mod census;
mod counting;
mod first_seen;
mod fringe;
mod least_frequent;
mod listing;
mod lookup;
mod mode;
mod naming;
mod recount;
mod short;
mod tally;
mod ties;
mod window;
mod witness;

use std::ops::{Bound, RangeBounds, RangeInclusive};

use census::Census;
use window::Window;

use crate::{Colour, Engine, Iter};

/// A range of an [`Engine`], on which every query lives.
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    pub(crate) engine: &'a Engine,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl<'a> View<'a> {
    /// The number of elements. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_engine::Engine::default().view(0..0).len(), 0);
    /// ```
    #[inline]
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    /// Whether there are no elements. O(1).
    ///
    /// ```
    /// assert!(freqvec_engine::Engine::default().view(0..0).is_empty());
    /// ```
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }

    /// Iterates over the colours in order. O(log n), then O(1) an element.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 2].map(Colour::new), Config::new());
    /// assert!(engine.view(1..3).iter().eq([1, 2].map(Colour::new)));
    /// ```
    pub fn iter(&self) -> Iter<'a> {
        let stored = self.engine.slots.range(self.start..self.end);
        Iter { stored, alias: self.engine.tables.alias }
    }

    fn window(&self) -> Option<Window<'a>> {
        (!self.is_empty()).then(|| Window::new(*self))
    }

    fn census(&self) -> Option<Census<'a>> {
        self.window().map(Census::new)
    }
}

/// Colours with their counts.
type Counted = smallvec::SmallVec<[(Colour, usize); 4]>;

/// A band of counts. It may be empty.
type Band = RangeInclusive<usize>;

/// The counts in `frequencies` that a colour present in a range can have.
fn band(frequencies: impl RangeBounds<usize>) -> Band {
    let low = match frequencies.start_bound() {
        Bound::Included(&low) => low,
        Bound::Excluded(&low) => low.saturating_add(1),
        Bound::Unbounded => 0,
    };
    let high = match frequencies.end_bound() {
        Bound::Included(&high) => high,
        Bound::Excluded(&high) => high.saturating_sub(1),
        Bound::Unbounded => usize::MAX,
    };
    low.max(1)..=high
}
