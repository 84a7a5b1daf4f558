//! Work on many elements, by editing or by building afresh, whichever is cheaper.

use std::hash::{BuildHasher, Hash};
use std::ops::{Range, RangeBounds};

use freqvec_engine::{Colour, Engine};

use crate::error::{or_panic, resolve};
use crate::{Error, FreqVec};

/// A push costs about as much as building this many elements.
const PUSH_COST: usize = 16;

impl<T, S> FreqVec<T, S> {
    /// Removes the elements of `range`. For k of them, the cheaper of O(k · n^(2/3)) and a build.
    ///
    /// # Panics
    ///
    /// If the range is reversed or reaches past the end.
    ///
    /// ```
    /// let mut v = freqvec::FreqVec::from([6, 7, 8, 9]);
    /// v.remove_range(1..3);
    /// assert!(v.iter().eq(&[6, 9]));
    /// ```
    #[track_caller]
    pub fn remove_range(&mut self, range: impl RangeBounds<usize>) {
        self.discard_range(or_panic(resolve(range, self.len())));
    }

    /// Removes every element and frees the memory. The hasher and the sampler's seed stay. O(n).
    ///
    /// ```
    /// let mut v = freqvec::FreqVec::from([7]);
    /// v.clear();
    /// assert!(v.is_empty());
    /// ```
    pub fn clear(&mut self) {
        self.remove_range(..);
    }

    /// Returns the values that vanished, so that no `Drop` runs until the edit is complete.
    pub(crate) fn discard_range(&mut self, range: Range<usize>) -> Vec<T> {
        // A removal visits O(n^(1/3)) rows, and a row costs about as much as building an element.
        let removal_cost = (self.len() as f64).cbrt() / 2.0;
        if range.len() as f64 * removal_cost <= (self.len() - range.len()) as f64 {
            return range.rev().filter_map(|index| self.discard(index)).collect();
        }
        let kept = [0..range.start, range.end..self.len()];
        let mut colours = Vec::with_capacity(self.len() - range.len());
        kept.into_iter().for_each(|ranks| colours.extend(self.engine.view(ranks).iter()));
        let vanished = self.dictionary.retain(&mut colours);
        self.engine = Engine::build(&colours, self.engine.config());
        vanished
    }
}

/// If the iterator, `Hash` or `Eq` panics, the values before that point stay, as with `Vec`.
///
/// # Panics
///
/// If the length would pass [`MAX_LEN`](crate::MAX_LEN).
impl<T: Eq + Hash, S: BuildHasher> Extend<T> for FreqVec<T, S> {
    #[track_caller]
    fn extend<I: IntoIterator<Item = T>>(&mut self, values: I) {
        let mut values = values.into_iter().fuse().peekable();
        // The hint only picks the method. Without one, push until that has cost as much as a build.
        let pushes = self.len() / PUSH_COST;
        if values.size_hint().0 <= pushes {
            for value in values.by_ref().take(pushes) {
                self.push(value);
            }
        }
        if values.peek().is_some() {
            let mut rebuild = Rebuild::new(self);
            or_panic(values.try_for_each(|value| rebuild.push(value)));
        }
    }
}

/// Gathers the colours for a new engine, and builds it when dropped, during a panic too.
struct Rebuild<'a, T, S> {
    vec: &'a mut FreqVec<T, S>,
    colours: Vec<Colour>,
}

impl<'a, T: Eq + Hash, S: BuildHasher> Rebuild<'a, T, S> {
    fn new(vec: &'a mut FreqVec<T, S>) -> Self {
        let colours: Vec<Colour> = vec.engine.view(0..vec.len()).iter().collect();
        vec.dictionary.truncate(colours.iter().max().map_or(0, |colour| colour.index() + 1));
        Self { vec, colours }
    }

    #[inline]
    fn push(&mut self, value: T) -> Result<(), Error> {
        let FreqVec { dictionary, max_len, .. } = self.vec;
        if self.colours.len() >= *max_len {
            return Err(Error::Full { max_len: *max_len });
        }
        let known = dictionary.look_up(&value);
        let colour = known.unwrap_or(dictionary.bound());
        self.colours.push(colour);
        if let Err(hash) = known {
            dictionary.insert(colour, value, hash);
        }
        Ok(())
    }
}

impl<T, S> Drop for Rebuild<'_, T, S> {
    fn drop(&mut self) {
        self.vec.engine = Engine::build(&self.colours, self.vec.engine.config());
    }
}
