//! Counters of any width.

use std::fmt::Debug;
use std::ops::RangeInclusive;

/// An unsigned counter.
pub(crate) trait Count: Copy + Debug + Default + Ord + 'static {
    const MAX: Self;

    /// Keeps the low bits, so `usize::MAX` stands for −1.
    fn wrap(value: usize) -> Self;
    fn get(self) -> usize;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;

    /// With one comparison, since a count below `low` wraps round to the top.
    #[inline(always)]
    fn is_within(self, low: Self, high: Self) -> bool {
        self.minus(low) <= high.minus(low)
    }

    /// The part of `band` that this type can hold, if any.
    fn clamp_band(band: &RangeInclusive<usize>) -> Option<(Self, Self)> {
        let low = *band.start();
        let high = Self::MAX.get().min(*band.end());
        (low <= high).then(|| (Self::wrap(low), Self::wrap(high)))
    }
}

macro_rules! impl_count {
    ($count:ty) => {
        impl Count for $count {
            const MAX: Self = Self::MAX;

            #[inline(always)]
            fn wrap(value: usize) -> Self {
                value as Self
            }

            #[inline(always)]
            fn get(self) -> usize {
                self as usize
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }
        }
    };
}

impl_count!(u8);
impl_count!(u16);
impl_count!(u32);
