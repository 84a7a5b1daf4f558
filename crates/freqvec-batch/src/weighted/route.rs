//! The order in which a window visits the ranges, and where threads share it out.

use std::ops::Range;

use super::window::cost_of_move;
use crate::error::Error;
use crate::ranges::{List, Range32, Reordered};

/// Sorting costs as much for each range as recounting so many elements.
const SORT_COST: usize = 24;

/// The nanoseconds for each element that is recounted.
const ELEMENT_TIME: f64 = 3.0;

/// The tasks for each thread. More even out the threads' loads, but each begins with a recount.
const TASKS: usize = 8;

pub(super) struct Route {
    pub(super) reordered: Option<Reordered>,
    /// In elements recounted.
    cost: usize,
}

impl Route {
    /// The caller's order, or Mo's if that moves the window less.
    pub(super) fn new(list: &List, is_miniature: bool) -> Result<Self, Error> {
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

    pub(super) fn nanoseconds(&self) -> f64 {
        ELEMENT_TIME * self.cost as f64
    }

    /// Cuts `list`, which is in this order, into tasks that repay the recount with which they begin.
    pub(super) fn tasks(&self, list: &List, threads: usize) -> Vec<Range<usize>> {
        let share = self.cost / threads;
        let mut tasks = Vec::new();
        let mut start = 0;
        let mut open_cost = 0;
        for (place, (cost, range)) in costs(list).zip(list.iter(0..list.len())).enumerate() {
            if open_cost > share.min(TASKS * range.len()).max(share / TASKS) {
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
