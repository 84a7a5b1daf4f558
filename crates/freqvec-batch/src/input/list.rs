//! Stores the ranges. Those that move by even steps, as rolling windows, buckets and prefixes do,
//! take no room, and are planned without being read.

use std::ops::Range;

use super::{Extremes, Range32, widened};
use crate::MAX_LEN;
use crate::error::Error;
use crate::memory::{push, reserve, trim, with_room};
use crate::tuning::SHORTEST_PROGRESSION;

#[derive(Debug, Default)]
pub(crate) struct List {
    listed: Vec<Range32>,
    /// Each with the place in the list where it ends.
    parts: Vec<(usize, Part)>,
}

#[derive(Debug)]
enum Part {
    Listed(Range<usize>),
    Even(Progression),
}

/// Some consecutive ranges of a list.
#[derive(Clone, Copy)]
pub(crate) enum Piece<'a> {
    Listed(&'a [Range32]),
    Even(Progression),
}

/// Ranges whose ends each move by one amount, which wraps to go back.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Progression {
    first: Range32,
    start_step: u32,
    end_step: u32,
    len: usize,
}

impl List {
    /// Checks `ranges` against a sequence of `len` elements.
    pub(crate) fn new(
        ranges: impl IntoIterator<Item = Range<usize>>,
        len: usize,
    ) -> Result<Self, Error> {
        let ranges = ranges.into_iter();
        let (least, _) = ranges.size_hint();
        if least > MAX_LEN {
            return Err(Error::TooMany { len: least, limit: MAX_LEN });
        }
        let mut intake = Intake { ranges: ranges.fuse(), len, taken: 0 };
        let mut list = Self::default();
        let mut unfiled = 0;
        while let Some(range) = intake.next()? {
            list.push(range, least.saturating_sub(intake.taken))?;
            let latest = &list.listed[unfiled..];
            if latest.len().is_multiple_of(SHORTEST_PROGRESSION)
                && let Some(mut even) = Progression::at_end_of(latest)
            {
                list.listed.truncate(list.listed.len() - even.len);
                list.add(Part::Listed(unfiled..list.listed.len()))?;
                unfiled = list.listed.len();
                let stray = intake.follow(&mut even)?;
                list.add(Part::Even(even))?;
                if let Some(stray) = stray {
                    list.push(stray, 0)?;
                }
            }
        }
        list.add(Part::Listed(unfiled..list.listed.len()))?;
        trim(&mut list.listed);
        Ok(list)
    }

    pub(crate) fn of_ranges(listed: Vec<Range32>) -> Self {
        let whole = (listed.len(), Part::Listed(0..listed.len()));
        Self { parts: if listed.is_empty() { Vec::new() } else { vec![whole] }, listed }
    }

    /// For each of `places`, from `behind` before it to just before `ahead` after it, cut to `len`.
    pub(crate) fn rolling(
        places: Range<usize>,
        behind: usize,
        ahead: usize,
        len: usize,
    ) -> Result<Self, Error> {
        let starts_to_move = behind;
        let stops_growing = len.saturating_sub(ahead);
        let mut cuts = [places.start, starts_to_move, stops_growing, places.end];
        cuts = cuts.map(|cut| cut.clamp(places.start, places.end));
        cuts.sort_unstable();
        let mut list = Self::default();
        for pair in cuts.windows(2) {
            let place = pair[0];
            let start = place.saturating_sub(behind) as u32;
            let end = place.saturating_add(ahead).min(len) as u32;
            list.add(Part::Even(Progression {
                first: Range32 { start, end },
                start_step: u32::from(place >= starts_to_move),
                end_step: u32::from(place < stops_growing),
                len: pair[1] - place,
            }))?;
        }
        Ok(list)
    }

    pub(crate) fn len(&self) -> usize {
        self.parts.last().map_or(0, |&(end, _)| end)
    }

    pub(crate) fn get(&self, place: usize) -> Range32 {
        let (end, part) = &self.parts[self.parts.partition_point(|&(end, _)| end <= place)];
        let ranges = self.piece_of(part);
        ranges.get(place + ranges.len() - end)
    }

    /// The ranges at `places`, in pieces that are not empty.
    pub(crate) fn pieces(&self, places: Range<usize>) -> impl Iterator<Item = Piece<'_>> {
        let skipped = self.parts.partition_point(|&(end, _)| end <= places.start);
        self.parts[skipped..].iter().map_while(move |(end, part)| {
            let ranges = self.piece_of(part);
            let start = end - ranges.len();
            let wanted = places.start.max(start)..places.end.min(*end);
            (!wanted.is_empty()).then(|| ranges.slice(wanted.start - start..wanted.end - start))
        })
    }

    pub(crate) fn iter(&self, places: Range<usize>) -> impl Iterator<Item = Range32> {
        self.pieces(places).flat_map(|ranges| (0..ranges.len()).map(move |at| ranges.get(at)))
    }

    /// What `map` makes of the ranges at `places`.
    pub(crate) fn mapped<T>(
        &self,
        places: Range<usize>,
        mut map: impl FnMut(Range32) -> T,
    ) -> Result<Vec<T>, Error> {
        let mut mapped = with_room(places.len())?;
        self.iter(places).for_each(|range| mapped.push(map(range)));
        Ok(mapped)
    }

    /// Of the ranges at `places`.
    pub(crate) fn extremes(&self, places: Range<usize>) -> Extremes {
        let first = Extremes::of(self.iter(places.clone()).next().unwrap_or_default());
        self.pieces(places).fold(first, |extremes, piece| match piece {
            Piece::Listed(ranges) => widened(extremes, ranges),
            Piece::Even(even) => widened(extremes, &[even.first, even.get(even.len - 1)]),
        })
    }

    pub(crate) fn longest(&self) -> usize {
        self.extremes(0..self.len()).longest as usize
    }

    fn piece_of(&self, part: &Part) -> Piece<'_> {
        match part {
            Part::Listed(range) => Piece::Listed(&self.listed[range.clone()]),
            Part::Even(even) => Piece::Even(*even),
        }
    }

    fn add(&mut self, part: Part) -> Result<(), Error> {
        let len = self.piece_of(&part).len();
        let end = self.len() + len;
        if len > 0 { push(&mut self.parts, (end, part)) } else { Ok(()) }
    }

    /// It makes room for those `to_come` only once they look unlikely to be a progression.
    #[inline]
    fn push(&mut self, range: Range32, to_come: usize) -> Result<(), Error> {
        if self.listed.len() == self.listed.capacity() {
            let is_early = self.listed.len() < 4 * SHORTEST_PROGRESSION;
            reserve(&mut self.listed, if is_early { SHORTEST_PROGRESSION } else { to_come + 1 })?;
        }
        self.listed.push(range);
        Ok(())
    }
}

impl<'a> Piece<'a> {
    #[inline]
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Listed(ranges) => ranges.len(),
            Self::Even(even) => even.len,
        }
    }

    #[inline]
    pub(crate) fn get(self, at: usize) -> Range32 {
        match self {
            Self::Listed(ranges) => ranges[at],
            Self::Even(even) => even.get(at),
        }
    }

    /// Whether each is the one before, moved on by one element.
    pub(crate) fn is_rolling(self) -> bool {
        matches!(self, Self::Even(Progression { start_step: 1, end_step: 1, .. }))
    }

    /// How far each start and each end is past the one before, from `before` on, if that never varies.
    #[inline]
    pub(crate) fn steps_from(self, before: Range32) -> Option<(u32, u32)> {
        let Self::Even(even) = self else { return None };
        let start_step = even.first.start.checked_sub(before.start)?;
        let end_step = even.first.end.checked_sub(before.end)?;
        (start_step == even.start_step && end_step == even.end_step)
            .then_some((start_step, end_step))
    }

    pub(crate) fn chunks(self, len: usize) -> impl Iterator<Item = Self> {
        (0..self.len()).step_by(len).map(move |at| self.slice(at..self.len().min(at + len)))
    }

    /// As a slice. A progression is written out in `buffer`.
    #[inline]
    pub(crate) fn written<'b>(self, buffer: &'b mut Vec<Range32>) -> &'b [Range32]
    where
        'a: 'b,
    {
        match self {
            Self::Listed(ranges) => ranges,
            Self::Even(even) => {
                buffer.clear();
                buffer.extend((0..even.len).map(|at| even.get(at)));
                buffer
            }
        }
    }

    fn slice(self, range: Range<usize>) -> Self {
        match self {
            Self::Listed(ranges) => Self::Listed(&ranges[range]),
            Self::Even(even) => {
                Self::Even(Progression { first: even.get(range.start), len: range.len(), ..even })
            }
        }
    }
}

impl Progression {
    /// The longest that ends `ranges`, if it is long enough to keep.
    fn at_end_of(ranges: &[Range32]) -> Option<Self> {
        let step = |pair: &[Range32]| {
            (pair[1].start.wrapping_sub(pair[0].start), pair[1].end.wrapping_sub(pair[0].end))
        };
        let last = step(ranges.last_chunk::<2>()?);
        let len = 1 + ranges.windows(2).rev().take_while(|pair| step(pair) == last).count();
        let first = ranges[ranges.len() - len];
        let even = Self { first, start_step: last.0, end_step: last.1, len };
        (len >= SHORTEST_PROGRESSION).then_some(even)
    }

    #[inline]
    fn get(self, at: usize) -> Range32 {
        let start = self.first.start.wrapping_add(self.start_step.wrapping_mul(at as u32));
        let end = self.first.end.wrapping_add(self.end_step.wrapping_mul(at as u32));
        Range32 { start, end }
    }
}

/// The caller's ranges, checked one at a time.
struct Intake<I> {
    ranges: I,
    len: usize,
    taken: usize,
}

impl<I: Iterator<Item = Range<usize>>> Intake<I> {
    #[inline(always)]
    fn next(&mut self) -> Result<Option<Range32>, Error> {
        let Some(Range { start, end }) = self.ranges.next() else { return Ok(None) };
        if start > end || end > self.len {
            return Err(Error::BadRange { place: self.taken, start, end, len: self.len });
        }
        if self.taken == MAX_LEN {
            return Err(Error::TooMany { len: MAX_LEN + 1, limit: MAX_LEN });
        }
        self.taken += 1;
        Ok(Some(Range32 { start: start as u32, end: end as u32 }))
    }

    /// Lengthens `even` for as long as the ranges continue it. Returns the first that does not.
    #[inline(always)]
    fn follow(&mut self, even: &mut Progression) -> Result<Option<Range32>, Error> {
        let mut expected = even.get(even.len);
        loop {
            let next = self.next()?;
            if next != Some(expected) {
                return Ok(next);
            }
            even.len += 1;
            expected.start = expected.start.wrapping_add(even.start_step);
            expected.end = expected.end.wrapping_add(even.end_step);
        }
    }
}
