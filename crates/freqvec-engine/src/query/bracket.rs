//! The most frequent colours without a census, when few others come close to them.
//!
//! A colour's count in a span that covers the range bounds its count in the range from above. So
//! take colours in falling order of that bound, count each exactly, and stop when the bound drops
//! below the bar that those have set.

use std::borrow::Cow;
use std::cmp::Reverse;

use smallvec::SmallVec;

use super::naming::Unknowns;
use super::{Counted, Window};
use crate::Colour;
use crate::kernels::{self, Bounds, Count};
use crate::tables::{Heavy, PrefixCounts};

/// What becomes of the colours that tie for the last place.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ties {
    FirstSeen,
    All,
}

/// The top `k` colours, by count and then first seen, unless too many would need counting.
pub(super) fn top(window: &Window<'_>, k: usize, ties: Ties) -> Option<Counted> {
    let (tables, few) = (&window.engine.tables, window.tuning().few);
    if k > few {
        return None;
    }
    let mut race =
        Race { window, k, ties, leaders: Counted::new(), patience: few + 2 * k, unsettled: 0 };
    let Heavy { narrow, wide, peaks } = &tables.heavy;
    race.enter_heavy(wide, None);
    race.enter_heavy(narrow, peaks.covering(window.outer(), narrow.colours().len()));
    race.enter_light();
    match ties {
        _ if race.unsettled >= race.bar() => race.first_to_reach_the_ceiling(),
        Ties::FirstSeen => Some(window.rank(race.leaders, k)),
        Ties::All => Some(window.rank(race.leaders, usize::MAX)),
    }
}

struct Race<'w> {
    window: &'w Window<'w>,
    k: usize,
    ties: Ties,
    /// The counted colours that reach the bar, count descending.
    leaders: Counted,
    /// The colours that may still be counted.
    patience: usize,
    /// The highest bound among the colours that there was no patience for, or 0.
    unsettled: usize,
}

impl Race<'_> {
    /// The count that a colour needs.
    fn bar(&self) -> usize {
        self.leaders.get(self.k - 1).map_or(1, |&(_, count)| count)
    }

    /// `peaks` bounds the counts in each block of columns.
    fn enter_heavy<C: Count>(&mut self, prefixes: &PrefixCounts<C>, peaks: Option<&[C]>) {
        if prefixes.colours().is_empty() || self.bar() > C::MAX.get() {
            return;
        }
        let outer = self.window.outer();
        let rows = (prefixes.row(outer.start), prefixes.row(outer.end));
        let peaks = peaks.map_or_else(|| kernels::block_peaks(rows.0, rows.1).into(), Cow::from);

        // The favourites, from the likeliest blocks, set a bar that few others reach.
        let mut blocks =
            kernels::indices_from(&peaks, kth_largest(&peaks, self.k).max(C::wrap(self.bar())));
        blocks.truncate(2 * self.k + 2);
        let floor = kth_largest(&kernels::peaks_of(rows, &blocks), self.k).max(C::wrap(self.bar()));
        let mut favourites = kernels::reaching(rows, &blocks, floor, usize::MAX);
        if favourites.len() > self.k {
            favourites.select_nth_unstable_by_key(self.k, |&(bound, _)| Reverse(bound));
            favourites.truncate(self.k);
        }
        self.enter_columns(prefixes, &favourites);

        let (bar, limit) = (C::wrap(self.bar()), 4 * self.patience + self.k);
        let mut others = kernels::reaching(rows, &kernels::indices_from(&peaks, bar), bar, limit);
        if others.len() >= limit {
            self.unsettled =
                self.unsettled.max(kernels::max(&kernels::block_peaks(rows.0, rows.1)).get());
        } else {
            others.retain(|other| !favourites.contains(other));
            self.enter_columns(prefixes, &others);
        }
    }

    fn enter_columns<C: Count>(&mut self, prefixes: &PrefixCounts<C>, columns: &Bounds<C>) {
        // All the reads come first, so that their cache misses overlap.
        let rows = self.window.boundaries().map(|boundary| prefixes.row(boundary));
        let read = |&(_, at): &(C, u32)| {
            (prefixes.colours()[at as usize], rows.map(|row| row[at as usize]))
        };
        let mut entrants: SmallVec<[_; 16]> = columns.iter().map(read).collect();
        entrants.sort_unstable_by_key(|&(_, [low, .., high])| Reverse(high.minus(low)));
        for (colour, prefixes) in entrants {
            self.enter(colour, prefixes.map(C::get));
        }
    }

    /// Goes down the span counts a level at a time. The colours new at a level have exactly that
    /// bound, and if one meets it, its cell is the segment where it is first seen.
    fn enter_light(&mut self) {
        let (window, engine, outer) = (self.window, self.window.engine, self.window.outer());
        let mut entered: SmallVec<[Colour; 16]> = SmallVec::new();
        for bound in (1..=engine.tables.light.max_total()).rev() {
            if bound < self.bar() || bound <= self.unsettled {
                return;
            }
            let unknowns =
                Unknowns::new(engine, outer.end, outer.clone(), bound, entered.iter().copied());
            let mut ahead = self.leaders.partition_point(|&(_, count)| count > bound);
            for (segment, cell) in unknowns.occupied() {
                if ahead >= self.k && self.ties == Ties::FirstSeen {
                    return;
                }
                if cell.count() > self.patience {
                    self.unsettled = self.unsettled.max(bound);
                    return;
                }
                for colour in unknowns.members(segment, |colour| entered.contains(&colour)) {
                    let count = self.enter(colour, engine.prefixes(colour, window.boundaries()));
                    ahead += usize::from(count == Some(bound));
                    entered.push(colour);
                }
            }
        }
    }

    /// Takes a colour and its prefix counts at the window's boundaries. Returns its count if it
    /// reaches the bar.
    fn enter(&mut self, colour: Colour, prefixes: [usize; 4]) -> Option<usize> {
        let bound = Some(prefixes[3] - prefixes[0]).filter(|&bound| bound >= self.bar())?;
        let Some(patience) = self.patience.checked_sub(1) else {
            self.unsettled = self.unsettled.max(bound);
            return None;
        };
        self.patience = patience;
        let count = self.window.count_from(colour, prefixes, self.bar())?;
        self.leaders
            .insert(self.leaders.partition_point(|leader| leader.1 >= count), (colour, count));
        let bar = self.bar();
        self.leaders.truncate(self.leaders.partition_point(|leader| leader.1 >= bar));
        Some(count)
    }

    /// With too many colours in the running, as in periodic data or long runs, the first few in the
    /// range often reach the highest bound of all. Nothing can beat those.
    fn first_to_reach_the_ceiling(&self) -> Option<Counted> {
        let (window, few) = (self.window, self.window.tuning().few);
        let ceiling = self.leaders.first().map_or(0, |leader| leader.1).max(self.unsettled);
        let (mut found, mut previous) = (Counted::new(), None);
        let start = window.view.iter().take(window.engine.slots.scale().segment_len());
        for colour in
            start.filter(|&colour| previous.replace(colour) != Some(colour)).take(few / 8 + self.k)
        {
            let prefixes = window.engine.prefixes(colour, window.boundaries());
            if window.count_from(colour, prefixes, ceiling).is_some()
                && !found.contains(&(colour, ceiling))
            {
                found.push((colour, ceiling));
            }
            if found.len() == self.k && self.ties == Ties::FirstSeen {
                return Some(found);
            }
        }
        None
    }
}

/// Or zero, if there are fewer.
fn kth_largest<C: Count>(counts: &[C], k: usize) -> C {
    match k {
        1 => kernels::max(counts),
        _ if k > counts.len() => C::default(),
        _ => *counts.to_vec().select_nth_unstable(counts.len() - k).1,
    }
}
