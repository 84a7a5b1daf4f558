//! What a bulk edit would cost by single edits or by a new build, and what edits have cost so far.

use std::ops::Range;

use crate::Engine;
use crate::long::Long;
use crate::switch::{Form, in_either_form};
use crate::tuning::COST_SAMPLES;
use crate::tuning::time;

impl Engine {
    /// A rough time to remove the elements at `ranks` one by one, from the front if they are a
    /// prefix and else from the back. Inserting as many there takes about as long. Only its ratio
    /// to [`build_cost`](Self::build_cost) means anything. O(log n).
    ///
    /// # Panics
    ///
    /// If the range is reversed or ends past the length.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&Vec::from_iter((0..9000).map(Colour::new)), Config::new());
    /// assert!(engine.edit_cost(40..50) < engine.build_cost(8990));
    /// assert!(engine.edit_cost(40..8000) > engine.build_cost(1040));
    /// ```
    #[track_caller]
    pub fn edit_cost(&self, ranks: Range<usize>) -> f64 {
        let len = self.view(ranks.clone()).len();
        let Form::Long(long) = &self.form else {
            let shifted = ranks.start.min(self.len() - ranks.end);
            return len as f64 * (time::SHORT_EDIT + time::SHIFT * shifted as f64);
        };
        let samples = ranks.clone().step_by(len.div_ceil(COST_SAMPLES).max(1));
        let weight = len as f64 / samples.len().max(1) as f64;
        weight * samples.map(|rank| long.removal_cost(rank, &ranks)).sum::<f64>()
    }

    /// A rough time to build an engine of `len` elements like these. O(n^(1/3)).
    ///
    /// ```
    /// let engine = freqvec_engine::Engine::default();
    /// assert!(engine.build_cost(10) < engine.build_cost(20));
    /// ```
    pub fn build_cost(&self, len: usize) -> f64 {
        let (light, distinct) = match &self.form {
            Form::Short(_) if len <= self.config.tuning.short_len => {
                return time::BUILD_SHORT * len as f64;
            }
            // Colours that occur once are light, and there are no more of them than colours.
            Form::Short(short) => (short.distinct() as f64, short.distinct()),
            Form::Long(long) => {
                (long.light_tables() * long.tables.light.elements() as f64, long.distinct())
            }
        };
        let light = time::BUILD_LIGHT * light;
        let colours = time::BUILD_COLOUR * distinct as f64;
        len as f64 * (time::BUILD_HEAVY + (light + colours) / self.len().max(1) as f64)
            + colours / 4.0
    }
}

/// The count of work by which a bulk edit chooses between edits and a new build.
pub trait Work {
    /// The work of all edits so far, in the unit of [`build_cost`](Engine::build_cost). Unlike
    /// [`edit_cost`](Engine::edit_cost) it is counted as it is done, upkeep included. O(log n).
    fn work_done(&self) -> f64;

    /// Makes a new build go on from the work of the engine that it replaces, and counts its own.
    fn continue_from(&mut self, work_done: f64);
}

impl Work for Engine {
    fn work_done(&self) -> f64 {
        match &self.form {
            Form::Short(short) => short.slot_work,
            Form::Long(long) => long.slot_work + long.tables.work_done(),
        }
    }

    fn continue_from(&mut self, work_done: f64) {
        let work = work_done + self.build_cost(self.len());
        in_either_form!(&mut self.form, form => form.slot_work += work);
    }
}

impl Long {
    /// For one element, in its turn among `ranks`.
    fn removal_cost(&self, rank: usize, ranks: &Range<usize>) -> f64 {
        let colour = self.get(rank).expect("it is in the range");
        let is_light = self.tables.palette.record(colour).is_light();
        let base = if is_light { 2.0 * time::END_EDIT } else { time::END_EDIT };
        if ranks.start == 0 {
            return base;
        }
        let layout = self.slots.layout();
        let shifted = self.slots.scale().segment_len().min(self.len() - ranks.end);
        let rows_before = layout.locate(rank).segment as f64;
        let rows_after = (layout.segments() - layout.locate(ranks.end).segment) as f64;
        let tables = if is_light {
            let row = time::CELL_ROW + time::CELL * self.total(colour) as f64;
            rows_after * row * self.light_tables()
        } else {
            time::COLUMN_ROW * rows_after.min(rows_before)
        };
        base + time::SHIFT * shifted as f64 + tables
    }

    /// The tables that hold a light colour, on average.
    fn light_tables(&self) -> f64 {
        let copies = self.tables.light.buckets.as_ref().map_or(0, |buckets| buckets.copies());
        1.0 + copies as f64 / 2.0
    }
}
