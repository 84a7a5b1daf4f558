//! A summary of a set of colours.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub, SubAssign};

use super::Sign;
use crate::Colour;

/// The number of colours in a set (low half) and the wrapping sum of their ids (high half), so that
/// one addition updates both. When the count is one, the sum names the colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cell(u64);

impl Cell {
    pub(crate) const EMPTY: Self = Self(0);

    #[inline]
    pub(crate) fn of(colour: Colour) -> Self {
        Self(u64::from(colour.0) << 32 | 1)
    }

    #[inline]
    pub(crate) fn signed(colour: Colour, sign: Sign) -> Self {
        if sign == Sign::Plus { Self::of(colour) } else { Self::EMPTY - Self::of(colour) }
    }

    #[inline]
    pub(crate) fn count(self) -> usize {
        self.0 as u32 as usize
    }

    /// The colour, if the set has just one. For a difference of sets where neither holds the
    /// other, this is only a guess.
    #[inline]
    pub(crate) fn sole(self) -> Option<Colour> {
        (self.count() == 1).then_some(Colour((self.0 >> 32) as u32))
    }
}

impl Add for Cell {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }
}

impl Sub for Cell {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0.wrapping_sub(other.0))
    }
}

impl AddAssign for Cell {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Cell {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Sum for Cell {
    fn sum<I: Iterator<Item = Self>>(cells: I) -> Self {
        cells.fold(Self::EMPTY, Add::add)
    }
}
