//! The total of each id in one range, as that range moves.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::OnceLock;

use freqvec_queue::Ties;

use super::exact::Precision;
use super::{Total, Weighed, Weight};
use crate::error::Error;
use crate::input::{List, Range32};
use crate::memory::{filled, with_room, zeroed};
use crate::tuning::{MERGE_COST, MOVE_COST, REORDER_COST};

const NO_ACCOUNT: u32 = u32::MAX;

/// What the ledgers of all threads share.
pub(crate) struct Walk<'a, W> {
    pub(crate) weighed: &'a Weighed<'a, W>,
    /// In the plan's order.
    pub(crate) list: &'a List,
    pub(crate) ties: Ties,
    /// For each element, where its id is seen once it has left: the next place with that id and some
    /// weight, or under [`Ties::LastSeen`] the one before.
    pub(crate) heirs: OnceLock<Result<Vec<u32>, Error>>,
}

/// It holds one of the window's ids, unless its total is zero.
#[derive(Clone, Copy)]
pub(crate) struct Account<T> {
    pub(crate) total: T,
    pub(crate) id: u32,
    /// Of two ids with equal totals, the one with the higher rank wins.
    pub(crate) rank: u32,
}

pub(crate) struct Ledger<'a, W, T> {
    pub(crate) walk: &'a Walk<'a, W>,
    ids: &'a [u32],
    weights: &'a [W],
    precision: Precision,
    rule: TieRule,
    /// Those of the walk, once they are needed.
    heirs: &'a [u32],
    range: Range32,
    /// By id.
    account_of: Vec<u32>,
    pub(crate) accounts: Vec<Account<T>>,
    free: Vec<u32>,
    changed: Vec<u32>,
    /// By account, whether it is among those.
    pub(crate) is_changed: Vec<bool>,
    is_refilled: bool,
    /// The length of the last list, if it is in first-seen order. A refill opens the accounts in that
    /// order, where a slide leaves them to be sorted.
    pub(crate) listed_by_arrival: usize,
    total: T,
}

/// The end of the window at which an element enters or leaves.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Front,
    Back,
}

/// A tie rule, in a form that takes no branch to apply.
#[derive(Clone, Copy)]
struct TieRule {
    /// The end whose elements decide ties. If neither does, the ids do.
    watched: Option<End>,
    /// The bits of a place or an id that are inverted to make it a rank.
    flip: u32,
}

impl TieRule {
    fn of(ties: Ties) -> Self {
        match ties {
            Ties::LastSeen => Self { watched: Some(End::Back), flip: 0 },
            Ties::Smallest => Self { watched: None, flip: u32::MAX },
            Ties::Largest => Self { watched: None, flip: 0 },
            _ => Self { watched: Some(End::Front), flip: u32::MAX },
        }
    }

    /// An empty account for an id that is met at `place`.
    #[inline]
    fn account<T: Total>(self, id: u32, place: u32) -> Account<T> {
        let rank = if self.watched.is_some() { place } else { id } ^ self.flip;
        Account { total: T::ZERO, id, rank }
    }
}

impl<'a, W: Weight, T: Total> Ledger<'a, W, T> {
    /// It takes all its room now, so that no move has to.
    pub(crate) fn new(walk: &'a Walk<'a, W>) -> Result<Self, Error> {
        let most = walk.list.longest().min(walk.weighed.bound);
        Ok(Self {
            walk,
            ids: walk.weighed.ids(),
            weights: walk.weighed.weights(),
            precision: walk.weighed.precision,
            rule: TieRule::of(walk.ties),
            heirs: &[],
            range: Range32::default(),
            account_of: filled(NO_ACCOUNT, walk.weighed.bound)?,
            accounts: with_room(most)?,
            free: with_room(most)?,
            changed: with_room(most)?,
            is_changed: zeroed(most)?,
            is_refilled: true,
            listed_by_arrival: 0,
            total: T::ZERO,
        })
    }

    /// Returns what it cost, in elements recounted.
    #[inline(always)]
    pub(crate) fn move_to(&mut self, to: Range32) -> Result<usize, Error> {
        for account in self.changed.drain(..) {
            self.is_changed[account as usize] = false;
        }
        let from = std::mem::replace(&mut self.range, to);
        let moving = MOVE_COST * from.distance(to) as usize;
        let listed = self.listed_by_arrival;
        let cost = to.len().min(moving + MERGE_COST * listed + REORDER_COST * listed.min(moving));
        self.is_refilled = cost == to.len();
        if self.is_refilled {
            self.refill(to.to_usize());
            return Ok(cost);
        }
        if self.heirs.is_empty()
            && self.rule.watched.is_some()
            && (from.start < to.start || to.end < from.end)
        {
            self.heirs =
                self.walk.heirs.get_or_init(|| self.find_heirs()).as_ref().map_err(Error::clone)?;
        }
        // The two ranges overlap by half, so the front never passes the back.
        for place in from.start..to.start {
            self.leave(place, End::Front);
        }
        for place in (to.end..from.end).rev() {
            self.leave(place, End::Back);
        }
        for place in (to.start..from.start).rev() {
            self.enter(place, End::Front);
        }
        for place in from.end..to.end {
            self.enter(place, End::Back);
        }
        Ok(cost)
    }

    /// The accounts that the last move changed, unless it filled them all afresh.
    #[inline]
    pub(crate) fn changed(&self) -> Option<&[u32]> {
        (!self.is_refilled).then_some(&self.changed)
    }

    pub(crate) fn distinct(&self) -> usize {
        self.accounts.len() - self.free.len()
    }

    pub(crate) fn total(&self) -> W {
        self.rounded(&self.total)
    }

    pub(crate) fn total_of(&self, id: u32) -> W {
        let index = self.account_of.get(id as usize).unwrap_or(&NO_ACCOUNT);
        let account = self.accounts.get(*index as usize);
        account.map_or(W::default(), |account| self.rounded(&account.total))
    }

    #[inline]
    pub(crate) fn rounded(&self, total: &T) -> W {
        W::from_units(total.leading(), self.precision)
    }

    #[inline]
    pub(crate) fn entry(&self, account: &Account<T>) -> (u32, W) {
        (account.id, self.rounded(&account.total))
    }

    /// Puts the accounts that were just filled in order of a key, the highest first.
    pub(crate) fn sort_by_key<K: Ord>(&mut self, key: impl Fn(&Account<T>) -> K) {
        self.accounts.sort_unstable_by_key(|account| Reverse(key(account)));
        for (index, account) in self.accounts.iter().enumerate() {
            self.account_of[account.id as usize] = index as u32;
        }
    }

    fn refill(&mut self, places: Range<usize>) {
        let Self { ids, weights, precision, rule, .. } = *self;
        let account_of = &mut self.account_of[..];
        let accounts = &mut self.accounts;
        for account in accounts.drain(..) {
            account_of[account.id as usize] = NO_ACCOUNT;
        }
        self.free.clear();
        let mut whole = T::ZERO;
        let elements = ids[places.clone()].iter().zip(&weights[places.clone()]);
        for ((&id, &weight), place) in elements.zip(places.start as u32..) {
            if weight == W::default() {
                continue;
            }
            let index = &mut account_of[id as usize];
            if *index == NO_ACCOUNT {
                *index = accounts.len() as u32;
                accounts.push(rule.account(id, place));
            }
            let account = &mut accounts[*index as usize];
            let units = weight.to_units(precision);
            account.total.add(units);
            whole.add(units);
            if rule.watched == Some(End::Back) {
                account.rank = place;
            }
        }
        self.total = whole;
    }

    #[inline(always)]
    fn enter(&mut self, place: u32, end: End) {
        let weight = self.weights[place as usize];
        if weight == W::default() {
            return;
        }
        let id = self.ids[place as usize];
        let mut index = self.account_of[id as usize];
        if index == NO_ACCOUNT {
            let account = self.rule.account(id, place);
            index = self.free.pop().unwrap_or_else(|| {
                self.accounts.push(account);
                self.accounts.len() as u32 - 1
            });
            self.account_of[id as usize] = index;
            self.accounts[index as usize] = account;
        }
        let units = weight.to_units(self.precision);
        self.total.add(units);
        let rule = self.rule;
        let account = self.change(index);
        account.total.add(units);
        if rule.watched == Some(end) {
            account.rank = place ^ rule.flip;
        }
    }

    #[inline(always)]
    fn leave(&mut self, place: u32, end: End) {
        let weight = self.weights[place as usize];
        if weight == W::default() {
            return;
        }
        let id = self.ids[place as usize];
        let index = self.account_of[id as usize];
        let units = weight.to_units(self.precision);
        self.total.subtract(units);
        let Self { rule, heirs, .. } = *self;
        let account = self.change(index);
        account.total.subtract(units);
        if account.total == T::ZERO {
            self.account_of[id as usize] = NO_ACCOUNT;
            self.free.push(index);
        } else if rule.watched == Some(end) {
            account.rank = heirs[place as usize] ^ rule.flip;
        }
    }

    #[inline]
    fn change(&mut self, index: u32) -> &mut Account<T> {
        if !std::mem::replace(&mut self.is_changed[index as usize], true) {
            self.changed.push(index);
        }
        &mut self.accounts[index as usize]
    }

    #[cold]
    fn find_heirs(&self) -> Result<Vec<u32>, Error> {
        let mut heirs = zeroed(self.ids.len())?;
        let mut latest = zeroed(self.account_of.len())?;
        let link = |place: usize| {
            if self.weights[place] != W::default() {
                let latest = &mut latest[self.ids[place] as usize];
                heirs[place] = std::mem::replace(latest, place as u32);
            }
        };
        if self.rule.watched == Some(End::Front) {
            (0..self.ids.len()).rev().for_each(link);
        } else {
            (0..self.ids.len()).for_each(link);
        }
        Ok(heirs)
    }
}
