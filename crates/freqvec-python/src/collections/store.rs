//! A sequence or a series of codes, and ranges of either.

use std::ops::{Bound, Range};

use foldhash::fast::RandomState;
use freqvec::{FreqSeries, FreqSlice, FreqSlices, FreqVec, MAX_LEN};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::dictionary::Code;
use crate::keys::{Key, Kind, Limit};

pub(super) type Codes<'a> = FreqSlice<'a, Code, RandomState>;

pub(super) struct Store {
    pub(super) elements: Elements,
    /// That of its indices, or of its keys once it has had one.
    pub(super) kind: Option<Kind>,
    /// How many edits there have been.
    pub(super) edits: u64,
}

pub(super) enum Elements {
    Sequence(FreqVec<Code, RandomState>),
    Series(FreqSeries<Key, Code, RandomState>),
}

/// A half-open range of indices or of keys.
pub(super) type KeyRange = (Option<Key>, Option<Key>);

/// The same as it was given. It is resolved at each use, so it never goes stale.
pub(super) type Limits = (Option<Limit>, Option<Limit>);

impl Store {
    pub(super) fn new(has_keys: bool) -> Self {
        if has_keys {
            return Self {
                elements: Elements::Series(FreqSeries::default()),
                kind: None,
                edits: 0,
            };
        }
        Self {
            elements: Elements::Sequence(FreqVec::default()),
            kind: Some(Kind::Integer),
            edits: 0,
        }
    }

    /// Bounds that are open, or numbers that it takes as they are.
    #[inline]
    pub(super) fn plain_limits(
        &self,
        start: &pyo3::Bound<'_, PyAny>,
        end: &pyo3::Bound<'_, PyAny>,
    ) -> Option<Limits> {
        let read = |bound: &pyo3::Bound<'_, PyAny>| {
            if bound.is_none() {
                Some(None)
            } else {
                Limit::if_plain(bound).filter(|it| it.fits(self.kind)).map(Some)
            }
        };
        Some((read(start)?, read(end)?))
    }

    #[inline]
    pub(super) fn ends(&self, (start, end): Limits) -> KeyRange {
        let key = |limit: Limit| limit.key(self.kind);
        (start.map(key), end.map(key))
    }

    pub(super) fn all(&self) -> Codes<'_> {
        self.slice((None, None))
    }

    #[inline]
    pub(super) fn slice(&self, ends: KeyRange) -> Codes<'_> {
        match &self.elements {
            Elements::Sequence(codes) => codes.slice(indices(ends, codes.len())),
            Elements::Series(events) => events.range(keys(ends)),
        }
    }

    pub(super) fn slices(
        &self,
        ranges: impl Iterator<Item = KeyRange>,
    ) -> Result<FreqSlices<'_, Code, RandomState>, freqvec::Error> {
        match &self.elements {
            Elements::Sequence(codes) => {
                codes.try_slices(ranges.map(|ends| indices(ends, codes.len())))
            }
            Elements::Series(events) => events.try_ranges(ranges.map(keys)),
        }
    }

    /// For an edit, which it counts. So does `series`.
    #[inline]
    pub(super) fn sequence(&mut self) -> &mut FreqVec<Code, RandomState> {
        self.edits += 1;
        let Elements::Sequence(codes) = &mut self.elements else { panic!("it is a series") };
        codes
    }

    #[inline]
    pub(super) fn series(&mut self) -> &mut FreqSeries<Key, Code, RandomState> {
        self.edits += 1;
        let Elements::Series(events) = &mut self.elements else { panic!("it has no keys") };
        events
    }
}

/// As in a Python slice: a negative index counts from the end, and any is clipped.
pub(super) fn indices((start, end): KeyRange, len: usize) -> Range<usize> {
    let len = len as Key;
    let clip = |index: Key| if index < 0 { (index + len).max(0) } else { index.min(len) };
    let start = start.map_or(0, clip);
    start as usize..end.map_or(len, clip).max(start) as usize
}

pub(super) fn keys((start, end): KeyRange) -> (Bound<Key>, Bound<Key>) {
    (start.map_or(Bound::Unbounded, Bound::Included), end.map_or(Bound::Unbounded, Bound::Excluded))
}

pub(super) fn check_len(len: usize) -> PyResult<()> {
    if len > MAX_LEN {
        let message = format!("the length would be {len}, and the maximum is {MAX_LEN}");
        return Err(PyValueError::new_err(message));
    }
    Ok(())
}
