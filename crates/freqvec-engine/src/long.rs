//! A sequence in segments, with the paper's tables. [`Engine`](crate::Engine) checks the ranks.

use std::borrow::Cow;

use freqvec_segments::internal::{Runs as _, Validate};
use freqvec_segments::{Phase, SegmentedVec, Slot};

use crate::colour::Colour;
use crate::config::Config;
use crate::meter::{Meter, Task};
use crate::steps;
use crate::tables::Tables;

#[derive(Clone)]
pub(crate) struct Long {
    pub(crate) slots: SegmentedVec<Colour>,
    pub(crate) tables: Tables,
    /// The part of the work done that is not in the tables.
    pub(crate) meter: Meter,
}

impl Long {
    #[track_caller]
    pub(crate) fn build(colours: &[Colour], colour_bound: usize, config: Config) -> Self {
        let slots = SegmentedVec::from_slice(colours, config.tuning.min_segment_len);
        let tables = Tables::build(&slots, colour_bound, config);
        Self { slots, tables, meter: Meter::default() }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    pub(crate) fn get(&self, rank: usize) -> Option<Colour> {
        self.slots.get(rank).map(|&stored| self.tables.alias.resolve(stored))
    }

    #[inline]
    pub(crate) fn total(&self, colour: Colour) -> usize {
        self.tables.total(colour)
    }

    #[inline]
    pub(crate) fn distinct(&self) -> usize {
        self.tables.distinct()
    }

    #[inline]
    pub(crate) fn fresh_colour(&self) -> Colour {
        self.tables.palette.fresh()
    }

    #[inline]
    pub(crate) fn colour_bound(&self) -> usize {
        self.tables.palette.len()
    }

    #[track_caller]
    pub(crate) fn set(&mut self, rank: usize, old: Colour, colour: Colour) {
        self.refuse_renamed(colour);
        if colour != old {
            let slot = self.slots.layout().locate(rank);
            self.relink(slot, |long| {
                long.slots.segment_mut(slot.segment)[slot.offset] = colour;
                long.tables.remove(old, slot.segment, false, long.slots.layout());
                long.tables.add(colour, slot.segment, long.slots.layout());
            });
            self.age_links(1, self.slots.segment(slot.segment).len());
        }
        self.pay_for_upkeep();
    }

    #[track_caller]
    pub(crate) fn insert(&mut self, rank: usize, colour: Colour) {
        self.refuse_renamed(colour);
        let slot = self.slots.insert(rank, colour);
        self.note_edit(self.slots.segment(slot.segment).len() - slot.offset);
        self.tables.add(colour, slot.segment, self.slots.layout());
        self.link(slot.segment, slot.offset..slot.offset + 1);
        self.pay_for_upkeep();
    }

    pub(crate) fn remove(&mut self, rank: usize) -> Colour {
        if !self.tables.links.get_mut().is_empty() {
            let Slot { segment, offset, .. } = self.slots.locate_for_edit(rank);
            self.unlink(segment, offset..offset + 1);
        }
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

    pub(crate) fn heap_size(&self) -> usize {
        size_of::<Self>() + self.slots.heap_size() + self.tables.heap_size()
    }

    pub(crate) fn validate(&self) {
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
        self.tend_links();
        self.tables.tend(self.slots.layout()) || self.slots.phase() != Phase::Idle
    }

    #[inline]
    fn note_edit(&mut self, shifted: usize) {
        steps::add(shifted);
        self.age_links(1, shifted);
        self.meter.add(Task::EndEdit, 1);
        self.meter.add(Task::Shift, shifted);
    }

    #[inline]
    #[track_caller]
    fn refuse_renamed(&self, colour: Colour) {
        let renamed = self.tables.alias.resolve(colour);
        assert!(renamed == colour, "colour {} has been renamed to {}", colour.0, renamed.0);
    }
}
