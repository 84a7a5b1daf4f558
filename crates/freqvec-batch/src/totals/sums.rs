//! The statistics that are numbers.

use std::collections::HashMap;
use std::ops::RangeBounds;

use super::exact::{ALL_WORDS, LEAST_POWER, Total, Units, Wide, power_of_two, split};
use super::ranking::{Order, Players};
use super::{Ledger, Limits, Reading, Weight};
use crate::error::Error;
use crate::memory::resize;

/// The power of two of the unit in which the terms of an entropy are summed.
const TERM_UNIT: i32 = LEAST_POWER - f64::MANTISSA_DIGITS as i32;

/// An entropy is rounded to a multiple of this, which is above its error, so that 1.5 is exact.
const RESOLUTION: f64 = 1.0 / (1_u64 << 36) as f64;

/// The total of the id that is `wanted` at each place of the plan.
pub(crate) fn total_of<W: Weight, T: Total>(
    wanted: impl Fn(usize) -> u32,
) -> impl Reading<W, T, W> {
    move |ledger, turn| Ok(ledger.total_of(wanted(turn.place)))
}

/// How many ids have a total in the limits.
pub(crate) fn in_limits<W: Weight, T: Total>(limits: Limits<W>) -> impl Reading<W, T, usize> {
    let mut are_in = Vec::new();
    let mut ids = 0;
    move |ledger, _| {
        let is_in = |total: &T| limits.contains(&ledger.rounded(total));
        follow(ledger, &mut are_in, is_in, |was, is| {
            ids = ids + usize::from(is) - usize::from(was);
        })?;
        Ok(ids)
    }
}

/// How many ids tie for the highest total.
pub(crate) fn tied<W: Weight, T: Total>() -> impl Reading<W, T, usize> {
    let mut totals = Vec::new();
    let mut ids_by_total = HashMap::<T, usize>::new();
    let mut players = Players::default();
    move |ledger, _| {
        let more = ledger.changed().map_or(ledger.accounts.len(), <[_]>::len);
        let bytes = more * size_of::<T>();
        ids_by_total.try_reserve(more).map_err(|_| Error::OutOfMemory { bytes })?;
        follow(ledger, &mut totals, T::clone, |old, new| {
            if let Some(ids @ 2..) = ids_by_total.remove(&old) {
                ids_by_total.insert(old, ids - 1);
            }
            if new != T::ZERO {
                *ids_by_total.entry(new).or_default() += 1;
            }
        })?;
        Ok(ids_by_total.get(&players.best(ledger, &Order::Heaviest)?.score).copied().unwrap_or(0))
    }
}

/// With L(t) the logarithm of t in units of half the smallest float, which is never below 1, the entropy
/// of totals t that sum to w is L(w) − Σ t L(t) / w. Each term is rounded alone and they are summed
/// exactly, so a term that has left the window leaves no trace.
pub(crate) fn entropy<W: Weight, T: Total>() -> impl Reading<W, T, f64> {
    let mut terms = Vec::new();
    let mut sum = Wide::<ALL_WORDS>::ZERO;
    move |ledger, _| {
        let term = |total: &T| exact_term(ledger.rounded(total).to_float());
        follow(ledger, &mut terms, term, |old, new| {
            sum.subtract(old);
            sum.add(new);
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
fn exact_term(total: f64) -> Units {
    let (digits, power) = split(total);
    let (digits, more) = split(digits as f64 * logarithm(total));
    Units { digits, shift: (power + more - TERM_UNIT) as u32 }
}

/// Brings the `terms` of the accounts up to the ledger's last move, and passes each old one to `replace`
/// with the new. An empty account has the default term.
#[inline]
fn follow<W: Weight, T: Total, V: Copy + Default>(
    ledger: &Ledger<'_, W, T>,
    terms: &mut Vec<V>,
    term: impl Fn(&T) -> V,
    mut replace: impl FnMut(V, V),
) -> Result<(), Error> {
    let accounts = &ledger.accounts;
    for old in terms.drain(accounts.len().min(terms.len())..) {
        replace(old, V::default());
    }
    resize(terms, accounts.len())?;
    let mut update = |account: usize| {
        let total = &accounts[account].total;
        let new = if *total == T::ZERO { V::default() } else { term(total) };
        replace(std::mem::replace(&mut terms[account], new), new);
    };
    match ledger.changed() {
        Some(changed) => changed.iter().for_each(|&account| update(account as usize)),
        None => (0..accounts.len()).for_each(update),
    }
    Ok(())
}
