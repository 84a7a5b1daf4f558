//! The total of each id in one range, as that range moves.

use std::ops::Range;
use std::sync::OnceLock;

use freqvec_queue::Ties;

use super::Weight;
use super::exact::{Precision, Total};
use crate::ranges::Range32;

const NO_ACCOUNT: u32 = u32::MAX;

/// Moving by one element costs about as much as recounting so many.
const MOVE_COST: usize = 2;

/// What the windows of all threads read.
pub(super) struct Sequence<'a, W> {
    pub(super) ids: &'a [u32],
    pub(super) bound: usize,
    pub(super) weights: &'a [W],
    pub(super) precision: Precision,
    /// The order of ids with equal totals, if the statistic has a use for one.
    pub(super) ties: Option<Ties>,
    /// For each element, where its id is seen once it has left: the next place with that id and some
    /// weight, or under [`Ties::LastSeen`] the one before.
    pub(super) heirs: OnceLock<Vec<u32>>,
}

/// It holds one of the window's ids, unless its total is zero.
#[derive(Clone, Copy)]
pub(super) struct Account<T> {
    pub(super) total: T,
    pub(super) id: u32,
    /// The first place of the id in the window, or under [`Ties::LastSeen`] the last.
    pub(super) seen: u32,
    is_changed: bool,
}

pub(super) struct Window<'a, W, T> {
    sequence: &'a Sequence<'a, W>,
    range: Range32,
    /// By id.
    account_of: Vec<u32>,
    accounts: Vec<Account<T>>,
    free: Vec<u32>,
    changed: Vec<u32>,
    is_refilled: bool,
    total: T,
}

/// The end of the window at which an element enters or leaves.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Front,
    Back,
}

/// The cost of going from one range to the next, in elements recounted.
#[inline]
pub(super) fn cost_of_move(from: Range32, to: Range32) -> usize {
    to.len().min(MOVE_COST * from.distance(to) as usize)
}

impl<'a, W: Weight, T: Total> Window<'a, W, T> {
    pub(super) fn new(sequence: &'a Sequence<'a, W>) -> Self {
        Self {
            sequence,
            range: Range32::default(),
            account_of: vec![NO_ACCOUNT; sequence.bound],
            accounts: Vec::new(),
            free: Vec::new(),
            changed: Vec::new(),
            is_refilled: true,
            total: T::ZERO,
        }
    }

    /// Returns what it cost.
    #[inline(always)]
    pub(super) fn move_to(&mut self, to: Range32) -> usize {
        for account in self.changed.drain(..) {
            self.accounts[account as usize].is_changed = false;
        }
        let from = std::mem::replace(&mut self.range, to);
        let cost = cost_of_move(from, to);
        self.is_refilled = cost == to.len();
        if self.is_refilled {
            self.refill(to.to_usize());
            return cost;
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
        cost
    }

    #[inline]
    pub(super) fn accounts(&self) -> &[Account<T>] {
        &self.accounts
    }

    /// The accounts that the last move changed, unless it filled them all afresh.
    #[inline]
    pub(super) fn changed(&self) -> Option<&[u32]> {
        (!self.is_refilled).then_some(&self.changed)
    }

    pub(super) fn distinct(&self) -> usize {
        self.accounts.len() - self.free.len()
    }

    pub(super) fn total(&self) -> W {
        self.rounded(&self.total)
    }

    pub(super) fn total_of(&self, id: u32) -> W {
        let account = self
            .account_of
            .get(id as usize)
            .and_then(|&account| self.accounts.get(account as usize));
        account.map_or(W::default(), |account| self.rounded(&account.total))
    }

    #[inline]
    pub(super) fn rounded(&self, total: &T) -> W {
        W::from_units(total.leading(), self.sequence.precision)
    }

    /// Of two ids with equal totals, the one with the higher rank wins.
    #[inline]
    pub(super) fn rank(&self, account: &Account<T>) -> u32 {
        match self.sequence.ties {
            Some(Ties::LastSeen) => account.seen,
            Some(Ties::Smallest) => !account.id,
            Some(Ties::Largest) => account.id,
            _ => !account.seen,
        }
    }

    fn refill(&mut self, places: Range<usize>) {
        for account in self.accounts.drain(..) {
            self.account_of[account.id as usize] = NO_ACCOUNT;
        }
        self.free.clear();
        let Sequence { ids, weights, precision, .. } = *self.sequence;
        let follows_last = self.sequence.watched_end() == Some(End::Back);
        let mut whole = T::ZERO;
        let elements = ids[places.clone()].iter().zip(&weights[places.clone()]);
        for ((&id, &weight), place) in elements.zip(places.start as u32..) {
            if weight == W::default() {
                continue;
            }
            let account = &mut self.account_of[id as usize];
            if *account == NO_ACCOUNT {
                *account = self.accounts.len() as u32;
                self.accounts.push(Account { total: T::ZERO, id, seen: place, is_changed: false });
            }
            let account = &mut self.accounts[*account as usize];
            let units = weight.to_units(precision);
            account.total.add(units);
            whole.add(units);
            if follows_last {
                account.seen = place;
            }
        }
        self.total = whole;
    }

    #[inline(always)]
    fn enter(&mut self, place: u32, end: End) {
        let weight = self.sequence.weights[place as usize];
        if weight == W::default() {
            return;
        }
        let id = self.sequence.ids[place as usize];
        let mut index = self.account_of[id as usize];
        if index == NO_ACCOUNT {
            index = self.free.pop().unwrap_or_else(|| {
                self.accounts.push(Account { total: T::ZERO, id, seen: place, is_changed: false });
                self.accounts.len() as u32 - 1
            });
            self.account_of[id as usize] = index;
            self.accounts[index as usize].id = id;
            self.accounts[index as usize].seen = place;
        }
        let units = weight.to_units(self.sequence.precision);
        self.total.add(units);
        let is_watched = self.sequence.watched_end() == Some(end);
        let account = self.change(index);
        account.total.add(units);
        if is_watched {
            account.seen = place;
        }
    }

    #[inline(always)]
    fn leave(&mut self, place: u32, end: End) {
        let sequence = self.sequence;
        let weight = sequence.weights[place as usize];
        if weight == W::default() {
            return;
        }
        let id = sequence.ids[place as usize];
        let index = self.account_of[id as usize];
        let units = weight.to_units(sequence.precision);
        self.total.subtract(units);
        let account = self.change(index);
        account.total.subtract(units);
        if account.total == T::ZERO {
            self.account_of[id as usize] = NO_ACCOUNT;
            self.free.push(index);
        } else if sequence.watched_end() == Some(end) {
            account.seen = sequence.heirs.get_or_init(|| sequence.find_heirs())[place as usize];
        }
    }

    #[inline]
    fn change(&mut self, index: u32) -> &mut Account<T> {
        let account = &mut self.accounts[index as usize];
        if !account.is_changed {
            account.is_changed = true;
            self.changed.push(index);
        }
        account
    }
}

impl<W: Weight> Sequence<'_, W> {
    /// The end whose elements decide ties, if either does.
    #[inline]
    fn watched_end(&self) -> Option<End> {
        match self.ties {
            Some(Ties::FirstSeen) => Some(End::Front),
            Some(Ties::LastSeen) => Some(End::Back),
            _ => None,
        }
    }

    #[cold]
    fn find_heirs(&self) -> Vec<u32> {
        let mut heirs = vec![0; self.ids.len()];
        let mut latest = vec![0; self.bound];
        let link = |place: usize| {
            if self.weights[place] != W::default() {
                let latest = &mut latest[self.ids[place] as usize];
                heirs[place] = std::mem::replace(latest, place as u32);
            }
        };
        if self.watched_end() == Some(End::Front) {
            (0..self.ids.len()).rev().for_each(link);
        } else {
            (0..self.ids.len()).for_each(link);
        }
        heirs
    }
}
