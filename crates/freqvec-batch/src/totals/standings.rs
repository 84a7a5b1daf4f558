//! The first few ids of each range, in order.
//!
//! One list differs little from the last, so its players stay out of the tournament until their accounts
//! change. The next list is a merge of those that are left with the tournament's winners.

use super::ranking::{Order, Player, Players};
use super::{Ledger, Reading, Total, Weight};
use crate::error::Error;
use crate::memory::reserve;
use crate::run::{Entries, Turn, keep_top};
use crate::tuning::SORTED_SHARE;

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
        move |ledger, Turn { entries, .. }| {
            let accounts = ledger.accounts().len();
            std::mem::swap(&mut list, &mut last);
            list.clear();
            reserve(&mut list, accounts)?;
            match ledger.changed() {
                Some(changed) if changed.len().min(last.len()) <= 2 + accounts / SORTED_SHARE => {
                    self.merge(ledger, &mut players, &last, &mut list)?;
                }
                _ => {
                    let first = self.only_ties.then(|| players.scan(ledger, &self.order));
                    players.is_current = false;
                    keep_top(
                        Player::all(ledger, &self.order),
                        self.k,
                        self.floor(first),
                        &mut list,
                    );
                }
            }
            if let Order::Within(_) = self.order {
                ledger.listed_by_rank = list.len();
            }
            let start = entries.len();
            reserve(entries, list.len())?;
            entries.extend(list.iter().map(|player| player.entry(ledger)));
            Ok(Entries::from(start, entries))
        }
    }

    fn merge<T: Total>(
        &self,
        ledger: &Ledger<'_, W, T>,
        players: &mut Players<T>,
        last: &[Player<T>],
        list: &mut Vec<Player<T>>,
    ) -> Result<(), Error> {
        let is_unchanged = |player: &Player<T>| !ledger.is_changed[player.account() as usize];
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
