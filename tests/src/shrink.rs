//! Makes a failing case short.

use std::iter;

use crate::Case;

impl Case {
    /// Copies of the case that each lack a run of operations, the longest runs first.
    pub fn simpler(&self) -> impl Iterator<Item = Self> + use<> {
        let case = self.clone();
        let len = self.ops.len();
        let sizes = iter::successors(Some(len.div_ceil(2)), |&size| Some(size / 2));
        let starts =
            move |size| (0..len).step_by(size).map(move |start| start..len.min(start + size));
        sizes.take_while(|&size| size > 0).flat_map(starts).map(move |run| {
            let mut simpler = case.clone();
            simpler.ops.drain(run);
            simpler
        })
    }

    /// Drops operations for as long as the case still `fails`, within `tries` runs.
    pub fn minimise(mut self, mut tries: usize, fails: impl Fn(&Self) -> bool) -> Self {
        while let Some(simpler) = self.simpler().take(tries).inspect(|_| tries -= 1).find(&fails) {
            self = simpler;
        }
        self
    }
}

#[test]
fn minimising_keeps_only_what_the_failure_needs() {
    let validations =
        |case: &Case| case.ops.iter().filter(|&op| *op == crate::Op::Validate).count();
    let case = Case::generate(1, 200).minimise(10_000, |case| validations(case) >= 2);
    assert_eq!((case.ops.len(), validations(&case)), (2, 2));
}
