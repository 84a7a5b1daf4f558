//! The first-seen mode of short rolling windows, by comparing each id with those after it.
//!
//! Give each place of a window a key: how many of the later places have its id, and then how many
//! later places there are. The highest key is the mode's first occurrence.
//!
//! ```text
//! window           a  b  b  a  c
//! later equals     1  1  0  0  0
//! later places     4  3  2  1  0      the highest key is (1, 4)
//! ```
//!
//! A place's key in one window follows from its key in the window before, by one comparison. So a
//! block of windows takes two vector passes for each place of a window, with no table and no branch.

use multiversion::multiversion;

use crate::run::Counted;

/// One later equal, in a key.
const EQUAL: i16 = 1 << 8;

#[derive(Default)]
pub(crate) struct Pairs {
    narrow: Vec<u16>,
    /// By place, and the highest so far by window.
    keys: Vec<i16>,
    highest: Vec<i16>,
}

impl Pairs {
    /// Writes the mode of each window of `ids`, which are below `bound`.
    pub(crate) fn modes(&mut self, ids: &[u32], bound: usize, modes: &mut [Counted]) {
        let width = ids.len() + 1 - modes.len();
        self.keys.clear();
        self.keys.resize(ids.len(), 0);
        self.highest.clear();
        self.highest.resize(modes.len(), 0);
        if bound <= 1 << u16::BITS {
            self.narrow.clear();
            self.narrow.extend(ids.iter().map(|&id| id as u16));
            find_highest(&self.narrow, &mut self.keys, &mut self.highest);
        } else {
            find_highest(ids, &mut self.keys, &mut self.highest);
        }
        for ((mode, &key), window) in modes.iter_mut().zip(&self.highest).zip(ids.windows(width)) {
            let key = usize::from(key.cast_unsigned());
            let later_places = key % EQUAL as usize;
            *mode = (window[width - 1 - later_places], (key / EQUAL as usize) as u32 + 1);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn find_highest<I: Copy + Eq>(ids: &[I], keys: &mut [i16], highest: &mut [i16]) {
    let width = ids.len() + 1 - highest.len();
    for later in 1..width {
        let place = width - 1 - later;
        let pairs = ids.iter().zip(&ids[later..]);
        for (key, (id, other)) in keys.iter_mut().zip(pairs) {
            *key += if id == other { EQUAL + 1 } else { 1 };
        }
        for (highest, &key) in highest.iter_mut().zip(&keys[place..]) {
            *highest = key.max(*highest);
        }
    }
}
