//! Moves one window through a stretch, so that ranges share the elements that they have in common.

use std::ops::Range;

use super::in_fours;
use crate::error::Error;
use crate::input::{Extremes, List, Piece, Range32, Reader, widened};
use crate::run::{Counted, Output};
use crate::tuning::{BLOCK_ENTRIES, BYTES_A_STEP};

/// What follows the ids of a window.
pub(crate) trait Window {
    type Answer: Copy + Default;

    /// Whether ids may enter and leave at either end. If not, they leave in the order that they came.
    const MAY_GO_BACK: bool = false;

    /// Whether an answer has entries.
    const LISTS: bool = false;

    fn enter(&mut self, id: u32);

    fn leave(&mut self, id: u32);

    fn answer(&mut self, len: usize, entries: &mut Vec<Counted>) -> Self::Answer;

    /// Says that the next `count` answers are for lengths that go from `first` by `step`, which wraps.
    fn expect_lens(&mut self, _first: u32, _step: u32, _count: usize) {}

    /// Empties the window of its `len` ids at once, if that is quicker than their leaving.
    fn try_clear(&mut self, _len: usize) -> bool {
        false
    }
}

/// A stretch that is to be slid through, and where its answers go.
pub(crate) struct Slide<'a, 's, 'o, A> {
    pub(crate) slider: &'a mut Slider<'s>,
    pub(crate) places: Range<usize>,
    /// About how many elements enter or leave for each range, and the length of the longest.
    pub(crate) moves: u16,
    pub(crate) longest: usize,
    pub(crate) output: &'a mut Output<'o, A>,
}

impl<A: Copy + Default> Slide<'_, '_, '_, A> {
    /// Answers each range in turn. The window must be empty, and is left so unless the list has ended.
    #[inline(always)]
    pub(crate) fn with<W: Window<Answer = A>>(&mut self, mut window: W) -> Result<(), Error> {
        let window = &mut window;
        let block_len = self.block_len::<W>();
        let Self { slider, output, .. } = self;
        let mut held = slider.list.get(self.places.start);
        enter(window, slider.ends.read(held));
        for piece in slider.list.pieces(self.places.clone()) {
            for block in piece.chunks(block_len) {
                let (answers, entries) = output.block(block.len());
                match block.steps_from(held) {
                    Some((1, 1)) => slider.roll(window, held, answers, entries),
                    Some(steps) => slider.hop(window, held, steps, answers, entries),
                    None => slider.follow(window, held, block, answers, entries),
                }
                held = block.get(block.len() - 1);
                output.flush()?;
            }
        }
        if self.places.end < slider.list.len() && !window.try_clear(held.len()) {
            leave(window, slider.starts.read(held));
        }
        Ok(())
    }

    /// Whether a window that cannot go back never loses an element.
    pub(crate) fn only_grows(&self) -> bool {
        let list = self.slider.list;
        list.get(self.places.start).start == list.get(self.places.end - 1).start
    }

    /// So many ranges that the ids which they pass fit one read.
    fn block_len<W: Window>(&self) -> usize {
        let len = self.slider.starts.read_len / usize::from(self.moves.max(2));
        if W::LISTS { len.min(BLOCK_ENTRIES / self.longest.max(1)) } else { len }.max(1)
    }
}

/// Feeds windows with ids, from a reader for each end.
pub(crate) struct Slider<'a> {
    pub(crate) list: &'a List,
    pub(crate) starts: Reader<'a>,
    ends: Reader<'a>,
    ranges: Vec<Range32>,
}

impl<'a> Slider<'a> {
    pub(crate) fn new(list: &'a List, reader: Reader<'a>) -> Self {
        Self { list, starts: reader.clone(), ends: reader, ranges: Vec::new() }
    }

    /// One id leaves and one enters for each answer.
    #[inline(always)]
    fn roll<W: Window>(
        &mut self,
        window: &mut W,
        held: Range32,
        answers: &mut [W::Answer],
        entries: &mut Vec<Counted>,
    ) {
        let steps = answers.len() as u32;
        let leaving = self.starts.read(Range32 { start: held.start, end: held.start + steps });
        let entering = self.ends.read(Range32 { start: held.end, end: held.end + steps });
        for ((&old, &new), answer) in leaving.iter().zip(entering).zip(answers) {
            window.leave(old);
            window.enter(new);
            *answer = window.answer(held.len(), entries);
        }
    }

    /// The same for any numbers of ids.
    #[inline(always)]
    fn hop<W: Window>(
        &mut self,
        window: &mut W,
        held: Range32,
        (start_step, end_step): (u32, u32),
        answers: &mut [W::Answer],
        entries: &mut Vec<Counted>,
    ) {
        let hops = answers.len() as u32;
        let mut leaving =
            self.starts.read(Range32 { start: held.start, end: held.start + hops * start_step });
        let mut entering =
            self.ends.read(Range32 { start: held.end, end: held.end + hops * end_step });
        let mut len = held.len();
        let step = end_step.wrapping_sub(start_step);
        window.expect_lens((len as u32).wrapping_add(step), step, answers.len());
        for answer in answers {
            leave(window, leaving.split_off(..start_step as usize).unwrap_or_default());
            enter(window, entering.split_off(..end_step as usize).unwrap_or_default());
            len = len + end_step as usize - start_step as usize;
            *answer = window.answer(len, entries);
        }
    }

    /// Ids leave before others enter, so the window never holds more than the longest range.
    #[inline(always)]
    fn follow<W: Window>(
        &mut self,
        window: &mut W,
        mut held: Range32,
        block: Piece<'_>,
        answers: &mut [W::Answer],
        entries: &mut Vec<Counted>,
    ) {
        let ranges = block.written(&mut self.ranges);
        let deciding = if W::MAY_GO_BACK { ranges } else { &ranges[ranges.len() - 1..] };
        let Extremes { least, most, .. } = widened(Extremes::of(held), deciding);
        let starts = Edge::read(&mut self.starts, least.start, most.start);
        let ends = Edge::read(&mut self.ends, least.end, most.end);
        for (&range, answer) in ranges.iter().zip(answers) {
            let goes_back = W::MAY_GO_BACK && (range.start < held.start || range.end < held.end);
            let mut from = held;
            if goes_back {
                from = Range32 { start: held.start.min(range.start), end: held.end.min(range.end) };
                leave(window, ends.between(from.end, held.end));
                enter(window, starts.between(from.start, held.start));
            }
            leave(window, starts.between(from.start, range.start));
            enter(window, ends.between(from.end, range.end));
            held = range;
            *answer = window.answer(range.len(), entries);
        }
    }
}

#[inline(always)]
fn enter(window: &mut impl Window, ids: &[u32]) {
    in_fours(
        ids,
        #[inline(always)]
        |id| window.enter(id),
    );
}

#[inline(always)]
fn leave(window: &mut impl Window, ids: &[u32]) {
    in_fours(
        ids,
        #[inline(always)]
        |id| window.leave(id),
    );
}

/// The ids that one end of the window passes during a block.
struct Edge<'a> {
    ids: &'a [u32],
    start: u32,
}

impl<'a> Edge<'a> {
    #[inline]
    fn read(reader: &'a mut Reader<'_>, start: u32, end: u32) -> Self {
        Self { ids: reader.read(Range32 { start, end }), start }
    }

    #[inline]
    fn between(&self, start: u32, end: u32) -> &'a [u32] {
        &self.ids[(start - self.start) as usize..(end - self.start) as usize]
    }
}

/// Zeroes a table by id, if a vector pass over it is quicker than a visit for each of `len` ids.
#[inline]
pub(crate) fn try_zero<T: Copy + Default>(table: &mut [T], len: usize) -> bool {
    let is_quicker = size_of_val(table) / BYTES_A_STEP <= len;
    if is_quicker {
        table.fill(T::default());
    }
    is_quicker
}
