//! The window of counts, and what can follow it. No order is kept, so it may move both ways.

use crate::counts::methods::{Window, try_zero};
use crate::counts::terms::{Term, Terms, write_terms};
use crate::input::NearlySorted;
use crate::run::Counted;

/// Unlike a `DistinctCounter` it trusts its caller and borrows its table, so a step has no branch.
pub(crate) struct Counts<'a, F> {
    /// By id.
    pub(crate) counts: &'a mut [u32],
    pub(crate) follower: F,
}

/// Hears of each count that changes, but not whose it is.
pub(crate) trait Follower {
    type Answer: Copy + Default;
    const LISTS: bool = false;

    fn rose_from(&mut self, count: u32);

    fn fell_to(&mut self, count: u32);

    /// As [`Window::expect_lens`].
    fn expect_lens(&mut self, _first: u32, _step: u32, _count: usize) {}

    fn answer(&mut self, counts: &[u32], len: usize, entries: &mut Vec<Counted>) -> Self::Answer;
}

impl<F: Follower> Window for Counts<'_, F> {
    type Answer = F::Answer;
    const MAY_GO_BACK: bool = true;
    const LISTS: bool = F::LISTS;

    #[inline(always)]
    fn enter(&mut self, id: u32) {
        let count = self.counts[id as usize];
        self.counts[id as usize] = count + 1;
        self.follower.rose_from(count);
    }

    #[inline(always)]
    fn leave(&mut self, id: u32) {
        let count = self.counts[id as usize] - 1;
        self.counts[id as usize] = count;
        self.follower.fell_to(count);
    }

    #[inline(always)]
    fn answer(&mut self, len: usize, entries: &mut Vec<Counted>) -> F::Answer {
        self.follower.answer(self.counts, len, entries)
    }

    #[inline(always)]
    fn expect_lens(&mut self, first: u32, step: u32, count: usize) {
        self.follower.expect_lens(first, step, count);
    }

    /// A follower serves one stretch, so it need not hear of this.
    #[inline(always)]
    fn try_clear(&mut self, len: usize) -> bool {
        try_zero(self.counts, len)
    }
}

/// The sum of a term over the counts.
pub(crate) struct TermSum<'a, T> {
    terms: Terms<'a, T>,
    sum: u64,
    /// The last length, and its term.
    len: usize,
    whole: u64,
    /// The terms of the lengths to come, the last first.
    expected: Vec<u64>,
}

impl<'a, T> TermSum<'a, T> {
    pub(crate) fn new(terms: Terms<'a, T>) -> Self {
        Self { terms, sum: 0, len: 0, whole: 0, expected: Vec::new() }
    }
}

impl<T: Term> Follower for TermSum<'_, T> {
    type Answer = T::Answer;

    #[inline(always)]
    fn rose_from(&mut self, count: u32) {
        self.sum = self.sum.wrapping_add(self.terms.gain(count));
    }

    #[inline(always)]
    fn fell_to(&mut self, count: u32) {
        self.sum = self.sum.wrapping_sub(self.terms.gain(count));
    }

    /// A slow term is quicker to compute for many lengths at once.
    #[inline(always)]
    fn expect_lens(&mut self, first: u32, step: u32, count: usize) {
        if T::IS_TABLED && step != 0 && first as usize != self.len {
            let last = first.wrapping_add(step.wrapping_mul(count as u32 - 1));
            let mut expected = std::mem::take(&mut self.expected);
            write_terms(self.terms.term, last, step.wrapping_neg(), count, &mut expected);
            self.expected = expected;
        }
    }

    #[inline(always)]
    fn answer(&mut self, _: &[u32], len: usize, _: &mut Vec<Counted>) -> T::Answer {
        if len != self.len {
            self.len = len;
            let expected = if T::IS_TABLED { self.expected.pop() } else { None };
            self.whole = expected.unwrap_or_else(|| self.terms.of(len));
        }
        self.terms.term.finish(self.sum, len, self.whole)
    }
}

/// Follows no step, and reads each answer from the counts and the length.
pub(crate) struct Afresh<F>(pub(crate) F);

impl<A: Copy + Default, F: FnMut(&[u32], usize) -> A> Follower for Afresh<F> {
    type Answer = A;

    fn rose_from(&mut self, _: u32) {}

    fn fell_to(&mut self, _: u32) {}

    #[inline(always)]
    fn answer(&mut self, counts: &[u32], len: usize, _: &mut Vec<Counted>) -> A {
        self.0(counts, len)
    }
}

/// How many ids have each count.
pub(crate) struct CountsOfCounts<R> {
    /// By count, with [`LISTED`] set if it is in `listed`. The entry for 0 means nothing.
    with_count: Vec<u32>,
    /// The counts that some id has had since the last answer.
    listed: NearlySorted<u32>,
    /// Makes an answer of the histogram, which is the entries from an index on.
    read: R,
}

const LISTED: u32 = 1 << 31;

impl<R> CountsOfCounts<R> {
    pub(crate) fn new(longest: usize, read: R) -> Self {
        let mut with_count = vec![0; longest + 1];
        // Halfway, so that it can neither fall out of its bits nor be listed.
        with_count[0] = LISTED + LISTED / 2;
        Self { with_count, listed: NearlySorted::default(), read }
    }

    #[inline(always)]
    fn pass(&mut self, from: u32, to: u32) {
        self.with_count[from as usize] -= 1;
        let ids = self.with_count[to as usize];
        self.with_count[to as usize] = (ids + 1) | LISTED;
        if ids < LISTED {
            self.listed.items.push(to);
        }
    }
}

impl<A, R> Follower for CountsOfCounts<R>
where
    A: Copy + Default,
    R: Fn(usize, &mut Vec<Counted>) -> A,
{
    type Answer = A;
    const LISTS: bool = true;

    #[inline(always)]
    fn rose_from(&mut self, count: u32) {
        self.pass(count, count + 1);
    }

    #[inline(always)]
    fn fell_to(&mut self, count: u32) {
        self.pass(count + 1, count);
    }

    fn answer(&mut self, _: &[u32], _: usize, entries: &mut Vec<Counted>) -> A {
        let with_count = &mut self.with_count;
        self.listed.items.retain(|&count| {
            let ids = &mut with_count[count as usize];
            if *ids == LISTED {
                *ids = 0;
            }
            *ids > 0
        });
        self.listed.sort_by_key(|count| count);
        let start = entries.len();
        let entry = |&count: &u32| (count, with_count[count as usize] - LISTED);
        entries.extend(self.listed.items.iter().map(entry));
        (self.read)(start, entries)
    }
}
