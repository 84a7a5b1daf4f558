//! Everything that is derived from the slots, and the update algorithm (the paper's Algorithm 2).
//!
//! The tables know which *segment* each occurrence is in and no more, so shifting slots inside a
//! segment never touches them. A *boundary* `b` lies just before segment `b`, and a *span* is the
//! segments between two boundaries.

mod build;
mod ceilings;
mod cell;
mod chunked;
mod class_change;
mod heavy;
mod light;
mod links;
mod palette;
mod peaks;
mod prefix_counts;
mod record;
mod row;
mod sampler;
mod span_counts;
mod upkeep;
mod validate;

use std::ops::Neg;

use ceilings::Ceilings;
pub(crate) use cell::{Cell, IdSum, Summary};
use class_change::Tier;
use freqvec_segments::Layout;
pub(crate) use heavy::{Column, Heavy};
pub(crate) use light::Light;
pub(crate) use links::{FAR, Hint, Link, LinkCache, Links};
pub(crate) use palette::Palette;
pub(crate) use peaks::Peaks;
pub(crate) use prefix_counts::PrefixCounts;
pub(crate) use record::{Class, Record, SegmentSet};
pub(crate) use row::Row;
pub(crate) use sampler::Buckets;
use smallvec::SmallVec;

use crate::Colour;
use crate::alias::Alias;
use crate::meter::Meter;
use crate::tuning::{EXPIRY_BATCH, RUN_LEN, Tuning};

/// The index of the segment of each occurrence of a colour, in order.
type Homes = SmallVec<[usize; 16]>;

#[derive(Clone, Debug)]
pub(crate) struct Tables {
    pub(crate) palette: Palette,
    pub(crate) light: Light,
    pub(crate) heavy: Heavy,
    pub(crate) links: LinkCache,
    pub(crate) alias: Alias,
    pub(crate) tuning: &'static Tuning,
    /// The largest total that a light colour may have. It may lag the sequence's scale.
    threshold: usize,
    /// Ids below this have not had their class checked since the threshold fell.
    unchecked: usize,
    /// Where the search for a column to give up goes on from.
    next_probe: usize,
    /// The work that no one table counts.
    meter: Meter,
}

/// Every table is linear, so one routine both makes a change and undoes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Plus,
    Minus,
}

impl Sign {
    /// 1 or −1, for wrapping arithmetic.
    #[inline]
    pub(crate) fn unit(self) -> usize {
        if self == Self::Plus { 1 } else { usize::MAX }
    }
}

impl Neg for Sign {
    type Output = Self;

    fn neg(self) -> Self {
        if self == Self::Plus { Self::Minus } else { Self::Plus }
    }
}

impl Tables {
    #[inline]
    pub(crate) fn total(&self, colour: Colour) -> usize {
        let record = self.palette.record(colour);
        match record.column() {
            Some(column) => self.heavy.total(column),
            None => self.palette.total(record),
        }
    }

    /// The colours that occur.
    #[inline]
    pub(crate) fn distinct(&self) -> usize {
        self.palette.len() - self.palette.vacancies() - usize::from(self.alias.is_active())
    }

    /// Records one more occurrence of `colour` in `segment`.
    #[inline]
    pub(crate) fn add(&mut self, colour: Colour, segment: usize, layout: &Layout) {
        let record = self.palette.record(colour);
        let Some(column) = record.column() else { return self.add_light(colour, segment, layout) };
        if record.is_narrow() && self.heavy.total(column) == self.tuning.narrow_max {
            self.move_to(Tier::Wide, colour, layout);
            return self.add(colour, segment, layout);
        }
        self.heavy.edit(column, segment, Sign::Plus);
    }

    fn add_light(&mut self, colour: Colour, segment: usize, layout: &Layout) {
        self.palette.occupy(colour);
        let mut homes = self.palette.homes(colour, layout);
        let nth = homes.iter().rposition(|&home| home <= segment).map_or(0, |last| last + 1);
        homes.insert(nth, segment);
        if self.deserves_column(&homes, segment + 1 == layout.segments(), layout) {
            self.withdraw(colour, layout);
            return self.enrol(colour, Tier::Narrow, &homes, layout);
        }
        self.palette.set_homes(colour, &homes, layout);
        self.light.edit(colour, &homes, nth, Sign::Plus);
    }

    /// Records one occurrence fewer of `colour` in `segment`. It *expires* if it was the first
    /// element of the sequence, since more of that segment is then likely to follow. Returns whether
    /// the colour has vanished.
    #[inline]
    pub(crate) fn remove(
        &mut self,
        colour: Colour,
        segment: usize,
        expires: bool,
        layout: &Layout,
    ) -> bool {
        if let Some(column) = self.palette.record(colour).column() {
            self.heavy.edit(column, segment, Sign::Minus);
            self.consider_demotion(colour, column, expires, layout);
        } else {
            self.remove_light(colour, segment, expires, layout);
        }
        let has_vanished = self.palette.record(colour) == Record::UNFILED;
        if has_vanished {
            self.palette.vacate(colour);
        }
        has_vanished
    }

    /// Takes the elements that are left in the first segment, and now and then fetches for the next.
    #[inline]
    pub(crate) fn prefetch_expiring(&self, colours: &[Colour]) {
        if colours.len().is_multiple_of(EXPIRY_BATCH)
            && let Some(next) = colours.first_chunk::<EXPIRY_BATCH>()
        {
            self.prefetch(next);
        }
    }

    /// Brings what edits of a run of colours will need into cache. Together the misses overlap, where
    /// one an edit they would not. It takes any number as an id.
    pub(crate) fn prefetch(&self, colours: &[Colour]) {
        let mut records = [Record::UNFILED; RUN_LEN];
        let records = &mut records[..colours.len()];
        for (record, &colour) in records.iter_mut().zip(colours) {
            *record = self.palette.record(colour);
        }
        self.palette.prefetch_lists(records);
        self.prefetch_totals(records);
    }

    /// To need no branch, it reads some narrow column for a record of any class.
    fn prefetch_totals(&self, records: &[Record]) {
        let narrow = &self.heavy.narrow;
        if let Some(last) = narrow.colours().len().checked_sub(1) {
            let totals =
                records.iter().map(|record| narrow.total(last.min(record.index() as usize)));
            std::hint::black_box(totals.sum::<usize>());
        }
    }

    fn remove_light(&mut self, colour: Colour, segment: usize, expires: bool, layout: &Layout) {
        if expires && segment == 0 {
            self.light.let_front_go_stale();
        }
        let mut homes = self.palette.homes(colour, layout);
        let nth = homes.iter().position(|&home| home == segment).expect("it occurs there");
        self.light.edit(colour, &homes, nth, Sign::Minus);
        homes.remove(nth);
        self.palette.set_homes(colour, &homes, layout);
    }

    /// Records that one occurrence of `colour` passed from segment `from` to its neighbour `to`.
    fn cross(&mut self, colour: Colour, from: usize, to: usize, layout: &Layout) {
        if let Some(column) = self.palette.record(colour).column() {
            return self.heavy.cross(column, from, to);
        }
        let left = from.min(to);
        let mut homes = self.palette.homes(colour, layout);
        // The one that crosses is the last on the left, or the first on the right.
        let on_left = homes.partition_point(|&segment| segment <= left);
        let nth = if from == left { on_left - 1 } else { on_left };
        homes[nth] = to;
        self.palette.set_homes(colour, &homes, layout);

        homes[nth] = left;
        let rightwards = if from == left { Sign::Plus } else { Sign::Minus };
        self.light.cross(colour, &homes, nth, rightwards);
    }

    /// In the unit of [`time`](crate::tuning::time).
    pub(crate) fn meter(&self) -> Meter {
        [self.meter, self.light.meter(), self.heavy.meter()].into_iter().sum()
    }

    pub(crate) fn heap_size(&self) -> usize {
        self.palette.heap_size()
            + self.light.heap_size()
            + self.heavy.heap_size()
            + self.links.wait().heap_size()
    }
}

fn vec_bytes<T>(vec: &Vec<T>) -> usize {
    vec.capacity() * size_of::<T>()
}
