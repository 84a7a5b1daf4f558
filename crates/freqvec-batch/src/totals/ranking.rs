//! The statistics that name ids.

use std::ops::RangeBounds;

use super::exact::Units;
use super::{Ledger, Limits, Reading, Total, Weight};
use crate::error::Error;
use crate::memory::{reserve, resize};
use crate::run::{Entries, Tournament, Turn, keep_top};
use crate::tuning::{SCANNED_ACCOUNTS, SORTED_SHARE, TOURNAMENT_FAN};

/// Which ids come first. The tie rule orders the rest.
#[derive(Clone, Copy)]
pub(crate) enum Order<W> {
    Heaviest,
    Lightest,
    /// All those with a total in the limits are equal, and the others are left out.
    Within(Limits<W>),
}

/// The first id, with a total of 0 if there is none.
pub(crate) fn champion<W: Weight, T: Total>(order: Order<W>) -> impl Reading<W, T, (u32, W)> {
    let mut players = Players::default();
    let mut last = Player::default();
    let mut answer = Default::default();
    // The last answer stands while the best player does, which spares rounding its total again.
    move |ledger, _| {
        let best = players.best(ledger, &order)?;
        if best != last {
            last = best;
            answer = if best.is_out() { Default::default() } else { best.entry(ledger) };
        }
        Ok(answer)
    }
}

/// The first `k` ids.
pub(crate) struct Standings<W> {
    pub(crate) order: Order<W>,
    pub(crate) k: usize,
    /// Whether it ends with the last that ties with the first.
    pub(crate) only_ties: bool,
}

impl<W: Weight> Standings<W> {
    pub(crate) fn reading<T: Total>(&self) -> impl Reading<W, T, Entries> {
        let mut players = Players::default();
        let mut listed = Vec::new();
        move |ledger, Turn { entries, .. }| {
            let accounts = ledger.accounts().len();
            let more = accounts.saturating_sub(listed.len());
            reserve(&mut listed, more)?;
            // The last list is the best guide to the length of this one.
            if ledger.changed().is_none()
                || listed.len() > 1 + accounts / SORTED_SHARE && accounts > SCANNED_ACCOUNTS
            {
                players.is_current = false;
                let mut floor = Player::LOWEST;
                if self.only_ties {
                    floor = floor.max(Player { rank: 0, ..players.scan(ledger, &self.order) });
                }
                keep_top(Player::all(ledger, &self.order), self.k, floor, &mut listed);
            } else if players.follow(ledger, &self.order, self.floor(&listed))? {
                self.draw(&mut players, &mut listed);
            }
            let start = entries.len();
            reserve(entries, listed.len())?;
            entries.extend(listed.iter().map(|player| player.entry(ledger)));
            Ok(Entries::from(start, entries))
        }
    }

    /// No player below this can join the list.
    fn floor<T: Total>(&self, listed: &[Player<T>]) -> Player<T> {
        match listed.last() {
            Some(&last) if listed.len() == self.k => last,
            Some(&last) if self.only_ties => Player { rank: 0, ..last },
            _ => Player::LOWEST,
        }
    }

    /// Each winner is withdrawn to find the next, and then they all return.
    fn draw<T: Total>(&self, players: &mut Players<T>, listed: &mut Vec<Player<T>>) {
        listed.clear();
        while listed.len() < self.k {
            let winner = players.winner();
            let is_behind = listed.first().is_some_and(|first| first.score != winner.score);
            if winner.is_out() || self.only_ties && is_behind {
                break;
            }
            listed.push(winner);
            players.by_account[winner.account() as usize] = Player::default();
        }
        for &player in &*listed {
            players.set(player.account(), player);
        }
    }
}

/// The higher score wins, and then the higher rank. With a score of zero it is left out.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Player<T> {
    pub(super) score: T,
    /// The rank, above the number of the account.
    rank: u64,
}

impl<T: Total> Player<T> {
    /// Above all who are left out, and below all others.
    const LOWEST: Self = Self { score: T::ZERO, rank: u64::MAX };

    #[inline(always)]
    fn of<W: Weight>(ledger: &Ledger<'_, W, T>, order: &Order<W>, account: u32) -> Self {
        let held = &ledger.accounts()[account as usize];
        let score = match order {
            Order::Heaviest => held.total,
            Order::Lightest => T::ZERO.minus(&held.total),
            Order::Within(limits) => {
                let is_in = held.total != T::ZERO && limits.contains(&ledger.rounded(&held.total));
                let mut score = T::ZERO;
                score.add(Units { digits: is_in.into(), shift: 0 });
                score
            }
        };
        Self { score, rank: u64::from(ledger.rank(held)) << 32 | u64::from(account) }
    }

    #[inline]
    fn all<W: Weight>(ledger: &Ledger<'_, W, T>, order: &Order<W>) -> impl Iterator<Item = Self> {
        (0..ledger.accounts().len() as u32).map(move |account| Self::of(ledger, order, account))
    }

    fn account(&self) -> u32 {
        self.rank as u32
    }

    fn is_out(&self) -> bool {
        self.score == T::ZERO
    }

    #[inline]
    fn entry<W: Weight>(&self, ledger: &Ledger<'_, W, T>) -> (u32, W) {
        let account = &ledger.accounts()[self.account() as usize];
        (account.id, ledger.rounded(&account.total))
    }
}

/// A player for each account, in a tournament.
#[derive(Default)]
pub(crate) struct Players<T> {
    by_account: Vec<Player<T>>,
    tournament: Tournament<Player<T>>,
    /// Whether they have followed every move. If not, only `best` has.
    is_current: bool,
    best: Player<T>,
}

impl<T: Total> Players<T> {
    /// The tournament starts only once the best player falls back, among more than are worth a scan.
    #[inline]
    pub(super) fn best<W: Weight>(
        &mut self,
        ledger: &Ledger<'_, W, T>,
        order: &Order<W>,
    ) -> Result<Player<T>, Error> {
        let Some(changed) = ledger.changed() else { return Ok(self.scan(ledger, order)) };
        if !self.is_current {
            let mut has_fallen = false;
            for &account in changed {
                let player = Player::of(ledger, order, account);
                if player > self.best {
                    self.best = player;
                } else {
                    has_fallen |= account == self.best.account() && player != self.best;
                }
            }
            if !has_fallen {
                return Ok(self.best);
            } else if ledger.accounts().len() <= SCANNED_ACCOUNTS {
                return Ok(self.scan(ledger, order));
            }
        }
        self.follow(ledger, order, Player::default())?;
        Ok(self.winner())
    }

    fn scan<W: Weight>(&mut self, ledger: &Ledger<'_, W, T>, order: &Order<W>) -> Player<T> {
        self.is_current = false;
        let mut best = Player::default();
        for player in Player::all(ledger, order) {
            if player.score >= best.score && player > best {
                best = player;
            }
        }
        self.best = best;
        best
    }

    /// Catches up with the last move. Returns whether that may have changed any player from `floor` up.
    #[inline(always)]
    fn follow<W: Weight>(
        &mut self,
        ledger: &Ledger<'_, W, T>,
        order: &Order<W>,
        floor: Player<T>,
    ) -> Result<bool, Error> {
        if !self.is_current || ledger.accounts().len() > self.by_account.len() {
            return self.enrol(ledger, order).map(|()| true);
        }
        let mut are_below = true;
        for &account in ledger.changed().unwrap_or_default() {
            let player = Player::of(ledger, order, account);
            are_below &= (floor > player) & (floor > self.by_account[account as usize]);
            self.set(account, player);
        }
        Ok(!are_below)
    }

    /// It leaves room for half as many again.
    #[cold]
    fn enrol<W: Weight>(
        &mut self,
        ledger: &Ledger<'_, W, T>,
        order: &Order<W>,
    ) -> Result<(), Error> {
        let len = (ledger.accounts().len() * 3 / 2 + 1).next_multiple_of(TOURNAMENT_FAN);
        self.by_account.clear();
        resize(&mut self.by_account, len)?;
        self.tournament = Tournament::level(len)?;
        self.is_current = true;
        Player::all(ledger, order).for_each(|player| self.set(player.account(), player));
        Ok(())
    }

    #[inline(always)]
    fn set(&mut self, account: u32, player: Player<T>) {
        self.by_account[account as usize] = player;
        self.tournament.raise(account, player);
    }

    #[inline(always)]
    fn winner(&mut self) -> Player<T> {
        self.tournament.best_from(Player::LOWEST, &self.by_account).unwrap_or_default().1
    }
}
