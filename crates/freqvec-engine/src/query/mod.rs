//! The queries, in layers. Each uses only those below it.
//!
//! | layer | job |
//! |---|---|
//! | [`view`] | the public methods |
//! | [`priced`] | the same, with the work that they took |
//! | [`strategy`] | picks a method, by cost |
//! | [`census`] | the paper's method, which answers everything |
//! | [`shortcuts`] | optional methods, which may decline |
//! | [`budget`], [`cuts`] and the rest | what the methods share |

mod budget;
mod census;
mod cuts;
mod elements;
mod first_seen;
mod frequencies;
mod lookup;
mod naming;
mod priced;
mod scratch;
mod search;
mod shortcuts;
mod strategy;
mod tally;
mod view;

use std::ops::{Bound, RangeBounds, RangeInclusive};

pub use priced::Priced;
use smallvec::SmallVec;
pub use view::View;

use crate::Colour;

/// A colour with its count.
type Counted = (Colour, usize);

/// A short list of them.
type Leaders = SmallVec<[Counted; 16]>;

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
