//! The sampler's buckets (the paper's `H`): span counts over random subsets of the light colours.

use freqvec_sampler::Scheme;
use freqvec_segments::Scale;

use super::span_counts::SpanCounts;
use super::{IdSum, vec_bytes};
use crate::Colour;

/// The levels kept in each copy: 1 to 7, the last taking in all above it. They isolate one of up to
/// a few hundred colours, and among more than that, random probes soon find one. Level 0 has half
/// of all colours and isolates none that the others do not, so it is left out.
const LEVELS: usize = 7;

#[derive(Clone, Debug)]
pub(crate) struct Buckets {
    scheme: Scheme,
    /// By copy, then level.
    pub(super) tables: Vec<SpanCounts<IdSum>>,
    /// The newest copy is filled from the highest id down, and still lacks those below this.
    pub(super) unfilled: usize,
}

impl Buckets {
    /// Each copy fails one time in three at worst, and when all do, a query scans. With this many,
    /// that happens once in Θ(n^(1/3)) queries, which keeps the mean at O(n^(2/3)).
    pub(super) fn copies_for(scale: Scale) -> usize {
        (scale.segments() / 2).max(1).ilog(3) as usize + 1
    }

    pub(super) fn new(copies: usize, seed: u64, table: &SpanCounts<IdSum>) -> Self {
        let tables = vec![table.clone(); copies * LEVELS];
        Self { scheme: Scheme::new(copies, seed), tables, unfilled: 0 }
    }

    pub(crate) fn seed(&self) -> u64 {
        self.scheme.seed()
    }

    pub(crate) fn table(&self, bucket: usize) -> &SpanCounts<IdSum> {
        &self.tables[bucket]
    }

    pub(crate) fn len(&self) -> usize {
        self.tables.len()
    }

    pub(crate) fn copies(&self) -> usize {
        self.len() / LEVELS
    }

    /// The buckets that hold `colour`.
    #[inline]
    pub(crate) fn of(&self, colour: Colour) -> impl Iterator<Item = usize> {
        buckets_of(&self.scheme, self.unfilled, colour)
    }

    /// Every bucket, with those first that are likeliest to hold one of `colours` alone.
    pub(crate) fn likeliest(&self, colours: usize) -> impl Iterator<Item = usize> {
        let mut levels: [usize; LEVELS] = std::array::from_fn(|level| level + 1);
        levels.sort_by_key(|level| (level + 1).abs_diff(colours.ilog2() as usize));
        levels.into_iter().flat_map(|level| (0..self.copies()).map(move |copy| bucket(copy, level)))
    }

    pub(super) fn update(&mut self, colour: Colour, change: impl Fn(&mut SpanCounts<IdSum>)) {
        for at in buckets_of(&self.scheme, self.unfilled, colour) {
            change(&mut self.tables[at]);
        }
    }

    /// The newest copy's bucket for `colour`, if it has one, whether or not the colour is in yet.
    pub(super) fn newest_for(&mut self, colour: Colour) -> Option<&mut SpanCounts<IdSum>> {
        let newest = self.len() - LEVELS;
        let at = buckets_of(&self.scheme, 0, colour).find(|&at| at >= newest)?;
        Some(&mut self.tables[at])
    }

    /// Adds a copy that holds no colour, and whose rows have no depth yet.
    pub(super) fn add_copy(&mut self, segments: usize) {
        self.tables.reserve_exact(LEVELS);
        self.tables.resize(self.len() + LEVELS, SpanCounts::flat(segments));
        self.scheme = Scheme::new(self.copies(), self.seed());
        self.unfilled = usize::MAX;
    }

    pub(super) fn drop_copy(&mut self) {
        self.tables.truncate(self.len() - LEVELS);
        self.tables.shrink_to_fit();
        self.scheme = Scheme::new(self.copies(), self.seed());
        self.unfilled = 0;
    }

    pub(super) fn heap_size(&self) -> usize {
        vec_bytes(&self.tables) + self.tables.iter().map(SpanCounts::heap_size).sum::<usize>()
    }
}

fn buckets_of(scheme: &Scheme, unfilled: usize, colour: Colour) -> impl Iterator<Item = usize> {
    let levels = scheme.levels(colour.0.into());
    let copies = levels.len() - usize::from(colour.index() < unfilled);
    let kept = levels.take(copies).enumerate().filter(|&(_, level)| level > 0);
    kept.map(|(copy, level)| bucket(copy, level.min(LEVELS)))
}

fn bucket(copy: usize, level: usize) -> usize {
    copy * LEVELS + level - 1
}
