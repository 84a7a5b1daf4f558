//! The statistics that are numbers.

use std::collections::HashMap;
use std::ops::RangeBounds;

use super::exact::{ALL_WORDS, LEAST_POWER, Total, Units, Wide, power_of_two, split};
use super::ranking::{Order, Players};
use super::{Ledger, Limits, Reading, Weight};
use crate::error::Error;
use crate::memory::reserve;

type Unused<W> = Vec<(u32, W)>;

/// The total of the id that is given for each place in the list.
pub(crate) struct TotalOf<'a>(pub(crate) &'a [u32]);

impl<W: Weight> Reading<W> for TotalOf<'_> {
    type Answer = W;
    type State<T: Total> = ();

    fn read<T: Total>(
        &self,
        ledger: &Ledger<'_, W, T>,
        (): &mut (),
        _: &mut Unused<W>,
    ) -> Result<W, Error> {
        Ok(ledger.total_of(self.0[ledger.place]))
    }
}

/// How many ids have a total in the limits.
pub(crate) struct InLimits<W>(pub(crate) Limits<W>);

impl<W: Weight> Reading<W> for InLimits<W> {
    type Answer = usize;
    type State<T: Total> = (Shares<()>, usize);

    fn read<T: Total>(
        &self,
        ledger: &Ledger<'_, W, T>,
        (shares, count): &mut Self::State<T>,
        _: &mut Unused<W>,
    ) -> Result<usize, Error> {
        let share = |total: &T| self.0.contains(&ledger.rounded(total)).then_some(());
        shares.follow(ledger, share, |(), change| match change {
            Change::Added => *count += 1,
            Change::Removed => *count -= 1,
        })?;
        Ok(*count)
    }
}

/// How many ids tie for the highest total.
pub(crate) struct Tied;

impl<W: Weight> Reading<W> for Tied {
    type Answer = usize;
    type State<T: Total> = (Shares<T>, HashMap<T, usize>, Players<T>);

    fn read<T: Total>(
        &self,
        ledger: &Ledger<'_, W, T>,
        (shares, ids_by_total, players): &mut Self::State<T>,
        _: &mut Unused<W>,
    ) -> Result<usize, Error> {
        let most = ledger.changed().map_or(ledger.accounts().len(), <[_]>::len);
        ids_by_total
            .try_reserve(most)
            .map_err(|_| Error::OutOfMemory { bytes: most * size_of::<T>() })?;
        let count = |total: T, change| {
            let ids = ids_by_total.entry(total).or_default();
            match change {
                Change::Added => *ids += 1,
                Change::Removed if *ids > 1 => *ids -= 1,
                Change::Removed => drop(ids_by_total.remove(&total)),
            }
        };
        shares.follow(ledger, |&total| Some(total), count)?;
        Ok(ids_by_total.get(&players.best(ledger, &Order::Heaviest)?.score).copied().unwrap_or(0))
    }
}

/// With L(t) the logarithm of t in units of half the smallest float, which is never below 1, the entropy
/// of totals t that sum to w is L(w) − Σ t L(t) / w. Each term is rounded alone and they are summed
/// exactly, so a term that has left the window leaves no trace.
pub(crate) struct WeightedEntropy;

/// The power of two of the unit in which the terms are summed.
const TERM_UNIT: i32 = LEAST_POWER - f64::MANTISSA_DIGITS as i32;

/// An entropy is rounded to a multiple of this, which is above its error, so that 1.5 is exact.
const RESOLUTION: f64 = 1.0 / (1_u64 << 36) as f64;

pub(crate) struct ExactSum(Wide<ALL_WORDS>);

impl Default for ExactSum {
    fn default() -> Self {
        Self(Wide::ZERO)
    }
}

impl<W: Weight> Reading<W> for WeightedEntropy {
    type Answer = f64;
    type State<T: Total> = (Shares<Units>, ExactSum);

    fn read<T: Total>(
        &self,
        ledger: &Ledger<'_, W, T>,
        (terms, ExactSum(sum)): &mut Self::State<T>,
        _: &mut Unused<W>,
    ) -> Result<f64, Error> {
        let term = |total: &T| Some(entropy_term(ledger.rounded(total).to_float()));
        terms.follow(ledger, term, |units, change| match change {
            Change::Added => sum.add(units),
            Change::Removed => sum.subtract(units),
        })?;
        if ledger.distinct() < 2 {
            return Ok(0.0);
        }
        let whole = ledger.total().to_float();
        let (digits, power) = split(whole);
        let sum = sum.leading();
        let mean =
            sum.digits as f64 / digits as f64 * power_of_two(sum.shift as i32 + TERM_UNIT - power);
        Ok(((logarithm(whole) - mean) / RESOLUTION + 0.5) as u64 as f64 * RESOLUTION)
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
pub(crate) struct Shares<V>(Vec<Option<V>>);

impl<V> Default for Shares<V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<V: Copy> Shares<V> {
    /// Reports the terms that the window's last move removed and added.
    #[inline]
    fn follow<W: Weight, T: Total>(
        &mut self,
        ledger: &Ledger<'_, W, T>,
        term: impl Fn(&T) -> Option<V>,
        mut report: impl FnMut(V, Change),
    ) -> Result<(), Error> {
        let accounts = ledger.accounts();
        if ledger.changed().is_none() {
            for old in self.0.drain(..).flatten() {
                report(old, Change::Removed);
            }
        }
        let more = accounts.len() - self.0.len();
        reserve(&mut self.0, more)?;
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
        match ledger.changed() {
            Some(changed) => changed.iter().for_each(|&account| update(account as usize)),
            None => (0..accounts.len()).for_each(update),
        }
        Ok(())
    }
}
