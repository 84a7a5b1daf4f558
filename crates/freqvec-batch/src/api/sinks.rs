//! The questions of `numbers.rs`, for a caller that writes the answers once, in a type of its own.

#![allow(clippy::missing_errors_doc)]

use std::ops::RangeBounds;

use super::batch::Batch;
use crate::counts::selection::Band;
use crate::counts::statistics::{Best, Occurrences, Sum};
use crate::counts::terms::{Distinct, Entropy};
use crate::error::Error;
use crate::memory::with_room;
use crate::run::{Counted, Sink};

/// As [`Batch::mode`], or [`Batch::least_frequent`]. An empty range has a count of 0.
pub fn best_into<const RAREST: bool>(
    batch: &Batch<'_>,
    sink: Sink<'_, Counted>,
) -> Result<(), Error> {
    let name = |best: &mut [Counted], _: &mut Vec<Counted>| {
        batch.name(best);
        Ok(())
    };
    batch.run_with_entries(|| Best::<RAREST>::new(batch.ties, batch.source().bound()), &name, sink)
}

/// As [`Batch::count_with_frequency`].
pub fn count_with_frequency_into(
    batch: &Batch<'_>,
    frequencies: impl RangeBounds<usize>,
    sink: Sink<'_, u32>,
) -> Result<(), Error> {
    match Band::new(frequencies) {
        Band::ALL => batch.run(|| Sum::new(Distinct, batch.source()), sink),
        band => batch.run(|| Sum::new(band, batch.source()), sink),
    }
}

/// As [`Batch::entropy`].
pub fn entropy_into(batch: &Batch<'_>, sink: Sink<'_, f64>) -> Result<(), Error> {
    batch.run(|| Sum::new(Entropy, batch.source()), sink)
}

/// As [`Batch::count`].
pub fn count_into(batch: &Batch<'_>, id: u32, sink: Sink<'_, u32>) -> Result<(), Error> {
    let rank = batch.rank_of(id);
    batch.run(|| Occurrences::new(|_| rank, batch.source().bound()), sink)
}

/// As [`Batch::count_each`].
pub fn count_each_into(
    batch: &Batch<'_>,
    ids: impl Iterator<Item = u32>,
    sink: Sink<'_, u32>,
) -> Result<(), Error> {
    let ranks = batch.ranks_of(ids)?;
    batch.run(|| Occurrences::new(|place: usize| ranks[place], batch.source().bound()), sink)
}

/// Gathers the answers that `ask` gives to a sink.
pub fn answers_of<A: Copy, R>(
    batch: &Batch<'_>,
    ask: impl FnOnce(Sink<'_, A>) -> Result<(), Error>,
    convert: impl Fn(A) -> R,
) -> Result<Vec<R>, Error> {
    let mut answers = with_room(batch.len())?;
    ask(&mut |block| answers.extend(block.iter().map(|&answer| convert(answer))))?;
    Ok(answers)
}
