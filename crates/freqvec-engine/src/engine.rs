//! The sequence and its edits.

use std::borrow::Cow;

use freqvec_segments::{Phase, SegmentedVec};

use crate::colour::Colour;
use crate::config::Config;
use crate::steps;
use crate::tables::Tables;
use crate::tuning::time;

/// A sequence of colours, with the tables that answer frequency queries over its ranges.
///
/// Its tables by id reach up to the largest id in use. So the first use of an id far above the
/// [`colour_bound`](Self::colour_bound) takes time, and 12 bytes, for each id that it skips.
#[derive(Clone)]
pub struct Engine {
    pub(crate) slots: SegmentedVec<Colour>,
    pub(crate) tables: Tables,
    pub(crate) config: Config,
    /// The part of [`work_done`](Self::work_done) that is not in the tables.
    pub(crate) slot_work: f64,
}

impl Engine {
    /// Builds the tables for `colours`. O(n^(4/3)) at worst, and near O(n) in practice.
    ///
    /// # Panics
    ///
    /// If there are more than [`MAX_LEN`](crate::MAX_LEN), or an id is 2^31 or more.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 0].map(Colour::new), Config::new());
    /// assert_eq!(engine.total(Colour::new(0)), 2);
    /// ```
    #[track_caller]
    pub fn build(colours: &[Colour], config: Config) -> Self {
        let slots = SegmentedVec::from_slice(colours, config.tuning.min_segment_len);
        let largest = colours.iter().copied().max();
        if let Some(largest) = largest {
            largest.check();
        }
        let tables = Tables::build(&slots, largest.map_or(0, |colour| colour.index() + 1), config);
        Self { slots, tables, config, slot_work: 0.0 }
    }

    /// The options that it was built with. O(1).
    ///
    /// ```
    /// # use freqvec_engine::{Config, Engine};
    /// assert_eq!(Engine::default().config(), Config::new());
    /// ```
    pub fn config(&self) -> Config {
        self.config
    }

    /// The number of elements. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_engine::Engine::default().len(), 0);
    /// ```
    #[inline]
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    /// Whether there are no elements. O(1).
    ///
    /// ```
    /// assert!(freqvec_engine::Engine::default().is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    /// The colour at `rank`, if there is one. O(log n).
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[Colour::new(3)], Config::new());
    /// assert_eq!((engine.get(0), engine.get(1)), (Some(Colour::new(3)), None));
    /// ```
    #[inline]
    pub fn get(&self, rank: usize) -> Option<Colour> {
        self.slots.get(rank).map(|&stored| self.tables.alias.resolve(stored))
    }

    /// The occurrences of `colour` in the whole sequence. O(1).
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Engine};
    /// assert_eq!(Engine::default().total(Colour::new(9)), 0);
    /// ```
    #[inline]
    pub fn total(&self, colour: Colour) -> usize {
        self.tables.total(colour)
    }

    /// An id that no element has: a vanished colour's if there is one, or else the
    /// [`colour_bound`](Self::colour_bound). O(1).
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let mut engine = Engine::build(&[0, 1].map(Colour::new), Config::new());
    /// assert_eq!(engine.fresh_colour(), Colour::new(2));
    /// engine.remove(0);
    /// assert_eq!(engine.fresh_colour(), Colour::new(0));
    /// ```
    #[inline]
    pub fn fresh_colour(&self) -> Colour {
        self.tables.palette.fresh()
    }

    /// A number above every id in use. Only [`compact`](Self::compact) lowers it. O(1).
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// assert_eq!(Engine::build(&[Colour::new(3)], Config::new()).colour_bound(), 4);
    /// ```
    #[inline]
    pub fn colour_bound(&self) -> usize {
        self.tables.palette.len()
    }

    /// Replaces the colour at `rank`, and returns the old one. O(n^(2/3)).
    ///
    /// # Panics
    ///
    /// If `rank` is not below the length, or for a colour that [`insert`](Self::insert) refuses.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let mut engine = Engine::build(&[Colour::new(0)], Config::new());
    /// assert_eq!(engine.set(0, Colour::new(1)), Colour::new(0));
    /// ```
    #[track_caller]
    pub fn set(&mut self, rank: usize, colour: Colour) -> Colour {
        let Some(old) = self.get(rank) else {
            panic!("rank {rank} is not below the length {}", self.len())
        };
        self.check(colour);
        if colour != old {
            let slot = self.slots.layout().locate(rank);
            self.slots.segment_mut(slot.segment)[slot.offset] = colour;
            self.tables.remove(old, slot.segment, false, self.slots.layout());
            self.tables.add(colour, slot.segment, self.slots.layout());
        }
        self.pay_for_upkeep();
        old
    }

    /// Inserts `colour` at `rank`. O(n^(2/3)), and at the end about what a build pays for an element.
    /// An id above the [`colour_bound`](Self::colour_bound) adds O(1) for each that it skips.
    ///
    /// # Panics
    ///
    /// If `rank` is past the length, the length is [`MAX_LEN`](crate::MAX_LEN), the id is 2^31 or
    /// more, or [`compact`](Self::compact) is still withdrawing it.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Engine};
    /// let mut engine = Engine::default();
    /// engine.insert(0, Colour::new(5));
    /// assert_eq!(engine.len(), 1);
    /// ```
    #[track_caller]
    pub fn insert(&mut self, rank: usize, colour: Colour) {
        self.check(colour);
        let slot = self.slots.insert(rank, colour);
        self.note_edit(self.slots.segment(slot.segment).len() - slot.offset);
        self.tables.add(colour, slot.segment, self.slots.layout());
        self.pay_for_upkeep();
    }

    /// Removes the element at `rank`, and returns its colour. O(n^(2/3)), and at either end about
    /// what a build pays for an element.
    ///
    /// # Panics
    ///
    /// If `rank` is not below the length.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let mut engine = Engine::build(&[Colour::new(3)], Config::new());
    /// assert_eq!(engine.remove(0), Colour::new(3));
    /// ```
    #[track_caller]
    pub fn remove(&mut self, rank: usize) -> Colour {
        let (stored, slot) = self.slots.remove(rank);
        self.note_edit(slot.offset.min(self.slots.segment(slot.segment).len() - slot.offset));
        let colour = self.tables.alias.resolve(stored);
        if rank == 0 {
            self.tables.prefetch_expiring(self.slots.segment(slot.segment));
        }
        self.tables.remove(colour, slot.segment, rank == 0, self.slots.layout());
        self.pay_for_upkeep();
        colour
    }

    /// The bytes that the engine has allocated. O(1) a colour, plus O(n^(1/3)).
    ///
    /// ```
    /// assert!(freqvec_engine::Engine::default().heap_size() < 1000);
    /// ```
    pub fn heap_size(&self) -> usize {
        self.slots.heap_size() + self.tables.heap_size()
    }

    /// What the scheduler is doing, and whether a rename is under way. For tests.
    #[doc(hidden)]
    pub fn activity(&self) -> (Phase, bool) {
        (self.slots.phase(), self.tables.alias.is_active())
    }

    /// Whether expiry has left the first segment's cells stale. For tests.
    #[doc(hidden)]
    pub fn front_is_stale(&self) -> bool {
        self.tables.light.first_exact() > 0
    }

    /// Checks the invariants of this layer and those below. O(n^(4/3)). For tests.
    #[doc(hidden)]
    pub fn validate(&self) {
        self.slots.validate();
        self.tables.validate(&self.slots);
    }

    /// The colours of a segment, under their current ids.
    pub(crate) fn colours_in(&self, segment: usize) -> Cow<'_, [Colour]> {
        self.tables.alias.resolved(segment, self.slots.segment(segment))
    }

    /// Takes one step, and says whether more is due.
    #[inline]
    pub(crate) fn pay_for_upkeep(&mut self) -> bool {
        self.slots.step(&mut self.tables);
        self.tables.tend(self.slots.layout()) || self.slots.phase() != Phase::Idle
    }

    #[inline]
    fn note_edit(&mut self, shifted: usize) {
        steps::add(shifted);
        self.slot_work += time::END_EDIT + time::SHIFT * shifted as f64;
    }

    #[inline]
    #[track_caller]
    fn check(&self, colour: Colour) {
        colour.check();
        let renamed = self.tables.alias.resolve(colour);
        assert!(renamed == colour, "colour {} has been renamed to {}", colour.0, renamed.0);
    }
}

impl Default for Engine {
    fn default() -> Self {
        Self::build(&[], Config::new())
    }
}
