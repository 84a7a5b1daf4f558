//! A recount's counts in one array: by id where ids are few, or else in first-seen order.

use crate::colour::Colour;
use crate::kernels::Count;
use crate::query::budget::Declined;
use crate::query::elements::Elements;
use crate::query::frequencies::Frequencies;
use crate::query::scratch::Scratch;
use crate::query::tally::{Histogram, Tally};
use crate::query::{Band, Counted};
use crate::steps;
use crate::tuning::cost;

/// The elements that a list takes in between two tests of its length.
const CHUNK: usize = 16;

pub(in crate::query) struct Listed<'a> {
    elements: &'a Elements<'a>,
    scratch: Scratch,
    /// The length of the list, if the counts have moved there.
    len: Option<usize>,
}

impl<'a> Listed<'a> {
    /// `scratch` has the range's counts by id.
    pub(super) fn by_id(elements: &'a Elements<'a>, scratch: Scratch) -> Self {
        Self { elements, scratch, len: None }
    }

    pub(super) fn in_first_seen_order(elements: &'a Elements<'a>, mut scratch: Scratch) -> Self {
        let buffers = scratch.get_mut();
        buffers.make_room(elements.len().min(elements.engine.colour_bound()));
        let mut len = 0;
        for piece in elements.pieces() {
            len = buffers.collect(&piece, len);
        }
        Self { elements, scratch, len: Some(len) }
    }

    fn counts(&self) -> &[u32] {
        let buffers = self.scratch.get();
        match self.len {
            Some(len) => &buffers.counts[..len],
            None => &buffers.by_id[..self.elements.engine.colour_bound()],
        }
    }

    fn entry(&self, index: u32) -> Counted {
        let colour = match self.len {
            Some(_) => self.scratch.get().colours[index as usize],
            None => Colour(index),
        };
        (colour, self.counts().count_at(index))
    }

    /// Appends the first `limit` seen whose count is in `band`.
    fn extend(&self, band: &Band, limit: usize, found: &mut Vec<Counted>) {
        let counts = self.counts();
        let matches = counts.count_within(band);
        let start = found.len();
        let full = start + limit.min(matches);
        let Some((low, high)) = u32::clamp_band(band).filter(|_| full > start) else { return };
        let is_match = |count: u32| count.is_within(low, high);
        let entries = |limit| counts.within(band, limit).into_iter().map(|at| self.entry(at));
        match self.len {
            Some(len) if matches < len / CHUNK => found.extend(entries(limit)),
            Some(_) => self.filter_list(is_match, full, found),
            None => match self.elements.cuts() {
                Some(cuts) if are_few(matches, self.elements) => {
                    found.extend(entries(matches));
                    cuts.sort_by_first_seen(&mut found[start..], limit);
                }
                _ => self.filter_range(is_match, full, found),
            },
        }
        found.truncate(full);
    }

    /// Each entry is written after those found so far, and kept if it matches, with no branch.
    fn filter_list(&self, is_match: impl Fn(u32) -> bool, full: usize, found: &mut Vec<Counted>) {
        let mut len = found.len();
        found.resize(full + CHUNK, (Colour(0), 0));
        let colours = self.scratch.get().colours.chunks(CHUNK);
        for (colours, counts) in colours.zip(self.counts().chunks(CHUNK)) {
            if len >= full {
                return;
            }
            for (&colour, &count) in colours.iter().zip(counts) {
                found[len] = (colour, count as usize);
                len += usize::from(is_match(count));
            }
        }
    }

    /// The same for each element of the range, which is kept if it is its colour's first.
    fn filter_range(&self, is_match: impl Fn(u32) -> bool, full: usize, found: &mut Vec<Counted>) {
        let counts = self.counts();
        let mut pending: Vec<bool> = counts.iter().map(|&count| is_match(count)).collect();
        let mut len = found.len();
        found.resize(full + CHUNK, (Colour(0), 0));
        for piece in self.elements.pieces() {
            for chunk in piece.chunks(CHUNK) {
                if len >= full {
                    return;
                }
                steps::add(chunk.len());
                if !chunk.iter().any(|colour| pending[colour.index()]) {
                    continue;
                }
                for &colour in chunk {
                    found[len] = (colour, counts[colour.index()] as usize);
                    len += usize::from(pending[colour.index()]);
                    pending[colour.index()] = false;
                }
            }
        }
    }
}

/// Whether it costs less to locate so many colours than to read the range for them.
pub(super) fn are_few(colours: usize, elements: &Elements<'_>) -> bool {
    colours.saturating_mul(4 * cost::LOCATE)
        <= elements.len() * elements.engine.config.tuning.element_cost
}

impl Frequencies for Listed<'_> {
    fn max_count(&self) -> usize {
        self.counts().max_count()
    }

    fn min_count(&self) -> usize {
        self.counts().min_count().expect("the range is not empty")
    }

    fn count_within(&self, band: &Band) -> usize {
        self.counts().count_within(band)
    }

    fn histogram(&self) -> Vec<(usize, usize)> {
        let mut histogram = Histogram::new();
        self.counts().add_to(&mut histogram);
        histogram.finish()
    }

    fn witness(&self, count: usize) -> Result<Option<Colour>, Declined> {
        Ok(self.counts().within(&(count..=count), 1).first().map(|&index| self.entry(index).0))
    }

    fn list(&self, band: &Band) -> Result<Vec<Counted>, Declined> {
        let mut found = Vec::new();
        self.extend(band, usize::MAX, &mut found);
        Ok(found)
    }

    fn fill(&self, count: usize, len: usize, found: &mut Vec<Counted>) -> Result<(), Declined> {
        self.extend(&(count..=count), len - found.len(), found);
        Ok(())
    }
}

impl Drop for Listed<'_> {
    fn drop(&mut self) {
        if self.len.is_none() {
            self.scratch.get_mut().by_id[..self.elements.engine.colour_bound()].fill(0);
        }
    }
}
