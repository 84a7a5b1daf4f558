//! The seeded hashing that gives each key its levels.

use alloc::vec::Vec;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// The hash functions of a sampler, for callers who lay out the buckets themselves.
///
/// In each of several independent copies a key gets level `i` with probability `2^-(i+1)`. Whatever
/// the set, its highest level in one copy holds a single key with probability at least 2/3.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scheme {
    seed: u64,
    fingerprint: KeyedHash,
    copies: Vec<KeyedHash>,
}

impl Scheme {
    /// Draws the hash functions of `copies` copies from `seed`. O(copies).
    ///
    /// ```
    /// use freqvec_sampler::Scheme;
    /// assert_eq!(Scheme::new(4, 7), Scheme::new(4, 7));
    /// ```
    pub fn new(copies: usize, seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut draw = || KeyedHash([rng.next_u64(), rng.next_u64()]);
        Self { seed, fingerprint: draw(), copies: (0..copies).map(|_| draw()).collect() }
    }

    /// The seed that it was made from. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_sampler::Scheme::new(4, 7).seed(), 7);
    /// ```
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The level of `key` in each copy, from 0 to 64. O(1) a copy.
    ///
    /// ```
    /// assert_eq!(freqvec_sampler::Scheme::new(4, 7).levels(99).len(), 4);
    /// ```
    #[inline]
    pub fn levels(&self, key: u64) -> impl ExactSizeIterator<Item = usize> {
        self.copies.iter().map(move |copy| copy.hash(key).leading_zeros() as usize)
    }

    pub(crate) fn fingerprint(&self, key: u64) -> u64 {
        self.fingerprint.hash(key)
    }

    pub(crate) fn heap_size(&self) -> usize {
        self.copies.capacity() * size_of::<KeyedHash>()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct KeyedHash([u64; 2]);

impl KeyedHash {
    /// Two keyed rounds. A linear hash would give keys in arithmetic progression related levels.
    #[inline]
    fn hash(&self, key: u64) -> u64 {
        self.0.iter().fold(key, |state, salt| {
            let product = u128::from(state ^ salt) * 0x9e37_79b9_7f4a_7c15;
            (product as u64 ^ (product >> 64) as u64).wrapping_mul(0xd6e8_feb8_6659_fd93)
        })
    }
}
