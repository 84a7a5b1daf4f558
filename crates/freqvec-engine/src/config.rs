//! Options, and the tuning constants.

use freqvec_segments::Scale;

/// How to build an [`Engine`](crate::Engine).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Config {
    pub(crate) sampler_seed: Option<u64>,
    pub(crate) census_only: bool,
    pub(crate) tuning: Tuning,
}

impl Config {
    /// The defaults: no sampler. O(1).
    ///
    /// ```
    /// use freqvec_engine::{Config, Engine};
    /// assert!(Engine::build(&[], Config::new()).is_empty());
    /// ```
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps L0 samplers, so that [`least_frequent`](crate::View::least_frequent) and
    /// [`find_with_frequency`](crate::View::find_with_frequency) take expected O(n^(2/3)) on any
    /// data. They add up to 80 bytes an element to a build, and slow edits. O(1).
    ///
    /// ```
    /// use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[1, 0, 1].map(Colour::new), Config::new().sampler(7));
    /// assert_eq!(engine.view(0..3).find_with_frequency(1), Some(Colour::new(0)));
    /// ```
    #[must_use]
    pub fn sampler(self, seed: u64) -> Self {
        Self { sampler_seed: Some(seed), ..self }
    }

    /// Shrinks every size and threshold, so that short inputs reach every path. For tests.
    #[doc(hidden)]
    #[must_use]
    pub fn miniature(self) -> Self {
        Self { tuning: Tuning::MINIATURE, ..self }
    }

    /// Leaves every query to the census. For tests.
    #[doc(hidden)]
    #[must_use]
    pub fn without_shortcuts(self) -> Self {
        Self { census_only: true, ..self }
    }
}

/// No choice here affects an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tuning {
    /// Below this a segment's tables cost more than reading it does.
    pub(crate) min_segment_len: usize,
    /// The bytes an element that the columns may take. More makes edits and censuses cheaper, and
    /// gives queries more columns to read.
    pub(crate) column_bytes: usize,
    /// A colour with no larger total is cheaper light, even when there is room for a column.
    pub(crate) always_light: usize,
    /// The largest total that a one-byte column holds.
    pub(crate) narrow_max: usize,
    /// Two peak tables: a fine one for short ranges, and a coarse one for all.
    pub(crate) grids: [Grid; 2],
    /// What the choice of method takes a recount to cost, for each element. It is the unit of cost,
    /// so only tests raise it, to send short ranges to the tables.
    pub(crate) element_cost: usize,
    /// The steps of one `compact`. Renaming a colour that occurs once takes three, and a removal
    /// can vacate an id, so it takes more than that to gain ground.
    pub(crate) compaction_steps: usize,
}

/// The shape of a peak table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Grid {
    /// More tighten the bounds, and take more memory.
    pub(crate) marks: usize,
    /// How many later marks each is paired with. An insert raises up to half its square in bounds.
    pub(crate) reach: usize,
    /// Fewer narrow columns than this are quicker to read than to keep bounds for.
    pub(crate) min_columns: usize,
}

impl Tuning {
    const MINIATURE: Self = Self {
        min_segment_len: 4,
        column_bytes: 4,
        always_light: 2,
        narrow_max: 12,
        grids: [
            Grid { marks: 8, reach: 2, min_columns: 4 },
            Grid { marks: 3, reach: 4, min_columns: 4 },
        ],
        element_cost: 32,
        compaction_steps: 2,
    };

    /// The largest total that a light colour may have: Θ(n^(1/3)). The colours above it cannot
    /// take more than `column_bytes` an element, and each fits a narrow column when it passes.
    pub(crate) fn threshold(self, scale: Scale) -> usize {
        (scale.segments() / self.column_bytes).clamp(self.always_light, self.narrow_max - 1)
    }

    /// Whether a colour that may be light is cheaper heavy, given the `spread` from its first
    /// segment to its last. Occurrences that lie close together share their cells' cache lines.
    #[inline]
    pub(crate) fn column_pays(&self, total: usize, spread: usize, segments: usize) -> bool {
        total > self.always_light && spread >= segments / 16
    }
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            min_segment_len: 256,
            column_bytes: 18,
            always_light: 4,
            narrow_max: u8::MAX.into(),
            grids: [
                Grid { marks: 80, reach: 12, min_columns: 4096 },
                Grid { marks: 28, reach: 32, min_columns: 2048 },
            ],
            element_cost: 1,
            compaction_steps: 9,
        }
    }
}
