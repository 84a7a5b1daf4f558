//! Counts each range afresh.
//!
//! The engine has a recount too. That one reads segments in place and must leave its thread's
//! counters zero for any other query. This one owns its counters, so it need not clear them.

use freqvec_queue::Ties;

use super::in_fours;
use crate::counts::selection::{Band, Selection};
use crate::counts::terms::{Term, Terms};
use crate::error::Error;
use crate::memory::zeroed;
use crate::run::{Counted, keep_top};
use crate::tuning::{
    COUNTERS_AN_ELEMENT, COUNTS_AN_ID, ELEMENTS_A_LANED_ID, LANED_IDS, LONG_LIST, LONG_LIST_SHARE,
    RECOUNT_CHUNK, RECOUNT_LANES, SMALL_COUNTS,
};

/// Counters by id that need no clearing between ranges: each range counts up from a `floor` that no
/// earlier count has passed.
#[derive(Default)]
pub(crate) struct Tally {
    counters: Vec<u32>,
    lanes: Vec<[u32; RECOUNT_LANES]>,
    floor: u32,
    ceiling: u32,
    /// Room for a range's ids with their counts, and for their keys in the order of a list.
    seen: Vec<Counted>,
    keys: Vec<u64>,
}

impl Tally {
    /// Makes its counters, for ids below `bound`, unless it has them.
    #[inline]
    pub(crate) fn ready(&mut self, bound: usize) -> Result<&mut Self, Error> {
        if self.counters.is_empty() {
            self.counters = zeroed(bound)?;
        }
        Ok(self)
    }

    /// The sum of a term over the counts of `ids`.
    #[inline]
    pub(crate) fn sum<T: Term>(&mut self, ids: &[u32], terms: Terms<'_, T>) -> u64 {
        if terms.term.band() == Some(Band::ALL) {
            return self.distinct(ids);
        }
        if self.counters.len() <= ids.len() {
            self.count_few(ids);
            return terms.sum(&self.counters);
        }
        if T::IS_TABLED && ids.len() > SMALL_COUNTS {
            // A count may pass the table, so each id's term is found once, at the end.
            self.count(ids);
            let floor = self.floor;
            let counters = &mut self.counters[..];
            let take = |&id: &u32| std::mem::replace(&mut counters[id as usize], floor) - floor;
            return ids.iter().map(take).map(|count| terms.of(count as usize)).sum();
        }
        self.raise_floor();
        let floor = self.floor;
        self.ceiling = floor + ids.len() as u32;
        let counters = &mut self.counters[..];
        let mut sum = 0_u64;
        for &id in ids {
            let counter = counters[id as usize].max(floor);
            counters[id as usize] = counter + 1;
            sum = sum.wrapping_add(terms.gain(counter - floor));
        }
        sum
    }

    /// It stamps each counter and adds to none, so no step waits for the last.
    #[inline(never)]
    fn distinct(&mut self, ids: &[u32]) -> u64 {
        self.raise_floor();
        let stamp = self.floor + 1;
        self.ceiling = stamp;
        let counters = &mut self.counters[..];
        let mut distinct = 0;
        for &id in ids {
            distinct += u64::from(std::mem::replace(&mut counters[id as usize], stamp) != stamp);
        }
        distinct
    }

    pub(crate) fn mode(&mut self, ids: &[u32], ties: Ties) -> Counted {
        let most = self.count(ids);
        (self.best_with(most, ids, ties), most)
    }

    pub(crate) fn rarest(&mut self, ids: &[u32], ties: Ties) -> Counted {
        self.count(ids);
        let mut least = u32::MAX;
        if self.has_few_counters(ids) {
            // A count of 0 wraps, and loses.
            let below = self.counters.iter().map(|count| count.wrapping_sub(1));
            least = below.min().unwrap_or(u32::MAX).wrapping_add(1);
        } else {
            for &id in ids {
                least = least.min(self.counters[id as usize] - self.floor);
                if least == 1 {
                    break;
                }
            }
        }
        if ids.is_empty() { (0, 0) } else { (self.best_with(least, ids, ties), least) }
    }

    /// Appends the selected ids to `entries`.
    pub(crate) fn list(
        &mut self,
        ids: &[u32],
        selection: Selection,
        ties: Ties,
        entries: &mut Vec<Counted>,
    ) {
        let most = self.count(ids) as usize;
        let band = match selection {
            Selection::Modes => Band::new(most..),
            Selection::Within(band) => band,
            Selection::Top(_) | Selection::Bottom(_) => Band::ALL,
        };
        let len = self.gather(ids, band, ties == Ties::LastSeen);
        let seen = &mut self.seen[..len];
        match selection {
            Selection::Top(k) => rank(seen, k, 0, ties, &mut self.keys, entries),
            Selection::Bottom(k) => rank(seen, k, u32::MAX, ties, &mut self.keys, entries),
            Selection::Modes | Selection::Within(_) => {
                match ties {
                    Ties::Smallest => seen.sort_unstable_by_key(|&(id, _)| id),
                    Ties::Largest => seen.sort_unstable_by_key(|&(id, _)| !id),
                    _ => {}
                }
                entries.extend_from_slice(seen);
            }
        }
    }

    /// Appends each count, ascending, with the number of ids that have it.
    pub(crate) fn histogram(&mut self, ids: &[u32], entries: &mut Vec<Counted>) {
        let most = self.count(ids) as usize;
        let len = self.gather(ids, Band::ALL, false);
        let seen = &mut self.seen[..len];
        if most > COUNTS_AN_ID * len {
            seen.sort_unstable_by_key(|&(_, count)| count);
            let groups = seen.chunk_by(|a, b| a.1 == b.1);
            return entries.extend(groups.map(|same| (same[0].1, same.len() as u32)));
        }
        let with_count = &mut self.keys;
        with_count.clear();
        with_count.resize(most + 1, 0);
        for &(_, count) in &*seen {
            with_count[count as usize] += 1;
        }
        let all = (0..).zip(&*with_count).map(|(count, &ids)| (count, ids as u32));
        entries.extend(all.filter(|&(_, ids)| ids > 0));
    }

    /// The id that wins among those with `count`.
    #[inline]
    fn best_with(&self, count: u32, ids: &[u32], ties: Ties) -> u32 {
        let counters = &self.counters[..];
        let wanted = self.floor + count;
        let mut tied = ids.iter().filter(move |&&id| counters[id as usize] == wanted);
        let best = match ties {
            Ties::LastSeen => tied.next_back(),
            Ties::Smallest => tied.min(),
            Ties::Largest => tied.max(),
            _ => tied.next(),
        };
        best.copied().unwrap_or(0)
    }

    /// Writes the ids with a count in `band` to `seen`, first seen first or last, and says how many.
    fn gather(&mut self, ids: &[u32], band: Band, is_backwards: bool) -> usize {
        let room = ids.len().min(self.counters.len()) + 1;
        if self.seen.len() < room {
            self.seen = vec![(0, 0); room];
        }
        let floor = self.floor;
        let counters = &mut self.counters[..];
        let seen = &mut self.seen[..];
        let mut len = 0;
        // Each is written after those kept so far, and kept if it is wanted, with no branch.
        let mut take = |&id: &u32| {
            let count = counters[id as usize] - floor;
            counters[id as usize] = floor;
            seen[len] = (id, count);
            len += usize::from(band.has(count as usize));
            count as usize
        };
        let mut unread = ids;
        let mut unseen = ids.len();
        while unseen > 0 {
            let chunk_len = unread.len().min(RECOUNT_CHUNK);
            if is_backwards {
                let chunk = unread.split_off(unread.len() - chunk_len..).unwrap_or_default();
                unseen -= chunk.iter().rev().map(&mut take).sum::<usize>();
            } else {
                let chunk = unread.split_off(..chunk_len).unwrap_or_default();
                unseen -= chunk.iter().map(&mut take).sum::<usize>();
            }
        }
        len
    }

    fn has_few_counters(&self, ids: &[u32]) -> bool {
        self.counters.len() <= COUNTERS_AN_ELEMENT * ids.len()
    }

    /// Counts `ids`, and returns the highest count.
    #[inline]
    fn count(&mut self, ids: &[u32]) -> u32 {
        if self.has_few_counters(ids) {
            self.count_few(ids);
            // Every x86-64 processor can compare signed lanes.
            let signed = self.counters.iter().map(|count| count.cast_signed());
            return signed.fold(0, i32::max).cast_unsigned();
        }
        self.raise_floor();
        let floor = self.floor;
        let counters = &mut self.counters[..];
        let mut ceiling = floor;
        for &id in ids {
            let counter = counters[id as usize].max(floor) + 1;
            counters[id as usize] = counter;
            ceiling = ceiling.max(counter);
        }
        self.ceiling = ceiling;
        ceiling - floor
    }

    /// Where the counters are few, vector passes to clear them and to read them cost less than doing
    /// both on the way.
    fn count_few(&mut self, ids: &[u32]) {
        if self.counters.len() <= LANED_IDS.min(ids.len() / ELEMENTS_A_LANED_ID) {
            self.count_in_lanes(ids);
        } else {
            self.counters.fill(0);
            let counters = &mut self.counters[..];
            in_fours(ids, |id| counters[id as usize] += 1);
        }
        self.floor = 0;
        self.ceiling = ids.len() as u32;
    }

    /// Adding to the counter that was just added to takes several times as long, and in skewed or sorted
    /// data most steps do. So neighbouring elements get counters of their own, which are then summed.
    fn count_in_lanes(&mut self, ids: &[u32]) {
        self.lanes.clear();
        self.lanes.resize(self.counters.len(), [0; RECOUNT_LANES]);
        let lanes = &mut self.lanes[..];
        let (groups, rest) = ids.as_chunks::<RECOUNT_LANES>();
        for group in groups {
            for (lane, &id) in group.iter().enumerate() {
                lanes[id as usize][lane] += 1;
            }
        }
        for &id in rest {
            lanes[id as usize][0] += 1;
        }
        self.counters.clear();
        self.counters.extend(lanes.iter().map(|counts| counts.iter().sum::<u32>()));
    }

    /// Forgets the last range, and leaves room above the floor for the longest.
    #[inline]
    fn raise_floor(&mut self) {
        if self.ceiling > u32::MAX / 2 {
            self.counters.fill(0);
            self.ceiling = 0;
        }
        self.floor = self.ceiling;
    }
}

/// Appends the first `k` of `seen` by count, and then by the tie rule. `count_flip` has the bits
/// of a count that are inverted: all, for the lowest first.
fn rank(
    seen: &mut [Counted],
    k: usize,
    count_flip: u32,
    ties: Ties,
    keys: &mut Vec<u64>,
    entries: &mut Vec<Counted>,
) {
    let is_by_id = matches!(ties, Ties::Smallest | Ties::Largest);
    if !is_by_id && k >= LONG_LIST.max(seen.len() / LONG_LIST_SHARE) {
        seen.sort_by_key(|&(_, count)| !count ^ count_flip);
        return entries.extend(seen.iter().take(k));
    }
    let id_flip = if ties == Ties::Largest { 0 } else { u32::MAX };
    let key = |(place, &(id, count)): (usize, &Counted)| {
        let rank = if is_by_id { id ^ id_flip } else { !(place as u32) };
        u64::from(count ^ count_flip) << 32 | u64::from(rank)
    };
    keep_top(seen.iter().enumerate().map(key), k, 0, keys);
    entries.extend(keys.iter().map(|&key| {
        let rank = key as u32;
        let id = if is_by_id { rank ^ id_flip } else { seen[!rank as usize].0 };
        (id, (key >> 32) as u32 ^ count_flip)
    }));
}

#[test]
fn counters_start_again_before_they_overflow() {
    let mut tally = Tally { counters: vec![0; 30], ..Tally::default() };
    tally.ceiling = u32::MAX / 2 - 5;
    for _ in 0..10 {
        assert_eq!(tally.mode(&[2, 1, 1, 0], Ties::FirstSeen), (1, 2));
        assert_eq!(tally.rarest(&[2, 2, 0], Ties::FirstSeen), (0, 1));
    }
    assert!(tally.ceiling < 100);
}

#[test]
fn a_long_top_list_keeps_the_right_entries_as_it_is_cut() {
    // Each id occurs once, so the smallest win, and they come in no order.
    let ids: Vec<u32> = (0..5000).map(|at| at * 3797 % 5003).collect();
    let mut sorted = ids.clone();
    sorted.sort_unstable();
    let mut tally = Tally { counters: vec![0; 5003], ..Tally::default() };
    for k in 1..300 {
        let mut top = Vec::new();
        tally.list(&ids, Selection::Top(k), Ties::Smallest, &mut top);
        assert!(top.iter().map(|entry| &entry.0).eq(&sorted[..k]), "{k}");
    }
}

#[test]
fn the_lanes_add_up_to_each_count() {
    let mut tally = Tally { counters: vec![0; 3], ..Tally::default() };
    for len in 100_u32..108 {
        let ids: Vec<u32> = (0..len).map(|at| if at % 5 == 0 { 0 } else { 2 }).collect();
        let zeros = len.div_ceil(5);
        assert_eq!(tally.mode(&ids, Ties::FirstSeen), (2, len - zeros));
        assert_eq!(tally.rarest(&ids, Ties::FirstSeen), (0, zeros));
        assert_eq!(tally.lanes.len(), 3);
    }
}
