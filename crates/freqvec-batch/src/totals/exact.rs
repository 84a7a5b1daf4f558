//! Totals as whole numbers of a unit so small that every weight is a whole number of it.
//!
//! Floats cannot be added and later subtracted: after 10^16 has passed through a sum, 1 is lost. Whole
//! numbers can, in any order. A query takes the narrowest type that holds the sum of all its weights.

use std::hash::Hash;

/// The unit of some weights' totals, and their width.
#[derive(Clone, Copy, Debug)]
pub struct Precision {
    /// The unit is 2 to this power.
    pub(super) unit: i32,
    /// Enough for any total, with one to spare.
    pub(crate) bits: u32,
}

/// `digits << shift` units.
#[derive(Clone, Copy, Debug, Default)]
pub struct Units {
    pub(super) digits: u64,
    pub(super) shift: u32,
}

pub(crate) trait Total: Copy + Default + Hash + Ord + Send + Sync {
    const ZERO: Self;

    fn add(&mut self, units: Units);

    /// They must have been added before.
    fn subtract(&mut self, units: Units);

    /// It wraps, so that the negative of a total reverses their order, and is never zero.
    fn minus(&self, other: &Self) -> Self;

    /// Its 64 leading bits. The last is set if any after it is, so they round to a float as all would.
    fn leading(&self) -> Units;
}

/// Evaluates `$body` with `$total` as the narrowest [`Total`] that has the bits of `$weighed`.
macro_rules! with_total {
    ($weighed:expr, $total:ident => $body:expr) => {
        match $weighed.precision.bits {
            ..=64 => {
                type $total = u64;
                $body
            }
            65..=128 => {
                type $total = u128;
                $body
            }
            129..=256 => {
                type $total = $crate::totals::Wide<4>;
                $body
            }
            _ => {
                type $total = $crate::totals::Wide<{ $crate::totals::ALL_WORDS }>;
                $body
            }
        }
    };
}
pub(crate) use with_total;

macro_rules! total_of_integer {
    ($integer:ty) => {
        impl Total for $integer {
            const ZERO: Self = 0;

            #[inline]
            fn add(&mut self, units: Units) {
                *self += Self::from(units.digits) << units.shift;
            }

            #[inline]
            fn subtract(&mut self, units: Units) {
                *self -= Self::from(units.digits) << units.shift;
            }

            #[inline]
            fn minus(&self, other: &Self) -> Self {
                self.wrapping_sub(*other)
            }

            #[inline]
            fn leading(&self) -> Units {
                let shift = (Self::BITS - self.leading_zeros()).saturating_sub(u64::BITS);
                let is_inexact = self.trailing_zeros() < shift;
                Units { digits: (self >> shift) as u64 | u64::from(is_inexact), shift }
            }
        }
    };
}
total_of_integer!(u64);
total_of_integer!(u128);

/// The words that hold any sum of floats, and of their terms in an entropy.
pub(crate) const ALL_WORDS: usize = 36;

/// For weights that span too many powers of two for 128 bits. The highest word is first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Wide<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Wide<WORDS> {
    /// `step` takes a word and an operand, and also says whether it carried or borrowed.
    #[inline]
    fn apply(&mut self, units: Units, step: impl Fn(u64, u64) -> (u64, bool)) {
        let mut rest = u128::from(units.digits) << (units.shift % u64::BITS);
        let mut at = WORDS - (units.shift / u64::BITS) as usize;
        while rest != 0 {
            at -= 1;
            let (word, carry) = step(self.0[at], rest as u64);
            self.0[at] = word;
            rest = (rest >> u64::BITS) + u128::from(carry);
        }
    }
}

impl<const WORDS: usize> Total for Wide<WORDS> {
    const ZERO: Self = Self([0; WORDS]);

    #[inline]
    fn add(&mut self, units: Units) {
        self.apply(units, u64::overflowing_add);
    }

    #[inline]
    fn subtract(&mut self, units: Units) {
        self.apply(units, u64::overflowing_sub);
    }

    fn minus(&self, other: &Self) -> Self {
        let mut difference = *self;
        let mut borrow = false;
        for (word, &theirs) in difference.0.iter_mut().zip(&other.0).rev() {
            let (less, is_below) = word.overflowing_sub(theirs);
            (*word, borrow) = less.overflowing_sub(borrow.into());
            borrow |= is_below;
        }
        difference
    }

    fn leading(&self) -> Units {
        let high = self.0[..WORDS - 2].iter().take_while(|&&word| word == 0).count();
        let pair = (u128::from(self.0[high]) << u64::BITS | u128::from(self.0[high + 1])).leading();
        let rest = &self.0[high + 2..];
        Units {
            digits: pair.digits | u64::from(rest.iter().any(|&word| word != 0)),
            shift: pair.shift + rest.len() as u32 * u64::BITS,
        }
    }
}

impl<const WORDS: usize> Default for Wide<WORDS> {
    fn default() -> Self {
        Self::ZERO
    }
}

/// The power of two of the smallest float above 0.
pub(super) const LEAST_POWER: i32 = -1074;

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;

/// A float above 0 as an odd number, and the power of two that it is multiplied by.
#[inline]
pub(super) fn split(float: f64) -> (u64, i32) {
    let exponent = (float.to_bits() >> FRACTION_BITS) as i32;
    let fraction = float.to_bits() & ((1 << FRACTION_BITS) - 1);
    let digits = fraction | u64::from(exponent > 0) << FRACTION_BITS;
    let zeros = digits.trailing_zeros() % u64::BITS;
    (digits >> zeros, exponent.max(1) - 1 + LEAST_POWER + zeros as i32)
}

/// For a power from [`LEAST_POWER`] to 1023.
#[inline]
pub(super) fn power_of_two(power: i32) -> f64 {
    if power >= f64::MIN_EXP - 1 {
        f64::from_bits(((power + f64::MAX_EXP - 1) as u64) << FRACTION_BITS)
    } else {
        f64::from_bits(1 << (power - LEAST_POWER))
    }
}
