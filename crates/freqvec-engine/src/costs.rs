//! What a bulk edit would cost by single edits or by a new build, and what edits have cost so far.

use std::ops::Range;

use crate::Engine;
use crate::tuning::time;

/// The elements of a range that stand for all.
const SAMPLES: usize = 16;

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
        let (layout, len) = (self.slots.layout(), self.view(ranks.clone()).len());
        let after = (layout.segments() - layout.locate(ranks.end).segment) as f64;
        let cost_at = |rank| {
            let colour = self.get(rank).expect("it is in the range");
            let is_light = self.tables.palette.record(colour).is_light();
            let shift =
                time::SHIFT * self.slots.scale().segment_len().min(self.len() - ranks.end) as f64;
            let before = layout.locate(rank).segment as f64;
            match is_light {
                _ if ranks.start == 0 => time::END_EDIT * (1.0 + f64::from(is_light)),
                true => {
                    let row = time::CELL_ROW + time::CELL * self.total(colour) as f64;
                    2.0 * time::END_EDIT + shift + after * row * self.light_tables()
                }
                false => time::END_EDIT + shift + time::COLUMN_ROW * after.min(before),
            }
        };
        let samples = ranks.clone().step_by(len.div_ceil(SAMPLES).max(1));
        len as f64 / samples.len().max(1) as f64 * samples.map(cost_at).sum::<f64>()
    }

    /// A rough time to build an engine of `len` elements like these. O(n^(1/3)).
    ///
    /// ```
    /// let engine = freqvec_engine::Engine::default();
    /// assert!(engine.build_cost(10) < engine.build_cost(20));
    /// ```
    pub fn build_cost(&self, len: usize) -> f64 {
        let light = time::BUILD_LIGHT * self.light_tables() * self.tables.light.elements() as f64;
        let colours = time::BUILD_COLOUR * self.tables.distinct() as f64;
        len as f64 * (time::BUILD_HEAVY + (light + colours) / self.len().max(1) as f64)
            + colours / 4.0
    }

    /// The work of all edits so far, in the unit of [`build_cost`](Self::build_cost). Unlike
    /// [`edit_cost`](Self::edit_cost) it is counted as it is done, upkeep included. O(log n).
    #[doc(hidden)]
    pub fn work_done(&self) -> f64 {
        self.slot_work + self.tables.work_done()
    }

    /// Makes a new build go on from the work of the engine that it replaces, and counts its own.
    #[doc(hidden)]
    #[must_use]
    pub fn after_work(mut self, work_done: f64) -> Self {
        self.slot_work += work_done + self.build_cost(self.len());
        self
    }

    /// The tables that hold a light colour, on average.
    fn light_tables(&self) -> f64 {
        1.0 + self
            .tables
            .light
            .buckets
            .as_ref()
            .map_or(0.0, |buckets| buckets.copies() as f64 / 2.0)
    }
}
