//! The columns of one width, in falling order of their count in the outer span.

use smallvec::SmallVec;

use crate::Colour;
use crate::kernels::{self, BLOCK, Count, Indices};
use crate::query::Window;
use crate::query::budget::{Budget, Declined};
use crate::tables::PrefixCounts;
use crate::tuning::cost;

/// The most blocks that are read in one step.
const BLOCKS: usize = if cfg!(test) { 2 } else { 32 };

pub(super) struct Columns<'a, C> {
    colours: &'a [Colour],
    /// At the window's boundaries.
    rows: [&'a [C]; 4],
    /// No column that is left has a higher count.
    pub(super) bound: usize,
    /// The same for each block. It is empty until it is needed.
    peaks: SmallVec<[C; BLOCK]>,
    /// Whether those come from a peak table, and may be far too high.
    is_loose: bool,
}

/// The columns whose count is the bound.
pub(super) enum Level {
    /// Each with its prefix counts at the window's boundaries.
    Few(SmallVec<[(Colour, [usize; 4]); 2]>),
    /// About this many, which is more than were asked for.
    Many(usize),
}

impl<'a, C: Count> Columns<'a, C> {
    /// It reads nothing yet. No column can have a count over `largest`.
    #[inline]
    pub(super) fn new(window: &Window<'_>, prefixes: &'a PrefixCounts<C>, largest: usize) -> Self {
        let (colours, [a, b, c, d]) = (prefixes.colours(), window.boundaries());
        let row = |boundary| if colours.is_empty() { &[] } else { prefixes.row(boundary) };
        let bound = if colours.is_empty() { 0 } else { largest };
        Self {
            colours,
            rows: [row(a), row(b), row(c), row(d)],
            bound,
            peaks: SmallVec::new(),
            is_loose: false,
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
        if let Some(known) = (self.pass_cost() > k * cost::LOOSE_PLACE).then(known_peaks).flatten()
        {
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
        let ([first, second, third, last], bound, mut found) =
            (self.rows, self.bound, Indices::new());
        let (level, mut read) = (C::wrap(bound), 0);
        while self.bound == bound {
            let (blocks, highest) = kernels::take_level(
                (first, last),
                &mut self.peaks,
                level,
                [BLOCKS, limit],
                &mut found,
            );
            budget.spend(
                blocks * cost::BLOCK + size_of_val(&self.peaks[..]) / cost::ROW_BYTES_A_READ / 2,
            )?;
            (self.bound, read) = (highest.get(), read + blocks);
            if found.len() > limit {
                return Ok(Level::Many(
                    found.len()
                        + found.len() * kernels::count_within(&self.peaks, level, level) / read,
                ));
            }
            if self.is_loose && found.is_empty() && read * cost::BLOCK > self.pass_cost() / 8 {
                self.tighten(budget)?;
                self.bound = kernels::max(&self.peaks).get();
            }
        }
        // All the reads come first, so that their cache misses overlap.
        let mut few = SmallVec::new();
        for column in found.iter().map(|&column| column as usize) {
            let since_first = |row: &[C]| row[column].minus(first[column]).get();
            few.push((self.colours[column], [0, since_first(second), since_first(third), bound]));
        }
        Ok(Level::Few(few))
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
