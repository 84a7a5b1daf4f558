//! The most frequent colours without a census, when few others come close to them.
//!
//! A colour's count in a span that covers the range bounds its count in the range from above. So
//! take colours in falling order of that bound, count each exactly, and stop when the bound drops
//! below the bar that those have set.

use std::borrow::Cow;
use std::cmp::Reverse;

use smallvec::SmallVec;

use super::lookup::gallop;
use super::naming::Unknowns;
use super::ties::{fill_from_start, kth_count_at_start};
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

/// Crowded races that may be run again with a higher floor.
const RERUNS: usize = 2;

/// The top `k` colours, by count and then first seen, unless too many would need counting.
pub(super) fn top(window: &Window<'_>, k: usize, ties: Ties) -> Option<Counted> {
    // Each place costs a few exact counts, while a census of few colours is cheap.
    let few = window.tuning().few;
    let is_worthwhile = k <= 2 || k <= few.min(window.engine.colour_bound() / (few * few / 4));
    if is_worthwhile { top_from(window, k, ties, 1, RERUNS) } else { None }
}

/// The same, among the colours with a count of `floor` or more.
fn top_from(
    window: &Window<'_>,
    k: usize,
    ties: Ties,
    floor: usize,
    reruns: usize,
) -> Option<Counted> {
    let patience = window.tuning().few + 3 * k;
    let mut race = Race { window, k, ties, floor, leaders: Counted::new(), patience };
    let Err(Crowded(count)) = race.run() else {
        return Some(window.rank(race.leaders, if ties == Ties::All { usize::MAX } else { k }));
    };
    let reached = race.leaders.get(k - 1).map_or(0, |&(_, count)| count);
    let count = Some(count.max(reached).max(kth_count_at_start(window, k)))
        .filter(|&count| count >= floor)?;

    // Find the few above the crowd, and then the first few in it, which cannot be far from the
    // start if there are many.
    let mut top = top_from(window, k, ties, count + 1, reruns.checked_sub(1)?)?;
    if top.len() < k && ties == Ties::All {
        return None;
    }
    if top.len() < k {
        fill_from_start(window, k, count, &mut top)?;
    }
    Some(top)
}

/// Too many colours are in the running. It has a count that many of them likely reach, or 0.
struct Crowded(usize);

struct Race<'w> {
    window: &'w Window<'w>,
    k: usize,
    ties: Ties,
    floor: usize,
    /// The counted colours that reach the bar, count descending.
    leaders: Counted,
    /// The colours that may still be counted.
    patience: usize,
}

impl Race<'_> {
    fn run(&mut self) -> Result<(), Crowded> {
        let Heavy { narrow, wide, peaks } = &self.window.engine.tables.heavy;
        self.enter_heavy(wide, None)?;
        self.enter_heavy(narrow, peaks.covering(self.window.outer(), narrow.colours().len()))?;
        self.enter_light()
    }

    /// The count that a colour needs.
    fn bar(&self) -> usize {
        self.leaders.get(self.k - 1).map_or(self.floor, |&(_, count)| count)
    }

    /// `peaks` bounds the counts in each block of columns.
    fn enter_heavy<C: Count>(
        &mut self,
        prefixes: &PrefixCounts<C>,
        peaks: Option<&[C]>,
    ) -> Result<(), Crowded> {
        if prefixes.colours().is_empty() || self.bar() > C::MAX.get() {
            return Ok(());
        }
        let outer = self.window.outer();
        let rows = (prefixes.row(outer.start), prefixes.row(outer.end));
        let peaks = peaks.map_or_else(|| kernels::block_peaks(rows.0, rows.1).into(), Cow::from);

        // The favourites, from the likeliest blocks, set a bar that few others reach.
        let blocks_from = |floor, limit| kernels::indices_within(&peaks, floor, C::MAX, limit);
        let mut blocks =
            blocks_from(kth_largest(&peaks, self.k).max(C::wrap(self.bar())), 2 * self.k + 2);
        blocks.truncate(2 * self.k + 2);
        let floor = kth_largest(&kernels::peaks_of(rows, &blocks), self.k).max(C::wrap(self.bar()));
        let limit = if self.k == 1 { self.patience } else { usize::MAX };
        let mut favourites = kernels::reaching(rows, &blocks, floor, limit);
        if favourites.len() >= limit {
            return Err(Crowded(0));
        }
        if favourites.len() > self.k {
            favourites.select_nth_unstable_by_key(self.k, |&(bound, _)| Reverse(bound));
            favourites.truncate(self.k);
        }
        self.enter_columns(prefixes, &favourites)?;

        let (bar, limit) = (C::wrap(self.bar()), self.patience + favourites.len());
        let mut others = kernels::reaching(rows, &blocks_from(bar, usize::MAX), bar, limit);
        if others.len() >= limit {
            return Err(Crowded(0));
        }
        others.retain(|other| !favourites.contains(other));
        self.enter_columns(prefixes, &others)
    }

    fn enter_columns<C: Count>(
        &mut self,
        prefixes: &PrefixCounts<C>,
        columns: &Bounds<C>,
    ) -> Result<(), Crowded> {
        // All the reads come first, so that their cache misses overlap.
        let rows = self.window.boundaries().map(|boundary| prefixes.row(boundary));
        let read = |&(_, at): &(C, u32)| {
            let (at, [a, b, c, d]) = (at as usize, rows);
            let since_first = |row: &[C]| row[at].minus(a[at]).get();
            (prefixes.colours()[at], [0, since_first(b), since_first(c), since_first(d)])
        };
        let mut entrants: SmallVec<[_; 16]> = columns.iter().map(read).collect();
        entrants.sort_unstable_by_key(|&(_, [.., bound])| Reverse(bound));
        entrants
            .into_iter()
            .try_for_each(|(colour, prefixes)| self.enter(colour, prefixes).map(drop))
    }

    /// Goes down the span counts a level at a time. The colours new at a level have exactly that
    /// bound, and if one meets it, its cell is the segment where it is first seen.
    fn enter_light(&mut self) -> Result<(), Crowded> {
        let (window, engine, outer) = (self.window, self.window.engine, self.window.outer());
        let mut entered: SmallVec<[Colour; 16]> = SmallVec::new();
        for bound in (1..=engine.tables.light.max_total()).rev() {
            if bound < self.bar() {
                break;
            }
            let unknowns =
                Unknowns::new(engine, outer.end, outer.clone(), bound, entered.iter().copied());
            let mut ahead = self.leaders.partition_point(|&(_, count)| count > bound);
            for (segment, cell) in unknowns.occupied() {
                if ahead >= self.k && self.ties == Ties::FirstSeen {
                    return Ok(());
                }
                if cell.count() > self.patience / 4 {
                    return Err(Crowded(bound));
                }
                for colour in unknowns.members(segment, |colour| entered.contains(&colour)) {
                    let count = self.enter(colour, engine.prefixes(colour, window.boundaries()))?;
                    ahead += usize::from(count == Some(bound));
                    entered.push(colour);
                }
            }
        }
        Ok(())
    }

    /// Takes a colour and its prefix counts at the window's boundaries. Returns its count if it
    /// reaches the bar.
    fn enter(&mut self, colour: Colour, prefixes: [usize; 4]) -> Result<Option<usize>, Crowded> {
        if prefixes[3] - prefixes[0] < self.bar() {
            return Ok(None);
        }
        self.patience = self.patience.checked_sub(1).ok_or(Crowded(0))?;
        let count = self.window.count_from(colour, prefixes, self.bar());
        if let Some(count) = count {
            self.leaders
                .insert(self.leaders.partition_point(|leader| leader.1 >= count), (colour, count));
            let bar = self.bar();
            self.leaders.truncate(self.leaders.partition_point(|leader| leader.1 >= bar));
        }
        Ok(count)
    }
}

/// Or zero, if there are fewer.
fn kth_largest<C: Count>(counts: &[C], k: usize) -> C {
    if k > counts.len() {
        return C::default();
    }
    let max = kernels::max(counts).get();
    let is_reached =
        |below| k == 1 || kernels::count_within(counts, C::wrap(max - below), C::MAX) >= k;
    C::wrap(gallop(0..max, is_reached).map_or(0, |below| max - below))
}
