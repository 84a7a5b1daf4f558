//! The ranges, their options, and the four questions.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use freqvec_engine::{Config, Engine};
use freqvec_queue::Ties;

use crate::answers::{Counted, Lists, Modes};
use crate::error::Error;
use crate::methods::Cut;
use crate::methods::engine::Index;
use crate::plan::{Method, Overrides, Plan};
use crate::run::Run;
use crate::source::Source;
use crate::span::Span;
use crate::statistic::{Distinct, List, Mode, ModeTies, Statistic};
use crate::{MAX_ENTRIES, MAX_LEN};

/// Lists of modes are measured before they are written, once they pass about this many entries each.
const TRIAL_ENTRIES: usize = 3;

/// The limit on entries in a miniature batch.
const MINIATURE_ENTRIES: usize = 1 << 16;

static NEVER: AtomicBool = AtomicBool::new(false);

/// A list of ranges of one sequence of ids. Each query gives one answer a range, in the list's order.
///
/// A query costs about the least of: recounting each range, sliding a window through them, sweeping
/// the sequence once (for distinct counts), and O(n^(2/3)) a range after building an engine.
#[derive(Clone)]
#[must_use]
pub struct Batch<'a> {
    source: Source<'a>,
    spans: Arc<Vec<Span>>,
    ties: Ties,
    threads: usize,
    cancelled: &'a AtomicBool,
    overrides: Overrides,
}

/// The answers in the plan's order.
struct Outcome<A> {
    answers: Vec<A>,
    entries: Vec<Vec<Counted>>,
    /// Each answer's place in the caller's list, unless the order is the caller's.
    places: Option<Vec<u32>>,
}

impl<'a> Batch<'a> {
    /// Takes `ranges` of `ids`. They may be empty, repeat, nest and come in any order. Keep the ids
    /// dense, since the tables reach up to the largest. O(1) for each id and each range.
    ///
    /// # Errors
    ///
    /// If a range is reversed or reaches past the end, or anything passes [`MAX_LEN`].
    ///
    /// ```
    /// let error = freqvec_batch::Batch::new(&[7, 7], [0..2, 1..3]).unwrap_err();
    /// assert_eq!(error.to_string(), "range 1 of the list is 1..3, which does not fit the length 2");
    /// ```
    pub fn new(
        ids: &'a [u32],
        ranges: impl IntoIterator<Item = Range<usize>>,
    ) -> Result<Self, Error> {
        if ids.len() > MAX_LEN {
            return Err(Error::TooMany { len: ids.len(), limit: MAX_LEN });
        }
        let largest = ids.iter().copied().max().unwrap_or(0);
        if largest as usize >= MAX_LEN {
            return Err(Error::BadId { id: largest, limit: MAX_LEN });
        }
        Self::of(Source::Ids { ids, bound: largest as usize + 1 }, ranges)
    }

    /// The same for ranges of an engine. No query builds another. O(1) a range.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    ///
    /// ```
    /// use freqvec_engine::{Colour, Config, Engine};
    ///
    /// let engine = Engine::build(&[0, 1, 1].map(Colour::new), Config::new());
    /// assert_eq!(freqvec_batch::Batch::of_engine(&engine, [0..3, 1..3])?.distinct()?, [2, 1]);
    /// # Ok::<(), freqvec_batch::Error>(())
    /// ```
    pub fn of_engine(
        engine: &'a Engine,
        ranges: impl IntoIterator<Item = Range<usize>>,
    ) -> Result<Self, Error> {
        Self::of(Source::Engine(engine), ranges)
    }

    /// The number of ranges. O(1).
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// Whether there are no ranges. O(1).
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// Orders ids with equal counts by `ties`. The default is first seen in the range. O(1).
    ///
    /// ```
    /// use freqvec_batch::{Batch, Ties};
    ///
    /// let modes = Batch::new(&[5, 3, 8, 4], [0..4, 0..2])?.ties(Ties::Largest).mode()?;
    /// assert!(modes.iter().eq([Some((8, 1)), Some((5, 1))]));
    /// # Ok::<(), freqvec_batch::Error>(())
    /// ```
    pub fn ties(self, ties: Ties) -> Self {
        Self { ties, ..self }
    }

    /// Uses up to `threads` threads, the caller's among them, where the work repays it and there are
    /// cores for them. The default is one, which 0 also means. O(1).
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// Makes a query give up once `flag` is set. It first finishes a sort, a build or a pass over
    /// the ids that it has begun. O(1).
    ///
    /// ```
    /// use freqvec_batch::{Batch, Error};
    ///
    /// let flag = std::sync::atomic::AtomicBool::new(true);
    /// assert_eq!(Batch::new(&[7], [0..1, 0..0])?.cancel_on(&flag).distinct(), Err(Error::Cancelled));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn cancel_on(self, flag: &'a AtomicBool) -> Self {
        Self { cancelled: flag, ..self }
    }

    /// The most frequent id of each range.
    ///
    /// # Errors
    ///
    /// If it is cancelled.
    pub fn mode(&self) -> Result<Modes, Error> {
        let outcome = self.run(0, || Mode::new(self.ties, self.source.bound()))?;
        Ok(Modes(in_list_order(outcome.answers, outcome.places)))
    }

    /// The same, with each answer put through `name`, in order. That is done on the caller's thread,
    /// while any others go on counting. For the facade.
    #[doc(hidden)]
    pub fn named_mode<R>(&self, name: impl Fn(u32, usize) -> R) -> Result<Vec<Option<R>>, Error> {
        let name = |&(id, count): &Counted| (count > 0).then(|| name(id, count as usize));
        let mut named = Vec::with_capacity(self.len());
        let statistic = || Mode::new(self.ties, self.source.bound());
        let early = |modes: &[Counted]| named.extend(modes.iter().map(name));
        let outcome = self.run_showing(0, statistic, early)?;
        let modes = in_list_order(outcome.answers, outcome.places);
        named.extend(modes[named.len()..].iter().map(name));
        Ok(named)
    }

    /// How many different ids each range has.
    ///
    /// # Errors
    ///
    /// If it is cancelled.
    pub fn distinct(&self) -> Result<Vec<usize>, Error> {
        let outcome = self.run(0, || Distinct::new(self.source.bound()))?;
        Ok(in_list_order(outcome.answers, outcome.places))
    }

    /// Every id that ties for each range's mode, in the order of the tie rule.
    ///
    /// # Errors
    ///
    /// If it is cancelled, or the lists would pass [`MAX_ENTRIES`]. It finds that out before it has
    /// written many.
    ///
    /// ```
    /// let lists = freqvec_batch::Batch::new(&[5, 3, 3, 5, 1], [0..5, 1..5])?.modes()?;
    /// assert_eq!(format!("{lists:?}"), "[[(5, 2), (3, 2)], [(3, 2)]]");
    /// # Ok::<(), freqvec_batch::Error>(())
    /// ```
    pub fn modes(&self) -> Result<Lists, Error> {
        let limit = self.max_entries();
        let trial = TRIAL_ENTRIES.saturating_mul(self.len()).saturating_add(limit / 256);
        match self.lists(Cut::Modes, trial.min(limit)) {
            Err(Error::TooManyEntries { .. }) => {
                self.run(limit, ModeTies::new)?;
                self.lists(Cut::Modes, limit)
            }
            outcome => outcome,
        }
    }

    /// The `k` most frequent ids of each range, or all if there are fewer: count descending, then in
    /// the order of the tie rule.
    ///
    /// # Errors
    ///
    /// If it is cancelled, or the lists would pass [`MAX_ENTRIES`]. It finds that out before it has
    /// written any.
    pub fn top_k(&self, k: usize) -> Result<Lists, Error> {
        if k == 0 {
            return Ok(Lists { extents: vec![(0, 0); self.len()], entries: Vec::new() });
        }
        let limit = self.max_entries();
        if entries_of(self.spans.iter().map(|span| span.len()), k) > limit {
            let entries = entries_of(self.distinct()?.into_iter(), k);
            if entries > limit {
                return Err(Error::TooManyEntries { entries, limit });
            }
        }
        self.lists(Cut::Top(k), limit)
    }

    /// Answers every range by one method, where that can. For tests.
    #[doc(hidden)]
    pub fn force(mut self, method: Option<Method>) -> Self {
        self.overrides.method = method;
        self
    }

    /// Shrinks every size and threshold, so that short inputs reach every path. For tests.
    #[doc(hidden)]
    pub fn miniature(mut self) -> Self {
        self.overrides.is_miniature = true;
        self
    }

    fn of(
        source: Source<'a>,
        ranges: impl IntoIterator<Item = Range<usize>>,
    ) -> Result<Self, Error> {
        let len = source.len();
        let ranges = ranges.into_iter();
        let (least, most) = ranges.size_hint();
        if least > MAX_LEN {
            return Err(Error::TooMany { len: least, limit: MAX_LEN });
        }
        // Pages that are never written cost nothing, so a loose upper bound does no harm.
        let mut spans = Vec::with_capacity(most.unwrap_or(0).min(1 << 24).max(least));
        for Range { start, end } in ranges {
            if start > end || end > len {
                return Err(Error::BadRange { place: spans.len(), start, end, len });
            }
            if spans.len() == MAX_LEN {
                return Err(Error::TooMany { len: MAX_LEN + 1, limit: MAX_LEN });
            }
            spans.push(Span { start: start as u32, end: end as u32 });
        }
        spans.shrink_to_fit();
        Ok(Self {
            source,
            spans: Arc::new(spans),
            ties: Ties::FirstSeen,
            threads: 1,
            cancelled: &NEVER,
            overrides: Overrides::default(),
        })
    }

    fn max_entries(&self) -> usize {
        if self.overrides.is_miniature { MINIATURE_ENTRIES } else { MAX_ENTRIES }
    }

    fn lists(&self, cut: Cut, limit: usize) -> Result<Lists, Error> {
        let outcome = self.run(limit, || List::new(cut, self.ties))?;
        let mut extents = Vec::with_capacity(self.len());
        let mut start = 0;
        for len in outcome.answers {
            extents.push((start, len));
            start += len;
        }
        let mut pieces = outcome.entries.into_iter();
        let mut entries = pieces.next().unwrap_or_default();
        entries.reserve_exact(start as usize - entries.len());
        for piece in pieces {
            entries.extend(piece);
        }
        Ok(Lists { extents: in_list_order(extents, outcome.places), entries })
    }

    pub(crate) fn plan<S: Statistic>(&self) -> Plan {
        Plan::new(self.source, &self.spans, S::PRICES, self.threads, self.overrides)
    }

    /// `limit` is on the entries of all lists.
    fn run<S: Statistic>(
        &self,
        limit: usize,
        statistic: impl Fn() -> S + Sync,
    ) -> Result<Outcome<S::Answer>, Error> {
        self.run_showing(limit, statistic, |_| ())
    }

    /// It may show `early` some of the first answers in the caller's order, a few at a time.
    fn run_showing<S: Statistic>(
        &self,
        limit: usize,
        statistic: impl Fn() -> S + Sync,
        mut early: impl FnMut(&[S::Answer]),
    ) -> Result<Outcome<S::Answer>, Error> {
        let plan = self.plan::<S>();
        let config =
            if self.overrides.is_miniature { Config::new().miniature() } else { Config::new() };
        let mut copy = Vec::new();
        let run = Run {
            source: if plan.copies_ids { self.source.flattened(&mut copy) } else { self.source },
            plan: &plan,
            index: plan.engine_from.map(|_| Index::new(self.source, self.ties, config)),
            cancelled: self.cancelled,
            entries: AtomicUsize::new(0),
            limit,
        };
        let early_if_in_order = |answers: &[S::Answer]| {
            if plan.reordered.is_none() {
                early(answers);
            }
        };
        let (answers, entries) =
            run.answer(plan.order(&self.spans), statistic, early_if_in_order)?;
        Ok(Outcome { answers, entries, places: plan.reordered.map(|(_, places)| places) })
    }
}

impl fmt::Debug for Batch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.spans.iter().map(|span| span.range())).finish()
    }
}

/// The entries in top lists of `k`, of ranges with these `distinct` counts.
fn entries_of(distinct: impl Iterator<Item = usize>, k: usize) -> usize {
    distinct.map(|distinct| distinct.min(k)).fold(0, usize::saturating_add)
}

fn in_list_order<A: Copy + Default>(answers: Vec<A>, places: Option<Vec<u32>>) -> Vec<A> {
    let Some(places) = places else { return answers };
    let mut ordered = vec![A::default(); answers.len()];
    for (answer, place) in answers.into_iter().zip(places) {
        ordered[place as usize] = answer;
    }
    ordered
}
