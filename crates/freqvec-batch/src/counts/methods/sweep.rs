//! Answers any ranges in a pass or a few over the ids that they cover.
//!
//! Take the ranges in order of end, and mark each place whose id has occurred `k` more times since.
//! With `k` = 1:
//!
//! ```text
//! ids      a b a c b | d
//! marks    x x
//! range      [=======)      4 places, less 1 mark: 3 ids
//! ```
//!
//! A range's marks are its *excess* over `k`: the sum of count − `k`, over the ids that have more.
//! Any f(count) is a sum of such ramps, one for each count at which its slope changes.

use crate::counts::selection::Band;
use crate::counts::terms::Term;
use crate::error::{Check, Error};
use crate::input::Range32;
use crate::memory::{collect, filled, zeroed};
use crate::tuning::{SWEEP_FAN, SWEPT_RANGES};

const WORD: usize = u64::BITS as usize;

pub(crate) struct Sweep<'a> {
    /// Of `ids`, which are only those that they cover.
    pub(crate) ranges: &'a [Range32],
    pub(crate) ids: &'a [u32],
    pub(crate) bound: usize,
    pub(crate) check_cancelled: Check<'a>,
}

/// The counts from 1 to below `len` at which a band's slope changes, and by how much, wrapping.
pub(crate) fn bends(band: Band, len: usize) -> Vec<(usize, u32)> {
    let mut counts = vec![band.least - 1, band.least, band.end() - 1, band.end()];
    counts.sort_unstable();
    counts.dedup();
    let mut bends = Vec::new();
    for count in counts.into_iter().filter(|count| (1..len).contains(count)) {
        let change = (band.of(count - 1) + band.of(count + 1)).wrapping_sub(2 * band.of(count));
        if change != 0 {
            bends.push((count, change as u32));
        }
    }
    bends
}

impl Sweep<'_> {
    /// How many ids of each range have a count in `band`.
    pub(crate) fn within(&self, band: Band) -> Result<Vec<u32>, Error> {
        let slope = band.of(1) as u32;
        let mut sums = collect(self.ranges.iter().map(|range| slope * range.len() as u32))?;
        let by_end = self.sorted_by(|range| range.end)?;
        for (k, weight) in bends(band, self.ids.len()) {
            if k == 1 {
                let mut latest = zeroed(self.bound)?;
                let previous = |id, place| std::mem::replace(&mut latest[id as usize], place);
                self.add_excess(&by_end, weight, &mut sums, previous)?;
            } else {
                let mut trails = Trails::new(k, self.bound, self.ids.len());
                self.add_excess(&by_end, weight, &mut sums, |id, place| trails.pass(id, place))?;
            }
        }
        Ok(sums)
    }

    /// The amount in each range of the id that is `wanted` of it: its running amount at the range's end,
    /// less that at its start. `add` adds the element at an index.
    pub(crate) fn amounts<A: Copy + Default>(
        &self,
        wanted: impl Fn(usize) -> u32,
        add: impl Fn(&mut A, usize),
        minus: impl Fn(&A, &A) -> A,
    ) -> Result<Vec<A>, Error> {
        let mut amounts = filled(A::default(), self.ranges.len())?;
        let edges: [fn(Range32) -> u32; 2] = [|range| range.start, |range| range.end];
        for edge in edges {
            let mut running = filled(A::default(), self.bound)?;
            let mut swept = 0;
            for (nth, key) in self.sorted_by(edge)?.into_iter().enumerate() {
                if nth.is_multiple_of(SWEPT_RANGES) {
                    (self.check_cancelled)()?;
                }
                let reached = (key >> 32) as usize;
                for (&id, index) in self.ids[swept..reached].iter().zip(swept..) {
                    add(&mut running[id as usize], index);
                }
                swept = reached;
                let at = key as u32 as usize;
                if let Some(running) = running.get(wanted(at) as usize) {
                    amounts[at] = minus(running, &amounts[at]);
                }
            }
        }
        Ok(amounts)
    }

    /// Each range's edge in the high half, and its index in the low half.
    fn sorted_by(&self, edge: impl Fn(Range32) -> u32) -> Result<Vec<u64>, Error> {
        let keys = self
            .ranges
            .iter()
            .enumerate()
            .map(|(at, &range)| u64::from(edge(range)) << 32 | at as u64);
        let mut keys = collect(keys)?;
        keys.sort_unstable();
        Ok(keys)
    }

    /// Places count from 1. `to_mark` takes an id and its place, and gives the place to mark. If there
    /// is none it gives 0, which no range reads.
    fn add_excess(
        &self,
        by_end: &[u64],
        weight: u32,
        sums: &mut [u32],
        mut to_mark: impl FnMut(u32, u32) -> u32,
    ) -> Result<(), Error> {
        let mut marks = Marks::new(self.ids.len() + 1)?;
        let mut swept = 0;
        for batch in by_end.chunks(SWEPT_RANGES) {
            (self.check_cancelled)()?;
            let mut fetched = [(Range32::default(), 0); SWEPT_RANGES];
            for (fetched, &key) in fetched.iter_mut().zip(batch) {
                *fetched = (self.ranges[key as u32 as usize], sums[key as u32 as usize]);
            }
            for (&(range, sum), &key) in fetched.iter().zip(batch) {
                let range = range.to_usize();
                for (place, &id) in (swept as u32 + 1..).zip(&self.ids[swept..range.end]) {
                    marks.insert(to_mark(id, place) as usize);
                }
                swept = range.end;
                let excess = marks.count_after(range.start) as u32;
                sums[key as u32 as usize] = sum.wrapping_add(weight.wrapping_mul(excess));
            }
        }
        Ok(())
    }
}

/// The last `k` places of each id, as a linked list.
struct Trails {
    k: u32,
    by_id: Vec<Trail>,
    /// By place, the next with its id.
    next: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Trail {
    oldest: u32,
    latest: u32,
    len: u32,
}

impl Trails {
    fn new(k: usize, bound: usize, len: usize) -> Self {
        Self { k: k as u32, by_id: vec![Trail::default(); bound], next: vec![0; len + 1] }
    }

    /// Adds a place, and returns the one that drops off, or 0.
    #[inline]
    fn pass(&mut self, id: u32, place: u32) -> u32 {
        let trail = &mut self.by_id[id as usize];
        self.next[trail.latest as usize] = place;
        trail.latest = place;
        trail.len += 1;
        let dropped = if trail.len > self.k { trail.oldest } else { 0 };
        // A new trail follows the link from place 0, which has just been written.
        if trail.len > self.k || trail.len == 1 {
            trail.oldest = self.next[trail.oldest as usize];
        }
        dropped
    }
}

/// A set of places, with three levels of counts above its bits.
struct Marks {
    bits: Vec<u64>,
    by_word: Vec<[u8; SWEEP_FAN]>,
    by_block: Vec<[u16; SWEEP_FAN]>,
    by_region: Vec<u32>,
}

impl Marks {
    fn new(places: usize) -> Result<Self, Error> {
        let words = places.div_ceil(WORD);
        let blocks = words.div_ceil(SWEEP_FAN);
        let regions = blocks.div_ceil(SWEEP_FAN);
        Ok(Self {
            bits: filled(0, words)?,
            by_word: filled([0; SWEEP_FAN], blocks)?,
            by_block: filled([0; SWEEP_FAN], regions)?,
            by_region: filled(0, regions)?,
        })
    }

    fn insert(&mut self, place: usize) {
        let word = place / WORD;
        let block = word / SWEEP_FAN;
        let region = block / SWEEP_FAN;
        self.bits[word] |= 1 << (place % WORD);
        // Only the counts of place 0 can wrap.
        let in_word = &mut self.by_word[block][word % SWEEP_FAN];
        *in_word = in_word.wrapping_add(1);
        let in_block = &mut self.by_block[region][block % SWEEP_FAN];
        *in_block = in_block.wrapping_add(1);
        self.by_region[region] += 1;
    }

    fn count_after(&self, place: usize) -> usize {
        let word = place / WORD;
        let block = word / SWEEP_FAN;
        let region = block / SWEEP_FAN;
        let in_word = (self.bits[word] >> (place % WORD) >> 1).count_ones();
        let in_block = sum_after(&self.by_word[block], word % SWEEP_FAN);
        let in_region = sum_after(&self.by_block[region], block % SWEEP_FAN);
        let beyond: u32 = self.by_region[region + 1..].iter().sum();
        (in_word + in_block + in_region + beyond) as usize
    }
}

/// It masks the earlier counts, since a loop of varying length would be mispredicted.
fn sum_after<C: Copy + Into<u16>>(counts: &[C; SWEEP_FAN], at: usize) -> u32 {
    const MASKS: [[u16; SWEEP_FAN]; 2] = [[0; SWEEP_FAN], [u16::MAX; SWEEP_FAN]];
    let masks = &MASKS.as_flattened()[SWEEP_FAN - 1 - at..][..SWEEP_FAN];
    counts.iter().zip(masks).map(|(&count, mask)| count.into() & mask).sum::<u16>().into()
}
