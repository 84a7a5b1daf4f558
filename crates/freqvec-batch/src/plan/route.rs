//! The order in which a ledger of weights visits the ranges, and where threads share it out.

use std::ops::Range;

use crate::error::Error;
use crate::input::{List, Range32, Reordered};
use crate::totals::cost_of_move;
use crate::tuning::{SORT_COST, WEIGHTED_TASKS, time};

pub(crate) struct Route {
    pub(crate) reordered: Option<Reordered>,
    /// In elements recounted.
    cost: usize,
}

impl Route {
    /// The caller's order, or Mo's if that moves the window less.
    pub(crate) fn new(list: &List, is_miniature: bool) -> Result<Self, Error> {
        let sort_cost = if is_miniature { 0 } else { SORT_COST };
        let cost = costs(list).sum();
        if cost > (2 * sort_cost + 1) * list.len() {
            let reordered = Reordered::new(list, sort_cost, true)?;
            let other = costs(&reordered.list).sum();
            if other < cost {
                return Ok(Self { reordered: Some(reordered), cost: other });
            }
        }
        Ok(Self { reordered: None, cost })
    }

    pub(crate) fn nanoseconds(&self) -> f64 {
        time::WEIGHTED_ELEMENT * self.cost as f64
    }

    /// Cuts the list into tasks that repay the recount with which they begin.
    pub(crate) fn tasks(&self, list: &List, threads: usize) -> Vec<Range<usize>> {
        let list = self.reordered.as_ref().map_or(list, |reordered| &reordered.list);
        let share = self.cost / threads;
        let mut tasks = Vec::new();
        let mut start = 0;
        let mut open_cost = 0;
        for (place, (cost, range)) in costs(list).zip(list.iter(0..list.len())).enumerate() {
            if open_cost > share.min(WEIGHTED_TASKS * range.len()).max(share / WEIGHTED_TASKS) {
                tasks.push(start..place);
                start = place;
                open_cost = 0;
            }
            open_cost += cost;
        }
        tasks.push(start..list.len());
        tasks
    }
}

/// Of reaching each range, and of answering it.
fn costs(list: &List) -> impl Iterator<Item = usize> {
    let mut last = Range32::default();
    list.iter(0..list.len())
        .map(move |range| 1 + cost_of_move(std::mem::replace(&mut last, range), range))
}
