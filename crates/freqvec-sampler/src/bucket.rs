//! The summary of the keys at one level of one copy.

use core::num::Wrapping;
use core::ops::{AddAssign, Neg};

use crate::Scheme;

/// Sums over a multiset of keys. They are linear, so a removal exactly undoes an insertion.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bucket {
    count: Wrapping<u64>,
    keys: Wrapping<u64>,
    fingerprints: Wrapping<u64>,
}

impl Bucket {
    pub(crate) fn of(key: u64, scheme: &Scheme) -> Self {
        Self {
            count: Wrapping(1),
            keys: Wrapping(key),
            fingerprints: Wrapping(scheme.fingerprint(key)),
        }
    }

    #[cfg(feature = "serde")]
    pub(crate) fn from_sums([count, keys, fingerprints]: [u64; 3]) -> Self {
        Self { count: Wrapping(count), keys: Wrapping(keys), fingerprints: Wrapping(fingerprints) }
    }

    #[cfg(feature = "serde")]
    pub(crate) fn sums(&self) -> [u64; 3] {
        [self.count.0, self.keys.0, self.fingerprints.0]
    }

    /// The key, if there is just one. The fingerprint exposes the likes of `a + b - c`.
    pub(crate) fn sole(self, scheme: &Scheme) -> Option<u64> {
        (self == Self::of(self.keys.0, scheme)).then_some(self.keys.0)
    }
}

impl AddAssign for Bucket {
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        self.keys += other.keys;
        self.fingerprints += other.fingerprints;
    }
}

impl Neg for Bucket {
    type Output = Self;

    fn neg(self) -> Self {
        Self { count: -self.count, keys: -self.keys, fingerprints: -self.fingerprints }
    }
}
