//! Ranks the accounts of a ledger, and finds the first.

use std::hint::select_unpredictable;
use std::ops::RangeBounds;

use super::exact::Units;
use super::{Ledger, Limits, Reading, Total, Weight};
use crate::error::Error;
use crate::memory::resize;
use crate::run::Tournament;
use crate::tuning::{SCANNED_ACCOUNTS, TOURNAMENT_FAN};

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

/// The higher score wins, and then the higher rank. With a score of zero it is left out.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Player<T> {
    pub(super) score: T,
    /// The rank, above the number of the account.
    pub(super) rank: u64,
}

impl<T: Total> Player<T> {
    /// Above all who are left out, and below all others.
    pub(super) const LOWEST: Self = Self { score: T::ZERO, rank: u64::MAX };

    #[inline(always)]
    fn of<W: Weight>(ledger: &Ledger<'_, W, T>, order: &Order<W>, account: usize) -> Self {
        let held = &ledger.accounts[account];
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
        Self { score, rank: u64::from(held.rank) << 32 | account as u64 }
    }

    #[inline]
    pub(super) fn all<W: Weight>(
        ledger: &Ledger<'_, W, T>,
        order: &Order<W>,
    ) -> impl Iterator<Item = Self> {
        (0..ledger.accounts.len()).map(move |account| Self::of(ledger, order, account))
    }

    fn account(&self) -> u32 {
        self.rank as u32
    }

    #[inline]
    pub(super) fn is_unchanged<W>(&self, ledger: &Ledger<'_, W, T>) -> bool {
        !ledger.is_changed[self.account() as usize]
    }

    pub(super) fn is_out(&self) -> bool {
        self.score == T::ZERO
    }

    #[inline]
    pub(super) fn entry<W: Weight>(&self, ledger: &Ledger<'_, W, T>) -> (u32, W) {
        ledger.entry(&ledger.accounts[self.account() as usize])
    }
}

/// A player for each account, in a tournament.
#[derive(Default)]
pub(crate) struct Players<T> {
    by_account: Vec<Player<T>>,
    tournament: Tournament<Player<T>>,
    /// Whether they have followed every move. If not, only `best` has.
    pub(super) is_current: bool,
    best: Player<T>,
}

impl<T: Total> Players<T> {
    /// The tournament starts only once the best player falls back, among more than are worth a scan.
    #[inline(always)]
    pub(super) fn best<W: Weight>(
        &mut self,
        ledger: &Ledger<'_, W, T>,
        order: &Order<W>,
    ) -> Result<Player<T>, Error> {
        let Some(changed) = ledger.changed() else { return Ok(self.scan(ledger, order)) };
        if !self.is_current {
            let mut has_fallen = false;
            for &account in changed {
                let player = Player::of(ledger, order, account as usize);
                if player > self.best {
                    self.best = player;
                } else {
                    has_fallen |= account == self.best.account() && player != self.best;
                }
            }
            if !has_fallen {
                return Ok(self.best);
            } else if ledger.accounts.len() <= SCANNED_ACCOUNTS {
                return Ok(self.scan(ledger, order));
            }
        }
        self.follow(ledger, order, |_| false)?;
        Ok(self.tournament.best_from(Player::LOWEST, &self.by_account).unwrap_or_default().1)
    }

    pub(super) fn scan<W: Weight>(
        &mut self,
        ledger: &Ledger<'_, W, T>,
        order: &Order<W>,
    ) -> Player<T> {
        self.is_current = false;
        self.best = Player::all(ledger, order).fold(Player::default(), |best, player| {
            select_unpredictable(player > best, player, best)
        });
        self.best
    }

    /// Catches up with the last move. If that takes a new tournament, those who are set aside stay out.
    #[inline(always)]
    pub(super) fn follow<W: Weight>(
        &mut self,
        ledger: &Ledger<'_, W, T>,
        order: &Order<W>,
        is_aside: impl Fn(&Player<T>) -> bool,
    ) -> Result<(), Error> {
        if !self.is_current || ledger.accounts.len() > self.by_account.len() {
            self.make_room(ledger.accounts.len())?;
            Player::all(ledger, order)
                .filter(|player| !is_aside(player))
                .for_each(|player| self.set(player));
        } else {
            for &account in ledger.changed().unwrap_or_default() {
                self.set(Player::of(ledger, order, account as usize));
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn set(&mut self, player: Player<T>) {
        self.by_account[player.account() as usize] = player;
        self.tournament.raise(player.account(), player);
    }

    /// Takes the best player out of the tournament, if it is `floor` or more.
    #[inline(always)]
    pub(super) fn withdraw_from(&mut self, floor: Player<T>) -> Option<Player<T>> {
        let (account, _) = self.tournament.best_from(floor, &self.by_account)?;
        Some(std::mem::take(&mut self.by_account[account as usize]))
    }

    /// Empties the tournament, and leaves room for half as many again as there are `accounts`.
    #[cold]
    fn make_room(&mut self, accounts: usize) -> Result<(), Error> {
        let len = (accounts * 3 / 2 + 1).next_multiple_of(TOURNAMENT_FAN);
        self.tournament = Tournament::level(len)?;
        self.is_current = true;
        self.by_account.clear();
        resize(&mut self.by_account, len)
    }
}
