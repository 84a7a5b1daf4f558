//! The mode without a census, when few colours come close to it.
//!
//! A colour's count in the outer span bounds its count in the range from above. So take colours in
//! falling order of that bound, count each exactly, and stop when the bound drops below the best.

use smallvec::SmallVec;

use super::Window;
use super::naming::Unknowns;
use crate::Colour;
use crate::kernels::{self, BLOCK, Count};
use crate::tables::PrefixCounts;

/// The mode, unless too many colours would need counting.
pub(super) fn mode(window: &Window<'_>) -> Option<(Colour, usize)> {
    let first = window.first();
    let mut race = Race {
        window,
        leader: first,
        best: window.count(first),
        leader_segment: Some(window.start.segment),
        patience: window.tuning().few,
    };
    race.enter_heavy(&window.engine.tables.heavy.wide).ok()?;
    race.enter_heavy(&window.engine.tables.heavy.narrow).ok()?;
    race.enter_light().ok()?;
    Some((race.leader, race.best))
}

struct Race<'w> {
    window: &'w Window<'w>,
    leader: Colour,
    best: usize,
    /// Where the leader first occurs, once a tie has made that matter.
    leader_segment: Option<usize>,
    /// The exact counts, or scans of a segment, that may still be spent.
    patience: usize,
}

struct Crowded;

impl Race<'_> {
    /// The count that another colour needs. A tie cannot beat the range's first element, which
    /// settles periodic and all-distinct data at once.
    fn bar(&self) -> usize {
        self.best + usize::from(self.leader == self.window.first())
    }

    fn enter_heavy<C: Count>(&mut self, prefixes: &PrefixCounts<C>) -> Result<(), Crowded> {
        if self.bar() > C::MAX.get() {
            return Ok(());
        }
        let outer = self.window.outer();
        let (low, high) = (prefixes.row(outer.start), prefixes.row(outer.end));
        let peaks = kernels::block_peaks(low, high);
        let reaching = |floor: C| {
            kernels::all_within(&peaks, floor, C::MAX).flat_map(move |block| {
                let columns = block * BLOCK..low.len().min((block + 1) * BLOCK);
                let bounds = columns.map(|column| (high[column].minus(low[column]), column));
                bounds.filter(move |&(bound, _)| bound >= floor)
            })
        };

        // The favourite sets a bar that few others reach.
        let ceiling = kernels::max(&peaks);
        let favourite = reaching(ceiling).next().filter(|_| ceiling.get() >= self.bar());
        let Some((_, favourite)) = favourite else { return Ok(()) };
        self.enter(prefixes.colours()[favourite])?;

        let Some((bar, _)) = C::clamp_band(&(self.bar()..=ceiling.get())) else { return Ok(()) };
        let others = reaching(bar).filter(|&(_, column)| column != favourite);
        let mut others: SmallVec<[_; 16]> = others.take(2 * self.patience + 1).collect();
        if others.len() > 2 * self.patience {
            return Err(Crowded);
        }
        others.sort_unstable_by_key(|&(bound, _)| std::cmp::Reverse(bound));
        for (bound, column) in others {
            if bound.get() >= self.bar() {
                self.enter(prefixes.colours()[column])?;
            }
        }
        Ok(())
    }

    /// Goes down the span counts a level at a time. The colours new at a level have exactly that
    /// bound, and the cell that holds one is the segment where it first occurs.
    fn enter_light(&mut self) -> Result<(), Crowded> {
        let (engine, outer) = (self.window.engine, self.window.outer());
        let mut entered: SmallVec<[Colour; 16]> = SmallVec::new();
        for bound in (1..=engine.tables.light.max_total()).rev() {
            if bound < self.bar() {
                break;
            }
            let known = entered.iter().copied();
            let unknowns = Unknowns::new(engine, outer.end, outer.clone(), bound, known);
            for (segment, cell) in unknowns.occupied() {
                if bound < self.bar() || bound == self.best && segment > self.leader_segment() {
                    return Ok(());
                }
                if cell.count() > self.patience {
                    return Err(Crowded);
                }
                for colour in unknowns.members(segment, |colour| entered.contains(&colour)) {
                    self.enter(colour)?;
                    entered.push(colour);
                }
            }
        }
        Ok(())
    }

    fn enter(&mut self, colour: Colour) -> Result<(), Crowded> {
        self.patience = self.patience.checked_sub(1).ok_or(Crowded)?;
        let count = self.window.count(colour);
        if count > self.best {
            (self.leader, self.best, self.leader_segment) = (colour, count, None);
        } else if count >= self.bar() {
            let segment = self.window.first_segment(colour);
            let window = self.window;
            let offset = |colour| kernels::find(&window.piece(segment), colour);
            let order = segment.cmp(&self.leader_segment());
            if order.then_with(|| offset(colour).cmp(&offset(self.leader))).is_lt() {
                (self.leader, self.leader_segment) = (colour, Some(segment));
            }
        }
        Ok(())
    }

    fn leader_segment(&mut self) -> usize {
        *self.leader_segment.get_or_insert_with(|| self.window.first_segment(self.leader))
    }
}
