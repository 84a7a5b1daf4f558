//! Edits of a few elements together, at either end.
//!
//! One at a time, each edit waits for its own cache misses. A run fetches all its records first, moves
//! its slots at once, and pays for upkeep afterwards, only while some is due. It does no more work
//! than as many single edits may.

use freqvec_segments::internal::Runs as _;

use crate::form::Form;
use crate::long::Long;
use crate::meter::Task;
use crate::{Colour, Engine, steps};

/// Edits at either end, a run at a time.
pub trait Runs {
    /// The most elements in a run.
    fn run_len(&self) -> usize;

    /// Brings the ends and the first totals of a sequence without tables into cache.
    fn prefetch_ends(&self);

    /// Appends a run. `admit` gives the colour to store for each, given a fresh one that it may take.
    fn append_run(&mut self, run: &mut [Colour], admit: impl FnMut(Colour, Colour) -> Colour);

    /// Removes a run of up to `most` from the front, or else from the back, and says how many. The
    /// colours that vanish are added to `vanished`.
    fn remove_run(&mut self, from_front: bool, most: usize, vanished: &mut Vec<Colour>) -> usize;
}

impl Runs for Engine {
    #[inline]
    fn run_len(&self) -> usize {
        self.config.tuning.run_len
    }

    #[inline]
    fn prefetch_ends(&self) {
        if let Form::Short(short) = &self.form {
            short.prefetch_ends();
        }
    }

    fn append_run(&mut self, run: &mut [Colour], mut admit: impl FnMut(Colour, Colour) -> Colour) {
        self.grow_to(self.len() + run.len(), self.colour_bound() + run.len());
        match &mut self.form {
            Form::Long(long) => long.append_run(run, admit),
            Form::Short(short) => {
                for colour in run {
                    *colour = admit(*colour, short.fresh_colour());
                    short.insert(short.len(), *colour);
                }
            }
        }
    }

    fn remove_run(&mut self, from_front: bool, most: usize, vanished: &mut Vec<Colour>) -> usize {
        let most = most.min(self.run_len()).min(self.len());
        let removed = match &mut self.form {
            Form::Long(long) => long.remove_run(from_front, most, vanished),
            Form::Short(short) => {
                for _ in 0..most {
                    let colour = short.remove(if from_front { 0 } else { short.len() - 1 });
                    vanished.extend((short.total(colour) == 0).then_some(colour));
                }
                most
            }
        };
        self.shrink_to_fit();
        removed
    }
}

impl Long {
    fn append_run(&mut self, run: &mut [Colour], mut admit: impl FnMut(Colour, Colour) -> Colour) {
        let layout = self.slots.layout();
        let last = layout.segments() - 1;
        self.tables.prefetch(run);
        for colour in run.iter_mut() {
            *colour = admit(*colour, self.tables.palette.fresh());
            self.tables.add(*colour, last, layout);
        }
        let start = self.slots.segment(last).len();
        self.slots.push_run(run);
        self.link(last, start..start + run.len());
        self.pay_for_run(run.len());
    }

    fn remove_run(&mut self, from_front: bool, most: usize, vanished: &mut Vec<Colour>) -> usize {
        let segment =
            self.slots.layout().locate(if from_front { 0 } else { self.len() - 1 }).segment;
        let held = self.slots.segment(segment).len();
        // Behind a first segment that is empty, elements are unlinked one at a time.
        let len = if from_front && segment > 0 { 1 } else { most.min(held) };
        let offsets = if from_front { 0..len } else { held - len..held };
        self.unlink(segment, offsets.clone());
        let layout = self.slots.layout();
        let stored = self.slots.segment(segment);
        let run = &stored[offsets.clone()];
        self.tables.prefetch(run);
        for &stored in run {
            let colour = self.tables.alias.resolve(stored);
            if self.tables.remove(colour, segment, from_front, layout) {
                vanished.push(colour);
            }
        }
        self.slots.remove_run(segment, offsets);
        self.pay_for_run(len);
        len
    }

    fn pay_for_run(&mut self, len: usize) {
        steps::add(len);
        self.age_links(len, 0);
        self.meter.add(Task::EndEdit, len);
        for _ in 0..len {
            if !self.pay_for_upkeep() {
                break;
            }
        }
    }
}
