//! A count of distinct ids, for a window whose mode is never asked for.

use alloc::vec::Vec;

/// Counts the distinct ids in a window that the caller keeps. It holds no order and names no mode,
/// so a step is O(1). It takes four bytes for each id up to the largest. A batch has its own window of
/// counts, which checks nothing and never grows.
///
/// ```
/// let mut counter = freqvec_queue::DistinctCounter::default();
/// [7, 7, 2].into_iter().for_each(|id| counter.add(id));
/// counter.remove(7);
/// assert_eq!(counter.distinct(), 2);
/// counter.remove(7);
/// assert_eq!(counter.distinct(), 1);
/// ```
#[derive(Clone, Debug, Default)]
pub struct DistinctCounter {
    counts: Vec<u32>,
    distinct: usize,
}

impl DistinctCounter {
    /// The number of different ids. O(1).
    #[inline]
    pub fn distinct(&self) -> usize {
        self.distinct
    }

    /// Counts one more occurrence of `id`. Amortised O(1), for dense ids.
    ///
    /// # Panics
    ///
    /// If it already occurs `u32::MAX` times.
    #[inline]
    #[track_caller]
    pub fn add(&mut self, id: u32) {
        if self.counts.len() <= id as usize {
            self.counts.resize(id as usize + 1, 0);
        }
        let count = &mut self.counts[id as usize];
        assert!(*count < u32::MAX, "the count of id {id} is at its maximum, {}", u32::MAX);
        self.distinct += usize::from(*count == 0);
        *count += 1;
    }

    /// Counts one occurrence of `id` fewer. O(1).
    ///
    /// # Panics
    ///
    /// If it does not occur.
    #[inline]
    #[track_caller]
    pub fn remove(&mut self, id: u32) {
        let Some(count) = self.counts.get_mut(id as usize).filter(|count| **count > 0) else {
            panic!("cannot remove id {id}, whose count is 0");
        };
        *count -= 1;
        self.distinct -= usize::from(*count == 0);
    }
}
