//! A range that is not empty, of a sequence with or without tables.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use either::Either;

use super::cuts::Cuts;
use crate::form::Form;
use crate::short::Short;
use crate::{Colour, Engine, kernels};

pub(super) struct Elements<'a> {
    pub(super) engine: &'a Engine,
    pub(super) ranks: Range<usize>,
    pub(super) place: Place<'a>,
    /// The [reads](crate::tuning::cost) that queries of it have taken.
    pub(super) reads: Cell<usize>,
}

pub(super) enum Place<'a> {
    Short(&'a Short),
    Long(Cuts<'a>),
}

impl<'a> Elements<'a> {
    #[inline]
    pub(super) fn new(engine: &'a Engine, ranks: Range<usize>) -> Self {
        let place = match &engine.form {
            Form::Short(short) => Place::Short(short),
            Form::Long(long) => Place::Long(Cuts::new(long, ranks.clone())),
        };
        Self { engine, ranks, place, reads: Cell::new(0) }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.ranks.end - self.ranks.start
    }

    #[inline]
    pub(super) fn charge(&self, reads: usize) {
        self.reads.set(self.reads.get().saturating_add(reads));
    }

    /// Where the range lies among the segments, if there are tables.
    #[inline]
    pub(super) fn cuts(&self) -> Option<&Cuts<'a>> {
        match &self.place {
            Place::Short(_) => None,
            Place::Long(cuts) => Some(cuts),
        }
    }

    /// The range in order, a slice at a time.
    #[inline]
    pub(super) fn pieces(&self) -> impl Iterator<Item = Cow<'a, [Colour]>> {
        match &self.place {
            Place::Short(short) => {
                let pieces = short.pieces(self.ranks.clone()).into_iter();
                Either::Left(pieces.filter(|piece| !piece.is_empty()).map(Cow::Borrowed))
            }
            Place::Long(cuts) => Either::Right(cuts.pieces()),
        }
    }

    pub(super) fn count(&self, colour: Colour) -> usize {
        match &self.place {
            Place::Long(cuts) => cuts.count(colour),
            Place::Short(short) => {
                let count = |ranks| {
                    let [front, back] = short.pieces(ranks);
                    kernels::count(front, colour) + kernels::count(back, colour)
                };
                if 2 * self.len() <= short.len() {
                    return count(self.ranks.clone());
                }
                short.total(colour)
                    - count(0..self.ranks.start)
                    - count(self.ranks.end..short.len())
            }
        }
    }

    /// The offset in the range of the first `colour`.
    pub(super) fn position(&self, colour: Colour) -> Option<usize> {
        match &self.place {
            Place::Long(cuts) => Some(cuts.first_rank(colour)? - self.ranks.start),
            Place::Short(short) => {
                let [front, back] = short.pieces(self.ranks.clone());
                let in_back = || Some(front.len() + kernels::find(back, colour)?);
                kernels::find(front, colour).or_else(in_back)
            }
        }
    }

    pub(super) fn rposition(&self, colour: Colour) -> Option<usize> {
        match &self.place {
            Place::Long(cuts) => Some(cuts.last_rank(colour)? - self.ranks.start),
            Place::Short(short) => {
                let [front, back] = short.pieces(self.ranks.clone());
                let in_back = kernels::rfind(back, colour).map(|offset| front.len() + offset);
                in_back.or_else(|| kernels::rfind(front, colour))
            }
        }
    }
}
