//! Everything that is derived from the slots, and the update algorithm (the paper's Algorithm 2).
//!
//! The tables know which *segment* each occurrence is in and no more, so shifting slots inside a
//! segment never touches them. A *boundary* `b` lies just before segment `b`, and a *span* is the
//! segments between two boundaries.

mod build;
mod cell;
mod class_change;
mod flat_vec;
mod heavy;
mod light;
mod palette;
mod peaks;
mod prefix_counts;
mod span_counts;
mod upkeep;
mod validate;

use std::ops::Neg;

pub(crate) use cell::Cell;
use freqvec_segments::{Layout, Scale};
pub(crate) use heavy::{Column, Heavy};
pub(crate) use light::Light;
pub(crate) use palette::{Class, Palette};
pub(crate) use peaks::Peaks;
pub(crate) use prefix_counts::PrefixCounts;
pub(crate) use span_counts::Row;

use crate::Colour;
use crate::compact::Alias;
use crate::config::Tuning;

#[derive(Clone, Debug)]
pub(crate) struct Tables {
    pub(crate) palette: Palette,
    pub(crate) light: Light,
    pub(crate) heavy: Heavy,
    pub(crate) alias: Alias,
    tuning: Tuning,
    /// The scale that the classes follow, which may lag the sequence's.
    scale: Scale,
    /// Ids below this have not had their class checked since the scale changed.
    unchecked: usize,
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
    pub(crate) fn total(&self, colour: Colour) -> usize {
        match self.palette.class(colour).column() {
            Some(column) => self.heavy.total(column),
            None => self.palette.occurrences(colour).len(),
        }
    }

    /// Records one more occurrence of `colour` in `segment`.
    pub(crate) fn add(&mut self, colour: Colour, segment: usize, layout: &Layout) {
        self.palette.occupy(colour);
        self.reclassify(colour, self.total(colour) + 1, layout);
        if let Some(column) = self.palette.class(colour).column() {
            return self.heavy.edit(column, segment, Sign::Plus);
        }
        let mut trail = self.palette.trail(colour, layout);
        let nth = trail.partition_point(|&earlier| earlier < segment);
        trail.insert(nth, segment);
        self.palette.set_trail(colour, &trail, layout);
        self.light.edit(colour, &trail, nth, Sign::Plus);
    }

    /// Records one occurrence fewer of `colour` in `segment`.
    pub(crate) fn remove(&mut self, colour: Colour, segment: usize, layout: &Layout) {
        if let Some(column) = self.palette.class(colour).column() {
            self.heavy.edit(column, segment, Sign::Minus);
        } else {
            let mut trail = self.palette.trail(colour, layout);
            let nth = trail.partition_point(|&earlier| earlier < segment);
            self.light.edit(colour, &trail, nth, Sign::Minus);
            trail.remove(nth);
            self.palette.set_trail(colour, &trail, layout);
        }
        let total = self.total(colour);
        self.reclassify(colour, total, layout);
        if total == 0 {
            self.palette.vacate(colour);
        }
    }

    /// Records that one occurrence of `colour` passed from segment `from` to its neighbour `to`.
    fn cross(&mut self, colour: Colour, from: usize, to: usize, layout: &Layout) {
        if let Some(column) = self.palette.class(colour).column() {
            return self.heavy.cross(column, from, to);
        }
        let (left, rightwards) = if from < to { (from, Sign::Plus) } else { (to, Sign::Minus) };
        let mut trail = self.palette.trail(colour, layout);
        let nth = trail.partition_point(|&segment| segment <= left) - usize::from(from == left);
        trail[nth] = to;
        self.palette.set_trail(colour, &trail, layout);
        trail[nth] = left;
        self.light.cross(colour, &trail, nth, rightwards);
    }

    pub(crate) fn heap_size(&self) -> usize {
        self.palette.heap_size() + self.light.heap_size() + self.heavy.heap_size()
    }
}

fn vec_bytes<T>(vec: &Vec<T>) -> usize {
    vec.capacity() * size_of::<T>()
}
