//! The stored forms: a `FreqVec<T>` as a `Vec<T>`, and a `FreqSeries<K, T>` as a `Vec<(K, T)>`.
//! Neither the tables nor the sampler's seed are stored.

use std::fmt;
use std::hash::{BuildHasher, Hash};

use serde::de::{Error as _, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{FreqSeries, FreqVec, MAX_LEN};

impl<T: Serialize, S> Serialize for FreqVec<T, S> {
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        serializer.collect_seq(self)
    }
}

impl<K: Serialize, T: Serialize, S> Serialize for FreqSeries<K, T, S> {
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        serializer.collect_seq(self)
    }
}

impl<'de, T, S> Deserialize<'de> for FreqVec<T, S>
where
    T: Deserialize<'de> + Eq + Hash,
    S: BuildHasher + Default,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        elements(deserializer).map(Self::from_iter)
    }
}

impl<'de, K, T, S> Deserialize<'de> for FreqSeries<K, T, S>
where
    K: Deserialize<'de> + Ord,
    T: Deserialize<'de> + Eq + Hash,
    S: BuildHasher + Default,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        elements(deserializer).map(Self::from_iter)
    }
}

/// Reads a sequence of at most `MAX_LEN` elements. A claimed length can be refused, but never
/// sizes an allocation.
fn elements<'de, E: Deserialize<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Vec<E>, D::Error> {
    deserializer.deserialize_seq(Elements(Vec::new()))
}

struct Elements<E>(Vec<E>);

impl<'de, E: Deserialize<'de>> Visitor<'de> for Elements<E> {
    type Value = Vec<E>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a sequence of at most {MAX_LEN} elements")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut seq: A) -> Result<Vec<E>, A::Error> {
        let mut len = seq.size_hint().unwrap_or(0);
        while len <= MAX_LEN {
            let Some(element) = seq.next_element()? else { return Ok(self.0) };
            self.0.push(element);
            len = self.0.len();
        }
        Err(A::Error::invalid_length(len, &self))
    }
}
