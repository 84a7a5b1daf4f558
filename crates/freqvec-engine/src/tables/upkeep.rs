//! Carries out the scheduler's steps on the live tables. Each is O(n^(2/3)), and leaves them right.

use freqvec_segments::{Layout, Owner, Progress, Scale};

use super::Tables;
use crate::{Colour, steps};

impl Owner<Colour> for Tables {
    fn prepare(&mut self, segment: usize) -> Progress {
        self.light.prepare(segment)
    }

    fn opened(&mut self, segment: usize) {
        self.light.open(segment);
        self.heavy.open(segment);
    }

    fn moved(&mut self, colours: &mut [Colour], from: usize, to: usize, layout: &Layout) {
        steps::add(layout.ranks(from).len() + layout.ranks(to).len());
        // They may be entering a segment that a rename has passed already.
        self.alias.rewrite(colours);
        colours.iter().for_each(|&colour| self.cross(colour, from, to, layout));
    }

    fn closed(&mut self, segment: usize) {
        self.light.close(segment);
        self.heavy.close(segment);
        self.alias.closed(segment);
    }

    fn reclaim(&mut self) -> Progress {
        self.light.reclaim()
    }

    /// Rows are deepened before the threshold rises, and cut only once no light colour exceeds it.
    fn rescale(&mut self, scale: Scale, layout: &Layout) -> Progress {
        let threshold = self.tuning.threshold(scale);
        if scale != self.scale {
            if self.light.fit_depth(threshold..usize::MAX) == Progress::Done {
                self.scale = scale;
                self.unchecked = self.palette.len();
            }
        } else if self.unchecked > 0 {
            self.check_classes(scale.segment_len(), layout);
        } else {
            return self.light.fit_depth(threshold..threshold + 1);
        }
        Progress::Unfinished
    }
}

impl Tables {
    /// Checks up to `ids` more ids, and stops early at one whose class had to change.
    fn check_classes(&mut self, ids: usize, layout: &Layout) {
        for _ in 0..ids.min(self.unchecked) {
            self.unchecked -= 1;
            let colour = Colour(self.unchecked as u32);
            if self.reclassify(colour, self.total(colour), layout) {
                return;
            }
        }
    }
}
