//! Random cases. Uniform operations would never leave the easy states, so a case is a few
//! stretches, each with its own target length, place of edits and kind of values.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Case, Op};

impl Case {
    /// The case for `seed`, on sequences of up to about `max_len` elements.
    pub fn generate(seed: u64, max_len: usize) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let miniature = rng.random_bool(0.9);
        let sampler = rng.random_bool(0.3).then_some(seed);
        let max_len =
            if miniature { (max_len >> rng.random_range(0..4)).max(1) } else { 4 * max_len };
        let mut writer = Writer { rng, ops: Vec::new(), len: 0, serial: 0 };
        for _ in 0..writer.rng.random_range(2..6) {
            let target =
                if writer.rng.random_bool(0.2) { 0 } else { writer.rng.random_range(0..=max_len) };
            writer.stretch(target, max_len);
        }
        Self { miniature, census_only: writer.rng.random_bool(0.3), sampler, ops: writer.ops }
    }
}

struct Writer {
    rng: ChaCha8Rng,
    ops: Vec<Op>,
    len: usize,
    serial: u32,
}

#[derive(Clone, Copy)]
enum Place {
    Front,
    Back,
    HotSpot,
    Anywhere,
}

#[derive(Clone, Copy)]
enum Values {
    Uniform,
    Skewed,
    Periodic,
    Runs,
    Drifting,
    Fresh,
}

impl Writer {
    /// Goes to `target` elements, then churns there for a while.
    fn stretch(&mut self, target: usize, max_len: usize) {
        use {Place::*, Values::*};
        let places = [Front, Back, HotSpot, Anywhere];
        let [inserts, removals] = [(); 2].map(|()| *places.choose(&mut self.rng).unwrap());
        let kinds = [Uniform, Uniform, Skewed, Periodic, Runs, Drifting, Fresh];
        let kind = *kinds.choose(&mut self.rng).unwrap();
        // From one value to twice as many as elements, and often near each class's threshold.
        let variety = (2 * target as u32 / self.rng.random_range(1..40)) >> self.small();
        let value = |writer: &mut Self| writer.value(kind, variety + 1);

        if self.rng.random_bool(0.25) {
            self.jump(target, value);
        }
        if self.rng.random_bool(0.3) {
            return self.stream(target, value);
        }
        let last_block_edit = self.ops.len() + 2 * max_len;
        let mut churn = self.rng.random_range(0..=max_len / 2);
        while self.len != target || churn > 0 {
            churn -= usize::from(self.len == target);
            // Each throws the length off its target, so there must be an end to them.
            let may_edit_blocks = self.ops.len() < last_block_edit;
            let grow = self.rng.random_bool(if self.len < target { 0.9 } else { 0.1 });
            let op = if self.rng.random_bool(0.1) {
                Op::Set { index: self.index(Anywhere, self.len), value: value(self) }
            } else if grow || self.len == 0 {
                self.len += 1;
                Op::Insert { index: self.index(inserts, self.len - 1), value: value(self) }
            } else {
                self.len -= 1;
                Op::Remove { index: self.index(removals, self.len) }
            };
            self.ops.push(op);
            if may_edit_blocks && self.rng.random_range(0..20 + max_len / 2) == 0 {
                self.block_edit(value);
                self.check();
            }
            if self.rng.random_range(0..8 + self.len / 16) == 0 {
                self.check();
            }
        }
        self.check();
    }

    /// Appends, a few of them late, and expires from the front all but `kept`.
    fn stream(&mut self, kept: usize, value: impl Fn(&mut Self) -> u32) {
        let batch = 1 + self.small() as usize * kept / 50;
        for _ in 0..self.rng.random_range(1..=(3 * kept / batch).max(self.len / 4) + 1) {
            let late =
                if self.rng.random_bool(0.1) { self.rng.random_range(0..=self.len / 8) } else { 0 };
            let op = match batch {
                1 => Op::Insert { index: self.len - late, value: value(self) },
                _ => Op::Extend((0..batch).map(|_| value(self)).collect()),
            };
            let expired = (self.len + batch).saturating_sub(kept).min(4 * batch);
            self.ops.extend([op, Op::RemoveRange { from: 0, to: expired }]);
            self.len = self.len + batch - expired;
            if self.rng.random_range(0..8 + self.len / 16) < batch {
                self.check();
            }
        }
        self.check();
    }

    /// A bulk edit of any size and place, or a replay.
    fn block_edit(&mut self, value: impl Fn(&mut Self) -> u32) {
        let [from, other] = [(); 2].map(|()| self.rng.random_range(0..=self.len));
        let mut size = |most: usize| self.rng.random_range(0..=most) >> self.rng.random_range(0..7);
        let removed = size(self.len - from);
        let added = size(self.len / 2 + 3);
        let op = match self.rng.random_range(0..12) {
            0..5 => {
                self.len = self.len + added - removed;
                Op::Splice {
                    from,
                    to: from + removed,
                    values: (0..added).map(|_| value(self)).collect(),
                }
            }
            5 => {
                self.len -= removed;
                Op::Truncate(self.len)
            }
            6 => Op::SplitAndAppend(from),
            7 => Op::SplitAndAppend([removed, self.len - removed][other % 2]),
            8 => Op::Replay(added + self.len / 30),
            9 => {
                // How many it removes depends on the values, so top up and cut back to a known length.
                let values = (0..self.len).map(|_| value(self)).collect();
                self.ops.extend([Op::Retain(2 + other as u32), Op::Validate, Op::Extend(values)]);
                Op::Truncate(self.len)
            }
            _ => Op::Swap(from, other),
        };
        self.ops.push(op);
    }

    /// Reaches `target` in one bulk operation.
    fn jump(&mut self, target: usize, value: impl Fn(&mut Self) -> u32) {
        let op = if target > self.len {
            Op::Extend((self.len..target).map(|_| value(self)).collect())
        } else {
            let from = self.rng.random_range(0..=target);
            Op::RemoveRange { from, to: from + self.len - target }
        };
        self.ops.push(op);
        self.len = target;
    }

    fn check(&mut self) {
        if self.rng.random_bool(0.3) {
            self.ops.push(Op::Validate);
        }
        if self.rng.random_bool(0.05) {
            self.ops.push(Op::Batch(self.rng.random()));
        }
        if self.rng.random_bool(0.05) {
            self.ops.push(Op::Clone);
        }
        // A range of any length, then one that leaves out little.
        let from = self.rng.random_range(0..=self.len);
        let to = from + (self.rng.random_range(0..=self.len - from) >> self.small());
        let [left, right] =
            [(); 2].map(|()| self.rng.random_range(0..=self.len / 4) >> self.small());
        for (from, to) in [(from, to), (left, self.len - right)] {
            let bound = 5 << self.small().min(3);
            let k = self.rng.random_range(0..bound);
            self.ops.push(Op::Query { from, to, k });
        }
    }

    /// Usually 0, and below 8.
    fn small(&mut self) -> u32 {
        self.rng.random_range(0..20_u32).saturating_sub(12)
    }

    fn index(&mut self, place: Place, last: usize) -> usize {
        match place {
            Place::Front => 0,
            Place::Back => last,
            Place::HotSpot => last / 3,
            Place::Anywhere => self.rng.random_range(0..=last),
        }
    }

    fn value(&mut self, kind: Values, variety: u32) -> u32 {
        self.serial += 1;
        match kind {
            Values::Uniform => self.rng.random_range(0..variety),
            Values::Skewed => f64::from(variety + 1).powf(self.rng.random()) as u32,
            Values::Periodic => self.serial % variety,
            Values::Runs => self.serial / (1 + variety % 17),
            Values::Drifting => self.serial / 4 + self.rng.random_range(0..=variety / 4),
            Values::Fresh => 1_000_000 + self.serial,
        }
    }
}
