//! Mo's algorithm with updates, which must know every operation in advance.

use std::ops::Range;

/// Runs rounds of "set `index` to `id`, then ask for the mode of `range`" on `ids`, which are below
/// `distinct`. It gives each mode's count only, since naming the value would slow it.
pub fn offline_modes(
    ids: &[u32],
    distinct: usize,
    rounds: &[(usize, u32, Range<usize>)],
) -> Vec<usize> {
    // Group rounds by the blocks of their two ends. The window then moves about a third of a block
    // at each end a round, and time sweeps once a group; this block length balances the two.
    let block_len = (3.0 * (ids.len() as f64).powf(2.0 / 3.0)) as usize + 1;
    let mut order: Vec<usize> = (0..rounds.len()).collect();
    order.sort_by_cached_key(|&time| {
        let range = &rounds[time].2;
        let left = range.start / block_len;
        let right = range.end / block_len;
        let snake =
            |turn: usize, key: usize| if turn.is_multiple_of(2) { key } else { usize::MAX - key };
        (left, snake(left, right), snake(left + right, time))
    });

    let mut current = ids.to_vec();
    let replace = |&(index, id, _): &(usize, u32, _)| {
        [index as u32, std::mem::replace(&mut current[index], id), id]
    };
    let sets: Vec<[u32; 3]> = rounds.iter().map(replace).collect();
    current.copy_from_slice(ids);

    let mut counts = Counts::new(distinct);
    let mut window = 0..0;
    let mut now = 0;
    let mut modes = vec![0; rounds.len()];
    for time in order {
        let range = rounds[time].2.clone();
        let forwards = sets[now.min(time + 1)..time + 1].iter().copied();
        let backwards =
            sets[time + 1..now.max(time + 1)].iter().rev().map(|&[at, old, new]| [at, new, old]);
        for [index, old, new] in forwards.chain(backwards) {
            current[index as usize] = new;
            let inside = u32::from((index as usize).wrapping_sub(window.start) < window.len());
            counts.swap(old, new, inside);
        }
        let part = |start: usize, end: usize| &current[start.min(end)..end];
        counts.add(part(range.start, window.start));
        counts.add(part(window.end, range.end));
        counts.remove(part(window.start, range.start));
        counts.remove(part(range.end, window.end));
        window = range;
        now = time + 1;
        modes[time] = counts.max();
    }
    modes
}

/// The window's counts. The usual table of counts of counts makes every step a chain of dependent
/// stores. It is faster to take a vector maximum at each query: of all counts where they are few,
/// or else of the blocks that might hold the largest.
struct Counts {
    counts: Vec<u32>,
    /// For each block of ids, at least its largest count. Empty where ids are few.
    ceilings: Vec<u32>,
}

const BLOCK: usize = 256;
const FEW: usize = 1 << 17;

impl Counts {
    fn new(distinct: usize) -> Self {
        let blocks = if distinct > FEW { distinct.div_ceil(BLOCK) } else { 0 };
        Self { counts: vec![0; distinct], ceilings: vec![0; blocks] }
    }

    #[inline]
    fn raise(&mut self, id: u32, by: u32) {
        let count = &mut self.counts[id as usize];
        *count += by;
        if let Some(ceiling) = self.ceilings.get_mut(id as usize / BLOCK)
            && *count > *ceiling
        {
            *ceiling = *count;
        }
    }

    #[inline]
    fn swap(&mut self, old: u32, new: u32, times: u32) {
        self.counts[old as usize] -= times;
        self.raise(new, times);
    }

    fn add(&mut self, ids: &[u32]) {
        for &id in ids {
            self.raise(id, 1);
        }
    }

    fn remove(&mut self, ids: &[u32]) {
        for &id in ids {
            self.counts[id as usize] -= 1;
        }
    }

    fn max(&mut self) -> usize {
        if self.ceilings.is_empty() {
            return vector_max(&self.counts) as usize;
        }
        loop {
            let highest = vector_max(&self.ceilings);
            for (ceiling, block) in self.ceilings.iter_mut().zip(self.counts.chunks(BLOCK)) {
                if *ceiling == highest {
                    *ceiling = vector_max(block);
                    if *ceiling == highest {
                        return highest as usize;
                    }
                }
            }
        }
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn vector_max(counts: &[u32]) -> u32 {
    counts.iter().copied().fold(0, u32::max)
}
