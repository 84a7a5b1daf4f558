//! Options, and the tuning constants.

use freqvec_segments::Scale;

/// How to build an [`Engine`](crate::Engine).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Config {
    pub(crate) sampler_seed: Option<u64>,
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
    /// data. They cost about 105 bytes an element, and slow edits. O(1).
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
    /// A mode over at most this many segments' worth of elements is counted without the tables.
    pub(crate) short_segments: usize,
    /// Naming a colour and ordering it among others costs about as much as reading this many elements.
    pub(crate) elements_an_entry: usize,
    /// How many colours are worth a vector pass each, before one scalar pass for all is cheaper.
    pub(crate) few: usize,
    /// Up to this length, reading a whole occurrence list beats two binary searches.
    pub(crate) short_list: usize,
    /// About half of a second-level cache. Reads from a larger table are batched, so that their
    /// misses overlap.
    pub(crate) cached_bytes: usize,
    /// The steps of one `compact`. Renaming a colour that occurs once takes three, and a removal
    /// can vacate an id, so it takes more than that to gain ground.
    pub(crate) compaction_steps: usize,
}

/// The shape of a peak table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Grid {
    /// More tighten the bounds, and take more memory.
    pub(crate) stretches: usize,
    /// In stretches. An insert raises up to half its square in bounds.
    pub(crate) longest_run: usize,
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
            Grid { stretches: 8, longest_run: 2, min_columns: 4 },
            Grid { stretches: 3, longest_run: 3, min_columns: 4 },
        ],
        short_segments: 1,
        elements_an_entry: 2,
        few: 4,
        short_list: 4,
        cached_bytes: 512,
        compaction_steps: 2,
    };

    /// The largest total that a light colour may have: Θ(n^(1/3)). The colours above it cannot
    /// outrun the [`row_budget`](Self::row_budget).
    pub(crate) fn threshold(self, scale: Scale) -> usize {
        (scale.segments() / self.column_bytes).max(self.always_light)
    }

    /// The bytes that each boundary's prefix counts may take: Θ(n^(2/3)).
    pub(crate) fn row_budget(self, scale: Scale) -> usize {
        self.column_bytes * scale.segment_len()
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
                Grid { stretches: 80, longest_run: 12, min_columns: 4096 },
                Grid { stretches: 28, longest_run: 28, min_columns: 2048 },
            ],
            short_segments: 4,
            elements_an_entry: 64,
            few: 64,
            short_list: 12,
            cached_bytes: 512 << 10,
            compaction_steps: 9,
        }
    }
}
