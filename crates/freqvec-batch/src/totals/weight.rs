//! The two types of weight: checking them, and converting them to exact units and back.

use std::fmt::Debug;

use super::exact::{Precision, Units, power_of_two, split};
use crate::error::Error;
use crate::run::Count;

/// Far enough below the largest float that a rounded sum within it means a finite exact one.
const MOST_FLOAT: f64 = 1.79e308;

/// The type of a weight, and so of a total: `u64` or `f64`. No other type can implement it.
pub trait Weight: Count<AsRead = Self> + Sealed {}

impl Weight for u64 {}
impl Weight for f64 {}

impl<W: Sealed> Count for W {
    type AsRead = W;

    fn read(self) -> W {
        self
    }
}

pub trait Sealed: Copy + Debug + Default + PartialOrd + Send + Sync {
    /// No total is higher.
    const MOST: Self;

    fn precision_of(weights: &[Self]) -> Result<Precision, Error>;

    /// For a weight above 0.
    fn to_units(self, precision: Precision) -> Units;

    fn from_units(units: Units, precision: Precision) -> Self;

    fn to_float(self) -> f64;
}

impl Sealed for u64 {
    const MOST: Self = i64::MAX as Self;

    fn precision_of(weights: &[Self]) -> Result<Precision, Error> {
        let mut sum = 0_i64;
        for (place, &weight) in weights.iter().enumerate() {
            let Some(larger) = sum.checked_add_unsigned(weight) else {
                return Err(Error::TooHeavy { place, limit: "2^63 - 1" });
            };
            sum = larger;
        }
        Ok(Precision { unit: 0, bits: Self::BITS })
    }

    #[inline]
    fn to_units(self, _: Precision) -> Units {
        Units { digits: self, shift: 0 }
    }

    #[inline]
    fn from_units(units: Units, _: Precision) -> Self {
        units.digits
    }

    #[inline]
    fn to_float(self) -> f64 {
        self as f64
    }
}

impl Sealed for f64 {
    const MOST: Self = Self::MAX;

    fn precision_of(weights: &[Self]) -> Result<Precision, Error> {
        let mut sum = 0.0;
        let mut unit = i32::MAX;
        for (place, &weight) in weights.iter().enumerate() {
            if !(0.0..=Self::MAX).contains(&weight) {
                return Err(Error::BadWeight { place, weight: format!("{weight:?}") });
            }
            sum += weight;
            if sum > MOST_FLOAT {
                return Err(Error::TooHeavy { place, limit: "1.79e308" });
            }
            if weight > 0.0 {
                unit = unit.min(split(weight).1);
            }
        }
        if sum == 0.0 {
            return Ok(Precision { unit: 0, bits: 1 });
        }
        // One bit is to spare, and another allows for the rounding of `sum`.
        let (digits, power) = split(sum);
        let sum_bits = power - unit + digits.ilog2() as i32 + 1;
        Ok(Precision { unit, bits: sum_bits as u32 + 2 })
    }

    #[inline]
    fn to_units(self, precision: Precision) -> Units {
        let (digits, power) = split(self);
        Units { digits, shift: (power - precision.unit) as u32 }
    }

    #[inline]
    fn from_units(units: Units, precision: Precision) -> Self {
        units.digits as f64 * power_of_two(units.shift as i32 + precision.unit)
    }

    #[inline]
    fn to_float(self) -> f64 {
        self
    }
}
