//! Seeded random operations against the plain model.

use freqvec_segments::Phase;
use freqvec_tests::{Case, Coverage};
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult};

#[derive(Clone, Debug)]
struct AnyCase(Case);

impl Arbitrary for AnyCase {
    fn arbitrary(generator: &mut Gen) -> Self {
        Self(Case::generate(u64::arbitrary(generator), generator.size()))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.simpler().take(200).map(Self))
    }
}

#[test]
fn every_query_agrees_with_the_model() {
    fn property(AnyCase(case): AnyCase) -> TestResult {
        let outcome = case.run(&mut Coverage::new());
        outcome.map_or_else(|failure| TestResult::error(failure.message), |()| TestResult::passed())
    }
    for (size, tests) in [(30, 300), (300, 100)] {
        let generator = Gen::from_size_and_seed(size, 2018);
        QuickCheck::new().rng(generator).tests(tests).quickcheck(property as fn(_) -> _);
    }
}

#[test]
fn the_fuzzer_queries_in_every_state_of_the_scheduler() {
    let mut coverage = Coverage::new();
    for seed in 0..200 {
        Case::generate(seed, 1500)
            .run(&mut coverage)
            .unwrap_or_else(|failure| panic!("{seed}: {failure:?}"));
    }
    use Phase::*;
    for phase in [Idle, Preparing, Splitting, Merging, Reclaiming, Rescaling] {
        for stale in [false, true] {
            assert!(coverage.get(&(phase, false, stale)) >= Some(&2), "{phase:?} in {coverage:?}");
        }
    }
    assert!(coverage.keys().any(|&(phase, renaming, _)| renaming && phase != Idle), "{coverage:?}");
}
