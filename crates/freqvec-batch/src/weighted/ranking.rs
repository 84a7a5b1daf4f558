//! The statistics that name ids. A tournament of the window's accounts finds the best.

use std::ops::RangeBounds;

use super::exact::{Total, Units};
use super::run::Statistic;
use super::window::{Account, Window};
use super::{Band, Weight};
use crate::answers::Entries;

/// The tournament is played afresh once more than one account in so many has changed.
const REPLAYED_SHARE: usize = 3;

/// So many accounts can be scanned in the time that a tournament takes to follow one change.
const SCANNED_FOR_A_CHANGE: usize = 16;

/// Which ids come first. The tie rule orders the rest.
#[derive(Clone, Copy)]
pub(super) enum Order<W> {
    Heaviest,
    Lightest,
    /// All those with a total in the band are equal, and the others are left out.
    Within(Band<W>),
}

/// The first id, with a total of 0 if there is none.
pub(super) struct Winner<W>(pub(super) Order<W>);

/// The first `k` ids.
pub(super) struct Listing<W> {
    pub(super) order: Order<W>,
    pub(super) k: usize,
    /// Whether it ends with the last that ties with the first.
    pub(super) only_ties: bool,
}

impl<W: Weight> Statistic<W> for Winner<W> {
    type Answer = (u32, W);
    type State<T: Total> = (Leader<T>, (u32, W));
    const NEEDS_TIES: bool = true;

    /// The last answer stands while the best player does, which spares rounding its total again.
    #[inline]
    fn read<T: Total>(
        &self,
        window: &Window<'_, W, T>,
        (leader, answer): &mut Self::State<T>,
        _: usize,
        _: &mut Vec<(u32, W)>,
    ) -> (u32, W) {
        let before = leader.best;
        leader.follow(window, &self.0);
        if leader.best.score == T::ZERO {
            *answer = (0, W::default());
        } else if leader.best != before {
            *answer = entry(window, &leader.best);
        }
        *answer
    }
}

impl<W: Weight> Statistic<W> for Listing<W> {
    type Answer = Entries;
    type State<T: Total> = (Tournament<T>, Vec<Player<T>>);
    const NEEDS_TIES: bool = true;

    /// Each winner is withdrawn to find the next, and then they all return.
    fn read<T: Total>(
        &self,
        window: &Window<'_, W, T>,
        (tournament, withdrawn): &mut Self::State<T>,
        _: usize,
        entries: &mut Vec<(u32, W)>,
    ) -> Entries {
        tournament.follow(window, &self.order);
        let start = entries.len();
        while withdrawn.len() < self.k
            && let Some(&winner) = tournament.winner()
        {
            if self.only_ties && withdrawn.first().is_some_and(|first| first.score != winner.score)
            {
                break;
            }
            entries.push(entry(window, &winner));
            withdrawn.push(winner);
            tournament.replace(winner.account, Player::NONE);
        }
        for player in withdrawn.drain(..) {
            tournament.replace(player.account, player);
        }
        Entries::from(start, entries)
    }
}

#[inline]
fn entry<W: Weight, T: Total>(window: &Window<'_, W, T>, player: &Player<T>) -> (u32, W) {
    let account = &window.accounts()[player.account as usize];
    (account.id, window.rounded(&account.total))
}

/// The higher score wins, and then the higher rank. With a score of zero it is left out.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Player<T> {
    score: T,
    rank: u32,
    account: u32,
}

impl<T: Total> Player<T> {
    const NONE: Self = Self { score: T::ZERO, rank: 0, account: 0 };

    #[inline(always)]
    fn of<W: Weight>(window: &Window<'_, W, T>, order: &Order<W>, account: u32) -> Self {
        let held @ Account { total, .. } = &window.accounts()[account as usize];
        if *total == T::ZERO {
            return Self::NONE;
        }
        let score = match order {
            Order::Heaviest => *total,
            Order::Lightest => total.complement(),
            Order::Within(band) => {
                let mut score = T::ZERO;
                score.add(Units { digits: band.contains(&window.rounded(total)).into(), shift: 0 });
                score
            }
        };
        Self { score, rank: window.rank(held), account }
    }

    /// It has no branch, since either is as likely.
    #[inline]
    fn beats(&self, other: &Self) -> bool {
        (self.score > other.score) | (self.score == other.score) & (self.rank > other.rank)
    }
}

/// The best player alone. Most changes need only be compared with it, and the accounts are scanned when it
/// falls back itself. Where that happens too often to repay, a tournament takes over for a while.
pub(super) struct Leader<T> {
    best: Player<T>,
    tournament: Tournament<T>,
    is_in_tournament: bool,
    /// The accounts that may be scanned for what the changes so far would have cost a tournament.
    credit: usize,
}

impl<T: Total> Default for Leader<T> {
    fn default() -> Self {
        let tournament = Tournament::default();
        Self { best: Player::NONE, tournament, is_in_tournament: false, credit: 0 }
    }
}

impl<T: Total> Leader<T> {
    #[inline]
    fn follow<W: Weight>(&mut self, window: &Window<'_, W, T>, order: &Order<W>) {
        let Some(changed) = window.changed() else {
            self.is_in_tournament = false;
            return self.scan(window, order);
        };
        let accounts = window.accounts().len();
        let full_credit = SCANNED_FOR_A_CHANGE * accounts;
        self.credit = full_credit.min(self.credit + SCANNED_FOR_A_CHANGE * changed.len());
        if self.is_in_tournament {
            self.tournament.follow(window, order);
            self.best = self.tournament.winner().copied().unwrap_or(Player::NONE);
            self.is_in_tournament = self.credit < full_credit;
            return;
        }
        for &account in changed {
            let player = Player::of(window, order, account);
            if player.beats(&self.best) {
                self.best = player;
            } else if account == self.best.account && player != self.best {
                return self.find_again(window, order);
            }
        }
    }

    fn find_again<W: Weight>(&mut self, window: &Window<'_, W, T>, order: &Order<W>) {
        let accounts = window.accounts().len();
        if self.credit >= accounts {
            self.credit -= accounts;
            self.scan(window, order);
        } else {
            self.is_in_tournament = true;
            self.tournament.replay(window, order, accounts);
            self.best = self.tournament.winner().copied().unwrap_or(Player::NONE);
        }
    }

    fn scan<W: Weight>(&mut self, window: &Window<'_, W, T>, order: &Order<W>) {
        let mut best = Player::NONE;
        for account in 0..window.accounts().len() as u32 {
            let player = Player::of(window, order, account);
            if player.score >= best.score && player.beats(&best) {
                best = player;
            }
        }
        self.best = best;
    }
}

/// A binary tree with a leaf for each account, in which node i has the better of nodes 2i and 2i + 1.
pub(super) struct Tournament<T> {
    nodes: Vec<Player<T>>,
}

impl<T> Default for Tournament<T> {
    fn default() -> Self {
        Self { nodes: Vec::new() }
    }
}

impl<T: Total> Tournament<T> {
    #[inline]
    fn winner(&self) -> Option<&Player<T>> {
        self.nodes.get(1).filter(|winner| winner.score != T::ZERO)
    }

    /// Catches up with the window's last move.
    #[inline]
    fn follow<W: Weight>(&mut self, window: &Window<'_, W, T>, order: &Order<W>) {
        let accounts = window.accounts().len();
        match window.changed() {
            None => self.replay(window, order, accounts),
            Some(_) if accounts > self.leaves() => {
                self.replay(window, order, accounts + accounts / 2);
            }
            Some(changed) if changed.len() > 2 + self.leaves() / REPLAYED_SHARE => {
                self.replay(window, order, self.leaves());
            }
            Some(changed) => {
                for &account in changed {
                    self.replace(account, Player::of(window, order, account));
                }
            }
        }
    }

    fn replay<W: Weight>(&mut self, window: &Window<'_, W, T>, order: &Order<W>, leaves: usize) {
        self.nodes.resize(leaves, Player::NONE);
        let accounts = 0..window.accounts().len() as u32;
        self.nodes.extend(accounts.map(|account| Player::of(window, order, account)));
        self.nodes.resize(2 * leaves, Player::NONE);
        for node in (1..leaves).rev() {
            self.nodes[node] = self.better_child(node);
        }
    }

    /// It stops at the first node that stays the same, which for most accounts is near the leaves.
    #[inline]
    fn replace(&mut self, account: u32, player: Player<T>) {
        let mut node = self.leaves() + account as usize;
        self.nodes[node] = player;
        while node > 1 {
            node /= 2;
            let better = self.better_child(node);
            if better == self.nodes[node] {
                break;
            }
            self.nodes[node] = better;
        }
    }

    #[inline]
    fn better_child(&self, node: usize) -> Player<T> {
        let is_right = self.nodes[2 * node + 1].beats(&self.nodes[2 * node]);
        self.nodes[2 * node + usize::from(is_right)]
    }

    #[inline]
    fn leaves(&self) -> usize {
        self.nodes.len() / 2
    }
}
