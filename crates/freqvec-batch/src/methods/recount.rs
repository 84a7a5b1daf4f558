//! Counts each range afresh.

use std::cmp::Reverse;

use freqvec_queue::Ties;

use super::Cut;
use crate::answers::Counted;

/// Counters by id that need no clearing between ranges: each range counts up from a `floor` that no
/// earlier count has passed.
pub(crate) struct Tally {
    counters: Vec<u32>,
    floor: u32,
    ceiling: u32,
    /// The ids of a range, each with its key in the order of a list.
    keyed: Vec<(Reverse<u32>, u32, u32)>,
}

impl Tally {
    pub(crate) fn new(bound: usize) -> Self {
        Self { counters: vec![0; bound], floor: 0, ceiling: 0, keyed: Vec::new() }
    }

    pub(crate) fn distinct(&mut self, ids: &[u32]) -> usize {
        self.raise_floor();
        let seen = self.floor + 1;
        self.ceiling = seen;
        let counters = &mut self.counters[..];
        let mut distinct = 0;
        for &id in ids {
            distinct += usize::from(counters[id as usize] != seen);
            counters[id as usize] = seen;
        }
        distinct
    }

    pub(crate) fn mode(&mut self, ids: &[u32], ties: Ties) -> Counted {
        let most = self.count(ids);
        let counters = &self.counters[..];
        let ceiling = self.ceiling;
        let mut tied = ids.iter().filter(move |&&id| counters[id as usize] == ceiling);
        let mode = match ties {
            Ties::LastSeen => tied.next_back(),
            Ties::Smallest => tied.min(),
            Ties::Largest => tied.max(),
            _ => tied.next(),
        };
        (mode.copied().unwrap_or(0), most)
    }

    /// How many ids have the highest count.
    pub(crate) fn mode_ties(&mut self, ids: &[u32]) -> usize {
        let most = self.count(ids);
        let tied = ids.iter().filter(|&&id| self.counters[id as usize] == self.ceiling);
        tied.count() / most.max(1) as usize
    }

    /// Appends the leading ids to `entries`.
    pub(crate) fn list(&mut self, ids: &[u32], cut: Cut, ties: Ties, entries: &mut Vec<Counted>) {
        let most = self.count(ids);
        let (least, k) = match cut {
            Cut::Modes => (most, usize::MAX),
            Cut::Top(k) => (1, k),
        };
        self.keyed.clear();
        match ties {
            Ties::LastSeen => self.gather(ids.iter().rev(), least, k, |place, _| place),
            Ties::Smallest => self.gather(ids.iter(), least, k, |_, id| id),
            Ties::Largest => self.gather(ids.iter(), least, k, |_, id| !id),
            _ => self.gather(ids.iter(), least, k, |place, _| place),
        }
        self.keyed.sort_unstable();
        entries.extend(self.keyed.iter().take(k).map(|&(Reverse(count), _, id)| (id, count)));
    }

    /// Keys each id that occurs `least` times or more, but for some that cannot be in the top `k`.
    fn gather<'i>(
        &mut self,
        ids: impl Iterator<Item = &'i u32>,
        least: u32,
        k: usize,
        handicap: impl Fn(u32, u32) -> u32,
    ) {
        let mut worst = (Reverse(least), u32::MAX, u32::MAX);
        for (place, &id) in (0..).zip(ids) {
            let count = self.counters[id as usize] - self.floor;
            self.counters[id as usize] = self.floor;
            let key = (Reverse(count), handicap(place, id), id);
            if key < worst {
                self.keyed.push(key);
                if self.keyed.len() / 2 > k {
                    self.keyed.select_nth_unstable(k - 1);
                    worst = self.keyed[k - 1];
                    self.keyed.truncate(k);
                }
            }
        }
    }

    /// Counts `ids`, and returns the highest count.
    fn count(&mut self, ids: &[u32]) -> u32 {
        if self.counters.len() <= 2 * ids.len() {
            return self.count_few(ids);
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

    /// Where the counters are few, vector passes to clear them and to find the highest cost less
    /// than doing both on the way.
    fn count_few(&mut self, ids: &[u32]) -> u32 {
        let counters = &mut self.counters[..];
        counters.fill(0);
        let (fours, rest) = ids.as_chunks::<4>();
        for four in fours {
            for &id in four {
                counters[id as usize] += 1;
            }
        }
        for &id in rest {
            counters[id as usize] += 1;
        }
        self.floor = 0;
        // Every x86-64 processor can compare signed lanes.
        self.ceiling =
            counters.iter().map(|count| count.cast_signed()).fold(0, i32::max).cast_unsigned();
        self.ceiling
    }

    /// Forgets the last range, and leaves room above the floor for the longest.
    fn raise_floor(&mut self) {
        if self.ceiling > u32::MAX / 2 {
            self.counters.fill(0);
            self.ceiling = 0;
        }
        self.floor = self.ceiling;
    }
}

#[test]
fn counters_start_again_before_they_overflow() {
    let mut tally = Tally::new(30);
    tally.ceiling = u32::MAX / 2 - 5;
    for _ in 0..10 {
        assert_eq!(tally.mode(&[2, 1, 1, 0], Ties::FirstSeen), (1, 2));
        assert_eq!(tally.distinct(&[2, 2, 0]), 2);
    }
    assert!(tally.ceiling < 100);
}

#[test]
fn a_long_top_list_keeps_the_right_entries_as_it_is_cut() {
    // Each id occurs once, so the smallest win, and they come in no order.
    let ids: Vec<u32> = (0..5000).map(|at| at * 3797 % 5003).collect();
    let mut sorted = ids.clone();
    sorted.sort_unstable();
    let mut tally = Tally::new(5003);
    for k in 1..300 {
        let mut top = Vec::new();
        tally.list(&ids, Cut::Top(k), Ties::Smallest, &mut top);
        assert!(top.iter().map(|entry| &entry.0).eq(&sorted[..k]), "{k}");
    }
    assert_eq!(tally.mode_ties(&[4, 7, 7, 4, 1]), 2);
}
