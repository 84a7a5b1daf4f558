//! The stored form: `(version, seed, copies)`, where a copy is a list of buckets by level, and a
//! bucket is `[count, sum of keys, sum of fingerprints]`. The version stands for the hash functions
//! too, since the sums mean nothing under any others.

use alloc::vec::Vec;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::bucket::Bucket;
use crate::sampler::add;
use crate::{Sampler, Scheme};

const VERSION: u32 = 1;

/// A key's level is the number of leading zeros in a 64-bit hash.
const LEVELS: usize = 65;

type Stored = (u32, u64, Vec<Vec<[u64; 3]>>);

impl Serialize for Sampler {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let copies = self.copies.iter().map(|levels| levels.iter().map(Bucket::sums).collect());
        Stored::serialize(&(VERSION, self.scheme.seed(), copies.collect()), serializer)
    }
}

impl<'de> Deserialize<'de> for Sampler {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (version, seed, copies) = Stored::deserialize(deserializer)?;
        if version != VERSION {
            return Err(D::Error::custom(format_args!(
                "the sampler has version {version}, and this release reads {VERSION}"
            )));
        }
        if copies.is_empty() {
            return Err(D::Error::invalid_length(0, &"a sampler with one copy or more"));
        }
        let restore = |stored: Vec<[u64; 3]>| {
            if stored.len() > LEVELS {
                return Err(D::Error::invalid_length(
                    stored.len(),
                    &"a copy with at most 65 levels",
                ));
            }
            let mut levels = Vec::new();
            for (level, sums) in (0..).zip(stored) {
                add(&mut levels, level, Bucket::from_sums(sums));
            }
            Ok(levels)
        };
        let scheme = Scheme::new(copies.len(), seed);
        Ok(Self { scheme, copies: copies.into_iter().map(restore).collect::<Result<_, _>>()? })
    }
}
