//! Takes a ledger through some ranges, and reads a statistic off it at each.

use std::ops::{Bound, Range};

use super::{Ledger, Total, Weight};
use crate::error::Error;
use crate::run::{Output, Turn};
use crate::tuning::{ANSWER_COST, BLOCK_COST};

/// The totals that a query asks about.
pub(crate) type Limits<W> = (Bound<W>, Bound<W>);

/// One thread's means to find an answer `A` with weights. It is called after every move of its ledger.
pub(crate) trait Reading<W, T, A>:
    FnMut(&mut Ledger<'_, W, T>, Turn<'_, W>) -> Result<A, Error>
{
}

impl<W, T, A, F> Reading<W, T, A> for F where
    F: FnMut(&mut Ledger<'_, W, T>, Turn<'_, W>) -> Result<A, Error>
{
}

pub(crate) fn read<W: Weight, T: Total, A: Copy + Default>(
    (ledger, reading): &mut (Ledger<'_, W, T>, impl Reading<W, T, A>),
    places: Range<usize>,
    output: &mut Output<'_, A, W>,
) -> Result<(), Error> {
    let mut cost = 0;
    let mut place = places.start;
    let (mut answers, mut entries) = output.block(0);
    for ranges in ledger.walk.list.pieces(places) {
        for nth in 0..ranges.len() {
            cost += ANSWER_COST + ledger.move_to(ranges.get(nth))?;
            answers.push(reading(ledger, Turn { place, entries })?);
            place += 1;
            if cost + entries.len() >= BLOCK_COST {
                output.flush()?;
                (answers, entries) = output.block(0);
                cost = 0;
            }
        }
    }
    output.flush()
}
