//! The statistics that name ids.

use std::cmp::Ordering;
use std::ops::RangeBounds;

use super::exact::Units;
use super::{Ledger, Limits, Reading, Total, Weight};
use crate::error::Error;
use crate::memory::reserve;
use crate::run::{Entries, Tournament};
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
pub(crate) struct Champion<W>(pub(crate) Order<W>);

impl<W: Weight> Reading<W> for Champion<W> {
    type Answer = (u32, W);
    type State<T: Total> = (Players<T>, Player<T>, (u32, W));
    const NEEDS_TIES: bool = true;

    /// The last answer stands while the best player does, which spares rounding its total again.
    #[inline]
    fn read<T: Total>(
        &self,
        ledger: &Ledger<'_, W, T>,
        (players, last, answer): &mut Self::State<T>,
        _: &mut Vec<(u32, W)>,
    ) -> Result<(u32, W), Error> {
        let best = players.best(ledger, &self.0)?;
        if best != *last {
            *last = best;
            *answer = if best.is_out() { Default::default() } else { best.entry(ledger) };
        }
        Ok(*answer)
    }
}

/// The first `k` ids.
pub(crate) struct Standings<W> {
    pub(crate) order: Order<W>,
    pub(crate) k: usize,
    /// Whether it ends with the last that ties with the first.
    pub(crate) only_ties: bool,
}

impl<W: Weight> Reading<W> for Standings<W> {
    type Answer = Entries;
    type State<T: Total> = (Players<T>, Vec<Player<T>>);
    const NEEDS_TIES: bool = true;

    fn read<T: Total>(
        &self,
        ledger: &Ledger<'_, W, T>,
        (players, listed): &mut Self::State<T>,
        entries: &mut Vec<(u32, W)>,
    ) -> Result<Entries, Error> {
        let accounts = ledger.accounts().len();
        reserve(listed, accounts.saturating_sub(listed.len()))?;
        // The last list is the best guide to the length of this one.
        if ledger.changed().is_none()
            || listed.len() > 1 + accounts / SORTED_SHARE && accounts > SCANNED_ACCOUNTS
        {
            players.is_current = false;
            self.sort(ledger, listed);
        } else if players.follow(ledger, &self.order, self.floor(listed))? {
            self.draw(players, listed);
        }
        let start = entries.len();
        reserve(entries, listed.len())?;
        entries.extend(listed.iter().map(|player| player.entry(ledger)));
        Ok(Entries::from(start, entries))
    }
}

impl<W: Weight> Standings<W> {
    /// No player below this can join the list.
    fn floor<T: Total>(&self, listed: &[Player<T>]) -> Player<T> {
        match listed.last() {
            Some(&last) if listed.len() == self.k => last,
            Some(&last) if self.only_ties => Player { rank: 0, ..last },
            _ => Player::LOWEST,
        }
    }

    fn sort<T: Total>(&self, ledger: &Ledger<'_, W, T>, listed: &mut Vec<Player<T>>) {
        listed.clear();
        let best_first = |a: &Player<T>, b: &Player<T>| b.cmp(a);
        let mut floor = Player::LOWEST;
        for player in Player::all(ledger, &self.order) {
            if player > floor {
                listed.push(player);
                // Once there are twice as many as are wanted, the worse half goes.
                if listed.len() / 2 > self.k {
                    listed.select_nth_unstable_by(self.k, best_first);
                    floor = listed[self.k];
                    listed.truncate(self.k);
                }
            }
        }
        if self.only_ties {
            let highest = listed.iter().map(|player| player.score).max();
            listed.retain(|player| Some(player.score) == highest);
        }
        listed.sort_unstable_by(best_first);
        listed.truncate(self.k);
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
#[derive(Clone, Copy, PartialEq, Eq)]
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

impl<T: Total> Default for Player<T> {
    fn default() -> Self {
        Self { score: T::ZERO, rank: 0 }
    }
}

impl<T: Total> Ord for Player<T> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        (self > other).cmp(&(other > self))
    }
}

impl<T: Total> PartialOrd for Player<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    /// It has no branch, since either is as likely.
    #[inline(always)]
    fn gt(&self, other: &Self) -> bool {
        (self.score > other.score) | (self.score == other.score) & (self.rank > other.rank)
    }
}

/// A player for each account, in a tournament.
pub(crate) struct Players<T> {
    by_account: Vec<Player<T>>,
    tournament: Tournament<Player<T>>,
    /// Whether they have followed every move. If not, only `best` has.
    is_current: bool,
    best: Player<T>,
}

impl<T: Total> Default for Players<T> {
    fn default() -> Self {
        Self {
            by_account: Vec::new(),
            tournament: Tournament::default(),
            is_current: false,
            best: Player::default(),
        }
    }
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
        reserve(&mut self.by_account, len)?;
        self.by_account.resize(len, Player::default());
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
