//! Counters by id that each thread reuses, so that a query neither allocates nor clears them all.

use std::cell::Cell;
use std::mem;

use crate::tuning::IDLE_QUERIES;
use crate::tuning::SMALL_SCRATCH;
use crate::{Colour, kernels, steps};

#[derive(Default)]
pub(super) struct Buffers {
    /// These two are all zero between uses.
    pub(super) by_id: Vec<u32>,
    pub(super) narrow_by_id: Vec<u16>,
    /// Room for a list of colours and their counts. Its contents mean nothing between uses.
    pub(super) colours: Vec<Colour>,
    pub(super) counts: Vec<u32>,
    idle: usize,
}

thread_local! {
    static SPARE: Cell<Option<Box<Buffers>>> = const { Cell::new(None) };
}

/// The thread's buffers, on loan. Whoever holds it must zero the counters again before dropping it.
pub(super) struct Scratch(Option<Box<Buffers>>);

impl Scratch {
    /// With a counter for each of `ids`.
    #[inline]
    pub(super) fn new(ids: usize) -> Self {
        let mut buffers = SPARE.try_with(Cell::take).ok().flatten().unwrap_or_default();
        buffers.idle =
            if buffers.by_id.len() > SMALL_SCRATCH.max(4 * ids) { buffers.idle + 1 } else { 0 };
        if buffers.by_id.len() < ids || buffers.idle > IDLE_QUERIES {
            // The allocator hands out zeroed pages, and only those that are touched cost anything.
            let room = ids + ids / 16;
            *buffers =
                Buffers { by_id: vec![0; room], narrow_by_id: vec![0; room], ..Buffers::default() };
        }
        Self(Some(buffers))
    }

    pub(super) fn get(&self) -> &Buffers {
        self.0.as_ref().expect("it is returned only on drop")
    }

    pub(super) fn get_mut(&mut self) -> &mut Buffers {
        self.0.as_mut().expect("it is returned only on drop")
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if let Some(buffers) = self.0.take().filter(|_| !std::thread::panicking()) {
            _ = SPARE.try_with(|spare| spare.set(Some(buffers)));
        }
    }
}

impl Buffers {
    /// For a list of `len`, and one more.
    pub(super) fn make_room(&mut self, len: usize) {
        if self.colours.len() <= len {
            let room = len + len / 16 + 1;
            self.colours = vec![Colour(0); room];
            self.counts = vec![0; room];
        }
    }

    /// Moves the counters of `colours` to the list, which has `len` entries so far, in first-seen
    /// order. Returns the new length.
    #[inline(never)] // inlined, it reloads the buffers' addresses for every colour
    pub(super) fn collect(&mut self, colours: &[Colour], mut len: usize) -> usize {
        steps::add(colours.len());
        let by_id = &mut self.by_id[..];
        let names = &mut self.colours[..];
        let counts = &mut self.counts[..names.len()];
        // Each is written after those seen so far and kept if it is new, with no branch.
        kernels::in_fours(colours, |_, colour| {
            let count = mem::take(&mut by_id[colour.index()]);
            names[len] = colour;
            counts[len] = count;
            len += usize::from(count != 0);
        });
        len
    }
}

/// Updates the counter of each of `colours`.
#[inline(never)]
pub(super) fn update<C: Copy>(by_id: &mut [C], colours: &[Colour], change: impl Fn(C) -> C) {
    steps::add(colours.len());
    kernels::in_fours(colours, |_, colour| by_id[colour.index()] = change(by_id[colour.index()]));
}

/// A set of colours, each with a number, in the thread's counters.
pub(super) struct Marks {
    scratch: Scratch,
    marked: Vec<Colour>,
}

impl Marks {
    pub(super) fn new(ids: usize) -> Self {
        Self { scratch: Scratch::new(ids), marked: Vec::new() }
    }

    pub(super) fn contains(&self, colour: Colour) -> bool {
        self.scratch.get().by_id[colour.index()] != 0
    }

    /// `number` must not be 0.
    pub(super) fn insert(&mut self, colour: Colour, number: u32) {
        self.scratch.get_mut().by_id[colour.index()] = number;
        self.marked.push(colour);
    }

    /// Returns its number, or 0 if it had none.
    pub(super) fn remove(&mut self, colour: Colour) -> u32 {
        mem::take(&mut self.scratch.get_mut().by_id[colour.index()])
    }
}

impl Drop for Marks {
    fn drop(&mut self) {
        update(&mut self.scratch.get_mut().by_id, &self.marked, |_| 0);
    }
}

#[test]
fn a_large_buffer_is_freed_once_it_has_been_idle() {
    let len_for = |ids| Scratch::new(ids).get().by_id.len();
    assert!(len_for(2 * SMALL_SCRATCH) >= 2 * SMALL_SCRATCH && len_for(10) >= 2 * SMALL_SCRATCH);
    assert!((0..=IDLE_QUERIES).map(|_| len_for(10)).min() < Some(20));
}
