//! A heap of ids whose scores can change.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::hint::select_unpredictable;
use core::ops::Range;

/// A buffer with room for no more entries than this is never shrunk, so that a short window which
/// fills and empties does not reallocate.
pub(crate) const KEPT_CAPACITY: usize = 256;

/// Children a node. More make the heap shallower, and a step down compare more.
const ARITY: usize = 4;

/// A count in the high half, less a handicap that breaks ties.
///
/// It wraps, since a handicap may be a position in an endless stream. Two scores in one heap are
/// always under 2^63 apart, so their difference still orders them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Score(u64);

impl Score {
    #[inline]
    pub(crate) fn new(count: u32, handicap: u64) -> Self {
        Self((u64::from(count) << 32).wrapping_sub(handicap))
    }

    /// The worth of one occurrence, and of `places` in the order of ties.
    #[inline]
    pub(crate) fn one_more(places: u32) -> Self {
        Self(1 << 32 | u64::from(places))
    }

    #[inline]
    fn beats(self, other: Self) -> bool {
        self.0.wrapping_sub(other.0).cast_signed() > 0
    }
}

#[derive(Clone, Copy, Debug)]
struct Node {
    score: Score,
    id: u32,
}

/// The nodes that may come next in a walk from the top, each with how far it trails the top.
pub(crate) type Frontier = BinaryHeap<Reverse<(u64, usize)>>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Heap {
    nodes: Vec<Node>,
    /// By id: its index in `nodes`, if it is in the heap.
    places: Vec<u32>,
}

impl Heap {
    pub(crate) const fn new() -> Self {
        Self { nodes: Vec::new(), places: Vec::new() }
    }

    #[inline]
    pub(crate) fn top(&self) -> Option<u32> {
        self.nodes.first().map(|node| node.id)
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = u32> {
        self.nodes.iter().map(|node| node.id)
    }

    /// Visits the ids from the top down, for as long as `visit` returns true.
    pub(crate) fn walk(&self, frontier: &mut Frontier, mut visit: impl FnMut(u32) -> bool) {
        let Some(top) = self.nodes.first() else { return };
        frontier.clear();
        frontier.push(Reverse((0, 0)));
        while let Some(Reverse((_, at))) = frontier.pop() {
            if !visit(self.nodes[at].id) {
                return;
            }
            for child in self.children(at) {
                let behind = top.score.0.wrapping_sub(self.nodes[child].score.0);
                frontier.push(Reverse((behind, child)));
            }
        }
    }

    /// How many ids pass, of node `at` and those under it, given that none passes below one that fails.
    pub(crate) fn count_from(&self, at: usize, passes: &impl Fn(u32) -> bool) -> usize {
        if !self.nodes.get(at).is_some_and(|node| passes(node.id)) {
            return 0;
        }
        1 + self.children(at).map(|child| self.count_from(child, passes)).sum::<usize>()
    }

    fn children(&self, at: usize) -> Range<usize> {
        ARITY * at + 1..self.nodes.len().min(ARITY * at + ARITY + 1)
    }

    /// Allows ids below `bound`.
    pub(crate) fn grow(&mut self, bound: usize) {
        self.places.resize(bound, 0);
    }

    #[inline]
    pub(crate) fn insert(&mut self, id: u32, score: Score) {
        self.nodes.push(Node { score, id });
        self.sift_up(self.nodes.len() - 1, Node { score, id });
    }

    #[inline]
    pub(crate) fn raise(&mut self, id: u32, by: Score) {
        let at = self.places[id as usize] as usize;
        self.sift_up(at, Node { score: Score(self.nodes[at].score.0.wrapping_add(by.0)), id });
    }

    #[inline]
    pub(crate) fn lower(&mut self, id: u32, by: Score) {
        let at = self.places[id as usize] as usize;
        self.sift_down(at, Node { score: Score(self.nodes[at].score.0.wrapping_sub(by.0)), id });
    }

    #[inline]
    pub(crate) fn remove(&mut self, id: u32) {
        let at = self.places[id as usize] as usize;
        let last = self.nodes.pop().expect("the id is in");
        match self.nodes.get(at) {
            Some(removed) if last.score.beats(removed.score) => self.sift_up(at, last),
            Some(_) => self.sift_down(at, last),
            None => {}
        }
        if self.nodes.capacity() > KEPT_CAPACITY.max(4 * self.nodes.len()) {
            self.nodes.shrink_to(2 * self.nodes.len());
        }
    }

    pub(crate) fn heap_size(&self) -> usize {
        self.nodes.capacity() * size_of::<Node>() + self.places.capacity() * size_of::<u32>()
    }

    #[inline]
    fn sift_up(&mut self, mut at: usize, node: Node) {
        while at > 0 && node.score.beats(self.nodes[(at - 1) / ARITY].score) {
            self.put(at, self.nodes[(at - 1) / ARITY]);
            at = (at - 1) / ARITY;
        }
        self.put(at, node);
    }

    #[inline]
    fn sift_down(&mut self, mut at: usize, node: Node) {
        while ARITY * at + 1 < self.nodes.len() {
            // Where children are missing the last stands in, so that choosing needs no branch.
            let child = |nth: usize| (ARITY * at + nth).min(self.nodes.len() - 1);
            let better = |a: usize, b: usize| {
                select_unpredictable(self.nodes[a].score.beats(self.nodes[b].score), a, b)
            };
            let best = better(better(child(1), child(2)), better(child(3), child(4)));
            if !self.nodes[best].score.beats(node.score) {
                break;
            }
            self.put(at, self.nodes[best]);
            at = best;
        }
        self.put(at, node);
    }

    #[inline]
    fn put(&mut self, at: usize, node: Node) {
        #[cfg(test)]
        crate::tests::MOVES.set(crate::tests::MOVES.get() + 1);
        self.nodes[at] = node;
        self.places[node.id as usize] = at as u32;
    }
}
