//! Every price and threshold. None affects an answer.
//!
//! Times come from `cargo xtask bench batch`. Only their ratios matter.

/// Rough times in nanoseconds that hold for every statistic.
pub(crate) mod time {
    /// Making room in a method's tables for one id.
    pub(crate) const TABLE_ID: f64 = 0.5;
    /// Starting on a range, and on a stretch.
    pub(crate) const RANGE: f64 = 15.0;
    pub(crate) const STRETCH: f64 = 100.0;
    /// Ranking one id of a recount, and a step of a window that moves an id in its ranked list.
    pub(crate) const RANKING: f64 = 6.0;
    pub(crate) const RANKED_STEP: f64 = 70.0;
    /// Copying one id out of an engine, and finding a range there.
    pub(crate) const COPY: f64 = 0.3;
    pub(crate) const LOCATE: f64 = 50.0;
    /// Sorting one range, and its answer back.
    pub(crate) const SORT: f64 = 40.0;
    /// One pass of a sweep, for each element.
    pub(crate) const SWEEP: f64 = 3.0;
    /// Building an engine, for each element and for each id.
    pub(crate) const BUILD: f64 = 20.0;
    pub(crate) const BUILD_ID: f64 = 50.0;
    /// An engine's quickest answer, and each read that it counts.
    pub(crate) const QUICKEST: f64 = 300.0;
    pub(crate) const READ: f64 = 0.6;
    /// Adding one element's weight, if its id is wanted, to a range's total and to a running total.
    pub(crate) const SCAN: f64 = 0.5;
    pub(crate) const RUNNING_TOTAL: f64 = 1.0;
}

/// What each family of statistics costs, in nanoseconds. Every method takes about as long to write out
/// its answers, so that has no price.
pub(crate) mod price {
    #[derive(Clone, Copy, Default)]
    pub(crate) struct Times {
        /// For each element of a range.
        pub(crate) recount: f64,
        /// For each element that enters or leaves a window.
        pub(crate) step: f64,
        /// For a range, as a multiple of n^(2/3), where there are too few ranges to try the engine.
        pub(crate) query: f64,
    }

    pub(crate) const MODE: Times = Times { recount: 1.0, step: 3.0, query: 0.35 };
    pub(crate) const MODE_BY_RULE: Times = Times { step: 5.0, ..MODE };
    pub(crate) const RAREST: Times = Times { recount: 1.0, step: 5.0, query: 2.0 };
    pub(crate) const LISTING: Times = Times { recount: 3.0, step: 7.0, query: 2.0 };
    pub(crate) const HISTOGRAM: Times = Times { recount: 1.5, step: 2.0, query: 2.0 };
    pub(crate) const OCCURRENCES: Times = Times { recount: 0.15, step: 0.6, query: 0.02 };
    pub(crate) const SUM: Times = Times { recount: 1.3, step: 1.2, query: 1.0 };
    /// The query is one without links. An engine that has them counts fewer reads when it is tried.
    pub(crate) const DISTINCT: Times = Times { recount: 0.7, step: 0.8, query: 1.0 };
    /// A ledger of weights, whatever is read off it.
    pub(crate) const LEDGER: Times = Times { recount: 2.0, step: 4.0, ..SUM };
    /// How many times as long a recount takes for the second pass that finds the smallest or largest tie.
    pub(crate) const SECOND_PASS: f64 = 1.7;
}

/// How far the planner goes on a price, which may be wrong. Wider margins miss gains, and avoid losses.
pub(crate) mod margin {
    /// A list is sorted if it costs so many sorts, and a range in it if its recount costs so many.
    pub(crate) const SORTED_LIST: f64 = 3.0;
    pub(crate) const SORTED_RANGE: f64 = 2.0;
    /// A new order stays up to this multiple of the old one's price, since its ranges share the cache.
    pub(crate) const NEW_ORDER: f64 = 1.25;
    /// A build may be in vain, so it must promise to save so many times its price.
    pub(crate) const BUILD: f64 = 1.5;
    /// An engine's trials may take this share of a plan's price. It must be tried before it replaces a
    /// plan that costs less than the second share of recounting.
    pub(crate) const TRIALS: f64 = 0.125;
    pub(crate) const UNTRIED: f64 = 0.9;
    /// An engine that recounts, or works and then declines, may take as long as so many recounts.
    pub(crate) const ENGINE_RECOUNTS: f64 = 2.0;
}

// Planning.

/// With no more ranges than this, a sort is a large part of the call.
pub(crate) const FEW_RANGES: usize = 64;
/// A sweep of up to so many passes, for more than so many ranges, costs less than a sort and its moves.
pub(crate) const FEW_PASSES: usize = 2;
pub(crate) const MANY_RANGES: usize = 1000;
/// How many times as long an element takes once the tables by id fall out of cache. They do so past the
/// first number of ids, or past the second for a window whose only table is of plain counts.
pub(crate) const UNCACHED: f64 = 1.6;
pub(crate) const CACHED_IDS: usize = 1 << 14;
pub(crate) const CACHED_COUNTS: usize = 1 << 18;
/// A step of that window waits so many steps' time if the last was for the same id.
pub(crate) const REPEAT_WAIT: f64 = 4.0;
/// The ids that are read to see how often that happens, where a range has eight times as many.
pub(crate) const PROBED_IDS: usize = 128;
/// Past so many, a recount's ids seldom enter its list, and ranking them costs next to nothing.
pub(crate) const RANKED_IDS: u32 = 32;
/// A list whose length only the data decide is priced as if it had this one.
pub(crate) const USUAL_LIST_LEN: usize = 16;
/// An engine is tried on one range in so many, out of so many that are kept. Trials are wasted work.
pub(crate) const RANGES_A_TRIAL: usize = 32;
pub(crate) const CANDIDATES: usize = 64;
/// From this length on, an engine that recounts a range in place is as quick as a copy and a recount.
pub(crate) const OWN_RECOUNT: usize = 512;
/// An engine's reads for writing one entry of a list, naming one tied id, and finding where one is last.
pub(crate) const ENTRY_READS: usize = 8;
pub(crate) const NAMING_COST: usize = 64;
pub(crate) const LOCATING_COST: usize = 512;

// Threads and output.

/// The least work, in nanoseconds, that repays starting a thread.
pub(crate) const LEAST_WORK: f64 = 200_000.0;
/// The tasks for each thread. More even out the loads, but each must be handed over.
pub(crate) const TASKS_A_THREAD: usize = 16;
/// A slide is cut into more pieces than threads only while each moves this many windows' lengths.
pub(crate) const WINDOWS_A_PIECE: usize = 32;
/// The most entries in a block of lists, unless it is one list. Fewer take less room and more calls.
pub(crate) const BLOCK_ENTRIES: usize = 1 << 16;
/// Lists are measured once they hold this share of the limit. Sooner refuses faster, and slows others.
pub(crate) const UNMEASURED_SHARE: usize = 64;
/// The limit on entries in a miniature batch, and how many times as dear it takes a recount to be.
pub(crate) const MINIATURE_ENTRIES: usize = 1 << 16;
pub(crate) const MINIATURE_RECOUNT: f64 = 100.0;

// Ranges and ids.

/// The ids that are read at once, and in a miniature batch. They should fit the nearest cache.
pub(crate) const READ_LEN: usize = 2048;
pub(crate) const MINIATURE_READ_LEN: usize = 8;
/// The ranges whose cache misses overlap, in a recount and in a sweep. More would evict each other.
pub(crate) const PREFETCHED: usize = 32;
pub(crate) const SWEPT_RANGES: usize = 64;
/// Copying so many ids that no one wants costs about as much as finding a segment.
pub(crate) const NEAR_IDS: u32 = 128;
/// The fewest ids that a cover takes in or skips together. Fewer waste less, and need a longer table.
pub(crate) const SHORTEST_PAGE: usize = 32;
/// With no more elements than this for each range, looking for gaps costs about what they do.
pub(crate) const DENSE_SPACING: usize = 4;
/// Gaps are closed, which takes a copy, only if that makes the sequence so many times shorter.
pub(crate) const LEAST_SHORTENING: usize = 2;
/// Ids are renumbered, which takes a sort, if a table would pass so many and so many more an element.
pub(crate) const AFFORDABLE_IDS: usize = 1 << 12;
pub(crate) const IDS_AN_ELEMENT: usize = 8;
/// The ranges between two looks for a progression, and so about the shortest that is found.
pub(crate) const SHORTEST_PROGRESSION: usize = 32;
/// The ranges that are tested together, with no branch. More are wasted where a stretch ends.
pub(crate) const TESTED_RANGES: usize = 128;
/// The most chains that are sought. Each search is a pass over the ranges that are left.
pub(crate) const CHAINS: usize = 8;
/// Up to this length the standard sort inserts, which is as quick as ours.
pub(crate) const INSERTED_LEN: usize = 20;

// Counting.

/// The scores under one bound of a tournament. More make a rise quicker, and a replay slower.
pub(crate) const TOURNAMENT_FAN: usize = 8;
/// The counts that one count of a sweep's next level sums. More slow a query, and fewer need more levels.
pub(crate) const SWEEP_FAN: usize = 32;
/// Comparing in pairs takes time in proportion to the width, and at this one a tournament is as quick.
pub(crate) const WIDEST_PAIRS: usize = 128;
/// Rolling windows must outnumber their width so many times to repay filling a tournament after them.
pub(crate) const WINDOWS_A_WIDTH: usize = 4;
/// What each step allows for following the leaders, and what a change among them costs, in ids that a
/// vector pass reads so many at a time.
pub(crate) const WORK_A_STEP: usize = 64;
pub(crate) const LEADER_CHANGE: usize = 300;
pub(crate) const LEADER_LANES: usize = 32;
/// Of the ids that no longer tie for the mode, one in so many goes back to the tournament at each
/// answer. Thousands may tie again at the next step, and each would take a replay to find.
pub(crate) const RELEASED_SHARE: usize = 32;
/// A vector pass zeroes so many bytes of a window's table in the time that one id takes to leave.
pub(crate) const BYTES_A_STEP: usize = 16;
/// Passes over a recount's counters repay up to so many for each element, and a table of its counts
/// up to so many for each id. Longer ones take more time than the elements or a sort would.
pub(crate) const COUNTERS_AN_ELEMENT: usize = 2;
pub(crate) const COUNTS_AN_ID: usize = 4;
/// The elements that are read between two looks at whether every id has been seen.
pub(crate) const RECOUNT_CHUNK: usize = 128;
/// A list of at least so many ids, and one in so many of those seen, is found by a stable sort of them
/// all. That is quick, since they have few different counts.
pub(crate) const LONG_LIST: usize = 32;
pub(crate) const LONG_LIST_SHARE: usize = 8;
/// A pass for the top few drops at least so many keys at a time. Fewer raise its floor sooner, and select
/// more often.
pub(crate) const LEAST_CUT: usize = 8;
/// So many counters for each of so many ids fit the nearest cache, and so many elements for each id
/// repay summing them.
pub(crate) const RECOUNT_LANES: usize = 4;
pub(crate) const LANED_IDS: usize = 2048;
pub(crate) const ELEMENTS_A_LANED_ID: usize = 16;
/// The counts that a recount keeps a table of terms for, which then fits the nearest cache.
pub(crate) const SMALL_COUNTS: usize = 2048;
/// Counting so many ids takes as long as putting one count in that table.
pub(crate) const IDS_A_COUNT: usize = 4;

// Weights. Costs are in elements recounted.

/// Moving a window by one element, carrying an entry over from the last list, putting one back in
/// order, and giving one answer.
pub(crate) const MOVE_COST: usize = 2;
pub(crate) const MERGE_COST: usize = 2;
pub(crate) const REORDER_COST: usize = 12;
pub(crate) const ANSWER_COST: usize = 16;
/// The work between two looks at whether the call is cancelled.
pub(crate) const BLOCK_COST: usize = 1 << 14;
/// A sweep keeps a total for each range and each id, so wider ones than this would take too much room.
pub(crate) const SWEPT_BITS: u32 = 128;
/// A list is sorted outright once a move may have changed more of its entries than so many, and one more
/// for each so many of the window's ids. Fewer are quicker to draw from the tournament.
pub(crate) const MERGED_CHANGES: usize = 2;
pub(crate) const SORTED_SHARE: usize = 8;
/// Up to so many ids, a scan for the best is quicker than keeping a tournament.
pub(crate) const SCANNED_ACCOUNTS: usize = 24;
