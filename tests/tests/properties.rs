//! Seeded random operations against the plain model.

use freqvec_segments::Phase;
use freqvec_tests::{Case, Coverage, State};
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
        for is_stale in [false, true] {
            let state = State::Long { phase, is_renaming: false, is_stale };
            assert!(coverage.get(&state) >= Some(&2), "{state:?} in {coverage:?}");
        }
    }
    let is_busy = |state: &State| matches!(state, State::Long { phase, is_renaming: true, .. } if *phase != Idle);
    assert!(coverage.keys().any(is_busy), "{coverage:?}");
    let linked: Vec<_> = coverage
        .keys()
        .filter_map(|state| match *state {
            State::Linked { phase, is_renaming, is_stale, is_shifted } => {
                Some((phase, [is_renaming, is_stale, is_shifted]))
            }
            _ => None,
        })
        .collect();
    for phase in [Idle, Preparing, Splitting, Merging, Reclaiming, Rescaling] {
        assert!(linked.iter().any(|state| state.0 == phase), "{phase:?} in {linked:?}");
    }
    assert!((0..3).all(|flag| linked.iter().any(|state| state.1[flag])), "{linked:?}");
    assert!(coverage[&State::Short] >= 100);
    for is_bulk in [false, true] {
        for has_tables in [false, true] {
            assert!(coverage[&State::Switch { is_bulk, has_tables }] >= 10, "{coverage:?}");
        }
    }
}
