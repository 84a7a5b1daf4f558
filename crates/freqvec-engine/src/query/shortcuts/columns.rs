//! The columns of one width, in falling order of their count in the outer span.

use smallvec::SmallVec;

use crate::Colour;
use crate::kernels::{self, BLOCK, Count, Indices};
use crate::query::budget::{Budget, Declined};
use crate::query::cuts::Cuts;
use crate::tables::PrefixCounts;
use crate::tuning::{Tuning, cost};

pub(super) struct Columns<'a, C> {
    colours: &'a [Colour],
    /// At the range's boundaries.
    rows: [&'a [C]; 4],
    /// No column that is left has a higher count.
    pub(super) bound: usize,
    /// The same for each block. It is empty until it is needed.
    peaks: SmallVec<[C; BLOCK]>,
    /// Whether those come from a peak table, and may be far too high.
    is_loose: bool,
    tuning: &'a Tuning,
}

/// Colours, each with its prefix counts at the range's boundaries.
type Few = SmallVec<[(Colour, [usize; 4]); 2]>;

/// The columns whose count is the bound.
pub(super) enum Level {
    Few(Few),
    /// About this many, which is more than were asked for.
    Many(usize),
}

impl<'a, C: Count> Columns<'a, C> {
    /// It reads nothing yet. No column can have a count over `largest`.
    #[inline]
    pub(super) fn new(cuts: &Cuts<'a>, prefixes: &'a PrefixCounts<C>, largest: usize) -> Self {
        let colours = prefixes.colours();
        let row = |boundary| if colours.is_empty() { &[] } else { prefixes.row(boundary) };
        let bound = if colours.is_empty() { 0 } else { largest };
        Self {
            colours,
            rows: cuts.boundaries().map(row),
            bound,
            peaks: SmallVec::new(),
            is_loose: false,
            tuning: cuts.tuning(),
        }
    }

    pub(super) fn is_open(&self) -> bool {
        !self.peaks.is_empty()
    }

    /// Finds the peaks, for a top list of `k`.
    pub(super) fn open<'p>(
        &mut self,
        k: usize,
        known_peaks: impl FnOnce() -> Option<&'p [C]>,
        budget: &Budget,
    ) -> Result<(), Declined> {
        // Whole blocks of peaks spare each pass over them its scalar tail.
        let blocks = self.colours.len().div_ceil(BLOCK);
        self.peaks = SmallVec::from_elem(C::default(), blocks.next_multiple_of(BLOCK));
        let is_worth_asking = self.pass_cost() > k * self.tuning.loose_place;
        if is_worth_asking && let Some(known) = known_peaks() {
            let len = blocks.min(known.len());
            self.peaks[..len].copy_from_slice(&known[..len]);
            self.is_loose = true;
        } else {
            self.peaks[..blocks].fill(C::MAX);
            self.tighten(budget)?;
        }
        self.bound = kernels::max(&self.peaks).get();
        Ok(())
    }

    /// Takes out the columns whose count is the bound, unless there are over `limit`.
    #[inline]
    pub(super) fn take_level(&mut self, limit: usize, budget: &Budget) -> Result<Level, Declined> {
        let bound = self.bound;
        let level = C::wrap(bound);
        let mut found = Indices::new();
        let mut blocks_read = 0;
        while self.bound == bound {
            blocks_read += self.read_blocks(limit, &mut found, budget)?;
            if found.len() > limit {
                let blocks_left = kernels::count_within(&self.peaks, level, level);
                return Ok(Level::Many(found.len() + found.len() * blocks_left / blocks_read));
            }
            let is_in_vain = found.is_empty() && blocks_read * cost::BLOCK > self.pass_cost() / 8;
            if self.is_loose && is_in_vain {
                self.tighten(budget)?;
                self.bound = kernels::max(&self.peaks).get();
            }
        }
        Ok(Level::Few(self.with_prefixes(&found, bound)))
    }

    /// Takes out of a few blocks the columns whose count is the bound. Returns how many it read.
    #[inline]
    fn read_blocks(
        &mut self,
        limit: usize,
        found: &mut Indices,
        budget: &Budget,
    ) -> Result<usize, Declined> {
        let outer = [self.rows[0], self.rows[3]];
        let level = C::wrap(self.bound);
        let (blocks, highest) = kernels::take_level(
            outer,
            &mut self.peaks,
            level,
            self.tuning.level_blocks,
            limit,
            found,
        );
        let finding_blocks = size_of_val(&self.peaks[..]) / cost::ROW_BYTES_A_READ / 2;
        budget.spend(finding_blocks + blocks * cost::BLOCK)?;
        self.bound = highest.get();
        Ok(blocks)
    }

    /// All the reads come before any count, so that their cache misses overlap.
    fn with_prefixes(&self, columns: &[u32], in_outer: usize) -> Few {
        let [first, second, third, _] = self.rows;
        let mut few = Few::new();
        for &column in columns {
            let column = column as usize;
            let since_first = |row: &[C]| row[column].minus(first[column]).get();
            few.push((
                self.colours[column],
                [0, since_first(second), since_first(third), in_outer],
            ));
        }
        few
    }

    /// Lowers each peak to its block's highest count.
    fn tighten(&mut self, budget: &Budget) -> Result<(), Declined> {
        budget.spend(self.pass_cost())?;
        kernels::lower_peaks(self.rows[0], self.rows[3], &mut self.peaks);
        self.is_loose = false;
        Ok(())
    }

    fn pass_cost(&self) -> usize {
        size_of_val(self.rows[0]) / cost::ROW_BYTES_A_READ
    }
}
