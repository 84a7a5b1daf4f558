//! Every tuning constant of the engine. No choice here affects an answer.
//!
//! The widths of vector loops are in `kernels`, and the length of a segment in `freqvec-segments`.

use freqvec_segments::Scale;
use freqvec_segments::internal::MAX_SEGMENTS;

/// The sizes and thresholds that tests shrink, so that short inputs reach every path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tuning {
    /// The longest sequence that may go without tables. More makes edits of longer ones cheap, and
    /// their longest ranges and the edit that builds the tables slower.
    pub(crate) short_len: usize,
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
    /// The steps of one `compact` when most ids are vacant. Renaming a colour that occurs once takes
    /// three, and a removal can vacate an id, so it takes more than that to gain ground.
    pub(crate) compaction_steps: usize,
    /// After this many colours in a row have fallen short of their bound, the cut segments are
    /// likely to hold hundreds more that will.
    pub(crate) misses: usize,
    /// So many colours that share a bound are always counted. They may share it by chance, and a
    /// search for the first seen of a crowd is slow when none of them meets it.
    pub(crate) handful: usize,
    /// The longest top list that a recount keeps sorted as it goes.
    pub(crate) short_top: usize,
    /// The longest range that is counted in 16 bits.
    pub(crate) narrow_range: usize,
    /// With no more ids than this for each element, vector passes over such counters cost less than a
    /// second pass over the range.
    pub(crate) narrow_ids_an_element: usize,
    /// To be ordered, up to this many colours get a vector search each. More share one scalar pass.
    pub(crate) searched: usize,
    /// The most elements whose counts a search fetches together. It starts with a quarter, since many
    /// end at once.
    pub(crate) search_batch: usize,
    /// The most blocks of columns that are read in one step.
    pub(crate) level_blocks: usize,
    /// Up to this length, reading a whole occurrence list beats two binary searches.
    pub(crate) short_list: usize,
    /// Vacant columns are kept for reuse, up to this many and an eighth of all.
    pub(crate) spare_columns: usize,
    /// The reads that loose peaks make a search spend in vain, for each place of a top list.
    pub(crate) loose_place: usize,
    /// The most elements that are appended or removed together. More overlap more cache misses, and
    /// let a segment overshoot its length further.
    pub(crate) run_len: usize,
    /// A leader that is likely to occur less often than this in a short range is soon matched by chance.
    pub(crate) clear_count: usize,
    /// The reads for each element that queries must have lost for want of links, before they build
    /// any. Fewer make many queries quick sooner, and a few hundred slower.
    pub(crate) missed_reads: usize,
    /// The segments that one query then links. More make each of those queries slower, and them fewer.
    pub(crate) linked_segments: usize,
    /// The appends, in eighths of the length, after which links that no query has wanted are dropped.
    /// Keeping them for so long costs about as much as building them again.
    pub(crate) idle_eighths: usize,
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
    pub(crate) const DEFAULT: Self = Self {
        short_len: 4096,
        min_segment_len: 256,
        column_bytes: 18,
        always_light: 4,
        narrow_max: u8::MAX as usize,
        grids: [
            Grid { marks: 80, reach: 12, min_columns: 4096 },
            Grid { marks: 28, reach: 32, min_columns: 2048 },
        ],
        element_cost: 1,
        compaction_steps: 9,
        misses: 5,
        handful: 16,
        short_top: SHORT_TOP,
        narrow_ids_an_element: 16,
        narrow_range: u16::MAX as usize,
        searched: 16,
        search_batch: SEARCH_BATCH,
        level_blocks: 32,
        short_list: 24,
        spare_columns: 4,
        loose_place: 16 * cost::BLOCK,
        run_len: RUN_LEN,
        clear_count: 48,
        missed_reads: 4,
        linked_segments: 4,
        idle_eighths: 2,
    }
    .checked();

    pub(crate) const MINIATURE: Self = Self {
        short_len: 12,
        min_segment_len: 4,
        column_bytes: 2,
        always_light: 2,
        narrow_max: 16,
        grids: [
            Grid { marks: 8, reach: 2, min_columns: 4 },
            Grid { marks: 3, reach: 4, min_columns: 4 },
        ],
        element_cost: 32,
        compaction_steps: 2,
        misses: 1,
        handful: 0,
        short_top: 3,
        narrow_ids_an_element: 2,
        narrow_range: 40,
        searched: 2,
        search_batch: 4,
        level_blocks: 1,
        short_list: 5,
        spare_columns: 1,
        loose_place: 0,
        run_len: 5,
        clear_count: 1,
        missed_reads: 0,
        linked_segments: 3,
        idle_eighths: 24,
    }
    .checked();

    /// Fails to compile unless every size fits the type or the buffer that holds it.
    const fn checked(self) -> Self {
        let threshold = MAX_SEGMENTS / self.column_bytes;
        assert!(threshold < TOTALS || self.narrow_max <= TOTALS, "column_bytes is too small");
        assert!(self.always_light < TOTALS && self.always_light < self.narrow_max);
        assert!(self.narrow_max <= u8::MAX as usize && self.narrow_range <= u16::MAX as usize);
        // A short sequence counts in 16 bits, and so numbers its ids, but for two marks.
        assert!(
            IDS_A_SHORT_ELEMENT * self.short_len < u16::MAX as usize - 1,
            "short_len is too large"
        );
        assert!(self.short_top <= SHORT_TOP && self.search_batch <= SEARCH_BATCH);
        assert!(self.run_len <= RUN_LEN && EXPIRY_BATCH <= RUN_LEN);
        self
    }

    /// The largest total that a light colour may have: Θ(n^(1/3)). The colours above it cannot
    /// take more than `column_bytes` an element, and each fits a narrow column when it passes.
    pub(crate) fn threshold(&self, scale: Scale) -> usize {
        (scale.segments() / self.column_bytes).clamp(self.always_light, self.narrow_max - 1)
    }

    /// Whether a colour that may be light is cheaper heavy, given the `spread` from its first
    /// segment to its last. Occurrences that lie close together share their cells' cache lines.
    #[inline]
    pub(crate) fn column_pays(&self, total: usize, spread: usize, segments: usize) -> bool {
        total > self.always_light && spread >= segments / 16
    }
}

/// With no more ids than this for each element, a recount's vector passes over all the counters cost
/// less than a second pass over the range.
pub(crate) const IDS_AN_ELEMENT: usize = 2;

/// More than any threshold.
pub(crate) const TOTALS: usize = 72;

/// A sequence without tables may have this many ids for each element of its longest length.
pub(crate) const IDS_A_SHORT_ELEMENT: usize = 4;

/// The most that [`Tuning::short_top`] may be.
pub(crate) const SHORT_TOP: usize = 16;

/// So many 32-bit counters fit the nearest cache.
pub(crate) const WIDE_IDS: usize = 4096;

/// With this many elements for each id, a search for first occurrences tends to end early.
pub(crate) const ELEMENTS_AN_ID: usize = 4;

/// On a range of fewer segments than this, so much of the outer span lies outside that its counts
/// are poor bounds, unless a leader stands apart.
pub(crate) const BOUNDED_SEGMENTS: usize = 3;

/// The first wide columns, whose totals show whether one does. More make that dearer to see.
pub(crate) const LEADING_COLUMNS: usize = 16;

/// The most of those that may come close to the leader.
pub(crate) const CLOSE_COLUMNS: usize = 8;

/// A sequence keeps a hint for one id in this many elements. Fewer make more appends quick where most
/// values are rare, and each takes four bytes.
pub(crate) const ELEMENTS_A_HINT: usize = 6;

/// The elements whose hints are fetched together as links are built.
pub(crate) const LINK_BATCH: usize = 128;

/// How far late events may have pushed an element past its hint.
pub(crate) const HINT_REACH: usize = 64;

/// The segments whose links one step corrects. More end a split sooner, and make each step longer.
pub(crate) const SEGMENTS_A_STEP: usize = 4;

/// In a cell with more colours than this, two are likely to arrive at the same boundary.
pub(crate) const ARRIVALS: usize = 12;

/// The ids that `probe_for_absent` tries.
pub(crate) const ABSENCE_PROBES: usize = 12;

/// The counts that get a pass of their own in a histogram.
pub(crate) const HISTOGRAM_PASSES: usize = 4;

/// A thread's buffers up to this long are always kept.
pub(crate) const SMALL_SCRATCH: usize = 1 << 16;

/// The queries in a row that must leave most of a large buffer unused before it is freed.
pub(crate) const IDLE_QUERIES: usize = 1000;

/// The columns from which one is chosen to be given up.
pub(crate) const COLUMN_PROBES: usize = 16;

/// By how much a total must pass the cutoff to take a column when there is no room left. An append
/// is so cheap that a change of class must be rarer to hide among them.
pub(crate) const LEAD_TO_EDIT: usize = 2;
pub(crate) const LEAD_TO_APPEND: usize = 5;

/// The rows of span counts that one step reshapes. A split must finish well before the next is due.
pub(crate) const ROWS_A_STEP: usize = 4;

/// The most pairs of marks that one edit computes.
pub(crate) const PAIRS_AN_EDIT: usize = 2;

/// In a span of fewer eighths of the segments than this, totals are poor bounds on counts.
pub(crate) const CEILING_EIGHTHS: usize = 6;

/// The elements whose records a build fetches together.
pub(crate) const BUILD_BATCH: usize = 256;

/// The elements whose records are fetched together as they come to expire, and in a merge.
pub(crate) const EXPIRY_BATCH: usize = 32;
pub(crate) const MERGE_BATCH: usize = 64;

/// The most that [`Tuning::run_len`] may be.
pub(crate) const RUN_LEN: usize = 64;

/// The most that [`Tuning::search_batch`] may be.
pub(crate) const SEARCH_BATCH: usize = 64;

/// The ids in one chunk of a table by id. Longer chunks make the list of them shorter, and an edit
/// that frees one slower.
pub(crate) const CHUNK: usize = 4096;

/// Costs are in *reads*: the time that a plain scan takes to count one element, about 0.5 ns.
pub(crate) mod cost {
    /// To read back and clear one element's counter after a recount, where ids are many.
    pub(crate) const RECOUNT_READ_BACK: usize = 1;
    /// Where they are few, the counters that the same covers in one read.
    pub(crate) const IDS_A_READ: usize = 4;
    /// Finding a range, and starting a search by bounds.
    pub(crate) const BOUNDS: usize = 600;
    /// A census of no colours.
    pub(crate) const CENSUS: usize = 3000;
    /// A census, for an element of the fringes: to count it, to fetch its record if that is needed,
    /// and to read its list if it is light.
    pub(crate) const FRINGE_COUNT: usize = 2;
    pub(crate) const FRINGE_RECORD: usize = 4;
    pub(crate) const FRINGE_LIST: usize = 20;
    /// The counters that a vector pass clears in the time that it takes to clear one element's.
    pub(crate) const IDS_CLEARED_AN_ELEMENT: usize = 12;
    /// The bytes of a row that a vector pass covers in one read.
    pub(crate) const ROW_BYTES_A_READ: usize = 5;
    /// One block of columns, from two rows.
    pub(crate) const BLOCK: usize = 32;
    /// The exact count of one colour, besides its vector passes over the fringes.
    pub(crate) const COUNT: usize = 100;
    /// The elements that such a pass covers in one read.
    pub(crate) const ELEMENTS_A_READ: usize = 12;
    /// A distinct count by links, besides its passes over the fringes.
    pub(crate) const LINKS: usize = 500;
    /// The links that a vector pass covers in one read.
    pub(crate) const LINKS_A_READ: usize = 8;
    /// One element that links to the segment of the range's other end.
    pub(crate) const LINKED_PAIR: usize = 12;
    /// What takes as long as linking one element: filling in so many hints, or searching so many slots.
    pub(crate) const HINTS_A_LINK: usize = 8;
    pub(crate) const SEARCHED_A_LINK: usize = 16;
    /// The slots that an edit shifts, for each append's worth of work on its links.
    pub(crate) const SHIFTED_AN_APPEND: usize = 128;
    /// Looking at one element in a search.
    pub(crate) const SEARCH: usize = 6;
    /// Reading one cell.
    pub(crate) const CELL: usize = 4;
    /// The same in each of many rows.
    pub(crate) const FAR_CELL: usize = 16;
    /// One colour's count in a span, when it is asked for alone.
    pub(crate) const SPAN_COUNT: usize = 16;
    /// Entering a colour in a histogram, where its count has no pass of its own.
    pub(crate) const HISTOGRAM_COLOUR: usize = 3;
    /// Finding where one colour is first seen.
    pub(crate) const LOCATE: usize = 120;
}

/// Rough times in nanoseconds, from `cargo xtask bench bulk`.
pub(crate) mod time {
    /// An edit of a sequence without tables, and one element of its build.
    pub(crate) const SHORT_EDIT: f64 = 10.0;
    pub(crate) const BUILD_SHORT: f64 = 4.0;
    /// An edit at either end.
    pub(crate) const END_EDIT: f64 = 50.0;
    /// Shifting one element of a segment.
    pub(crate) const SHIFT: f64 = 0.02;
    /// One row of a heavy colour's column.
    pub(crate) const COLUMN_ROW: f64 = 4.0;
    /// One row of a light colour's cells, and more for each occurrence.
    pub(crate) const CELL_ROW: f64 = 4.0;
    pub(crate) const CELL: f64 = 1.5;
    /// Renaming a colour, besides its cells, and looking for it in one slot.
    pub(crate) const RENAME: f64 = 150.0;
    pub(crate) const REWRITE: f64 = 0.1;
    /// Moving one element to the next segment in a split, besides its cells, and in a merge.
    pub(crate) const MOVED: f64 = 40.0;
    pub(crate) const MERGED: f64 = 30.0;
    /// Copying one cell of a row, or one byte of a row of columns.
    pub(crate) const COPY_CELL: f64 = 1.0;
    pub(crate) const COPY_BYTE: f64 = 0.1;
    /// Correcting one element's links after a split or a merge.
    pub(crate) const LINK: f64 = 0.2;
    /// Raising one peak.
    pub(crate) const PEAK: f64 = 4.0;
    /// Building a heavy element, a light one, and the entry of a distinct value.
    pub(crate) const BUILD_HEAVY: f64 = 12.0;
    pub(crate) const BUILD_LIGHT: f64 = 45.0;
    pub(crate) const BUILD_COLOUR: f64 = 50.0;
}
