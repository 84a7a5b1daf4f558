//! What a sliding window keeps, for each family of statistics.

pub(crate) mod counts;
pub(crate) mod leader;
pub(crate) mod scores;
pub(crate) mod shortlist;
pub(crate) mod tournament;

/// Sorts a list that was in order a few steps ago, in linear time if it nearly still is.
fn resort<T: Copy, K: Ord>(list: &mut [T], key: impl Fn(T) -> K) {
    let mut moves_left = 4 * list.len();
    for next in 1..list.len() {
        let item = list[next];
        let mut at = next;
        while at > 0 && key(item) < key(list[at - 1]) {
            list[at] = list[at - 1];
            at -= 1;
        }
        list[at] = item;
        match moves_left.checked_sub(next - at) {
            Some(left) => moves_left = left,
            None => return list.sort_by_key(|&item| key(item)),
        }
    }
}
