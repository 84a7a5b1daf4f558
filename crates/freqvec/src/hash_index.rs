//! A hash table from hashes to colours that never rehashes more than a small shard at once.
//!
//! This is linear hashing, with a table of its own as each bucket. It keeps the hashes, so resizing
//! runs none of the user's code.

use freqvec_engine::Colour;
use hashbrown::HashTable;
use smallvec::{SmallVec, smallvec};

/// Entries a shard, on average, before one more is split off. It bounds the longest rehash.
const SHARD_LEN: usize = 1024;

/// So many shards stay in cache, with their values.
const CACHED_SHARDS: usize = 16;

/// A shard this small never shrinks, so that a few values that come and go do not reallocate it.
const KEPT_BUCKETS: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ShortHash(u32);

impl ShortHash {
    /// Mixes first, since a user's hasher may be as weak as the identity.
    #[inline]
    pub(crate) fn new(hash: u64) -> Self {
        Self(spread(hash ^ (hash >> 32)) as u32)
    }

    /// For a `HashTable`. The low bits pick the shard, so that needs them mixed with the rest.
    #[inline]
    pub(crate) fn wide(self) -> u64 {
        spread(self.0.into())
    }
}

#[inline]
pub(crate) fn spread(bits: u64) -> u64 {
    bits.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32)
}

type Entry = (ShortHash, Colour);

#[derive(Clone, Debug)]
pub(crate) struct HashIndex {
    /// A single shard lies inline, which spares a short sequence a cache miss.
    shards: SmallVec<[HashTable<Entry>; 1]>,
    len: u32,
    is_miniature: bool,
}

impl HashIndex {
    pub(crate) fn new(is_miniature: bool) -> Self {
        Self { shards: smallvec![HashTable::new()], len: 0, is_miniature }
    }

    /// Makes it hold the colours from 0 up. It sorts them by shard first, so that each is filled while in cache.
    pub(crate) fn fill(&mut self, hashes: impl ExactSizeIterator<Item = ShortHash>) {
        let len = hashes.len();
        let count = len.div_ceil(self.shard_len()).max(1);
        let mut groups: Vec<Vec<Entry>> = Vec::new();
        groups.resize_with(count, || Vec::with_capacity(len / count));
        for (id, hash) in (0..).zip(hashes) {
            groups[shard_among(count, hash)].push((hash, Colour::new(id)));
        }
        let mut shards = SmallVec::with_capacity(count);
        for group in groups {
            let mut shard = HashTable::with_capacity(group.len());
            for entry in group {
                shard.insert_unique(entry.0.wide(), entry, rehash);
            }
            shards.push(shard);
        }
        self.shards = shards;
        self.len = len as u32;
    }

    #[inline]
    pub(crate) fn find(
        &self,
        hash: ShortHash,
        mut is_match: impl FnMut(Colour) -> bool,
    ) -> Option<Colour> {
        let shard = &self.shards[self.shard_of(hash)];
        shard.find(hash.wide(), |entry| entry.0 == hash && is_match(entry.1)).map(|entry| entry.1)
    }

    /// Reads the bucket where each search will start, with no branch on what is there.
    #[inline]
    pub(crate) fn prefetch(&self, hashes: impl Iterator<Item = ShortHash>) {
        let mut bits = 0;
        for hash in hashes {
            let shard = &self.shards[self.shard_of(hash)];
            let first = shard.get_bucket(hash.wide() as usize & (shard.num_buckets() - 1));
            bits |= first.unwrap_or(&(hash, Colour::new(0))).0.0;
        }
        std::hint::black_box(bits);
    }

    /// The same for the first bucket.
    #[inline]
    pub(crate) fn prefetch_start(&self) {
        std::hint::black_box(self.shards[0].get_bucket(0).is_some());
    }

    #[inline]
    pub(crate) fn insert(&mut self, hash: ShortHash, colour: Colour) {
        self.place((hash, colour));
        self.len += 1;
        if self.len() > self.shards.len() * self.shard_len() {
            self.split_next_shard();
        }
    }

    #[inline]
    pub(crate) fn remove(&mut self, hash: ShortHash, colour: Colour) {
        let shard = self.shard_of(hash);
        let shard = &mut self.shards[shard];
        shard.find_entry(hash.wide(), |entry| entry.1 == colour).expect("it is indexed").remove();
        if shard.num_buckets() > KEPT_BUCKETS && shard.len() < shard.num_buckets() / 8 {
            shard.shrink_to(2 * shard.len(), rehash);
        }
        self.len -= 1;
        if self.len() < (self.shards.len() - 1) * self.shard_len() * 3 / 4 {
            self.dissolve_last_shard();
        }
    }

    pub(crate) fn rename(&mut self, hash: ShortHash, old: Colour, new: Colour) {
        let shard = self.shard_of(hash);
        let entry = self.shards[shard].find_mut(hash.wide(), |entry| *entry == (hash, old));
        entry.expect("it is indexed").1 = new;
    }

    pub(crate) fn len(&self) -> usize {
        self.len as usize
    }

    pub(crate) fn is_small(&self) -> bool {
        self.shards.len() <= CACHED_SHARDS
    }

    pub(crate) fn heap_size(&self) -> usize {
        let spilled = if self.shards.spilled() { self.shards.capacity() } else { 0 };
        self.shards.iter().map(HashTable::allocation_size).sum::<usize>()
            + spilled * size_of::<HashTable<Entry>>()
    }

    #[inline]
    fn shard_len(&self) -> usize {
        if self.is_miniature { 4 } else { SHARD_LEN }
    }

    /// The new shard's number is the old one's with one more high bit.
    fn split_next_shard(&mut self) {
        let new = self.shards.len();
        let old = new - (1 << new.ilog2());
        let half = self.shards[old].len() / 2;
        let entries = std::mem::replace(&mut self.shards[old], HashTable::with_capacity(half));
        self.shards.push(HashTable::with_capacity(half));
        for entry in entries {
            self.place(entry);
        }
    }

    fn dissolve_last_shard(&mut self) {
        for entry in self.shards.pop().unwrap_or_default() {
            self.place(entry);
        }
        if self.shards.len() < self.shards.capacity() / 4 {
            self.shards.shrink_to_fit();
        }
    }

    #[inline]
    fn place(&mut self, entry: Entry) {
        let shard = self.shard_of(entry.0);
        self.shards[shard].insert_unique(entry.0.wide(), entry, rehash);
    }

    /// The hash's low bits, with one bit fewer where that shard has yet to split off.
    #[inline]
    fn shard_of(&self, hash: ShortHash) -> usize {
        shard_among(self.shards.len(), hash)
    }
}

#[inline]
fn shard_among(shards: usize, hash: ShortHash) -> usize {
    let round = shards.next_power_of_two();
    let shard = hash.0 as usize & (round - 1);
    std::hint::select_unpredictable(shard < shards, shard, shard & !(round / 2))
}

fn rehash(entry: &Entry) -> u64 {
    entry.0.wide()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_survive_shards_splitting_and_joining() {
        // Three colours share each hash.
        let hash = |id: u32| ShortHash::new((id / 3).into());
        let has = |index: &HashIndex, id| {
            index.find(hash(id), |colour| colour == Colour::new(id)).is_some()
        };
        let mut index = HashIndex::new(true);
        for id in 0..300 {
            index.insert(hash(id), Colour::new(id));
            assert!((0..300).all(|other| has(&index, other) == (other <= id)));
        }
        assert!(index.shards.iter().all(|shard| shard.len() <= 8 * index.shard_len()));
        for id in 0..300 {
            index.remove(hash(id), Colour::new(id));
            assert!((0..300).all(|other| has(&index, other) == (other > id)));
        }
        assert_eq!(index.shards.len(), 1);
    }
}
