//! Recounts for the three queries that are asked most: the mode, a short top list and the distinct
//! count. They build no list of all counts, and count in 16 bits, so that twice as many counters fit a
//! cache line or a vector. So the range must have at most `u16::MAX` elements.
//!
//! Where ids are few, vector passes read and clear their counters. Where they are many, a second pass
//! over the range does.

use std::mem;

use super::recount::count_range;
use crate::query::Counted;
use crate::query::elements::{Elements, Place};
use crate::query::scratch::{self, Scratch};
use crate::tuning::{SHORT_TOP, WIDE_IDS};
use crate::{Colour, kernels, steps};

pub(in crate::query) fn mode(elements: &Elements<'_>) -> Counted {
    with_counters(elements, |counts, wide, has_few_ids| {
        count_narrow(elements, counts, wide);
        let mut mode = (Colour(0), 0);
        if has_few_ids {
            let max = kernels::narrow_max(counts);
            visit_rising::<false>(elements, counts, max - 1, |colour, count| {
                mode = (colour, count.into());
                DONE
            });
            counts.fill(0);
        } else {
            visit_rising::<true>(elements, counts, 0, |colour, count| {
                mode = (colour, count.into());
                count
            });
        }
        mode
    })
}

/// `k` must be from 1 to [`SHORT_TOP`].
pub(in crate::query) fn top(elements: &Elements<'_>, k: usize) -> Vec<Counted> {
    let mut top = Top::new(k);
    with_counters(elements, |counts, wide, has_few_ids| {
        count_narrow(elements, counts, wide);
        if !has_few_ids {
            return visit_rising::<true>(elements, counts, 0, |colour, count| {
                top.offer(colour, count);
                top.last_count()
            });
        }
        // It need only meet every colour above the floor, and enough of those on it.
        let floor = kernels::floor_of_top(counts, k as u16);
        let mut above = floor.above;
        let mut equal = floor.equal.min(k.saturating_sub(above));
        let bar = |equal| floor.count - u16::from(equal > 0);
        visit_rising::<false>(elements, counts, bar(equal), |colour, count| {
            top.offer(colour, count);
            above -= usize::from(count > floor.count);
            equal -= usize::from(count == floor.count);
            if above + equal == 0 { DONE } else { bar(equal) }
        });
        counts.fill(0);
    });
    top.into_list()
}

pub(in crate::query) fn distinct(elements: &Elements<'_>) -> usize {
    with_counters(elements, |counts, wide, has_few_ids| {
        if !has_few_ids {
            let distinct = elements.pieces().map(|piece| mark_new(counts, &piece)).sum();
            for piece in elements.pieces() {
                scratch::update(counts, &piece, |_| 0);
            }
            return distinct;
        }
        // Marking is quicker than counting, unless the totals spare most of that.
        if matches!(elements.place, Place::Short(short) if elements.len() > short.len() / 4 * 3) {
            count_narrow(elements, counts, wide);
        } else {
            for piece in elements.pieces() {
                scratch::update(counts, &piece, |_| 1);
            }
        }
        kernels::take_occupied(counts)
    })
}

/// Lends `query` a narrow and a wide zero for each id, which it must leave zero, and tells it whether
/// the ids are few.
#[inline(always)]
fn with_counters<R>(
    elements: &Elements<'_>,
    query: impl FnOnce(&mut [u16], &mut [u32], bool) -> R,
) -> R {
    let ids = elements.engine.colour_bound();
    let padded = ids.next_multiple_of(kernels::GROUP);
    let mut scratch = Scratch::new(padded);
    let buffers = scratch.get_mut();
    let has_few_ids = ids <= elements.engine.config.tuning.narrow_ids_an_element * elements.len();
    query(&mut buffers.narrow_by_id[..padded], &mut buffers.by_id[..padded], has_few_ids)
}

/// Counts the range into `counts`. Some processors add to 32 bits in two thirds of the time that 16
/// take, so where the ids are very few it counts into `wide` first.
#[inline(always)]
fn count_narrow(elements: &Elements<'_>, counts: &mut [u16], wide: &mut [u32]) {
    if wide.len() <= WIDE_IDS.min(elements.len()) {
        count_range(elements, wide);
        kernels::move_to_narrow(wide, counts);
    } else {
        count_range(elements, counts);
    }
}

/// A bar that no count is above.
const DONE: u16 = u16::MAX;

/// Visits in first-seen order each colour whose count is above a bar, and clears its counter. `visit`
/// returns the next bar. With `CLEARS_ALL` it clears the other counters too, and without, it stops
/// at [`DONE`].
#[inline(always)]
fn visit_rising<const CLEARS_ALL: bool>(
    elements: &Elements<'_>,
    counts: &mut [u16],
    mut bar: u16,
    mut visit: impl FnMut(Colour, u16) -> u16,
) {
    for piece in elements.pieces() {
        bar = visit_piece::<CLEARS_ALL>(&piece, counts, bar, &mut visit);
        if !CLEARS_ALL && bar == DONE {
            return;
        }
    }
}

#[inline(never)] // inlined, it reloads the address of the counters for every colour
fn visit_piece<const CLEARS_ALL: bool>(
    colours: &[Colour],
    counts: &mut [u16],
    mut bar: u16,
    visit: &mut impl FnMut(Colour, u16) -> u16,
) -> u16 {
    let mut is_done_at = |colour: &Colour| {
        steps::add(1);
        let counter = &mut counts[colour.index()];
        let count = if CLEARS_ALL { mem::take(counter) } else { *counter };
        if count <= bar {
            return false;
        }
        *counter = 0;
        bar = visit(*colour, count);
        !CLEARS_ALL && bar == DONE
    };
    let (fours, rest) = colours.as_chunks::<4>();
    for four in fours {
        if four.iter().any(&mut is_done_at) {
            return DONE;
        }
    }
    if rest.iter().any(is_done_at) { DONE } else { bar }
}

/// Sets the counters of `colours` to 1, and returns how many were 0.
#[inline(never)]
fn mark_new(counts: &mut [u16], colours: &[Colour]) -> usize {
    steps::add(colours.len());
    let mut repeats = 0;
    kernels::in_fours(colours, |_, colour| {
        repeats += usize::from(mem::replace(&mut counts[colour.index()], 1));
    });
    colours.len() - repeats
}

/// The best colours so far, best first. Each is a word of its count, how early it was offered, and
/// its id, so that a larger word is a better colour.
struct Top {
    words: [u64; SHORT_TOP],
    k: usize,
    earliness: u16,
}

impl Top {
    fn new(k: usize) -> Self {
        Self { words: [0; SHORT_TOP], k, earliness: u16::MAX }
    }

    /// An insertion with no branch: each place keeps the better of two, and passes the other down.
    #[inline(always)]
    fn offer(&mut self, colour: Colour, count: u16) {
        let mut passed =
            u64::from(count) << 48 | u64::from(self.earliness) << 32 | u64::from(colour.0);
        self.earliness -= 1;
        for word in &mut self.words[..self.k] {
            let held = *word;
            *word = held.max(passed);
            passed = held.min(passed);
        }
    }

    #[inline(always)]
    fn last_count(&self) -> u16 {
        (self.words[self.k - 1] >> 48) as u16
    }

    fn into_list(self) -> Vec<Counted> {
        let len = self.words[..self.k].partition_point(|&word| word > 0);
        let unpack = |&word: &u64| (Colour(word as u32), (word >> 48) as usize);
        self.words[..len].iter().map(unpack).collect()
    }
}
