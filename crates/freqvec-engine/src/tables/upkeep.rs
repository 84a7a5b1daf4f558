//! Carries out the scheduler's steps on the live tables. Each is O(n^(2/3)), and leaves them right.

use freqvec_segments::{Layout, Owner, Progress, Scale};

use super::class_change::Tier;
use super::span_counts::{Change, Reshape};
use super::{Buckets, Class, Palette, Sign, Tables};
use crate::meter::Task;
use crate::{Colour, steps};

impl Owner<Colour> for Tables {
    fn prepare(&mut self, segment: usize) -> Progress {
        self.light.reshape(&Reshape::Prepare(segment))
    }

    fn opened(&mut self, segment: usize) {
        let is_last = segment == self.light.spans.segments();
        self.light.open(segment);
        let links = self.links.get_mut();
        if is_last {
            links.open_last(segment);
        } else {
            links.open_after(segment - 1);
        }
        self.heavy.open(segment, is_last);
    }

    fn moved(&mut self, colours: &mut [Colour], from: usize, to: usize, layout: &Layout) {
        steps::add(layout.ranks(from).len() + layout.ranks(to).len());
        self.meter.add(Task::Move, colours.len());
        // Merges are made in one step, so this is a split.
        self.links.get_mut().pass_on(from, colours.len());
        // They may be entering a segment that a rename has passed already.
        self.alias.rewrite(colours);
        for &colour in colours.iter() {
            self.cross(colour, from, to, layout);
        }
    }

    /// Taking away a boundary changes no count, so it needs no work for each element but a new
    /// segment number in its list.
    fn merge(&mut self, colours: &mut [Colour], from: usize, to: usize, layout: &Layout) -> bool {
        self.alias.rewrite(colours);
        self.palette.rehome(colours, from, to, layout);
        self.meter.add(Task::Merge, colours.len());
        self.light.merge(from, to);
        self.links.get_mut().merge(from.min(to));
        self.heavy.close(from.max(to));
        self.alias.closed(from);
        true
    }

    fn closed(&mut self, segment: usize) {
        self.light.close(segment);
        self.links.get_mut().close(segment);
        // An empty first segment goes with the boundary before it, and any other with the one after.
        self.heavy.close(if segment == 0 { 0 } else { segment + 1 });
        self.alias.closed(segment);
    }

    fn reclaim(&mut self) -> Progress {
        let rows = self.light.reshape(&Reshape::Reclaim);
        if self.links.get_mut().start_sweep() { Progress::Unfinished } else { rows }
    }

    /// Rows are deepened before the threshold rises, and cut only once no light colour exceeds it.
    fn rescale(&mut self, scale: Scale, layout: &Layout) -> Progress {
        let threshold = self.tuning.threshold(scale);
        if threshold < self.threshold {
            self.threshold = threshold;
            let is_exceeded = self.light.max_total() > threshold;
            self.unchecked = if is_exceeded { self.palette.len() } else { 0 };
        } else if threshold > self.threshold {
            if self.light.fit_depth(threshold..usize::MAX) == Progress::Done {
                self.threshold = threshold;
            }
        } else if self.unchecked > 0 {
            self.check_classes(scale.segment_len(), layout);
        } else if self.light.fit_depth(threshold..threshold + 1) == Progress::Done {
            return self.fit_sampler(scale, layout);
        }
        Progress::Unfinished
    }
}

impl Tables {
    /// The upkeep that follows the colours, where the scheduler's follows the segments. It says
    /// whether more may be due.
    #[inline]
    pub(crate) fn tend(&mut self, layout: &Layout) -> bool {
        let is_over_budget = self.is_over_budget(layout);
        if is_over_budget {
            self.give_up_a_column(layout);
        }
        while self.heavy.is_loose() {
            if let Some((colour, column)) = self.heavy.tighten() {
                self.palette.set_class(colour, Class::Heavy(column));
            }
        }
        self.heavy.tend_peaks(layout.segments()) || is_over_budget
    }

    /// Checks up to `ids` more ids, and stops early at one that must become heavy.
    fn check_classes(&mut self, ids: usize, layout: &Layout) {
        for _ in 0..ids.min(self.unchecked) {
            self.unchecked -= 1;
            let colour = Colour(self.unchecked as u32);
            if self.palette.total(self.palette.record(colour)) > self.threshold {
                return self.move_to(Tier::Narrow, colour, layout);
            }
        }
    }

    /// Takes a step towards the number of copies that suits `scale`.
    fn fit_sampler(&mut self, scale: Scale, layout: &Layout) -> Progress {
        let Some(buckets) = &mut self.light.buckets else { return Progress::Done };
        if buckets.copies() > Buckets::copies_for(scale) {
            buckets.drop_copy();
        } else if buckets.unfilled > 0 {
            fill_newest_copy(buckets, &self.palette, scale.segment_len(), layout);
        } else if buckets.copies() < Buckets::copies_for(scale) {
            buckets.add_copy(layout.segments());
        } else {
            return Progress::Done;
        }
        Progress::Unfinished
    }
}

/// Puts more colours in the sampler's newest copy, until that has touched about `most_cells`.
fn fill_newest_copy(buckets: &mut Buckets, palette: &Palette, most_cells: usize, layout: &Layout) {
    let mut cells = 0;
    buckets.unfilled = buckets.unfilled.min(palette.len());
    while buckets.unfilled > 0 && cells < most_cells {
        buckets.unfilled -= 1;
        let colour = Colour(buckets.unfilled as u32);
        let homes = palette.homes(colour, layout);
        if let Some(table) = buckets.newest_for(colour) {
            table.apply(Change::Colour, colour, &homes, Sign::Plus);
            cells += homes.len() * layout.segments() / 2;
        }
        cells += 1;
    }
}
