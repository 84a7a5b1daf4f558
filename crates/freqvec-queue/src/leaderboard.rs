//! A window that lists its leading ids.

use alloc::vec::Vec;

use crate::heap::Frontier;
use crate::queue::Counts;
use crate::queue::{Queue, Ties};

/// A window like a [`Queue`] that lists its leading ids, where that names only the first. It ranks
/// the ids that occur once too, so a step costs more when most do.
///
/// ```
/// use freqvec_queue::{Leaderboard, Ties};
///
/// let mut board = Leaderboard::new(Ties::FirstSeen);
/// for id in [9, 4, 7, 7, 4, 2] {
///     board.push_back(id);
/// }
/// assert_eq!(board.top_k(3), [(4, 2), (7, 2), (9, 1)]);
/// assert_eq!(board.pop_front(), Some(9));
/// assert_eq!(board.mode_ties(), 2);
/// ```
#[derive(Clone, Debug)]
pub struct Leaderboard {
    queue: Queue,
    frontier: Frontier,
    listed: Vec<(u32, usize)>,
}

impl Leaderboard {
    /// Makes an empty window, in which ids with one count are ordered by `ties`. O(1).
    pub fn new(ties: Ties) -> Self {
        Self { queue: Queue::ranking_from(1, ties), frontier: Frontier::new(), listed: Vec::new() }
    }

    /// As [`Queue::push_back`].
    ///
    /// # Panics
    ///
    /// If the length is [`MAX_LEN`](crate::MAX_LEN).
    #[inline]
    #[track_caller]
    pub fn push_back(&mut self, id: u32) {
        self.queue.push_back(id);
    }

    /// As [`Queue::pop_front`].
    #[inline]
    pub fn pop_front(&mut self) -> Option<u32> {
        self.queue.pop_front()
    }

    /// The `k` most frequent ids with their counts, or all if there are fewer. O(k log k).
    pub fn top_k(&mut self, k: usize) -> &[(u32, usize)] {
        self.queue.list(k, &mut self.frontier, &mut self.listed);
        &self.listed
    }

    /// How many ids have the highest count. O(1) for each.
    pub fn mode_ties(&self) -> usize {
        self.queue.mode_ties()
    }
}
