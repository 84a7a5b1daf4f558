//! Tries an engine on a few ranges, and prices the rest by the work that it counted.

use super::planner::TryEngine;
use crate::counts::statistics::Prices;
use crate::input::{List, Range32, Stretch};
use crate::tuning::{CANDIDATES, OWN_RECOUNT, RANGES_A_TRIAL, margin, time};

/// Ranges whose lengths have the same number of bits are taken to cost alike.
const CLASSES: usize = u32::BITS as usize + 1;

/// The ranges on which an engine might beat the plan so far.
#[derive(Default)]
pub(super) struct CostlyRanges {
    ranges: usize,
    /// Their cost in that plan, and if each were recounted.
    cost: f64,
    recounted: f64,
    /// Every 2^`halvings`-th of them.
    candidates: Vec<Range32>,
    halvings: u32,
}

impl CostlyRanges {
    #[inline]
    pub(super) fn consider(&mut self, list: &List, stretch: &Stretch, cost: f64, recounted: f64) {
        if cost > time::QUICKEST * f64::from(stretch.places.len() as u32) {
            self.cost += cost;
            self.recounted += recounted;
            self.add(list, stretch);
        }
    }

    /// What an engine would save at its quickest, of a plan that costs `cost`.
    pub(super) fn most_saved(&self, cost: f64) -> f64 {
        self.cost.min(cost) - time::QUICKEST * self.ranges as f64
    }

    /// The trials stop once they have taken their share of the plan's `cost`. With none, each range gets
    /// the `usual` price, which is safe only where the plan recounts: an engine never does much worse.
    pub(super) fn try_out(
        &self,
        cost: f64,
        usual: f64,
        prices: Prices,
        try_engine: TryEngine<'_>,
    ) -> EngineCosts {
        let needs_trial = self.ranges > 2 && cost < margin::UNTRIED * self.recounted;
        let trials = (self.ranges / RANGES_A_TRIAL).max(needs_trial.into());
        let mut by_class = [(0.0, 0.0); CLASSES];
        let mut spent = 0.0;
        let mut tried = 0.0;
        let count = self.candidates.len();
        for turn in 0..trials.min(count / 2) {
            // Steps of the golden ratio are spread evenly, wherever they stop.
            let share = (0.5 + 0.618 * turn as f64).fract();
            let range = self.candidates[(share * count as f64) as usize];
            let recount = prices.times.recount * range.len() as f64;
            let work = match try_engine(range) {
                None => margin::ENGINE_RECOUNTS * recount,
                // It recounted, and its reads leave out what it then did with the counts.
                Some(reads) if reads >= range.len() && !prices.is_engines_own => {
                    recount.max(time::READ * reads as f64)
                }
                Some(reads) => time::READ * reads as f64,
            };
            let (total, trials) = &mut by_class[class_of(range.len() as u32)];
            *total += work;
            *trials += 1.0;
            spent += work;
            tried += 1.0;
            if spent > margin::TRIALS * cost {
                break;
            }
        }
        let untried = if tried > 0.0 { spent / tried } else { usual };
        // An engine recounts a short range, so long ones say little of it.
        let mut unknown = untried.max(usual);
        let costs = by_class.map(|(total, trials)| {
            if trials == 0.0 {
                return time::QUICKEST + unknown;
            }
            unknown = untried;
            time::QUICKEST + total / trials
        });
        let takes_from = if prices.is_engines_own { OWN_RECOUNT } else { usize::MAX };
        EngineCosts { costs, recount: prices.times.recount, takes_from }
    }

    fn add(&mut self, list: &List, stretch: &Stretch) {
        let passed = self.ranges;
        self.ranges += stretch.places.len();
        loop {
            let next = self.candidates.len() << self.halvings;
            if next >= self.ranges {
                return;
            }
            self.candidates.push(list.get(stretch.places.start + next - passed));
            if self.candidates.len() == CANDIDATES {
                self.candidates = self.candidates.iter().copied().step_by(2).collect();
                self.halvings += 1;
            }
        }
    }
}

/// What an engine costs for a range, and so whether it takes it from a recount.
#[derive(Debug)]
pub(crate) struct EngineCosts {
    costs: [f64; CLASSES],
    recount: f64,
    /// It takes every range of this length or more.
    takes_from: usize,
}

impl EngineCosts {
    pub(super) fn all() -> Self {
        Self { costs: [0.0; CLASSES], recount: 0.0, takes_from: 0 }
    }

    #[inline]
    pub(crate) fn takes(&self, range: Range32) -> bool {
        let len = range.end - range.start;
        range.len() >= self.takes_from || self.cost(len) <= self.recount * f64::from(len)
    }

    #[inline]
    pub(super) fn cost(&self, len: u32) -> f64 {
        self.costs[class_of(len)]
    }
}

#[inline]
fn class_of(len: u32) -> usize {
    (u32::BITS - len.leading_zeros()) as usize
}
