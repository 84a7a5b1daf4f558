//! A sort that profits from order, and takes its working memory from the caller.

use crate::tuning::INSERTED_LEN;

/// A list that is likely to be nearly in order.
#[derive(Default)]
pub(crate) struct NearlySorted<T> {
    pub(crate) items: Vec<T>,
    /// Room for those that are out of order.
    pub(crate) strays: Vec<T>,
}

impl<T: Copy> NearlySorted<T> {
    /// Takes out each pair that is out of order, sorts only those, and merges them back.
    #[inline]
    pub(crate) fn sort_by_key<K: Ord>(&mut self, key: impl Fn(T) -> K) {
        let items = &mut self.items[..];
        let Some(sorted) = items.windows(2).position(|pair| key(pair[1]) < key(pair[0])) else {
            return;
        };
        if items.len() <= INSERTED_LEN {
            return items.sort_unstable_by_key(|&item| key(item));
        }
        self.strays.clear();
        let mut kept = sorted + 1;
        for next in sorted + 1..items.len() {
            if kept > 0 && key(items[next]) < key(items[kept - 1]) {
                kept -= 1;
                self.strays.extend([items[kept], items[next]]);
            } else {
                items[kept] = items[next];
                kept += 1;
            }
        }
        self.strays.sort_unstable_by_key(|&item| key(item));
        for (earlier, &stray) in self.strays.iter().enumerate().rev() {
            let later = items[..kept].iter().rev().take_while(|&&item| key(stray) < key(item));
            let place = kept - later.count();
            items.copy_within(place..kept, place + earlier + 1);
            items[place + earlier] = stray;
            kept = place;
        }
    }
}

#[test]
fn any_list_comes_out_sorted() {
    for step in 1..200 {
        let items: Vec<u32> =
            (0..90).map(|at| if at % 7 < step % 8 { at * step % 97 } else { at }).collect();
        let mut list = NearlySorted { items: items.clone(), strays: Vec::new() };
        list.sort_by_key(|item| item);
        let mut sorted = items;
        sorted.sort_unstable();
        assert_eq!(list.items, sorted);
    }
}
