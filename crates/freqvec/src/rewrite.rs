//! Carries out a change to many elements, by single edits or by a new build, whichever is cheaper.
//!
//! A prediction picks the method, and single edits then count their work. Once that shows a build to
//! be cheaper, the rest is done by one. So no change costs much more than two builds.
//!
//! None of the user's code runs here. Values that vanish are handed back, to be dropped once the
//! caller's edit is complete.

use std::mem;
use std::ops::Range;

use freqvec_engine::{Colour, Engine};

use crate::FreqVec;
use crate::dictionary::Entry;
use crate::intake::Numbered;

/// The places of a scattered change that stand for all, when its cost is predicted.
const SAMPLES: usize = 32;

/// So few edits are always cheaper than a build, or than asking.
const FEW: usize = 8;

/// The edits between two looks at their work. The cache misses of as many insertions overlap.
const STRIDE: usize = 32;

/// Taking a value out of the dictionary, in the unit of [`Engine::build_cost`].
const VANISHING: f64 = 100.0;

/// Watches a run of single edits.
struct Meter {
    /// The engine's work at the start, less the dictionary's since.
    origin: f64,
    build: f64,
    planned: usize,
    done: usize,
}

impl Meter {
    /// For `edits` that leave `len` elements, unless their `predicted` cost is more than a build's.
    fn start(
        engine: &Engine,
        edits: usize,
        len: usize,
        predicted: impl FnOnce() -> f64,
    ) -> Option<Self> {
        if edits <= FEW {
            return Some(Self { origin: 0.0, build: f64::INFINITY, planned: edits, done: 0 });
        }
        let build = engine.build_cost(len);
        (predicted() < build).then(|| Self {
            origin: engine.work_done(),
            build,
            planned: edits,
            done: 0,
        })
    }

    /// Counts one edit, and says whether to go on. The first eighth of a build's work shows the rate.
    fn allows_more(&mut self, engine: &Engine) -> bool {
        self.done += 1;
        if !self.done.is_multiple_of(STRIDE) || self.done == self.planned {
            return true;
        }
        let spent = engine.work_done() - self.origin;
        let to_come = spent * (self.planned - self.done) as f64 / self.done as f64;
        spent < self.build / 8.0 || spent.max(to_come) < self.build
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
        let predicted = || total_cost(ranges.len(), |at| self.engine.edit_cost(ranges[at].clone()));
        match Meter::start(&self.engine, count, self.len() - count, predicted) {
            Some(mut meter) => self.discard_singly(ranges, &mut meter),
            None => self.rebuild_without(ranges),
        }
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
        let Some(mut meter) = self.meter_for(&removed, &insertions) else {
            self.dictionary.extend(new);
            return self.rebuild_with(removed, &insertions, 0);
        };
        let waiting = Waiting::new(self.dictionary.bound(), new);
        let inserted = self.insert_singly(&mut insertions, waiting, &mut meter);
        if inserted < insertions.colours.len() {
            return self.rebuild_with(removed, &insertions, inserted);
        }
        // Not before, since it may rename a colour that is still to go in.
        for _ in 0..inserted.min(STRIDE) {
            self.compact();
        }
        self.discard_singly(&[removed], &mut meter)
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
        self.engine = Engine::build(&colours, config).after_work(work_done);
        self.dictionary.truncate(self.engine.colour_bound());
        vanished
    }

    fn meter_for(
        &self,
        removed: &Range<usize>,
        insertions: &Insertions<'_, impl Fn(usize) -> usize>,
    ) -> Option<Meter> {
        let added = insertions.colours.len();
        // Single edits insert first, which must not pass the maximum.
        if self.len() + added > self.max_len {
            return None;
        }
        let predicted = || {
            if self.len() < 2 {
                return f64::INFINITY;
            }
            // An insertion costs about what removing its neighbour would, and helps to split segments.
            let near = |at| (insertions.place)(at).clamp(2, self.len());
            let neighbours = total_cost(added, |at| self.engine.edit_cost(near(at) - 1..near(at)));
            self.engine.edit_cost(removed.clone()) + 1.5 * neighbours
        };
        let len = self.len() - removed.len() + added;
        Meter::start(&self.engine, added + removed.len(), len, predicted)
    }

    /// From the back, except that a prefix goes from the front, where removal is cheapest.
    fn discard_singly(&mut self, ranges: &[Range<usize>], meter: &mut Meter) -> Vec<T> {
        let mut vanished = Vec::new();
        for (nth, range) in ranges.iter().enumerate().rev() {
            for end in range.clone().rev() {
                if let Some(value) = self.discard(if range.start == 0 { 0 } else { end }) {
                    meter.origin -= VANISHING;
                    vanished.extend(mem::needs_drop::<T>().then_some(value));
                }
                if !meter.allows_more(&self.engine) {
                    let mut left = ranges[..=nth].to_vec();
                    left[nth].end = end;
                    vanished.extend(self.rebuild_without(&left));
                    return vanished;
                }
            }
        }
        vanished
    }

    /// Returns how many it inserted. New values take vacant ids, so it renumbers those that are left.
    fn insert_singly(
        &mut self,
        insertions: &mut Insertions<'_, impl Fn(usize) -> usize>,
        mut waiting: Waiting<T>,
        meter: &mut Meter,
    ) -> usize {
        let count = insertions.colours.len();
        for at in 0..count {
            if at % STRIDE == 1 {
                self.prefetch(&insertions.colours[at..count.min(at + STRIDE)]);
            }
            let colour =
                waiting.admit(insertions.colours[at], self, |vec| vec.engine.fresh_colour());
            self.engine.insert((insertions.place)(at) + at, colour);
            if !meter.allows_more(&self.engine) {
                for left in &mut insertions.colours[at + 1..] {
                    *left = waiting.admit(*left, self, |vec| vec.dictionary.bound());
                }
                return at + 1;
            }
        }
        count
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

    /// The final id of `colour`, which `fresh` gives if it has none yet.
    fn admit<S>(
        &mut self,
        colour: Colour,
        vec: &mut FreqVec<T, S>,
        fresh: impl FnOnce(&FreqVec<T, S>) -> Colour,
    ) -> Colour {
        let Some(nth) = colour.index().checked_sub(self.first) else { return colour };
        let (id, entry) = &mut self.values[nth];
        if let Some(entry) = entry.take() {
            *id = fresh(vec);
            vec.dictionary.insert(*id, entry);
        }
        *id
    }
}

/// The sum of `cost_at` over `0..places`, from a sample.
fn total_cost(places: usize, cost_at: impl Fn(usize) -> f64) -> f64 {
    let samples = (0..places).step_by(places.div_ceil(SAMPLES).max(1));
    let weight = places as f64 / samples.len().max(1) as f64;
    weight * samples.map(cost_at).sum::<f64>()
}
