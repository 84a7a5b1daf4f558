//! Adding many events, in any order.

use std::hash::{BuildHasher, Hash};
use std::mem;

use super::count_passing;
use crate::FreqSeries;
use crate::deque::{Deque, MOVES_AN_EDIT};
use crate::intake::{Intake, Numbered};

/// It sorts the events, and then costs the cheaper of an insert for each and a new build. After a
/// panic, a prefix of the events has been added.
///
/// # Panics
///
/// If the length would pass [`MAX_LEN`](crate::MAX_LEN).
impl<K: Ord, T: Eq + Hash, S: BuildHasher> Extend<(K, T)> for FreqSeries<K, T, S> {
    #[track_caller]
    fn extend<I: IntoIterator<Item = (K, T)>>(&mut self, events: I) {
        let mut keys = Vec::new();
        let mut intake = Intake::new(&self.values, 0);
        let outcome = intake.add_prefix(events.into_iter().map(|(key, value)| {
            keys.push(key);
            value
        }));
        let added = intake.finish();
        keys.truncate(added.colours.len());
        self.add_events(keys, added);
        outcome.resume();
    }
}

impl<K: Ord, T, S> FreqSeries<K, T, S> {
    /// There is a key for each of `added`.
    pub(crate) fn add_events(&mut self, mut keys: Vec<K>, mut added: Numbered<T>) {
        if !keys.is_sorted() {
            let colours = mem::take(&mut added.colours);
            let mut events: Vec<_> = keys.into_iter().zip(colours).collect();
            events.sort_by(|a, b| a.0.cmp(&b.0));
            (keys, added.colours) = events.into_iter().unzip();
        }
        let len = self.keys.len();
        let late = Self::late_places(&self.keys, &keys);
        // None of the user's code runs from here on.
        self.values.replace(0..0, added, |at| late.get(at).copied().unwrap_or(len));
        merge(&mut self.keys, keys, &late);
    }

    /// Where each of the sorted `new` keys goes among the `old`, up to the first that goes last.
    fn late_places(old: &Deque<K>, new: &[K]) -> Vec<usize> {
        let mut place = new.first().map_or(0, |first| Self::place_of(old, first));
        let mut places = Vec::new();
        for key in new {
            place += count_passing(old.len() - place, |at| old[place + at] <= *key);
            if place == old.len() {
                break;
            }
            places.push(place);
        }
        places
    }
}

/// Puts the first of `new` at the `late` places, and the rest at the end.
fn merge<K>(keys: &mut Deque<K>, new: Vec<K>, late: &[usize]) {
    let mut new = new.into_iter();
    let mut next = late.first().copied().unwrap_or(keys.len());
    if late.len() * MOVES_AN_EDIT <= keys.len() - next {
        for (inserted, (place, key)) in late.iter().zip(new.by_ref()).enumerate() {
            keys.insert(place + inserted, key);
        }
    } else {
        let mut later = keys.drain(next..keys.len());
        for (&place, key) in late.iter().zip(new.by_ref()) {
            keys.extend(later.by_ref().take(place - next));
            keys.push(key);
            next = place;
        }
        keys.extend(later);
    }
    keys.extend(new);
}
