//! Asks a question of a batch whose rows have weights.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use freqvec_batch::{Batch, Error, Weight, WeightedLists};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::question::{Block, List, Question, Single, Wanted};

/// The answers that are converted and passed on together.
const BLOCK: usize = 1024;

/// A weight for each row, as Python passes them. It has checked them.
#[derive(FromPyObject)]
pub(crate) enum WeightColumn<'py> {
    Integers(PyReadonlyArray1<'py, u64>),
    Floats(PyReadonlyArray1<'py, f64>),
}

pub(crate) enum Weights<'a> {
    Integers(Cow<'a, [u64]>),
    Floats(Cow<'a, [f64]>),
}

impl WeightColumn<'_> {
    pub(crate) fn get(&self) -> PyResult<Weights<'_>> {
        Ok(match self {
            Self::Integers(weights) => Weights::Integers(weights.as_slice()?.into()),
            Self::Floats(weights) => Weights::Floats(weights.as_slice()?.into()),
        })
    }
}

/// Where the two types of weight differ.
pub(crate) trait WeightType: Weight {
    fn band(question: &Question) -> RangeInclusive<Self>;

    fn block(totals: &[(u32, Self)]) -> Block<'_>;
}

impl WeightType for u64 {
    fn band(question: &Question) -> RangeInclusive<Self> {
        question.band.0 as Self..=question.band.1 as Self
    }

    fn block(totals: &[(u32, Self)]) -> Block<'_> {
        Block::Totals(totals)
    }
}

impl WeightType for f64 {
    fn band(question: &Question) -> RangeInclusive<Self> {
        question.float_band.0..=question.float_band.1
    }

    fn block(totals: &[(u32, Self)]) -> Block<'_> {
        Block::FloatTotals(totals)
    }
}

impl Question {
    /// Gives `sink` an answer for each range, in order.
    pub(crate) fn weighted_singles<W: WeightType>(
        &self,
        measure: Single,
        batch: Batch<'_>,
        weights: &[W],
        wanted: Wanted<'_>,
        mut sink: impl FnMut(Block<'_>),
    ) -> Result<(), Error> {
        let weighted = batch.ties(self.ties).weighted(weights)?;
        let unnamed = |totals: Vec<W>| totals.into_iter().map(|total| (0, total));
        let mut totals = |totals: &[(u32, W)]| sink(W::block(totals));
        match (measure, wanted) {
            (Single::Length, _) => in_blocks(unnamed(weighted.total()?), totals),
            (Single::Mode, _) => {
                in_blocks(weighted.mode()?.iter().map(Option::unwrap_or_default), totals);
            }
            (Single::Rarest, _) => {
                in_blocks(weighted.least_frequent()?.iter().map(Option::unwrap_or_default), totals);
            }
            (Single::Entropy, _) => sink(Block::Bits(&weighted.entropy()?)),
            (Single::CountInBand, _) => {
                let counts = weighted.count_with_frequency(W::band(self))?;
                let counts = counts.into_iter().map(|count| count as u32);
                in_blocks(counts, |counts| sink(Block::Counts(counts)));
            }
            (Single::Occurrences, Wanted::One(id)) => {
                in_blocks(unnamed(weighted.count(id)?), &mut totals);
            }
            (Single::Occurrences, Wanted::Each(ids)) => {
                in_blocks(unnamed(weighted.count_each(ids)?), &mut totals);
            }
        }
        Ok(())
    }

    pub(crate) fn weighted_lists<W: WeightType>(
        &self,
        measure: List,
        batch: Batch<'_>,
        weights: &[W],
    ) -> Result<WeightedLists<W>, Error> {
        let weighted = batch.ties(self.ties).weighted(weights)?;
        match measure {
            List::Modes => weighted.modes(),
            List::Top => weighted.top_k(self.k),
            List::Bottom => weighted.bottom_k(self.k),
            List::InBand => weighted.values_with_frequency(W::band(self)),
        }
    }
}

fn in_blocks<A>(mut answers: impl ExactSizeIterator<Item = A>, mut sink: impl FnMut(&[A])) {
    let mut block = Vec::with_capacity(BLOCK);
    while answers.len() > 0 {
        block.clear();
        block.extend(answers.by_ref().take(BLOCK));
        sink(&block);
    }
}
