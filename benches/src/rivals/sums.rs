//! The plain ways to sum f(count) over the ids of many ranges. Ids are below `bound`.

use std::ops::Range;

/// A sum of f(count), with what it needs worked out beforehand and for free.
pub trait PlainSum {
    /// What a range's sum becomes.
    type Answer: Copy + Default;

    /// f(count).
    fn term(&self, count: u32) -> u64;

    /// f(count + 1) − f(count), wrapping.
    fn gain(&self, count: u32) -> u64;

    /// The answer for a range of `len` elements.
    fn finish(&self, sum: u64, len: usize) -> Self::Answer;

    /// Whether two answers are the same, but for rounding.
    fn agree(a: &Self::Answer, b: &Self::Answer) -> bool;
}

/// How many ids occur once.
#[derive(Debug)]
pub struct Singles;

impl PlainSum for Singles {
    type Answer = usize;

    #[inline]
    fn term(&self, count: u32) -> u64 {
        u64::from(count == 1)
    }

    #[inline]
    fn gain(&self, count: u32) -> u64 {
        u64::from(count == 0).wrapping_sub(u64::from(count == 1))
    }

    #[inline]
    fn finish(&self, sum: u64, _: usize) -> usize {
        sum as usize
    }

    fn agree(a: &usize, b: &usize) -> bool {
        a == b
    }
}

/// The entropy, from tables of c·log2(c) in fixed point, and of its differences.
#[derive(Debug)]
pub struct TabledEntropy {
    terms: Vec<u64>,
    gains: Vec<u64>,
}

const BIT: f64 = (1 << 28) as f64;

impl TabledEntropy {
    /// For ranges of up to `len` elements.
    pub fn new(len: usize) -> Self {
        let term = |count: usize| (count as f64 * (count.max(1) as f64).log2() * BIT + 0.5) as u64;
        let terms: Vec<u64> = (0..=len + 1).map(term).collect();
        let gains = terms.windows(2).map(|pair| pair[1] - pair[0]).collect();
        Self { terms, gains }
    }
}

impl PlainSum for TabledEntropy {
    type Answer = f64;

    #[inline]
    fn term(&self, count: u32) -> u64 {
        self.terms[count as usize]
    }

    #[inline]
    fn gain(&self, count: u32) -> u64 {
        self.gains[count as usize]
    }

    #[inline]
    fn finish(&self, sum: u64, len: usize) -> f64 {
        (self.terms[len] - sum) as i64 as f64 / (len.max(1) as f64 * BIT)
    }

    fn agree(a: &f64, b: &f64) -> bool {
        (a - b).abs() < 1e-10
    }
}

/// Counts each range, and then reads and clears the counts, by id or by element, whichever are fewer.
pub fn scan_sums<S: PlainSum>(
    of: &S,
    ids: &[u32],
    bound: usize,
    ranges: &[Range<usize>],
) -> Vec<S::Answer> {
    let mut counts = vec![0_u32; bound];
    let mut answers = Vec::with_capacity(ranges.len());
    for range in ranges {
        let ids = &ids[range.clone()];
        for &id in ids {
            counts[id as usize] += 1;
        }
        let mut sum = 0;
        if bound <= ids.len() {
            sum = counts.iter().map(|&count| of.term(count)).sum();
            counts.fill(0);
        } else {
            for &id in ids {
                sum += of.term(std::mem::take(&mut counts[id as usize]));
            }
        }
        answers.push(of.finish(sum, ids.len()));
    }
    answers
}

/// Moves one array of counts through the ranges, sorted by start.
pub fn slide_sums<S: PlainSum>(
    of: &S,
    ids: &[u32],
    bound: usize,
    ranges: &[Range<usize>],
) -> Vec<S::Answer> {
    if ranges.is_sorted_by_key(|range| range.start) {
        return move_counts(of, ids, bound, ranges, 0..ranges.len());
    }
    let mut order: Vec<usize> = (0..ranges.len()).collect();
    order.sort_unstable_by_key(|&at| ranges[at].start);
    move_counts(of, ids, bound, ranges, order)
}

/// The same in Mo's order: by blocks of starts, and within each by end, up and down in turn.
pub fn mos_sums<S: PlainSum>(
    of: &S,
    ids: &[u32],
    bound: usize,
    ranges: &[Range<usize>],
) -> Vec<S::Answer> {
    let block_len = (ids.len() as f64 * (1.5 / ranges.len().max(1) as f64).sqrt()) as usize + 1;
    let mut order: Vec<usize> = (0..ranges.len()).collect();
    order.sort_by_cached_key(|&at| {
        let block = ranges[at].start / block_len;
        (block, if block.is_multiple_of(2) { ranges[at].end } else { !ranges[at].end })
    });
    move_counts(of, ids, bound, ranges, order)
}

fn move_counts<S: PlainSum>(
    of: &S,
    ids: &[u32],
    bound: usize,
    ranges: &[Range<usize>],
    order: impl IntoIterator<Item = usize>,
) -> Vec<S::Answer> {
    let mut counts = vec![0_u32; bound];
    let mut answers = vec![S::Answer::default(); ranges.len()];
    let mut held = 0..0;
    let mut sum = 0_u64;
    for at in order {
        let range = ranges[at].clone();
        let part = |start: usize, end: usize| &ids[start.min(end)..end];
        for entering in [part(range.start, held.start), part(held.end, range.end)] {
            for &id in entering {
                sum = sum.wrapping_add(of.gain(counts[id as usize]));
                counts[id as usize] += 1;
            }
        }
        for leaving in [part(held.start, range.start), part(range.end, held.end)] {
            for &id in leaving {
                counts[id as usize] -= 1;
                sum = sum.wrapping_sub(of.gain(counts[id as usize]));
            }
        }
        answers[at] = of.finish(sum, range.len());
        held = range;
    }
    answers
}
