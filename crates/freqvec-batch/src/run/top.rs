//! The few highest of many keys, in one pass.

use std::cmp::Reverse;

use crate::tuning::LEAST_CUT;

/// Fills `top` with the `k` highest of the `keys` from `floor` up, the highest first. All must differ.
#[inline]
pub(crate) fn keep_top<K>(keys: impl Iterator<Item = K>, k: usize, mut floor: K, top: &mut Vec<K>)
where
    K: Copy + Ord,
{
    top.clear();
    for key in keys {
        if key >= floor {
            top.push(key);
            // Once there are twice as many as are wanted, the lower half goes.
            if top.len() / 2 > k.max(LEAST_CUT) {
                floor = *top.select_nth_unstable_by_key(k, |&key| Reverse(key)).1;
                top.truncate(k);
            }
        }
    }
    top.sort_unstable_by_key(|&key| Reverse(key));
    top.truncate(k);
}
