//! The statistics that are numbers.

use std::collections::BTreeMap;
use std::ops::RangeBounds;

use super::exact::{LEAST_POWER, Total, Units, Wide, power_of_two, split};
use super::run::Statistic;
use super::window::Window;
use super::{Band, Weight};

type Unused<W> = Vec<(u32, W)>;

pub(super) struct Distinct;

impl<W: Weight> Statistic<W> for Distinct {
    type Answer = usize;
    type State<T: Total> = ();

    fn read<T: Total>(
        &self,
        window: &Window<'_, W, T>,
        (): &mut (),
        _: usize,
        _: &mut Unused<W>,
    ) -> usize {
        window.distinct()
    }
}

/// The weight of the window.
pub(super) struct Whole;

impl<W: Weight> Statistic<W> for Whole {
    type Answer = W;
    type State<T: Total> = ();

    fn read<T: Total>(
        &self,
        window: &Window<'_, W, T>,
        (): &mut (),
        _: usize,
        _: &mut Unused<W>,
    ) -> W {
        window.total()
    }
}

/// The total of the id that a function gives for each place in the list.
pub(super) struct TotalOf<F>(pub(super) F);

impl<W: Weight, F: Fn(usize) -> u32 + Sync> Statistic<W> for TotalOf<F> {
    type Answer = W;
    type State<T: Total> = ();

    fn read<T: Total>(
        &self,
        window: &Window<'_, W, T>,
        (): &mut (),
        place: usize,
        _: &mut Unused<W>,
    ) -> W {
        window.total_of(self.0(place))
    }
}

/// How many ids have a total in the band.
pub(super) struct InBand<W>(pub(super) Band<W>);

impl<W: Weight> Statistic<W> for InBand<W> {
    type Answer = usize;
    type State<T: Total> = (Terms<()>, usize);

    fn read<T: Total>(
        &self,
        window: &Window<'_, W, T>,
        (terms, count): &mut Self::State<T>,
        _: usize,
        _: &mut Unused<W>,
    ) -> usize {
        let term = |total: &T| self.0.contains(&window.rounded(total)).then_some(());
        terms.follow(window, term, |(), change| match change {
            Change::Added => *count += 1,
            Change::Removed => *count -= 1,
        });
        *count
    }
}

/// How many ids tie for the highest total.
pub(super) struct Tied;

impl<W: Weight> Statistic<W> for Tied {
    type Answer = usize;
    type State<T: Total> = (Terms<T>, BTreeMap<T, usize>);

    fn read<T: Total>(
        &self,
        window: &Window<'_, W, T>,
        (terms, ids_by_total): &mut Self::State<T>,
        _: usize,
        _: &mut Unused<W>,
    ) -> usize {
        let count = |total: T, change| {
            let ids = ids_by_total.entry(total).or_default();
            match change {
                Change::Added => *ids += 1,
                Change::Removed if *ids > 1 => *ids -= 1,
                Change::Removed => drop(ids_by_total.remove(&total)),
            }
        };
        terms.follow(window, |&total| Some(total), count);
        ids_by_total.last_key_value().map_or(0, |(_, &ids)| ids)
    }
}

/// With L(t) the logarithm of t in units of half the smallest float, which is never below 1, the entropy
/// of totals t that sum to w is L(w) − Σ t L(t) / w. Each term is rounded alone and they are summed
/// exactly, so a term that has left the window leaves no trace.
pub(super) struct Entropy;

/// The power of two of the unit in which the terms are summed.
const TERM_UNIT: i32 = LEAST_POWER - f64::MANTISSA_DIGITS as i32;

/// An entropy is rounded to a multiple of this, which is above its error, so that 1.5 is exact.
const RESOLUTION: f64 = 1.0 / (1_u64 << 36) as f64;

pub(super) struct ExactSum(Wide);

impl Default for ExactSum {
    fn default() -> Self {
        Self(Wide::ZERO)
    }
}

impl<W: Weight> Statistic<W> for Entropy {
    type Answer = f64;
    type State<T: Total> = (Terms<Units>, ExactSum);

    fn read<T: Total>(
        &self,
        window: &Window<'_, W, T>,
        (terms, ExactSum(sum)): &mut Self::State<T>,
        _: usize,
        _: &mut Unused<W>,
    ) -> f64 {
        let term = |total: &T| Some(entropy_term(window.rounded(total).to_float()));
        terms.follow(window, term, |units, change| match change {
            Change::Added => sum.add(units),
            Change::Removed => sum.subtract(units),
        });
        if window.distinct() < 2 {
            return 0.0;
        }
        let whole = window.total().to_float();
        let (digits, power) = split(whole);
        let sum = sum.leading();
        let mean =
            sum.digits as f64 / digits as f64 * power_of_two(sum.shift as i32 + TERM_UNIT - power);
        ((logarithm(whole) - mean) / RESOLUTION + 0.5) as u64 as f64 * RESOLUTION
    }
}

fn logarithm(total: f64) -> f64 {
    total.log2() + f64::from(1 - LEAST_POWER)
}

/// The power of two is kept apart, since the product may be too large for a float.
fn entropy_term(total: f64) -> Units {
    let (digits, power) = split(total);
    let (digits, more) = split(digits as f64 * logarithm(total));
    Units { digits, shift: (power + more - TERM_UNIT) as u32 }
}

enum Change {
    Added,
    Removed,
}

/// What each account last gave to a sum, so that it can be taken back.
pub(super) struct Terms<V>(Vec<Option<V>>);

impl<V> Default for Terms<V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<V: Copy> Terms<V> {
    /// Reports the terms that the window's last move removed and added.
    #[inline]
    fn follow<W: Weight, T: Total>(
        &mut self,
        window: &Window<'_, W, T>,
        term: impl Fn(&T) -> Option<V>,
        mut report: impl FnMut(V, Change),
    ) {
        let accounts = window.accounts();
        if window.changed().is_none() {
            for old in self.0.drain(..).flatten() {
                report(old, Change::Removed);
            }
        }
        self.0.resize(accounts.len(), None);
        let mut update = |account: usize| {
            let total = &accounts[account].total;
            let new = if *total == T::ZERO { None } else { term(total) };
            if let Some(old) = std::mem::replace(&mut self.0[account], new) {
                report(old, Change::Removed);
            }
            if let Some(new) = new {
                report(new, Change::Added);
            }
        };
        match window.changed() {
            Some(changed) => changed.iter().for_each(|&account| update(account as usize)),
            None => (0..accounts.len()).for_each(update),
        }
    }
}
