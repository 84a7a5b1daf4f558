//! A sequence without tables: only its colours and their totals. [`Engine`](crate::Engine) checks
//! the ranks, and keeps the length and the ids so low that they fit 16 bits.

use std::collections::VecDeque;
use std::hint::black_box;
use std::ops::Range;

use crate::meter::{Meter, Task};
use crate::{Colour, steps};

/// Below the last id of the stack, and below an id that is not in it.
const BOTTOM: u16 = u16::MAX;
const UNSTACKED: u16 = u16::MAX - 1;

#[derive(Clone)]
pub(crate) struct Short {
    pub(crate) slots: VecDeque<Colour>,
    ids: Vec<Id>,
    /// The top of a stack that has every vacant id. An id that comes back into use stays in it
    /// until it reaches the top, so the top is always vacant.
    top: u16,
    distinct: u16,
    pub(crate) meter: Meter,
}

#[derive(Clone, Copy)]
struct Id {
    total: u16,
    /// The next id in the stack.
    below: u16,
}

const UNUSED: Id = Id { total: 0, below: UNSTACKED };

impl Short {
    pub(crate) fn build(colours: &[Colour], colour_bound: usize) -> Self {
        let mut ids = vec![UNUSED; colour_bound];
        for colour in colours {
            ids[colour.index()].total += 1;
        }
        let slots = VecDeque::from(colours.to_vec());
        let mut short = Self { slots, ids, top: BOTTOM, distinct: 0, meter: Meter::default() };
        for id in (0..colour_bound).rev() {
            if short.ids[id].total == 0 {
                short.stack(id);
            } else {
                short.distinct += 1;
            }
        }
        short
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    pub(crate) fn get(&self, rank: usize) -> Option<Colour> {
        self.slots.get(rank).copied()
    }

    /// The elements at `ranks`, which may wrap round the end of the deque.
    #[inline]
    pub(crate) fn pieces(&self, ranks: Range<usize>) -> [&[Colour]; 2] {
        let (front, back) = self.slots.as_slices();
        let split = front.len();
        [
            &front[ranks.start.min(split)..ranks.end.min(split)],
            &back[ranks.start.saturating_sub(split)..ranks.end.saturating_sub(split)],
        ]
    }

    #[inline]
    pub(crate) fn total(&self, colour: Colour) -> usize {
        self.ids.get(colour.index()).map_or(0, |id| id.total.into())
    }

    /// The total of each id, in order.
    #[inline]
    pub(crate) fn totals(&self) -> impl Iterator<Item = u16> {
        self.ids.iter().map(|id| id.total)
    }

    #[inline]
    pub(crate) fn distinct(&self) -> usize {
        self.distinct.into()
    }

    #[inline]
    pub(crate) fn fresh_colour(&self) -> Colour {
        Colour(if self.top == BOTTOM { self.ids.len() as u32 } else { self.top.into() })
    }

    #[inline]
    pub(crate) fn colour_bound(&self) -> usize {
        self.ids.len()
    }

    #[inline]
    pub(crate) fn prefetch_ends(&self) {
        black_box(self.slots.front().copied());
        black_box(self.slots.back().copied());
        black_box(self.ids.first().map(|id| id.total));
    }

    pub(crate) fn set(&mut self, rank: usize, old: Colour, colour: Colour) {
        self.slots[rank] = colour;
        self.count_in(colour);
        self.count_out(old);
    }

    #[inline]
    pub(crate) fn insert(&mut self, rank: usize, colour: Colour) {
        self.note_edit();
        if rank == self.slots.len() {
            self.slots.push_back(colour);
        } else {
            self.note_shift(rank);
            self.slots.insert(rank, colour);
        }
        self.count_in(colour);
    }

    #[inline]
    pub(crate) fn remove(&mut self, rank: usize) -> Colour {
        self.note_edit();
        let removed = if rank == 0 {
            self.slots.pop_front()
        } else {
            self.note_shift(rank);
            self.slots.remove(rank)
        };
        if self.slots.capacity() > 4 * self.slots.len() + 16 {
            self.slots.shrink_to(2 * self.slots.len());
        }
        let colour = removed.expect("the rank is checked");
        self.count_out(colour);
        colour
    }

    /// Whether enough ids are vacant to repay a pass over the elements.
    #[inline]
    pub(crate) fn needs_compaction(&self) -> bool {
        self.ids.len() > 2 * self.distinct() + self.len() / 8 + 6
    }

    /// Gives each colour whose id is not among the lowest a vacant one that is.
    #[cold]
    pub(crate) fn compact(&mut self, mut renamed: impl FnMut(Colour, Colour)) {
        steps::add(self.len() + self.ids.len());
        self.meter.add(Task::ShortElement, self.len());
        let distinct = self.distinct();
        let mut names: Vec<Colour> = (0..self.ids.len() as u32).map(Colour).collect();
        let mut vacant = (0..distinct).filter(|&id| self.ids[id].total == 0);
        let mut kept = vec![UNUSED; distinct];
        for (old, id) in self.ids.iter().enumerate().filter(|(_, id)| id.total > 0) {
            if old >= distinct {
                names[old] = Colour(vacant.next().expect("each has a vacant id below") as u32);
            }
            kept[names[old].index()].total = id.total;
        }
        for slot in &mut self.slots {
            *slot = names[slot.index()];
        }
        self.ids = kept;
        self.top = BOTTOM;
        for (old, new) in (0..).map(Colour).zip(names) {
            if new != old {
                renamed(old, new);
            }
        }
    }

    pub(crate) fn heap_size(&self) -> usize {
        self.slots.capacity() * size_of::<Colour>() + self.ids.capacity() * size_of::<Id>()
    }

    pub(crate) fn validate(&self) {
        let built = Self::build(&Vec::from(self.slots.clone()), self.ids.len());
        assert!(self.totals().eq(built.totals()));
        assert_eq!(self.distinct, built.distinct);
        assert_eq!(self.total(self.fresh_colour()), 0);
        let mut vacancies = 0;
        let mut next = self.top;
        while next != BOTTOM {
            let id = self.ids[usize::from(next)];
            vacancies += usize::from(id.total == 0);
            next = id.below;
        }
        assert_eq!(vacancies, self.ids.len() - self.distinct());
    }

    #[inline]
    fn count_in(&mut self, colour: Colour) {
        while self.ids.len() <= colour.index() {
            self.ids.push(UNUSED);
            self.stack(self.ids.len() - 1);
        }
        let id = &mut self.ids[colour.index()];
        id.total += 1;
        if id.total > 1 {
            return;
        }
        self.distinct += 1;
        while let Some(top) = self.ids.get_mut(usize::from(self.top))
            && top.total > 0
        {
            self.top = std::mem::replace(&mut top.below, UNSTACKED);
        }
    }

    #[inline]
    fn count_out(&mut self, colour: Colour) {
        let id = &mut self.ids[colour.index()];
        id.total -= 1;
        if id.total == 0 {
            self.distinct -= 1;
            self.stack(colour.index());
        }
    }

    #[inline]
    fn stack(&mut self, id: usize) {
        if self.ids[id].below == UNSTACKED {
            self.ids[id].below = self.top;
            self.top = id as u16;
        }
    }

    #[inline]
    fn note_edit(&mut self) {
        steps::add(1);
        self.meter.add(Task::ShortEdit, 1);
    }

    fn note_shift(&mut self, rank: usize) {
        let shifted = rank.min(self.len() - rank);
        steps::add(shifted);
        self.meter.add(Task::Shift, shifted);
    }
}
