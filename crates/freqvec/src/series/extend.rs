//! Adding many events, in any order.

use std::hash::{BuildHasher, Hash};
use std::mem;

use freqvec_tiered::TieredVec;

use super::gallop;
use crate::FreqSeries;
use crate::rewrite::Batch;

/// Inserting one key costs about as much as moving this many.
const MOVES_AN_INSERT: usize = 200;

/// It sorts the events, and then costs the cheaper of an insert for each and a new build. After a
/// panic, a prefix of the events has been added.
///
/// # Panics
///
/// If the length would pass [`MAX_LEN`](crate::MAX_LEN).
impl<K: Ord, T: Eq + Hash, S: BuildHasher> Extend<(K, T)> for FreqSeries<K, T, S> {
    #[track_caller]
    fn extend<I: IntoIterator<Item = (K, T)>>(&mut self, events: I) {
        let gather = |batch: &mut Batch<'_, T, S>, keys: &mut Vec<K>| {
            events.into_iter().try_for_each(|(key, value)| {
                keys.push(key);
                batch.add(value)
            })
        };
        Batch::new(&mut self.values, 0).gather_then(Vec::new(), gather, |mut batch, mut keys| {
            keys.truncate(batch.colours.len());
            if !keys.is_sorted() {
                let mut events: Vec<_> =
                    keys.into_iter().zip(mem::take(&mut batch.colours)).collect();
                events.sort_by(|a, b| a.0.cmp(&b.0));
                (keys, batch.colours) = events.into_iter().unzip();
            }
            let (len, late) = (self.keys.len(), Self::late_places(&self.keys, &keys));
            // None of the user's code runs from here on.
            batch.commit(0..0, |at| late.get(at).copied().unwrap_or(len));
            merge(&mut self.keys, keys, &late);
        });
    }
}

impl<K: Ord, T, S> FreqSeries<K, T, S> {
    /// Where each of the sorted `new` keys goes among the `old`, up to the first that goes last.
    fn late_places(old: &TieredVec<K>, new: &[K]) -> Vec<usize> {
        let mut place = new.first().map_or(0, |first| Self::place_of(old, first));
        let advance = |key: &K| {
            place += gallop(old.len() - place, |at| old[place + at] <= *key);
            (place < old.len()).then_some(place)
        };
        new.iter().map_while(advance).collect()
    }
}

/// Puts the first of `new` at the `late` places, and the rest at the end.
fn merge<K>(keys: &mut TieredVec<K>, new: Vec<K>, late: &[usize]) {
    if keys.is_empty() {
        return *keys = new.into();
    }
    let (mut new, mut next) = (new.into_iter(), late.first().copied().unwrap_or(keys.len()));
    if late.len() * MOVES_AN_INSERT <= keys.len() - next {
        late.iter()
            .zip(new.by_ref())
            .enumerate()
            .for_each(|(at, (place, key))| keys.insert(place + at, key));
    } else {
        let mut later = keys.drain(next..);
        for (&place, key) in late.iter().zip(new.by_ref()) {
            keys.extend(later.by_ref().take(place - mem::replace(&mut next, place)).chain([key]));
        }
        keys.extend(later);
    }
    keys.extend(new);
}
