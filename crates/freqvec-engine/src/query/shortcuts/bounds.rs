//! The most frequent colours without a census, when few others come close to them.
//!
//! It is sound because a colour's count in the outer span is a *bound* on its count in the range.
//! So it takes colours in falling order of bound, counts each exactly, and stops when the bound
//! drops below the `k`-th count so far. Where a *crowd* shares a bound, it stops as soon as the first
//! seen of them have filled the list.

use super::columns::{Columns, Level};
use super::crowd::{Crowd, Wanted};
use super::lights::Lights;
use crate::Colour;
use crate::kernels::Count;
use crate::query::budget::{Budget, Declined};
use crate::query::cuts::Cuts;
use crate::query::search::{Flow, stop_if};
use crate::query::{Counted, Leaders};
use crate::tuning::cost;

/// What becomes of the colours that tie for the last place.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::query) enum Ties {
    FirstSeen,
    All,
}

/// The top `k` colours, by count and then first seen.
pub(in crate::query) fn top_by_bounds(
    cuts: &Cuts<'_>,
    k: usize,
    ties: Ties,
    budget: &Budget,
) -> Result<Leaders, Declined> {
    let heavy = &cuts.engine.tables.heavy;
    let narrow_peaks = || heavy.narrow_bounds(cuts.outer());
    let mut ranking = Ranking::new(cuts, k, ties, budget);
    let mut wide = Columns::new(cuts, &heavy.wide, u32::MAX as usize);
    let mut narrow = Columns::new(cuts, &heavy.narrow, cuts.tuning().narrow_max);
    let mut lights = Lights::new(cuts);
    loop {
        let bound = wide.bound.max(narrow.bound).max(lights.bound());
        if bound < ranking.needed() {
            break;
        }
        let flow = if wide.bound == bound {
            ranking.count_columns(&mut wide, || None)?
        } else if narrow.bound == bound {
            ranking.count_columns(&mut narrow, narrow_peaks)?
        } else {
            ranking.count_lights(&mut lights)?
        };
        if flow.is_break() {
            break;
        }
    }
    Ok(ranking.finish())
}

struct Ranking<'a> {
    cuts: &'a Cuts<'a>,
    k: usize,
    ties: Ties,
    budget: &'a Budget,
    /// The counted colours that reach the `k`-th count, count descending.
    leaders: Leaders,
    /// The leaders from this index on are in first-seen order already.
    ordered_from: usize,
}

impl<'a> Ranking<'a> {
    fn new(cuts: &'a Cuts<'a>, k: usize, ties: Ties, budget: &'a Budget) -> Self {
        Self { cuts, k, ties, budget, leaders: Leaders::new(), ordered_from: usize::MAX }
    }

    /// The count that a colour needs to be a leader.
    fn needed(&self) -> usize {
        self.leaders.get(self.k - 1).map_or(1, |&(_, count)| count)
    }

    /// How many leaders have a count over `count`.
    fn above(&self, count: usize) -> usize {
        self.leaders.partition_point(|leader| leader.1 > count)
    }

    /// The places that those have not taken.
    fn places_at(&self, count: usize) -> usize {
        self.k - self.above(count)
    }

    /// The most colours with this bound that are cheaper to count than to meet by reading the range.
    /// The more they are, the more the one costs and the less the other.
    fn most_to_count(&self, bound: usize) -> usize {
        if self.ties == Ties::All {
            return self.budget.left() / cost::COUNT;
        }
        let places = self.places_at(bound);
        let spacing = self.cuts.len() as f32 / bound as f32;
        let break_even = ((places * cost::SEARCH) as f32 * spacing / cost::COUNT as f32).sqrt();
        places + self.cuts.tuning().handful.max(break_even as usize)
    }

    /// Takes a colour and its prefix counts at the range's boundaries. Returns its count, if that
    /// makes it a leader.
    fn count(&mut self, colour: Colour, prefixes: [usize; 4]) -> Result<Option<usize>, Declined> {
        let is_cut = prefixes[0] < prefixes[1] || prefixes[2] < prefixes[3];
        self.budget.spend(if is_cut { self.cuts.count_cost() } else { cost::COUNT })?;
        let count = self.cuts.count_from(colour, prefixes, self.needed());
        if let Some(count) = count {
            self.admit((colour, count));
        }
        Ok(count)
    }

    fn admit(&mut self, entry: Counted) {
        self.leaders.insert(self.above(entry.1 - 1), entry);
        self.leaders.truncate(self.above(self.needed() - 1));
    }

    /// Takes a step with the columns that have the highest bound.
    fn count_columns<'p, C: Count>(
        &mut self,
        columns: &mut Columns<'_, C>,
        known_peaks: impl FnOnce() -> Option<&'p [C]>,
    ) -> Flow {
        let bound = columns.bound;
        if !columns.is_open() {
            columns.open(self.k, known_peaks, self.budget)?;
            return stop_if(false);
        }
        match columns.take_level(self.most_to_count(bound), self.budget)? {
            Level::Few(few) => {
                for &(colour, prefixes) in &few {
                    self.count(colour, prefixes)?;
                }
                stop_if(false)
            }
            Level::Many(tied) => {
                // Allow for meeting them a few times later than if they were evenly spread.
                let spacing = self.cuts.len() / (tied * bound);
                self.fill_from_crowd(bound, (self.places_at(bound) + 1) * (4 * spacing + 16))
            }
        }
    }

    /// Takes a step with the light colours that have the highest bound. They come first seen first,
    /// so enough that meet it end the search.
    fn count_lights(&mut self, lights: &mut Lights<'_>) -> Flow {
        if lights.is_loose() {
            lights.tighten(self.needed());
            return stop_if(false);
        }
        let bound = lights.bound();
        let mut places = if self.ties == Ties::All { usize::MAX } else { self.places_at(bound) };
        let mut misses = 0;
        let most_misses = self.cuts.tuning().misses;
        let is_full = self.ties == Ties::FirstSeen && self.above(bound - 1) >= self.k;
        let until = if is_full { self.keep_first_seen(bound) } else { self.cuts.end.segment };
        let flow = lights.take_level(until, self.budget, |colour| {
            let prefixes = self.cuts.engine.prefixes(colour, self.cuts.boundaries());
            if self.count(colour, prefixes)? == Some(bound) {
                places -= 1;
                misses = 0;
            } else {
                misses += 1;
            }
            stop_if(places == 0 || misses > most_misses)
        })?;
        if misses > most_misses {
            return self.fill_from_crowd(bound, 0);
        }
        if is_full && self.leaders.len() == self.k {
            self.ordered_from = self.above(bound);
        }
        Ok(flow)
    }

    /// Gives the last places to the first seen of the leaders that tie for them, at `count`. Returns
    /// the segment where the last of those is first seen. A tie from a later one cannot win a place.
    fn keep_first_seen(&mut self, count: usize) -> usize {
        let above = self.above(count);
        self.cuts.sort_by_first_seen(&mut self.leaders[above..], self.k - above);
        self.leaders.truncate(self.k);
        let (last, _) = self.leaders[self.k - 1];
        let rank = self.cuts.first_rank(last).expect("a leader is in the range");
        self.cuts.engine.slots.layout().locate(rank).segment
    }

    /// Ends the search where many colours share the highest bound left. No colour that is still to
    /// count can beat the first seen that meet it, or failing enough of those, the next count down.
    fn fill_from_crowd(&mut self, bound: usize, head: usize) -> Flow {
        if self.ties == Ties::All {
            return Err(Declined);
        }
        // A census would have to read a few segments too, to name the first seen.
        let naming = 3 * self.cuts.engine.slots.scale().segment_len() * cost::SEARCH;
        self.budget.grant(naming.min(self.cuts.len() / 3));
        let mut crowd = Crowd::new(self.cuts, bound, self.budget);
        let mut count = bound;
        while count >= self.needed() {
            let above = self.above(count);
            let places = self.k - above;
            let wanted = Wanted { count, places, above: &self.leaders[..above], head };
            let first = crowd.first_seen(&wanted)?;
            if first.len() == places && self.above(count - 1) == above {
                self.ordered_from = above;
            }
            for colour in first {
                if self.leaders.iter().all(|leader| leader.0 != colour) {
                    self.admit((colour, count));
                }
            }
            count -= 1;
        }
        stop_if(true)
    }

    /// Puts the leaders that tie in first-seen order.
    fn finish(mut self) -> Leaders {
        let limit = if self.ties == Ties::All { usize::MAX } else { self.k };
        let unordered = self.leaders.len().min(self.ordered_from);
        let mut placed = 0;
        for tied in self.leaders[..unordered].chunk_by_mut(|a, b| a.1 == b.1) {
            self.cuts.sort_by_first_seen(tied, limit - placed);
            placed += tied.len();
        }
        self.leaders.truncate(limit);
        self.leaders
    }
}
