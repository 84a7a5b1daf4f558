//! Edits of many elements.

use std::hash::{BuildHasher, Hash};
use std::mem;
use std::ops::{Range, RangeBounds};

use freqvec_engine::{Colour, Engine};
use hashbrown::HashTable;

use crate::dictionary::{Dictionary, Entry, Found};
use crate::error::{or_panic, resolve};
use crate::hash_index::spread;
use crate::intake::{Intake, Numbered};
use crate::{Error, FreqVec, IntoIter};

/// Each of these costs about the cheaper of one edit an element and a new build, and hashes no
/// stored value again unless it says so. If one panics, the sequence is still valid.
impl<T, S> FreqVec<T, S> {
    /// Removes the elements of `range`.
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
        or_panic(self.try_remove_range(range));
    }

    /// As [`remove_range`](Self::remove_range), without panicking.
    ///
    /// # Errors
    ///
    /// If the range is reversed or reaches past the end.
    ///
    /// ```
    /// let mut v = freqvec::FreqVec::from([6, 7]);
    /// assert!(v.try_remove_range(1..3).is_err() && v.len() == 2);
    /// ```
    pub fn try_remove_range(&mut self, range: impl RangeBounds<usize>) -> Result<(), Error> {
        self.discard_ranges(&[resolve(range, self.len())?]);
        Ok(())
    }

    /// Keeps the first `len` elements, or all if there are fewer.
    ///
    /// ```
    /// let mut v = freqvec::FreqVec::from([7, 8, 9]);
    /// v.truncate(1);
    /// assert!(v.iter().eq(&[7]));
    /// ```
    pub fn truncate(&mut self, len: usize) {
        self.remove_range(len.min(self.len())..);
    }

    /// Removes every element and frees the memory. The hasher and the sampler's seed stay. O(n).
    ///
    /// ```
    /// let mut v = freqvec::FreqVec::from([7]);
    /// v.clear();
    /// assert!(v.is_empty());
    /// ```
    pub fn clear(&mut self) {
        self.rebuild(Vec::new(), true);
    }

    /// Keeps the elements that `keep` accepts. It sees each once, in order, and if it panics, nothing
    /// is removed.
    ///
    /// ```
    /// let mut v = freqvec::FreqVec::from([6, 7, 8, 9]);
    /// v.retain(|x| x % 2 == 0);
    /// assert!(v.iter().eq(&[6, 8]));
    /// ```
    pub fn retain(&mut self, keep: impl FnMut(&T) -> bool) {
        let removed = rejected_ranges(self.iter().map(keep));
        self.discard_ranges(&removed);
    }

    /// Removes the elements of `range` at once, and returns an iterator that owns them.
    ///
    /// # Panics
    ///
    /// If the range is reversed or reaches past the end.
    ///
    /// ```
    /// let mut v = freqvec::FreqVec::from([6, 7, 8, 9]);
    /// assert!(v.drain(1..3).eq([7, 8]));
    /// assert!(v.iter().eq(&[6, 9]));
    /// ```
    #[track_caller]
    pub fn drain(&mut self, range: impl RangeBounds<usize>) -> IntoIter<T>
    where
        T: Clone,
    {
        let range = or_panic(resolve(range, self.len()));
        let (colours, entries) = self.copy_out(range.clone());
        self.discard_ranges(&[range]);
        IntoIter::new(colours, entries.into())
    }

    /// Moves the elements from `at` on into a new sequence, with the same hasher and sampler. It
    /// builds the shorter of the two.
    ///
    /// # Panics
    ///
    /// If `at > len`.
    ///
    /// ```
    /// let mut v = freqvec::FreqVec::from([7, 8, 9]);
    /// assert!(v.split_off(1).iter().eq(&[8, 9]));
    /// assert!(v.iter().eq(&[7]));
    /// ```
    #[track_caller]
    #[must_use = "`truncate` is quicker if the other part is not needed"]
    pub fn split_off(&mut self, at: usize) -> Self
    where
        T: Clone,
        S: Clone,
    {
        let tail = or_panic(resolve(at.., self.len()));
        let copies_head = at < tail.len();
        let shorter = if copies_head { 0..at } else { tail };
        let (colours, entries) = self.copy_out(shorter.clone());
        let dictionary: Dictionary<T, S> = self.dictionary.with_entries(entries);
        let engine = Engine::build(&colours, self.engine.config());
        let mut other = Self { engine, dictionary, max_len: self.max_len };
        let vanished = self.discard_ranges(&[shorter]);
        if copies_head {
            mem::swap(self, &mut other);
        }
        // Dropped on return, a value that panics would leak the result.
        drop(vanished);
        other
    }

    /// The colours of `range` numbered afresh, with a clone of each one's entry.
    fn copy_out(&self, range: Range<usize>) -> (Vec<Colour>, Vec<Entry<T>>)
    where
        T: Clone,
    {
        let mut colours = Vec::with_capacity(range.len());
        let mut entries = Vec::new();
        let mut renumbered = HashTable::<(Colour, Colour)>::new();
        let hash = |colour: Colour| spread(colour.index() as u64);
        for old in self.engine.view(range).iter() {
            let known = renumbered.entry(hash(old), |pair| pair.0 == old, |pair| hash(pair.0));
            let next = Colour::new(entries.len() as u32);
            let (_, new) = *known.or_insert((old, next)).get();
            if new == next {
                entries.push(self.dictionary.values.entry(old).clone());
            }
            colours.push(new);
        }
        (colours, entries)
    }
}

/// These cost the same, and hash each new value once.
impl<T: Eq + Hash, S: BuildHasher> FreqVec<T, S> {
    /// Replaces the elements of `range` with `values` at once, and returns an iterator that owns the
    /// old ones. If `values`, `Hash`, `Eq` or `Clone` panics, nothing changes.
    ///
    /// # Panics
    ///
    /// If the range is reversed or reaches past the end, or the length would pass
    /// [`MAX_LEN`](crate::MAX_LEN).
    ///
    /// ```
    /// let mut v = freqvec::FreqVec::from([6, 7, 8]);
    /// assert!(v.splice(1..2, [0, 0]).eq([7]));
    /// assert!(v.iter().eq(&[6, 0, 0, 8]));
    /// ```
    #[track_caller]
    pub fn splice(
        &mut self,
        range: impl RangeBounds<usize>,
        values: impl IntoIterator<Item = T>,
    ) -> IntoIter<T>
    where
        T: Clone,
    {
        let range = or_panic(resolve(range, self.len()));
        let (colours, entries) = self.copy_out(range.clone());
        let mut intake = Intake::new(self, range.len());
        or_panic(intake.add_all(values));
        self.replace(range.clone(), intake.finish(), |_| range.end);
        IntoIter::new(colours, entries.into())
    }

    /// Moves every element of `other` to the end. Each keeps its own hasher and sampler. It hashes
    /// the distinct values of one of the two, unless they came from one sequence by `clone` or
    /// [`split_off`](Self::split_off). If `Hash` or `Eq` panics, nothing changes.
    ///
    /// If `other` is far longer, and has the same options, its tables are kept and this sequence's
    /// elements go in front of them.
    ///
    /// # Panics
    ///
    /// If the length would pass [`MAX_LEN`](crate::MAX_LEN).
    ///
    /// ```
    /// let (mut v, mut other) = (freqvec::FreqVec::from([7]), freqvec::FreqVec::from([8, 7]));
    /// v.append(&mut other);
    /// assert!(v.iter().eq(&[7, 8, 7]) && other.is_empty());
    /// ```
    #[track_caller]
    pub fn append(&mut self, other: &mut Self) {
        let len = self.len();
        assert!(other.len() <= self.max_len - len, "{}", Error::Full { max_len: self.max_len });
        if len < other.len() / 8 && self.may_swap_with(other) {
            let found = other.dictionary.look_up_all(&self.dictionary);
            self.dictionary.swap_equals(&found, &mut other.dictionary);
            mem::swap(self, other);
            self.move_in(0, other, found);
        } else {
            let found = self.dictionary.look_up_all(&other.dictionary);
            self.move_in(len, other, found);
        }
    }

    fn may_swap_with(&self, other: &Self) -> bool {
        self.engine.config() == other.engine.config()
            && self.max_len == other.max_len
            && self.dictionary.may_swap_hashers(&other.dictionary)
    }

    /// Moves every element of `other` to `index`, given what this dictionary has `found` of its values.
    fn move_in(&mut self, index: usize, other: &mut Self, found: Vec<Option<Found>>) {
        let mut colours = Vec::new();
        other.copy_colours(0..other.len(), &mut colours);
        other.engine = Engine::build(&[], other.engine.config());
        let known = self.dictionary.bound();
        let (new, _duplicates) = other.dictionary.hand_over(found, known, &mut colours);
        self.replace(index..index, Numbered { colours, new }, |_| index);
    }
}

/// The runs of indices whose verdict is false.
pub(crate) fn rejected_ranges(verdicts: impl Iterator<Item = bool>) -> Vec<Range<usize>> {
    let mut rejected: Vec<Range<usize>> = Vec::new();
    for (index, is_kept) in verdicts.enumerate() {
        if is_kept {
            continue;
        }
        match rejected.last_mut() {
            Some(run) if run.end == index => run.end += 1,
            _ => rejected.push(index..index + 1),
        }
    }
    rejected
}

/// It costs the cheaper of a push for each value and a new build. If the iterator, `Hash` or `Eq`
/// panics, the values before that point stay, as with `Vec`.
///
/// # Panics
///
/// If the length would pass [`MAX_LEN`](crate::MAX_LEN).
impl<T: Eq + Hash, S: BuildHasher> Extend<T> for FreqVec<T, S> {
    #[track_caller]
    fn extend<I: IntoIterator<Item = T>>(&mut self, values: I) {
        let len = self.len();
        let mut intake = Intake::new(self, 0);
        let outcome = intake.add_prefix(values);
        self.replace(len..len, intake.finish(), |_| len);
        outcome.resume();
    }
}
