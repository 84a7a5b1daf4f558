//! Carries out a change to many elements, by edits or by a new build, whichever is cheaper.
//!
//! It starts with edits, which go in runs at either end, and counts their work. Once that shows a build
//! to be cheaper, the rest is done by one. So no change costs much more than two builds.
//!
//! None of the user's code runs here. Values that vanish are handed back, to be dropped once the
//! caller's edit is complete.

use std::mem;
use std::ops::Range;

use freqvec_engine::internal::Compaction;
use freqvec_engine::internal::Runs;
use freqvec_engine::internal::Work;
use freqvec_engine::{Colour, Engine};

use crate::FreqVec;
use crate::dictionary::{Dictionary, Entry};
use crate::intake::Numbered;

/// So few edits are always cheaper than a build, or than asking.
const FEW: usize = 8;

/// The edits between two looks at their work. The cache misses of as many insertions overlap.
const STRIDE: usize = 32;

/// Taking a value out of the dictionary, in the unit of [`Engine::build_cost`].
const VANISHING: f64 = 100.0;

/// The share of a build's work that shows the rate of the edits.
const TRIAL: f64 = 1.0 / 16.0;

/// Watches a series of edits.
struct Meter {
    /// The engine's work at the start, less the dictionary's since.
    origin: f64,
    build: f64,
    planned: usize,
    done: usize,
}

impl Meter {
    /// For `edits` that leave `len` elements.
    fn new(engine: &Engine, edits: usize, len: usize) -> Self {
        if edits <= FEW {
            return Self { origin: 0.0, build: f64::INFINITY, planned: edits, done: 0 };
        }
        Self { origin: engine.work_done(), build: engine.build_cost(len), planned: edits, done: 0 }
    }

    /// Counts some edits, and says whether to go on.
    fn allows_more(&mut self, edits: usize, engine: &Engine) -> bool {
        let strides = self.done / STRIDE;
        self.done += edits;
        if self.done / STRIDE == strides || self.done == self.planned {
            return true;
        }
        let spent = engine.work_done() - self.origin;
        let to_come = spent * (self.planned - self.done) as f64 / self.done as f64;
        spent < TRIAL * self.build || spent.max(to_come) < self.build
    }
}

/// Colours to insert. The one at `at` goes before the element that was at `place(at)`.
struct Insertions<'a, P> {
    colours: &'a mut [Colour],
    place: P,
}

impl<T, S> FreqVec<T, S> {
    /// Removes `ranges`, which ascend and do not overlap.
    #[inline]
    pub(crate) fn discard_ranges(&mut self, ranges: &[Range<usize>]) -> Vec<T> {
        // A stream expires one event at a time.
        if let [only] = ranges
            && only.len() == 1
        {
            let value = self.discard(only.start);
            return Vec::from_iter(value.filter(|_| mem::needs_drop::<T>()));
        }
        self.discard_many(ranges)
    }

    fn discard_many(&mut self, ranges: &[Range<usize>]) -> Vec<T> {
        let count: usize = ranges.iter().map(Range::len).sum();
        let mut meter = Meter::new(&self.engine, count, self.len() - count);
        self.discard_by_edits(ranges, &mut meter)
    }

    /// Removes `removed`, and inserts each of `added` before the element that is now at its `place`.
    /// Places ascend from the end of `removed`.
    pub(crate) fn replace(
        &mut self,
        removed: Range<usize>,
        added: Numbered<T>,
        place: impl Fn(usize) -> usize,
    ) -> Vec<T> {
        let Numbered { mut colours, new } = added;
        if self.is_empty() && colours.len() > FEW {
            self.dictionary.extend(new);
            return self.rebuild(colours, false);
        }
        let mut insertions = Insertions { colours: &mut colours, place };
        let added = insertions.colours.len();
        // Edits insert first, which must not pass the maximum. And a few elements say nothing of
        // what a build of many more would cost, so the meter could not tell when to stop.
        let is_mostly_new = added > FEW && added / 4 > self.len();
        if self.len() + added > self.max_len || is_mostly_new {
            self.dictionary.extend(new);
            return self.rebuild_with(removed, &insertions, 0);
        }
        let len = self.len() - removed.len() + added;
        let mut meter = Meter::new(&self.engine, added + removed.len(), len);
        let waiting = Waiting::new(self.dictionary.bound(), new);
        let inserted = self.insert_by_edits(&mut insertions, waiting, &mut meter);
        if inserted < added {
            return self.rebuild_with(removed, &insertions, inserted);
        }
        // Not before, since it may rename a colour that is still to go in.
        self.compact_after(inserted.min(STRIDE));
        self.discard_by_edits(&[removed], &mut meter)
    }

    pub(crate) fn copy_colours(&self, range: Range<usize>, colours: &mut Vec<Colour>) {
        colours.reserve(range.len());
        // Unlike a `for` loop, this runs over each segment as a slice.
        self.engine.view(range).iter().for_each(|colour| colours.push(colour));
    }

    /// Frees the old engine first. Unless `some_vanish`, every value in the dictionary must occur.
    pub(crate) fn rebuild(&mut self, mut colours: Vec<Colour>, some_vanish: bool) -> Vec<T> {
        let old = mem::take(&mut self.engine);
        let config = old.config();
        let work_done = old.work_done();
        drop(old);
        let vanished = if some_vanish { self.dictionary.retain(&mut colours) } else { Vec::new() };
        self.engine = Engine::build(&colours, config);
        self.engine.continue_from(work_done);
        self.dictionary.truncate(self.engine.colour_bound());
        vanished
    }

    /// From the back, except that a prefix goes from the front, where removal is cheapest.
    fn discard_by_edits(&mut self, ranges: &[Range<usize>], meter: &mut Meter) -> Vec<T> {
        let mut vanished = Vec::new();
        let mut colours = Vec::new();
        for (nth, range) in ranges.iter().enumerate().rev() {
            let mut left = range.clone();
            while !left.is_empty() {
                let removed = self.remove_some(left.clone(), &mut colours);
                left.end -= removed;
                meter.origin -= VANISHING * colours.len() as f64;
                self.dictionary.remove_all(&colours, &mut vanished);
                colours.clear();
                self.compact_after(removed);
                if !meter.allows_more(removed, &self.engine) {
                    vanished.extend(self.rebuild_without(&[&ranges[..nth], &[left]].concat()));
                    return vanished;
                }
            }
        }
        vanished
    }

    /// Removes a run if `range` is at an end, or else its last element. Returns how many it removed.
    fn remove_some(&mut self, range: Range<usize>, vanished: &mut Vec<Colour>) -> usize {
        if range.start == 0 || range.end == self.len() {
            return self.engine.remove_run(range.start == 0, range.len(), vanished);
        }
        let colour = self.engine.remove(range.end - 1);
        vanished.extend((self.engine.total(colour) == 0).then_some(colour));
        1
    }

    /// Returns how many it inserted. New values take vacant ids, so it renumbers those that are left.
    fn insert_by_edits(
        &mut self,
        insertions: &mut Insertions<'_, impl Fn(usize) -> usize>,
        mut waiting: Waiting<T>,
        meter: &mut Meter,
    ) -> usize {
        let count = insertions.colours.len();
        let mut at = 0;
        while at < count {
            let index = (insertions.place)(at) + at;
            let mut inserted = 1;
            if index == self.len() {
                inserted = self.engine.run_len().min(count - at);
                let run = &mut insertions.colours[at..at + inserted];
                let admit = |colour, fresh| waiting.admit(colour, fresh, &mut self.dictionary);
                self.engine.append_run(run, admit);
            } else {
                if at % STRIDE == 1 {
                    self.prefetch(&insertions.colours[at..count.min(at + STRIDE)]);
                }
                let fresh = self.engine.fresh_colour();
                let colour = waiting.admit(insertions.colours[at], fresh, &mut self.dictionary);
                self.engine.insert(index, colour);
            }
            at += inserted;
            if !meter.allows_more(inserted, &self.engine) {
                for left in &mut insertions.colours[at..] {
                    *left = waiting.admit(*left, self.dictionary.bound(), &mut self.dictionary);
                }
                break;
            }
        }
        at
    }

    pub(crate) fn compact_after(&mut self, edits: usize) {
        self.engine.compact_after(edits, |old, new| self.dictionary.rename(old, new));
        self.dictionary.truncate(self.engine.colour_bound());
    }

    fn prefetch(&self, colours: &[Colour]) {
        let totals = colours.iter().map(|&colour| self.engine.total(colour));
        std::hint::black_box(totals.sum::<usize>());
    }

    fn rebuild_without(&mut self, ranges: &[Range<usize>]) -> Vec<T> {
        let count: usize = ranges.iter().map(Range::len).sum();
        let mut colours = Vec::with_capacity(self.len() - count);
        let mut rest = self.engine.view(0..self.len()).iter();
        let mut start = 0;
        for removed in ranges {
            colours.extend(rest.by_ref().take(removed.start - start));
            if !removed.is_empty() {
                rest.nth(removed.len() - 1);
            }
            start = removed.end;
        }
        self.copy_colours(start..self.len(), &mut colours);
        self.rebuild(colours, true)
    }

    /// The first `inserted` are in already.
    fn rebuild_with(
        &mut self,
        removed: Range<usize>,
        insertions: &Insertions<'_, impl Fn(usize) -> usize>,
        inserted: usize,
    ) -> Vec<T> {
        let left = insertions.colours.len() - inserted;
        let mut colours = Vec::with_capacity(self.len() - removed.len() + left);
        self.copy_colours(0..removed.start, &mut colours);
        let mut later = self.engine.view(removed.end..self.len()).iter();
        let mut next = removed.end;
        for (at, &colour) in insertions.colours.iter().enumerate().skip(inserted) {
            let place = (insertions.place)(at) + inserted;
            colours.extend(later.by_ref().take(place - next));
            colours.push(colour);
            next = place;
        }
        self.copy_colours(next..self.len(), &mut colours);
        self.rebuild(colours, !removed.is_empty())
    }
}

/// New values that do not have their final ids yet.
struct Waiting<T> {
    first: usize,
    /// By provisional id, from `first`: the final id, or else the value.
    values: Vec<(Colour, Option<Entry<T>>)>,
}

impl<T> Waiting<T> {
    fn new(first: Colour, new: Vec<Entry<T>>) -> Self {
        let values = new.into_iter().map(|entry| (first, Some(entry))).collect();
        Self { first: first.index(), values }
    }

    /// The final id of `colour`, which is `fresh` if it has none yet.
    #[inline]
    fn admit<S>(
        &mut self,
        colour: Colour,
        fresh: Colour,
        dictionary: &mut Dictionary<T, S>,
    ) -> Colour {
        let Some(nth) = colour.index().checked_sub(self.first) else { return colour };
        let (id, entry) = &mut self.values[nth];
        if let Some(entry) = entry.take() {
            *id = fresh;
            dictionary.insert(fresh, entry);
        }
        *id
    }
}
