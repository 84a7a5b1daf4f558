//! The stored forms: a `FreqVec<T>` or a `FreqQueue<T>` as a `Vec<T>`, and a `FreqSeries<K, T>` as a
//! `Vec<(K, T)>`. Neither the tables nor the sampler's seed are stored.

use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;
use std::{fmt, iter};

use serde::de::{Error as _, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{FreqQueue, FreqSeries, FreqVec, MAX_LEN};

impl<T: Serialize, S> Serialize for FreqQueue<T, S> {
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        serializer.collect_seq(self)
    }
}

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
        deserializer.deserialize_seq(Collect::<T, Self>(PhantomData))
    }
}

impl<'de, K, T, S> Deserialize<'de> for FreqSeries<K, T, S>
where
    K: Deserialize<'de> + Ord,
    T: Deserialize<'de> + Eq + Hash,
    S: BuildHasher + Default,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Collect::<(K, T), Self>(PhantomData))
    }
}

impl<'de, T, S> Deserialize<'de> for FreqQueue<T, S>
where
    T: Deserialize<'de> + Eq + Hash,
    S: BuildHasher + Default,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Collect::<T, Self>(PhantomData))
    }
}

/// Collects at most `MAX_LEN` elements as they are read, so that duplicates never pile up. A claimed
/// length can be refused, but never sizes an allocation.
struct Collect<E, C>(PhantomData<fn(E) -> C>);

impl<'de, E: Deserialize<'de>, C: FromIterator<E>> Visitor<'de> for Collect<E, C> {
    type Value = C;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a sequence of at most {MAX_LEN} elements")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<C, A::Error> {
        let fits =
            |len| if len <= MAX_LEN { Ok(()) } else { Err(A::Error::invalid_length(len, &self)) };
        fits(seq.size_hint().unwrap_or(0))?;
        let elements = iter::from_fn(|| seq.next_element().transpose());
        elements.zip(1..).map(|(element, len)| fits(len).and(element)).collect()
    }
}
