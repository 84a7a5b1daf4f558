//! Keeps ids dense as colours vanish, by renaming the highest to a vacant one.
//!
//! The tables switch to the new id at once. The slots follow a few segments a call, and until then
//! every read of a slot goes through the [`Alias`]. A sequence without tables renames all at once.

use crate::alias::Alias;
use crate::colour::Colour;
use crate::engine::Engine;
use crate::form::in_either_form;
use crate::long::Long;
use crate::meter::Task;

impl Engine {
    /// Takes a few steps towards returning the memory of vanished colours. It calls `renamed` with
    /// the old and the new id of each colour that it renames. O(n^(2/3)).
    ///
    /// Call it after each edit to keep memory proportional to the contents, and take new ids from
    /// [`fresh_colour`](Self::fresh_colour). If you never call it, ids never change.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let mut names: Vec<u32> = (0..100).collect();
    /// let mut engine = Engine::build(&Vec::from_iter((0..100).map(Colour::new)), Config::new());
    /// while engine.len() > 1 {
    ///     engine.remove(0);
    ///     engine.compact(|old, new| names[new.index()] = names[old.index()]);
    ///     names.truncate(engine.colour_bound());
    /// }
    /// assert!(names.len() < 10);
    /// assert_eq!(names[engine.get(0).unwrap().index()], 99);
    /// ```
    #[inline]
    pub fn compact(&mut self, renamed: impl FnMut(Colour, Colour)) {
        if self.needs_compaction() {
            self.take_compaction_steps(renamed);
        }
    }

    fn take_compaction_steps(&mut self, renamed: impl FnMut(Colour, Colour)) {
        in_either_form!(&mut self.form, form => form.compact(renamed));
    }
}

impl Long {
    #[inline]
    fn needs_compaction(&self) -> bool {
        self.tables.alias.is_active() || self.tables.palette.needs_compaction()
    }

    fn compact(&mut self, mut renamed: impl FnMut(Colour, Colour)) {
        // A sequence that is being emptied never needs most of the renames, so they start slowly.
        let is_urgent = self.tables.palette.is_sparse();
        let steps = if is_urgent { self.tables.tuning.compaction_steps } else { 1 };
        for _ in 0..steps {
            if self.tables.alias.is_active() {
                self.rewrite_next_segment();
            } else if let Some((from, to)) = self.tables.palette.next_rename() {
                self.tables.rename(from, to, self.slots.layout());
                self.tables.alias = Alias { from, to, clean_segments: 0 };
                self.meter.add(Task::Rename, 1);
                renamed(from, to);
            } else {
                break;
            }
        }
        self.tables.palette.trim();
    }

    fn rewrite_next_segment(&mut self) {
        let alias = self.tables.alias;
        if let Some(segment) = self.next_segment(alias.to, alias.clean_segments) {
            alias.rewrite(self.slots.segment_mut(segment));
            self.meter.add(Task::Rewrite, self.slots.segment(segment).len());
            self.tables.alias.clean_segments = segment + 1;
        } else {
            self.tables.palette.vacate(alias.from);
            self.tables.alias = Alias::NONE;
            self.tables.palette.trim();
        }
    }
}

/// Compaction after many edits.
pub trait Compaction {
    /// As many calls to `compact` as there were `edits`, but only while they have work.
    fn compact_after(&mut self, edits: usize, renamed: impl FnMut(Colour, Colour));

    /// Whether `compact` has work.
    fn needs_compaction(&self) -> bool;
}

impl Compaction for Engine {
    fn compact_after(&mut self, edits: usize, mut renamed: impl FnMut(Colour, Colour)) {
        for _ in 0..edits {
            if !self.needs_compaction() {
                break;
            }
            self.take_compaction_steps(&mut renamed);
        }
    }

    #[inline]
    fn needs_compaction(&self) -> bool {
        in_either_form!(&self.form, form => form.needs_compaction())
    }
}
