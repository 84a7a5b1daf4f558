//! The first few ids of each range, in order.
//!
//! One list differs little from the last, so its players stay out of the tournament until their accounts
//! change. The next list is a merge of those that are left with the tournament's winners. But once a
//! ledger is filled afresh, a list of all its ids, or one in first-seen order, is read off the accounts.

use std::ops::RangeBounds;

use freqvec_queue::Ties;

use super::ranking::{Order, Player, Players};
use super::{Ledger, Reading, Total, Weight};
use crate::error::Error;
use crate::memory::reserve;
use crate::run::{Entries, Turn, keep_top};
use crate::tuning::{MERGED_CHANGES, SORTED_SHARE};

pub(crate) struct Standings<W> {
    pub(crate) order: Order<W>,
    pub(crate) k: usize,
    /// Whether it ends with the last that ties with the first.
    pub(crate) only_ties: bool,
}

impl<W: Weight> Standings<W> {
    pub(crate) fn reading<T: Total>(&self) -> impl Reading<W, T, Entries> {
        let mut players = Players::default();
        let mut list = Vec::new();
        let mut last = Vec::new();
        let mut is_sorted = false;
        let is_ranked = !matches!(self.order, Order::Within(_));
        move |ledger, Turn { entries, .. }| {
            let start = entries.len();
            let accounts = ledger.accounts.len();
            reserve(entries, accounts.min(self.k))?;
            let is_by_arrival = !is_ranked && ledger.walk.ties == Ties::FirstSeen;
            let is_whole = is_ranked && accounts <= self.k && !self.only_ties;
            let has_slid = ledger.changed().is_some();
            let was_sorted = is_sorted;
            is_sorted = !has_slid && (is_by_arrival || is_whole);
            if is_sorted {
                players.is_current = false;
                self.list_all(ledger, entries);
            } else {
                if was_sorted && has_slid {
                    // The accounts that this move left alone are still in the last list's order.
                    let all = Player::all(ledger, &self.order);
                    list.clear();
                    reserve(&mut list, accounts)?;
                    list.extend(all.filter(|it| !it.is_out() && it.is_unchanged(ledger)));
                }
                std::mem::swap(&mut list, &mut last);
                self.update(ledger, &mut players, &last, &mut list)?;
                entries.extend(list.iter().map(|player| player.entry(ledger)));
            }
            if is_by_arrival {
                ledger.listed_by_arrival = entries.len() - start;
            }
            Ok(Entries::from(start, entries))
        }
    }

    fn list_all<T: Total>(&self, ledger: &mut Ledger<'_, W, T>, entries: &mut Vec<(u32, W)>) {
        if let Order::Within(limits) = self.order {
            let all = ledger.accounts.iter().map(|account| ledger.entry(account));
            return entries.extend(all.filter(|(_, total)| limits.contains(total)));
        }
        ledger.sort_by_key(|account| match self.order {
            Order::Lightest => (T::ZERO.minus(&account.total), account.rank),
            _ => (account.total, account.rank),
        });
        entries.extend(ledger.accounts.iter().map(|account| ledger.entry(account)));
    }

    /// Writes the list that follows `last`: by a merge, or afresh if much of that may have changed.
    fn update<T: Total>(
        &self,
        ledger: &Ledger<'_, W, T>,
        players: &mut Players<T>,
        last: &[Player<T>],
        list: &mut Vec<Player<T>>,
    ) -> Result<(), Error> {
        let accounts = ledger.accounts.len();
        list.clear();
        reserve(list, accounts)?;
        let most = MERGED_CHANGES + accounts / SORTED_SHARE;
        if ledger.changed().is_none_or(|changed| changed.len().min(last.len()) > most) {
            let first = self.only_ties.then(|| players.scan(ledger, &self.order));
            players.is_current = false;
            keep_top(Player::all(ledger, &self.order), self.k, self.floor(first), list);
            return Ok(());
        }
        let is_unchanged = |player: &Player<T>| player.is_unchanged(ledger);
        let was_listed = |player: &Player<T>| last.last().is_some_and(|lowest| player >= lowest);
        players.follow(ledger, &self.order, |player| is_unchanged(player) && was_listed(player))?;
        let mut aside = last.iter().copied().filter(is_unchanged).peekable();
        while list.len() < self.k {
            let floor = self.floor(list.first().copied());
            let to_beat = aside.peek().map_or(floor, |&next| next.max(floor));
            let next = players.withdraw_from(to_beat).or_else(|| aside.next_if_eq(&to_beat));
            let Some(next) = next else { break };
            list.push(next);
        }
        aside.for_each(|player| players.set(player));
        Ok(())
    }

    /// No player below this can join a list that begins with `first`.
    fn floor<T: Total>(&self, first: Option<Player<T>>) -> Player<T> {
        match first {
            Some(first) if self.only_ties && !first.is_out() => Player { rank: 0, ..first },
            _ => Player::LOWEST,
        }
    }
}
