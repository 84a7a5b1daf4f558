//! The most frequent colours without a census, when few others come close to them.
//!
//! It is sound because a colour's count in the outer span is a *bound* on its count in the range.
//! So it takes colours in falling order of bound, counts each exactly, and stops when the bound
//! drops below the `k`-th count so far.

use smallvec::SmallVec;

use super::columns::{Columns, Level};
use crate::Colour;
use crate::kernels::Count;
use crate::query::naming::Unknowns;
use crate::query::search::{Flow, Search, stop_if};
use crate::query::strategy::{Budget, Declined, cost};
use crate::query::{Counted, Window};

/// After this many colours have fallen short of their bound, the cut segments are likely to hold
/// hundreds more that will.
const MISSES: usize = if cfg!(test) { 2 } else { 5 };

/// What becomes of the colours that tie for the last place.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::query) enum Ties {
    FirstSeen,
    All,
}

pub(in crate::query) type Leaders = SmallVec<[Counted; 16]>;

/// The top `k` colours, by count and then first seen.
pub(in crate::query) fn top_by_bounds(
    window: &Window<'_>,
    k: usize,
    ties: Ties,
    budget: &Budget,
) -> Result<Leaders, Declined> {
    let (heavy, light) = (&window.engine.tables.heavy, &window.engine.tables.light);
    let mut ranking = Ranking {
        window,
        k,
        ties,
        budget,
        leaders: Leaders::new(),
        counted: SmallVec::new(),
        ordered_from: usize::MAX,
    };
    let mut wide = Columns::new(window, &heavy.wide, u32::MAX as usize);
    let mut narrow = Columns::new(window, &heavy.narrow, window.engine.config.tuning.narrow_max);
    let (mut light_bound, mut light_is_loose) = (light.max_total(), true);
    loop {
        let bound = wide.bound.max(narrow.bound).max(light_bound);
        if bound < ranking.needed() {
            break;
        }
        let flow = if wide.bound == bound {
            ranking.count_columns(&mut wide, || None)?
        } else if narrow.bound == bound {
            ranking.count_columns(&mut narrow, || {
                heavy.peaks.iter().find_map(|peaks| peaks.covering(window.outer()))
            })?
        } else if window.start.segment < light.first_exact() {
            return Err(Declined);
        } else if std::mem::take(&mut light_is_loose) {
            light_bound =
                light.row(window.outer().end).max_count(window.outer(), ranking.needed() - 1);
            continue;
        } else {
            light_bound -= 1;
            ranking.count_light(bound)?
        };
        if flow.is_break() {
            break;
        }
    }

    let (mut leaders, mut placed) = (ranking.leaders, 0);
    let limit = if ties == Ties::All { usize::MAX } else { k };
    let unordered = leaders.len().min(ranking.ordered_from);
    for tied in leaders[..unordered].chunk_by_mut(|a, b| a.1 == b.1) {
        window.sort_by_first_seen(tied, limit - placed);
        placed += tied.len();
    }
    leaders.truncate(limit);
    Ok(leaders)
}

struct Ranking<'a> {
    window: &'a Window<'a>,
    k: usize,
    ties: Ties,
    budget: &'a Budget,
    /// The counted colours that reach the `k`-th count, count descending.
    leaders: Leaders,
    /// The leaders from this index on are in first-seen order already.
    ordered_from: usize,
    /// The light colours that have been counted.
    counted: SmallVec<[Colour; 16]>,
}

impl Ranking<'_> {
    /// The count that a colour needs to be a leader.
    #[inline]
    fn needed(&self) -> usize {
        self.leaders.get(self.k - 1).map_or(1, |&(_, count)| count)
    }

    /// The places that colours with a count over `count` have not taken.
    fn places_at(&self, count: usize) -> usize {
        self.k - self.leaders.partition_point(|leader| leader.1 > count)
    }

    /// The most colours with this bound that are cheaper to count than to meet by reading the range.
    /// The more they are, the more the one costs and the less the other.
    fn most_to_count(&self, bound: usize) -> usize {
        let (places, spacing) = (self.places_at(bound), self.window.len() as f32 / bound as f32);
        let even = ((places * cost::SEARCH) as f32 * spacing / cost::COUNT as f32).sqrt() as usize;
        if self.ties == Ties::All { self.budget.left() / cost::COUNT } else { places + even }
    }

    /// Takes a colour and its prefix counts at the window's boundaries. Returns its count, if that
    /// makes it a leader.
    fn count(&mut self, colour: Colour, prefixes: [usize; 4]) -> Result<Option<usize>, Declined> {
        let is_cut = prefixes[0] < prefixes[1] || prefixes[2] < prefixes[3];
        self.budget.spend(if is_cut { self.window.count_cost() } else { cost::COUNT })?;
        let count = self.window.count_from(colour, prefixes, self.needed());
        if let Some(count) = count {
            self.leaders
                .insert(self.leaders.partition_point(|leader| leader.1 >= count), (colour, count));
            let needed = self.needed();
            self.leaders.truncate(self.leaders.partition_point(|leader| leader.1 >= needed));
        }
        Ok(count)
    }

    /// Takes a step with the columns that have the highest bound.
    fn count_columns<'p, C: Count>(
        &mut self,
        columns: &mut Columns<'_, C>,
        known_peaks: impl FnOnce() -> Option<&'p [C]>,
    ) -> Flow {
        let bound = columns.bound;
        if !columns.is_open() {
            return columns.open(self.k, known_peaks, self.budget).and(stop_if(false));
        }
        match columns.take_level(self.most_to_count(bound), self.budget)? {
            Level::Few(few) => {
                few.iter()
                    .try_for_each(|&(colour, prefixes)| self.count(colour, prefixes).map(drop))?;
                stop_if(false)
            }
            Level::Many(tied) => {
                // Allow for meeting them a few times later than if they were evenly spread.
                let place = (2 * self.window.len() / tied + 16) * cost::SEARCH
                    + 2 * self.window.count_cost();
                self.finish_from_start(bound, (self.places_at(bound) + 1) * place)
            }
        }
    }

    /// Counts the light colours with this bound. One that meets it is in the cell of its first
    /// occurrence, so those come first seen first, and enough of them end the search. One that lies
    /// in the cell only before the range cannot meet it, and can wait for the next bound down.
    fn count_light(&mut self, bound: usize) -> Flow {
        let (window, budget) = (self.window, self.budget);
        budget.spend(window.outer().len() * cost::CELL)?;
        let unknowns =
            Unknowns::new(window.engine, window.outer(), bound, self.counted.iter().copied());
        let mut misses = 0;
        let mut places = if self.ties == Ties::All { usize::MAX } else { self.places_at(bound) };
        for segment in unknowns.occupied() {
            let flow = unknowns.visit(segment, &window.piece(segment), budget, |colour| {
                self.counted.push(colour);
                let count =
                    self.count(colour, window.engine.prefixes(colour, window.boundaries()))?;
                places -= usize::from(count == Some(bound));
                misses = if count == Some(bound) { 0 } else { misses + 1 };
                if misses > MISSES {
                    return Err(Declined);
                }
                stop_if(places == 0)
            })?;
            if flow.is_break() {
                return Ok(flow);
            }
        }
        stop_if(false)
    }

    /// Ends the search where many colours share the highest bound left, by reading the range until
    /// enough meet it. Those are the first seen, and no colour that is still to count can beat them.
    fn finish_from_start(&mut self, bound: usize, reads: usize) -> Flow {
        let (window, budget, mut misses) = (self.window, &self.budget.part(reads), 0);
        if self.ties == Ties::All {
            return Err(Declined);
        }
        let search = Search::new(window.engine, window.outer(), budget);
        self.leaders.retain(|leader| leader.1 > bound);
        self.ordered_from = self.leaders.len();
        for piece in window.pieces() {
            let flow = search.any(&piece, bound, |colour, _| {
                if self.leaders.iter().all(|leader| leader.0 != colour) {
                    budget.spend(window.count_cost())?;
                    let prefixes = window.engine.prefixes(colour, window.boundaries());
                    match window.count_from(colour, prefixes, bound) {
                        Some(count) => self.leaders.push((colour, count)),
                        None if misses == MISSES => return Err(Declined),
                        None => misses += 1,
                    }
                }
                stop_if(self.leaders.len() == self.k)
            })?;
            if flow.is_break() {
                return Ok(flow);
            }
        }
        Err(Declined)
    }
}
