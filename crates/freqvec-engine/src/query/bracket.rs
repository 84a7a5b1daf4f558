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
use crate::tables::{Heavy, Peaks, PrefixCounts};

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
    // A census of few colours is cheap. Against that, each place costs a few exact counts, and many
    // more where the range is only a few segments and so the bounds are loose.
    let few = window.tuning().few;
    let places = window.engine.colour_bound() / (few * few / 4);
    let is_worthwhile =
        k <= few.min(places.max(2)) && (places > 0 || window.outer().len() > few / 6);
    // A brief range is cheap to recount, so there the race pays only on skewed data.
    let beats_recount =
        !window.is_brief() || window.view.len() / (2 * few) > k && window.likely_lead() > 2 * few;
    if is_worthwhile && beats_recount { top_from(window, k, ties, 1, RERUNS) } else { None }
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

impl<'w> Race<'w> {
    fn run(&mut self) -> Result<(), Crowded> {
        let Heavy { narrow, wide, peaks } = &self.window.engine.tables.heavy;
        self.enter_heavy(wide, None)?;
        if self.bar() <= u8::MAX.into() {
            let covering =
                |peaks: &'w Peaks| peaks.covering(self.window.outer(), narrow.colours().len());
            self.enter_heavy(narrow, peaks.iter().find_map(covering))?;
        }
        self.enter_light()
    }

    /// The count that a colour needs.
    fn bar(&self) -> usize {
        self.leaders.get(self.k - 1).map_or(self.floor, |&(_, count)| count)
    }

    /// `peaks` bounds the counts in each block of columns. The bar must fit a `C`.
    fn enter_heavy<C: Count>(
        &mut self,
        prefixes: &PrefixCounts<C>,
        peaks: Option<&[C]>,
    ) -> Result<(), Crowded> {
        if prefixes.colours().is_empty() {
            return Ok(());
        }
        let outer = self.window.outer();
        let rows = (prefixes.row(outer.start), prefixes.row(outer.end));
        let peaks = peaks.map_or_else(|| kernels::block_peaks(rows.0, rows.1).into(), Cow::from);

        // Where many blocks share the highest peak, reading them would only find a crowd.
        let plateau = self.window.tuning().few / 4;
        let (top, highest) = kernels::highest(&peaks, plateau + 1);
        if top.get() < self.bar() {
            return Ok(());
        }
        if self.floor == 1 && highest.len() > plateau {
            return Err(Crowded(0));
        }

        // The favourites, from the likeliest blocks, set a bar that few others reach.
        let (mut favourites, mut others) = (Bounds::new(), Bounds::new());
        let bar = C::wrap(self.bar());
        if self.k == 1 {
            let favourite = kernels::favourite(rows, &highest, top);
            favourites.extend(favourite.filter(|&(bound, _)| bound >= bar));
        } else {
            self.pick_favourites(rows, &peaks, &mut favourites);
        }
        self.enter_columns(prefixes, &favourites)?;

        let limit = self.patience + favourites.len();
        kernels::reaching(rows, &peaks, C::wrap(self.bar()), limit, &mut others);
        if others.len() >= limit {
            return Err(Crowded(0));
        }
        others.retain(|other| !favourites.contains(other));
        self.enter_columns(prefixes, &others)
    }

    /// The best `k` columns of the blocks with the highest peaks.
    fn pick_favourites<C: Count>(
        &self,
        rows: (&[C], &[C]),
        peaks: &[C],
        favourites: &mut Bounds<C>,
    ) {
        let bar = C::wrap(self.bar());
        let blocks =
            kernels::indices_within(peaks, kth_largest(peaks, self.k).max(bar), C::MAX, 3 * self.k);
        let exact = kernels::peaks_of(rows, &blocks);
        let mut only_those = vec![C::default(); peaks.len()];
        blocks.iter().zip(&exact).for_each(|(&block, &peak)| only_those[block as usize] = peak);
        kernels::reaching(
            rows,
            &only_those,
            kth_largest(&exact, self.k).max(bar),
            usize::MAX,
            favourites,
        );
        if favourites.len() > self.k {
            favourites.select_nth_unstable_by_key(self.k, |&(bound, _)| Reverse(bound));
            favourites.truncate(self.k);
        }
    }

    fn enter_columns<C: Count>(
        &mut self,
        prefixes: &PrefixCounts<C>,
        columns: &Bounds<C>,
    ) -> Result<(), Crowded> {
        // All the reads come first, so that their cache misses overlap.
        let [a, b, c, _] = self.window.boundaries();
        let (a, b, c) = (prefixes.row(a), prefixes.row(b), prefixes.row(c));
        let mut entrants = SmallVec::<[_; 16]>::new();
        for &(bound, at) in columns {
            let since_first = |row: &[C]| row[at as usize].minus(a[at as usize]);
            entrants.push((bound, since_first(b), since_first(c), prefixes.colours()[at as usize]));
        }
        entrants.sort_unstable_by_key(|&(bound, ..)| Reverse(bound));
        for &(d, b, c, colour) in &entrants {
            self.enter(colour, [0, b.get(), c.get(), d.get()])?;
        }
        Ok(())
    }

    /// Goes down the span counts a level at a time. The colours new at a level have exactly that
    /// bound, and if one meets it, its cell is the segment where it is first seen.
    fn enter_light(&mut self) -> Result<(), Crowded> {
        let (window, engine, outer) = (self.window, self.window.engine, self.window.outer());
        let mut entered: SmallVec<[Colour; 16]> = SmallVec::new();
        let light = &engine.tables.light;
        if light.max_total() < self.bar() {
            return Ok(());
        }
        for bound in (1..=light.row(outer.end).max_count(outer.clone(), self.bar() - 1)).rev() {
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
    let is_reached = |below| kernels::count_within(counts, C::wrap(max - below), C::MAX) >= k;
    C::wrap(gallop(0..max, is_reached).map_or(0, |below| max - below))
}
