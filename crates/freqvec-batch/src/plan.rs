//! Chooses the method for each range. No choice here affects an answer.
//!
//! A list gives away each method's work before any is done. So a plan is made by pricing: first the
//! list as it stands, and then each remedy that costs less than the plan so far. The remedies are to
//! reorder the list, to build an engine, and to sweep.

use std::ops::Range;

use crate::chains;
use crate::source::Source;
use crate::span::{Span, Stretch, hull};

/// Rough times in nanoseconds, from `cargo xtask bench batch`.
mod time {
    /// Making room in a method's tables for one id.
    pub(super) const TABLE_ID: f64 = 1.0;
    /// What a recount saves on a short range, against asking an engine to recount it.
    pub(super) const RECOUNT_SAVING: f64 = 40.0;
    /// Starting on a range, or on a stretch.
    pub(super) const START: f64 = 15.0;
    /// Copying one id out of an engine, and finding a range there.
    pub(super) const COPY: f64 = 0.3;
    pub(super) const LOCATE: f64 = 50.0;
    /// Sorting one range into its chain, and its answer back.
    pub(super) const REORDER: f64 = 40.0;
    /// Building an engine, for each element.
    pub(super) const BUILD: f64 = 25.0;
    /// An engine's quickest mode, and its true time over what it counts.
    pub(super) const QUICKEST_MODE: f64 = 700.0;
    pub(super) const UNCOUNTED: f64 = 2.0;
    /// A sweep, for each element and for each range.
    pub(super) const SWEEP_ELEMENT: f64 = 3.0;
    pub(super) const SWEEP_RANGE: f64 = 40.0;
    /// The least work that repays starting a thread.
    pub(super) const THREAD: f64 = 200_000.0;
}

/// The spans that stand for all of a stretch.
const SAMPLES: usize = 16;

/// A stretch of this many spans repays trying the engine on those.
const TRIED_STRETCH: usize = 16 * SAMPLES;

/// With more ids than this, a window's tables fall out of cache and a slide takes twice as long.
const CACHED_IDS: usize = 1 << 14;

/// A shorter list is not worth reordering.
const FEW: usize = 64;

/// The pieces for each thread of a job that can be cut at no cost. More even out the threads' loads.
const PIECES: usize = 16;

/// A slide is cut into more pieces than threads only while each is this many windows long.
const WINDOWS_A_PIECE: usize = 16;

/// The ids that are copied out of an engine at once, and in a miniature batch. They should fit the
/// nearest cache.
const READ_LEN: usize = 2048;
const MINIATURE_READ_LEN: usize = 8;

/// What one statistic costs by each method, in nanoseconds.
#[derive(Clone, Copy)]
pub(crate) struct Prices {
    /// For each element of a range.
    recount: f64,
    /// For each element that passes through a window, and through one that only grows.
    slide: f64,
    grow: f64,
    /// For each range: a constant, and a multiple of n^(2/3).
    engine: (f64, f64),
    can_sweep: bool,
    /// Whether an engine can tell its cost for a range, which the data may change fiftyfold.
    can_try: bool,
}

impl Prices {
    pub(crate) const MODE: Self = Self {
        recount: 1.0,
        slide: 6.0,
        grow: 3.0,
        engine: (1500.0, 0.35),
        can_sweep: false,
        can_try: true,
    };

    pub(crate) const DISTINCT: Self = Self {
        recount: 0.6,
        slide: 1.0,
        grow: 1.5,
        engine: (1500.0, 1.0),
        can_sweep: true,
        can_try: false,
    };

    pub(crate) const LIST: Self = Self {
        recount: 2.5,
        slide: 25.0,
        grow: 35.0,
        engine: (5000.0, 2.0),
        can_sweep: false,
        can_try: false,
    };
}

/// A way to count. It is public so that tests can force each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Each range afresh.
    Recount,
    /// One window through many ranges.
    Slide,
    /// One pass for all ranges. It gives distinct counts only.
    Sweep,
    /// The paper's tables.
    Engine,
}

/// What tests may set.
#[derive(Clone, Copy, Default)]
pub(crate) struct Overrides {
    pub(crate) method: Option<Method>,
    /// Makes a recount so dear that short inputs reach every other method, and every thread.
    pub(crate) is_miniature: bool,
}

/// How to answer some consecutive spans.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    /// By the engine, or by a recount if the span is shorter than the plan's `engine_from`.
    Singly,
    Slide,
    Sweep,
}

#[derive(Clone, Debug)]
pub(crate) struct Job {
    pub(crate) way: Way,
    pub(crate) spans: Range<usize>,
    cost: f64,
}

#[derive(Debug)]
pub(crate) struct Plan {
    /// The spans in a better order than the caller's, with the place that each had.
    pub(crate) reordered: Option<(Vec<Span>, Vec<u32>)>,
    /// They cover the spans, in order.
    pub(crate) jobs: Vec<Job>,
    /// The shortest span to ask an engine about, if there is to be one.
    pub(crate) engine_from: Option<usize>,
    /// Whether to copy all of an engine's ids once, and not those of each range.
    pub(crate) copies_ids: bool,
    /// Otherwise, about how many to copy at once.
    pub(crate) read_len: usize,
    pub(crate) threads: usize,
    cost: f64,
}

impl Plan {
    pub(crate) fn new(
        source: Source<'_>,
        spans: &[Span],
        mut prices: Prices,
        threads: usize,
        overrides: Overrides,
    ) -> Self {
        if overrides.is_miniature {
            prices.recount *= 100.0;
        }
        let mut plan = match overrides.method {
            Some(Method::Recount) => Self::whole(Way::Singly, spans, None, 1.0),
            Some(Method::Engine) => Self::whole(Way::Singly, spans, Some(0), 1.0),
            Some(Method::Slide) => Self::whole(Way::Slide, spans, None, 1.0),
            Some(Method::Sweep) if prices.can_sweep => Self::whole(Way::Sweep, spans, None, 1.0),
            _ => Planner::new(source, prices).cheapest(spans),
        };
        plan.copies_ids = plan.should_copy_ids(source, spans);
        if overrides.is_miniature {
            plan.read_len = MINIATURE_READ_LEN;
        }
        let useful = if overrides.is_miniature { threads } else { plan.useful_threads(threads) };
        if useful > 1 {
            plan.share_among(useful, spans);
        }
        plan
    }

    fn whole(way: Way, spans: &[Span], engine_from: Option<usize>, cost: f64) -> Self {
        Self::of_jobs(vec![Job { way, spans: 0..spans.len(), cost }], engine_from)
    }

    fn of_jobs(jobs: Vec<Job>, engine_from: Option<usize>) -> Self {
        let cost = jobs.iter().map(|job| job.cost).sum();
        let read_len = READ_LEN;
        Self { reordered: None, jobs, engine_from, copies_ids: false, read_len, threads: 1, cost }
    }

    /// The spans in the plan's order, given the caller's.
    pub(crate) fn order<'s>(&'s self, spans: &'s [Span]) -> &'s [Span] {
        self.reordered.as_ref().map_or(spans, |(spans, _)| spans)
    }

    /// One copy pays if very many spans would each have to be found. Those that slide, or that
    /// move forward, are found together.
    fn should_copy_ids(&self, source: Source<'_>, spans: &[Span]) -> bool {
        let spans = self.order(spans);
        let mut scattered = 0;
        for job in &self.jobs {
            let spans = &spans[job.spans.clone()];
            if job.way == Way::Singly && !spans.is_sorted_by_key(|span| span.start) {
                scattered += spans.len();
            }
        }
        time::COPY * (source.len() as f64) < time::LOCATE * scattered as f64
    }

    fn or_cheaper(self, other: Self) -> Self {
        if other.cost < self.cost { other } else { self }
    }

    fn useful_threads(&self, allowed: usize) -> usize {
        let repaid = allowed.min((self.cost / time::THREAD) as usize);
        if repaid < 2 {
            return 1;
        }
        std::thread::available_parallelism().map_or(repaid, |cores| repaid.min(cores.get()))
    }

    /// Cuts the long jobs. A slide or a sweep starts afresh in each piece, so those are cut least.
    fn share_among(&mut self, threads: usize, spans: &[Span]) {
        self.threads = threads;
        let total: f64 = self.jobs.iter().map(|job| job.cost).sum();
        for job in std::mem::take(&mut self.jobs) {
            let fewest = (job.cost / total * threads as f64).ceil() as usize;
            let most = (job.cost / total * (threads * PIECES) as f64).ceil() as usize;
            let pieces = match job.way {
                Way::Singly => most,
                Way::Slide => {
                    cheap_pieces(&self.order(spans)[job.spans.clone()]).clamp(fewest, most)
                }
                Way::Sweep => fewest,
            };
            let piece_len = job.spans.len().div_ceil(pieces.max(1)).max(1);
            for start in job.spans.clone().step_by(piece_len) {
                let spans = start..job.spans.end.min(start + piece_len);
                self.jobs.push(Job { spans, ..job });
            }
        }
    }
}

struct Planner<'a> {
    source: Source<'a>,
    prices: Prices,
    /// An engine's time for a long range.
    query: f64,
    /// Making one method's tables by id.
    tables: f64,
}

impl<'a> Planner<'a> {
    fn new(source: Source<'a>, mut prices: Prices) -> Self {
        if source.bound() > CACHED_IDS {
            prices.slide *= 2.0;
        }
        let (constant, multiple) = prices.engine;
        let query = constant + multiple * (source.len() as f64).cbrt().powi(2);
        Self { source, prices, query, tables: time::TABLE_ID * source.bound() as f64 }
    }

    fn cheapest(&self, spans: &[Span]) -> Plan {
        let plan = self.in_order(spans);
        if self.prices.can_sweep {
            self.or_swept(plan, spans)
        } else {
            self.or_reordered(plan, spans)
        }
    }

    fn or_swept(&self, plan: Plan, spans: &[Span]) -> Plan {
        let besides_elements = self.tables + time::SWEEP_RANGE * spans.len() as f64;
        if plan.cost <= besides_elements {
            return plan;
        }
        let cost = besides_elements + time::SWEEP_ELEMENT * hull(spans).len() as f64;
        plan.or_cheaper(Plan::whole(Way::Sweep, spans, None, cost))
    }

    fn or_reordered(&self, plan: Plan, spans: &[Span]) -> Plan {
        let reordering = time::REORDER * spans.len() as f64;
        let may_pay = spans.len() >= FEW && plan.cost > 3.0 * reordering + self.tables;
        if !may_pay || spans.is_sorted_by(both_ends_ascend) {
            return plan;
        }
        let min_len = (2.0 * time::REORDER / self.prices.recount) as usize;
        let (spans, places) = chains::reorder(spans, min_len);
        // The sort is paid for by now, so the new order stays unless it is dearer.
        let mut reordered = self.in_order(&spans);
        reordered.reordered = Some((spans, places));
        if reordered.cost <= plan.cost + reordering { reordered } else { plan }
    }

    /// The best plan that keeps the order of `spans`.
    fn in_order(&self, spans: &[Span]) -> Plan {
        match self.source {
            Source::Engine(_) => self.with_engine_at_hand(spans),
            Source::Ids { ids, .. } => {
                let plan = self.by_stretches(spans, None);
                let build = time::BUILD * ids.len() as f64;
                if plan.cost <= build {
                    return plan;
                }
                let mut built = self.by_stretches(spans, Some(self.break_even_len()));
                built.cost += build;
                plan.or_cheaper(built)
            }
        }
    }

    /// An engine needs no tables of ours, so it takes even short ranges if they are few.
    fn with_engine_at_hand(&self, spans: &[Span]) -> Plan {
        if time::RECOUNT_SAVING * spans.len() as f64 > self.tables {
            return self.by_stretches(spans, Some(self.break_even_len()));
        }
        let mut plan = self.by_stretches(spans, Some(0));
        plan.cost += self.tables;
        let singly = spans.iter().map(|&span| self.single_cost(span, true)).sum();
        plan.or_cheaper(Plan::whole(Way::Singly, spans, Some(0), singly))
    }

    /// Slides through each stretch that repays it.
    fn by_stretches(&self, spans: &[Span], engine_from: Option<usize>) -> Plan {
        let mut jobs: Vec<Job> = Vec::new();
        let mut done = 0;
        for stretch in Stretch::all(spans) {
            let (way, cost) = self.price(stretch, engine_from.is_some());
            let spans = done..done + stretch.0.len();
            done = spans.end;
            match jobs.last_mut() {
                Some(last) if last.way == way => {
                    last.spans.end = done;
                    last.cost += cost;
                }
                _ => jobs.push(Job { way, spans, cost }),
            }
        }
        Plan::of_jobs(jobs, engine_from)
    }

    #[inline]
    fn price(&self, stretch: Stretch<'_>, has_engine: bool) -> (Way, f64) {
        if let &[only] = stretch.0 {
            return (Way::Singly, self.single_cost(only, has_engine));
        }
        let sliding = self.sliding_cost(stretch);
        let samples = stretch.0.iter().step_by(stretch.0.len() / SAMPLES + 1);
        let weight = stretch.0.len() as f64 / samples.len() as f64;
        let should_try = self.prices.can_try
            && stretch.0.len() >= TRIED_STRETCH
            && sliding > time::QUICKEST_MODE * stretch.0.len() as f64;
        let mut singly = 0.0;
        for &span in samples {
            let cost = if should_try {
                self.tried_cost(span, has_engine)
            } else {
                self.single_cost(span, has_engine)
            };
            singly += weight * cost;
            if sliding < singly {
                return (Way::Slide, sliding);
            }
        }
        (Way::Singly, singly)
    }

    fn sliding_cost(&self, stretch: Stretch<'_>) -> f64 {
        let step = if stretch.only_grows() { self.prices.grow } else { self.prices.slide };
        let steps = stretch.hull().len() as f64 + stretch.0.len() as f64 / 4.0;
        time::START + step * steps
    }

    /// As `single_cost`, but an engine that is at hand is asked.
    fn tried_cost(&self, span: Span, has_engine: bool) -> f64 {
        match self.source {
            Source::Engine(engine) if span.len() >= self.break_even_len() => {
                time::UNCOUNTED * engine.view(span.range()).mode_cost()
            }
            _ => self.single_cost(span, has_engine),
        }
    }

    fn single_cost(&self, span: Span, has_engine: bool) -> f64 {
        let recount = time::START + self.prices.recount * span.len() as f64;
        if has_engine && self.query < recount { self.query } else { recount }
    }

    fn break_even_len(&self) -> usize {
        (self.query / self.prices.recount) as usize
    }
}

/// The pieces into which a slide can be cut at little cost, judging by its ends.
fn cheap_pieces(spans: &[Span]) -> usize {
    let (Some(first), Some(last)) = (spans.first(), spans.last()) else { return 0 };
    let distance = last.start.saturating_sub(first.start) as usize;
    distance / WINDOWS_A_PIECE / first.len().max(last.len()).max(1)
}

fn both_ends_ascend(a: &Span, b: &Span) -> bool {
    a.start <= b.start && a.end <= b.end
}
