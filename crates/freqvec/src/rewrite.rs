//! Carries out a change to many elements, by single edits or by a new build, whichever is cheaper.
//!
//! None of the user's code runs here but in [`Batch::add`], before anything has changed. Values that
//! vanish are handed back, to be dropped once the caller's edit is complete.

use std::hash::{BuildHasher, Hash};
use std::mem;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};

use freqvec_engine::{Colour, Engine};

use crate::dictionary::Entry;
use crate::error::or_panic;
use crate::{Error, FreqVec};

/// The places of a scattered change that stand for all, when its cost is estimated.
const SAMPLES: usize = 32;

/// So few edits are always cheaper than a build, or than asking.
const FEW: usize = 8;

/// The colours whose totals are read ahead of their insertion, so that their cache misses overlap.
const PREFETCHED: usize = 32;

impl<T, S> FreqVec<T, S> {
    /// Removes `ranges`, which ascend and do not overlap.
    #[inline]
    pub(crate) fn discard_ranges(&mut self, ranges: &[Range<usize>]) -> Vec<T> {
        let count: usize = ranges.iter().map(Range::len).sum();
        let edits = || total_cost(ranges.len(), |at| self.engine.edit_cost(ranges[at].clone()));
        if count <= FEW || edits() < self.engine.build_cost(self.len() - count) {
            return self.discard_singly(ranges);
        }
        let (mut colours, mut start) = (Vec::with_capacity(self.len() - count), 0);
        for removed in ranges.iter().chain([&(self.len()..self.len())]) {
            self.copy_colours(mem::replace(&mut start, removed.end)..removed.start, &mut colours);
        }
        self.rebuild(colours, true)
    }

    pub(crate) fn copy_colours(&self, range: Range<usize>, colours: &mut Vec<Colour>) {
        self.engine.view(range).iter().for_each(|colour| colours.push(colour));
    }

    /// Frees the old engine first. Unless `some_vanish`, every value in the dictionary must occur.
    pub(crate) fn rebuild(&mut self, mut colours: Vec<Colour>, some_vanish: bool) -> Vec<T> {
        let config = mem::take(&mut self.engine).config();
        let vanished = if some_vanish { self.dictionary.retain(&mut colours) } else { Vec::new() };
        self.engine = Engine::build(&colours, config);
        self.dictionary.truncate(self.engine.colour_bound());
        vanished
    }

    #[inline]
    fn discard_singly(&mut self, ranges: &[Range<usize>]) -> Vec<T> {
        let mut vanished = Vec::new();
        for range in ranges.iter().rev() {
            for last in range.clone().rev() {
                let value = self.discard(if range.start == 0 { 0 } else { last });
                vanished.extend(value.filter(|_| mem::needs_drop::<T>()));
            }
        }
        vanished
    }
}

fn total_cost(places: usize, cost_at: impl Fn(usize) -> f64) -> f64 {
    let samples = (0..places).step_by(places.div_ceil(SAMPLES).max(1));
    places as f64 / samples.len().max(1) as f64 * samples.map(cost_at).sum::<f64>()
}

/// Values on their way in, as colours. New ones wait in the dictionary under ids above the engine's,
/// and are taken out again if the batch is dropped uncommitted.
pub(crate) struct Batch<'a, T, S> {
    pub(crate) vec: &'a mut FreqVec<T, S>,
    pub(crate) colours: Vec<Colour>,
    /// How many the sequence has room for.
    room: usize,
}

impl<'a, T, S> Batch<'a, T, S> {
    /// For values that will replace `replaced` others.
    pub(crate) fn new(vec: &'a mut FreqVec<T, S>, replaced: usize) -> Self {
        Self { room: vec.max_len - (vec.len() - replaced), vec, colours: Vec::new() }
    }

    #[inline]
    pub(crate) fn add(&mut self, value: T) -> Result<(), Error>
    where
        T: Eq + Hash,
        S: BuildHasher,
    {
        if self.colours.len() >= self.room {
            return Err(Error::Full { max_len: self.vec.max_len });
        }
        let dictionary = &mut self.vec.dictionary;
        let found = dictionary.look_up(&value);
        self.colours.push(found.unwrap_or_else(|hash| dictionary.push((value, hash))));
        Ok(())
    }

    /// Runs `gather`, then `commit` on whatever it added, even if it failed. Then it fails likewise.
    #[track_caller]
    pub(crate) fn gather_then<G>(
        mut self,
        mut gathered: G,
        gather: impl FnOnce(&mut Self, &mut G) -> Result<(), Error>,
        commit: impl FnOnce(Self, G),
    ) {
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| gather(&mut self, &mut gathered)));
        commit(self, gathered);
        or_panic(outcome.unwrap_or_else(|payload| panic::resume_unwind(payload)));
    }

    /// Removes `removed`, and puts each colour before the element that is now at its `place`. Places
    /// ascend, from the end of `removed`.
    pub(crate) fn commit(
        mut self,
        removed: Range<usize>,
        place: impl Fn(usize) -> usize,
    ) -> Vec<T> {
        let (added, vec) = (mem::take(&mut self.colours), &mut *self.vec);
        let len = vec.len() - removed.len() + added.len();
        let edits = || {
            // An insertion costs about what removing its neighbour would, and helps to split segments.
            let near = |at| place(at).clamp(2, vec.len());
            let inserts =
                total_cost(added.len(), |at| vec.engine.edit_cost(near(at) - 1..near(at)));
            vec.engine.edit_cost(removed.clone()) + 1.5 * inserts
        };
        let is_few = added.len() + removed.len() <= FEW;
        // Inserting first must not pass the maximum.
        if vec.len() + added.len() <= vec.max_len
            && (is_few || vec.len() > 1 && edits() < vec.engine.build_cost(len))
        {
            vec.insert_singly(&added, place);
            return vec.discard_singly(&[removed]);
        }
        if vec.is_empty() {
            return vec.rebuild(added, false);
        }
        let mut colours = Vec::with_capacity(len);
        vec.copy_colours(0..removed.start, &mut colours);
        let (mut later, mut next) = (vec.engine.view(removed.end..vec.len()).iter(), removed.end);
        for (at, colour) in added.into_iter().enumerate() {
            colours.extend(later.by_ref().take(place(at) - mem::replace(&mut next, place(at))));
            colours.push(colour);
        }
        later.for_each(|colour| colours.push(colour));
        vec.rebuild(colours, !removed.is_empty())
    }
}

impl<T, S> FreqVec<T, S> {
    /// Gives each waiting value a fresh id as it first goes in, so that vacant ids are used again.
    fn insert_singly(&mut self, colours: &[Colour], place: impl Fn(usize) -> usize) {
        let first_waiting = self.engine.colour_bound();
        let mut waiting: Vec<(Colour, Option<Entry<T>>)> =
            self.dictionary.lift(first_waiting).collect();
        for (at, &(mut colour)) in colours.iter().enumerate() {
            if at % PREFETCHED == 1 {
                let next = colours[at..].iter().take(PREFETCHED);
                std::hint::black_box(next.map(|&colour| self.engine.total(colour)).sum::<usize>());
            }
            if let Some(nth) = colour.index().checked_sub(first_waiting) {
                let (id, entry) = &mut waiting[nth];
                if let Some(entry) = entry.take() {
                    *id = self.engine.fresh_colour();
                    self.dictionary.put_back(entry, colour, *id);
                }
                colour = *id;
            }
            self.engine.insert(place(at) + at, colour);
        }
        // Not before, since it may rename a colour that is still to go in.
        colours.iter().for_each(|_| self.compact());
    }
}

impl<T, S> Drop for Batch<'_, T, S> {
    fn drop(&mut self) {
        let (dictionary, kept) = (&mut self.vec.dictionary, self.vec.engine.colour_bound());
        let ids = (kept..dictionary.bound().index()).map(|id| Colour::new(id as u32));
        let _waiting: Vec<Entry<T>> = ids.map(|colour| dictionary.remove(colour)).collect();
        dictionary.truncate(kept);
    }
}
