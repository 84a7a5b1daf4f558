//! The statistics that are a sum of f(count) over the ids of a range.

use crate::selection::Band;

/// The definition of one such statistic. Every method follows from it.
pub(crate) trait Term: Copy + Sync {
    type Answer: Copy + Default + Send;

    /// Whether [`of`](Self::of) is slow enough to keep in a table.
    const IS_DEAR: bool = false;

    /// f(count), which must be 0 for 0. It is an integer, so that the order of steps cannot matter.
    fn of(self, count: usize) -> u64;

    /// The answer for a range of `len` elements. `whole` is f(len).
    fn finish(self, sum: u64, len: usize, whole: u64) -> Self::Answer;

    /// The band in which f is 1, if it is 0 elsewhere. A sweep and an engine can use that.
    fn band(self) -> Option<Band> {
        None
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Distinct;

impl Term for Distinct {
    type Answer = u32;

    #[inline]
    fn of(self, count: usize) -> u64 {
        u64::from(count > 0)
    }

    #[inline]
    fn finish(self, sum: u64, _: usize, _: u64) -> u32 {
        sum as u32
    }

    #[inline]
    fn band(self) -> Option<Band> {
        Some(Band::ALL)
    }
}

/// How many ids have a count in the band.
impl Term for Band {
    type Answer = u32;

    #[inline]
    fn of(self, count: usize) -> u64 {
        u64::from(self.has(count))
    }

    #[inline]
    fn finish(self, sum: u64, _: usize, _: u64) -> u32 {
        sum as u32
    }

    #[inline]
    fn band(self) -> Option<Band> {
        Some(self)
    }
}

/// (n log n − Σ c log c) / n.
#[derive(Clone, Copy)]
pub(crate) struct Entropy;

/// One bit, in fixed point. With 28 bits of fraction the largest term is under 2^63, and rounding
/// adds at most 2^-29 to an entropy.
const BIT: f64 = (1 << 28) as f64;

impl Term for Entropy {
    type Answer = f64;
    const IS_DEAR: bool = true;

    fn of(self, count: usize) -> u64 {
        let count = f64::from(count.max(1) as u32);
        (count * count.log2() * BIT + 0.5) as i64 as u64
    }

    #[inline]
    fn finish(self, sum: u64, len: usize, whole: u64) -> f64 {
        (whole - sum).cast_signed() as f64 / (f64::from(len.max(1) as u32) * BIT)
    }
}

/// A dear term's first values, and the gain from each to the next.
#[derive(Default)]
pub(crate) struct Table {
    values: Vec<u64>,
    gains: Vec<u64>,
}

impl Table {
    pub(crate) fn lengthen(&mut self, term: impl Term, highest: usize) {
        let more = (highest + 1).saturating_sub(self.values.len());
        self.values.reserve_exact(more);
        self.values.extend((self.values.len()..=highest).map(|count| term.of(count)));
        let pairs = self.values[self.gains.len()..].windows(2);
        self.gains.reserve_exact(more);
        self.gains.extend(pairs.map(|pair| pair[1].wrapping_sub(pair[0])));
    }

    #[inline]
    pub(crate) fn of<T>(&self, term: T) -> Terms<'_, T> {
        Terms { term, values: &self.values, gains: &self.gains }
    }
}

/// A term with its table, if it is dear.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'a, T> {
    pub(crate) term: T,
    values: &'a [u64],
    gains: &'a [u64],
}

impl<T: Term> Terms<'_, T> {
    #[inline]
    pub(crate) fn of(self, count: usize) -> u64 {
        match self.values.get(count) {
            Some(&value) if T::IS_DEAR => value,
            _ => self.term.of(count),
        }
    }

    #[inline]
    pub(crate) fn sum(self, counts: &[u32]) -> u64 {
        counts.iter().map(|&count| self.of(count as usize)).sum()
    }

    /// f(count + 1) − f(count), which may wrap. The table must reach both.
    #[inline]
    pub(crate) fn gain(self, count: u32) -> u64 {
        let count = count as usize;
        if T::IS_DEAR {
            return self.gains[count];
        }
        self.term.of(count + 1).wrapping_sub(self.term.of(count))
    }

    #[inline]
    pub(crate) fn finish(self, sum: u64, len: usize) -> T::Answer {
        self.term.finish(sum, len, self.of(len))
    }
}

/// The entropy of `len` elements, given each count above 1 and how many ids have it. It is the same
/// to the last bit as a batch's. For the facade and the Python package.
#[doc(hidden)]
pub fn entropy_of(histogram: impl IntoIterator<Item = (usize, usize)>, len: usize) -> f64 {
    let sum = histogram.into_iter().map(|(count, ids)| Entropy.of(count) * ids as u64).sum();
    Entropy.finish(sum, len, Entropy.of(len))
}
