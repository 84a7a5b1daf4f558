//! What a new build would cost, and what edits have cost so far.

use crate::Engine;
use crate::form::{Form, in_either_form};
use crate::long::Long;
use crate::tuning::time;

impl Engine {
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
    /// The work of all edits so far, upkeep included, in the unit of [`build_cost`](Engine::build_cost).
    /// O(log n).
    fn work_done(&self) -> f64;

    /// Makes a new build go on from the work of the engine that it replaces, and counts its own.
    fn continue_from(&mut self, work_done: f64);
}

impl Work for Engine {
    fn work_done(&self) -> f64 {
        match &self.form {
            Form::Short(short) => short.meter.nanoseconds,
            Form::Long(long) => long.meter.nanoseconds + long.tables.meter().nanoseconds,
        }
    }

    fn continue_from(&mut self, work_done: f64) {
        let work = work_done + self.build_cost(self.len());
        in_either_form!(&mut self.form, form => form.meter.nanoseconds += work);
    }
}

impl Long {
    /// The tables that hold a light colour, on average.
    fn light_tables(&self) -> f64 {
        let copies = self.tables.light.buckets.as_ref().map_or(0, |buckets| buckets.copies());
        1.0 + copies as f64 / 2.0
    }
}
