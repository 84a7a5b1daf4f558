//! Takes a ledger through some ranges, and reads a statistic off it at each.

use std::ops::{Bound, Range};

use super::{Ledger, Total, Walk, Weight};
use crate::error::Error;
use crate::run::Output;
use crate::tuning::{ANSWER_COST, BLOCK_COST};

/// The totals that a query asks about.
pub(crate) type Limits<W> = (Bound<W>, Bound<W>);

/// A statistic with weights.
pub(crate) trait Reading<W: Weight>: Sync {
    type Answer: Copy + Default + Send;
    /// What it keeps from one range to the next.
    type State<T: Total>: Default;
    const NEEDS_TIES: bool = false;

    /// It is called after every move. A list is appended to `entries`.
    fn read<T: Total>(
        &self,
        ledger: &Ledger<'_, W, T>,
        state: &mut Self::State<T>,
        entries: &mut Vec<(u32, W)>,
    ) -> Result<Self::Answer, Error>;
}

impl<W: Weight> Walk<'_, W> {
    pub(crate) fn read<R: Reading<W>, T: Total>(
        &self,
        reading: &R,
        (ledger, state): &mut (Ledger<'_, W, T>, R::State<T>),
        places: Range<usize>,
        output: &mut Output<'_, R::Answer, (u32, W)>,
    ) -> Result<(), Error> {
        let list = self.reordered.map_or(&*self.weighed.list, |reordered| &reordered.list);
        let mut cost = 0;
        let mut at = places.start;
        let (mut answers, mut entries) = output.emptied();
        for ranges in list.pieces(places) {
            for nth in 0..ranges.len() {
                ledger.place = self.reordered.map_or(at, |reordered| reordered.places[at] as usize);
                cost += ANSWER_COST + ledger.move_to(ranges.get(nth))?;
                answers.push(reading.read(ledger, state, entries)?);
                at += 1;
                if cost + entries.len() >= BLOCK_COST {
                    output.flush()?;
                    (answers, entries) = output.emptied();
                    cost = 0;
                }
            }
        }
        output.flush()
    }
}
