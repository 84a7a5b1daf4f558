//! The statistics that are a sum of f(count) over the ids of a range.

use std::f64::consts::{FRAC_1_SQRT_2, LOG2_E};

use crate::counts::selection::Band;
use crate::tuning::SMALL_COUNTS;

/// The definition of one such statistic, which a recount, a slide and an engine can then all compute.
pub(crate) trait Term: Copy + Sync {
    type Answer: Copy + Default + Send;

    /// Whether [`of`](Self::of) is slow enough to keep in a table.
    const IS_TABLED: bool = false;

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
    const IS_TABLED: bool = true;

    #[inline]
    fn of(self, count: usize) -> u64 {
        let count = f64::from(count.max(1) as u32);
        rounded(count * log2(count) * BIT)
    }

    #[inline]
    fn finish(self, sum: u64, len: usize, whole: u64) -> f64 {
        (whole - sum).cast_signed() as f64 / (f64::from(len.max(1) as u32) * BIT)
    }
}

/// The nearest integer to a number from 0 to 2^63. Unlike `as`, it takes only additions, so a loop of it
/// is vectorised: a float's last bits are an integer, once a power of two has set its scale.
#[inline]
fn rounded(number: f64) -> u64 {
    const UNITS: f64 = (3_u64 << 51) as f64;
    const HIGH_UNITS: f64 = UNITS * (1_u64 << 32) as f64;
    let high = number + HIGH_UNITS;
    let low = (number - (high - HIGH_UNITS)) + UNITS;
    let high_bits = (high.to_bits() - HIGH_UNITS.to_bits()) << 32;
    high_bits.wrapping_add(low.to_bits().wrapping_sub(UNITS.to_bits()))
}

/// The logarithm of a number from 1 up, to within 10^-15. Unlike the library's it is inlined, and it is
/// the same on every platform.
#[inline]
fn log2(number: f64) -> f64 {
    const SHIFT: u32 = f64::MANTISSA_DIGITS - 1;
    // The number is 2^exponent times a fraction from √½ to √2.
    let exponent = (number.to_bits() - FRAC_1_SQRT_2.to_bits()) >> SHIFT;
    let fraction = f64::from_bits(number.to_bits() - (exponent << SHIFT));
    // ln(fraction) is 2 (s + s³/3 + s⁵/5 + …). The series is split, so that its halves overlap.
    let s = (fraction - 1.0) / (fraction + 1.0);
    let square = s * s;
    let fourth = square * square;
    let mut odd = 0.0;
    let mut even = 1.0 / 17.0;
    for power in [13.0, 9.0, 5.0, 1.0] {
        odd = odd * fourth + 1.0 / (power + 2.0);
        even = even * fourth + 1.0 / power;
    }
    f64::from(exponent as u32) + 2.0 * LOG2_E * s * (even + square * odd)
}

/// A slow term's first values, and the gain from each count to the next.
#[derive(Default)]
pub(crate) struct Table {
    values: Vec<u64>,
    gains: Vec<u64>,
}

impl Table {
    /// Makes it reach the counts up to `highest`.
    #[inline]
    pub(crate) fn reach(&mut self, term: impl Term, highest: usize) {
        if highest > self.gains.len() {
            self.lengthen(term, highest);
        }
    }

    #[inline]
    pub(crate) fn of<T>(&self, term: T) -> Terms<'_, T> {
        Terms { term, values: &self.values, gains: &self.gains }
    }

    #[cold]
    fn lengthen(&mut self, term: impl Term, highest: usize) {
        let small = self.values.len()..=highest.min(SMALL_COUNTS);
        self.values.extend(small.map(|count| term.of(count)));
        self.gains.reserve_exact(highest - self.gains.len());
        let mut before = term.of(self.gains.len());
        let mut values = Vec::new();
        while self.gains.len() < highest {
            let next = self.gains.len() + 1;
            write_terms(term, next as u32, 1, SMALL_COUNTS.min(highest + 1 - next), &mut values);
            for &value in &values {
                self.gains.push(value.wrapping_sub(before));
                before = value;
            }
        }
    }
}

/// A term with its table, if it has one.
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
            Some(&value) if T::IS_TABLED => value,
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
        if T::IS_TABLED {
            return self.gains[count];
        }
        self.term.of(count + 1).wrapping_sub(self.term.of(count))
    }

    #[inline]
    pub(crate) fn finish(self, sum: u64, len: usize) -> T::Answer {
        self.term.finish(sum, len, self.of(len))
    }
}

/// Writes the terms of `len` counts that go from `first` by `step`, which wraps to go down.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
pub(crate) fn write_terms<T: Term>(
    term: T,
    first: u32,
    step: u32,
    len: usize,
    terms: &mut Vec<u64>,
) {
    terms.resize(len, 0);
    for (at, value) in terms.iter_mut().enumerate() {
        *value = term.of(first.wrapping_add(step.wrapping_mul(at as u32)) as usize);
    }
}

/// The entropy of `len` elements, given each count above 1 and how many ids have it. It is the same
/// to the last bit as a batch's.
pub fn entropy_of(histogram: impl IntoIterator<Item = (usize, usize)>, len: usize) -> f64 {
    let sum = histogram.into_iter().map(|(count, ids)| Entropy.of(count) * ids as u64).sum();
    Entropy.finish(sum, len, Entropy.of(len))
}

/// What an id with this count adds to the sum of an entropy.
pub fn entropy_term(count: usize) -> u64 {
    Entropy.of(count)
}

/// The entropy of `len` elements, from that sum and the term of `len`.
#[inline]
pub fn entropy_from(sum: u64, len: usize, term_of_len: u64) -> f64 {
    Entropy.finish(sum, len, term_of_len)
}

#[test]
fn the_logarithm_is_the_librarys_to_the_last_digits() {
    for number in (1..100_000).chain((1..1 << 30).step_by(9973)).map(f64::from) {
        assert!((log2(number) - number.log2()).abs() < 1e-14, "{number}");
    }
    assert!((0..31).all(|power| log2(f64::from(1 << power)) == f64::from(power)));
}

#[test]
fn a_number_is_rounded_to_the_nearest_integer() {
    for number in (0..63).flat_map(|power| [0.3, 0.7, 0.99].map(|part| part * 2_f64.powi(power))) {
        assert_eq!(rounded(number), number.round() as u64);
    }
}
