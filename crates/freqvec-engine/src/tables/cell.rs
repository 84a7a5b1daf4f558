//! Summaries of sets of colours.

use std::fmt::Debug;
use std::iter::Sum;
use std::num::Wrapping;
use std::ops::{Add, AddAssign, Sub, SubAssign};

use super::Sign;
use crate::Colour;

/// A sum over a set of colours, so that sets add and subtract. The default is the empty set's.
pub(crate) trait Summary:
    Copy + Debug + Default + Eq + Add<Output = Self> + Sub<Output = Self> + AddAssign + SubAssign
{
    fn of(colour: Colour) -> Self;

    fn signed(colour: Colour, sign: Sign) -> Self {
        if sign == Sign::Plus { Self::of(colour) } else { Self::default() - Self::of(colour) }
    }
}

/// The sum of the ids, each plus one. It is half the size of a [`Cell`], and enough for the sampler,
/// which checks every colour that it names.
pub(crate) type IdSum = Wrapping<u32>;

impl Summary for IdSum {
    fn of(colour: Colour) -> Self {
        Self(colour.0 + 1)
    }
}

/// The number of colours in a set (low half) and the wrapping sum of their ids (high half), so that
/// one addition updates both. When the count is one, the sum names the colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cell(u64);

impl Summary for Cell {
    fn of(colour: Colour) -> Self {
        Self(u64::from(colour.0) << 32 | 1)
    }
}

impl Cell {
    pub(crate) const EMPTY: Self = Self(0);

    pub(crate) fn count(self) -> usize {
        self.0 as u32 as usize
    }

    /// The colour, if the set has just one. For a difference of sets where neither holds the
    /// other, this is only a guess.
    pub(crate) fn sole(self) -> Option<Colour> {
        (self.count() == 1).then_some(Colour((self.0 >> 32) as u32))
    }
}

impl Add for Cell {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }
}

impl Sub for Cell {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.wrapping_sub(other.0))
    }
}

impl AddAssign for Cell {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Cell {
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Sum for Cell {
    fn sum<I: Iterator<Item = Self>>(cells: I) -> Self {
        cells.fold(Self::EMPTY, Add::add)
    }
}
