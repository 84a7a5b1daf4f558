//! Squeezes the missing values out of some places.

use std::borrow::Cow;
use std::ops::Range;

use super::windows::NO_WINDOW;
use crate::weights::Weights;

/// The id of a row that weighs nothing. It is in no statistic, but counts towards `min_periods`. The
/// one id above it is that of a missing row, which counts towards nothing.
const WEIGHTLESS: u32 = u32::MAX - 1;

pub(super) struct Present<'a> {
    pub(super) ids: Cow<'a, [u32]>,
    pub(super) weights: Option<Weights<'a>>,
    /// The first place.
    start: usize,
    /// For each place and the end, how many ids lie before it, unless none was missing.
    before: Option<Vec<u32>>,
    /// The same for the rows that weigh nothing.
    weightless_before: Option<Vec<u32>>,
}

impl<'a> Present<'a> {
    /// `ids` and `weights` are those of the places from `start` on.
    pub(super) fn new(ids: Cow<'a, [u32]>, mut weights: Option<Weights<'a>>, start: usize) -> Self {
        if ids.iter().fold(0, |highest, &id| highest.max(id)) < WEIGHTLESS {
            return Self { ids, weights, start, before: None, weightless_before: None };
        }
        let weightless_before = ids.contains(&WEIGHTLESS).then(|| weightless_before(&ids));
        match &mut weights {
            Some(Weights::Integers(weights)) => keep_present(weights.to_mut(), &ids),
            Some(Weights::Floats(weights)) => keep_present(weights.to_mut(), &ids),
            None => {}
        }
        let mut ids = ids.into_owned();
        let mut before = vec![0; ids.len() + 1];
        let mut kept = 0;
        for place in 0..ids.len() {
            let id = ids[place];
            ids[kept] = id;
            kept += usize::from(id < WEIGHTLESS);
            before[place + 1] = kept as u32;
        }
        ids.truncate(kept);
        Self { ids: ids.into(), weights, start, before: Some(before), weightless_before }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.before.is_none()
    }

    /// Where a window's values lie among the ids, if it is a window at all.
    #[inline]
    pub(super) fn range(&self, window: &Range<u32>) -> Option<Range<usize>> {
        if *window == NO_WINDOW {
            return None;
        }
        let start = window.start as usize - self.start;
        let end = window.end as usize - self.start;
        Some(match &self.before {
            Some(before) => before[start] as usize..before[end] as usize,
            None => start..end,
        })
    }

    /// How many of a window's rows weigh nothing.
    #[inline]
    pub(super) fn weightless(&self, window: &Range<u32>) -> usize {
        let Some(before) = &self.weightless_before else { return 0 };
        let before = |place: u32| before[place as usize - self.start] as usize;
        before(window.end) - before(window.start)
    }
}

fn weightless_before(ids: &[u32]) -> Vec<u32> {
    let mut before = vec![0; ids.len() + 1];
    let mut count = 0;
    for (before, &id) in before[1..].iter_mut().zip(ids) {
        count += u32::from(id == WEIGHTLESS);
        *before = count;
    }
    before
}

fn keep_present<W>(weights: &mut Vec<W>, ids: &[u32]) {
    let mut ids = ids.iter();
    weights.retain(|_| ids.next().is_some_and(|&id| id < WEIGHTLESS));
}
