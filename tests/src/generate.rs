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
        let (miniature, sampler) = (rng.random_bool(0.9), rng.random_bool(0.3).then_some(seed));
        let max_len =
            if miniature { (max_len >> rng.random_range(0..4)).max(1) } else { 4 * max_len };
        let mut writer = Writer { rng, ops: Vec::new(), len: 0, serial: 0 };
        for _ in 0..writer.rng.random_range(2..6) {
            let target =
                if writer.rng.random_bool(0.2) { 0 } else { writer.rng.random_range(0..=max_len) };
            writer.stretch(target, max_len);
        }
        Self { miniature, sampler, ops: writer.ops }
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
        let mut churn = self.rng.random_range(0..=max_len / 2);
        while self.len != target || churn > 0 {
            churn -= usize::from(self.len == target);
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
            if self.rng.random_range(0..8 + self.len / 16) == 0 {
                self.check();
            }
        }
        self.check();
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
