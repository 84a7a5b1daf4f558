//! Holds bulk edits to a few builds, by counting their work.

use freqvec::internal::InspectVec;
use freqvec::{Builder, FreqVec};
use freqvec_benches::{Workload, compose};
use freqvec_engine::Engine;
use freqvec_engine::internal::Work;

const N: usize = 40_000;

/// The work of `edit`, in builds of the longer of its input and its result.
fn builds(vec: &FreqVec<u32>, edit: impl FnOnce(&mut FreqVec<u32>)) -> (f64, FreqVec<u32>) {
    let mut edited = vec.clone();
    edit(&mut edited);
    let build = |engine: &Engine| engine.build_cost(engine.len());
    let work = edited.engine().work_done() - vec.engine().work_done();
    (work / build(vec.engine()).max(build(edited.engine())), edited)
}

#[test]
fn no_bulk_edit_costs_more_than_three_builds() {
    for seed in 0..60 {
        let (values, shape) = compose(N, seed);
        let builder = if seed % 3 == 0 { Builder::new().sampler(seed) } else { Builder::new() };
        let vec = builder.build(values.iter().copied());
        let mut work = Workload::new(&values, seed);
        for turn in 0..12 {
            let len = 1 + (work.below(N - 1) >> work.below(6));
            let start = [0, N - len, work.below(N - len)][turn % 3];
            let range = start..start + len;
            let new = (0..len as u32).map(|i| u32::MAX - i % (len as u32).div_ceil(4));
            let keep = || {
                let mut indices = 0..;
                let range = range.clone();
                move |_: &u32| indices.next().is_some_and(|at| !range.contains(&at) && at % 999 > 0)
            };
            let mut model = values.clone();
            let (cost, edited) = match turn / 3 {
                0 => {
                    model.drain(range.clone());
                    builds(&vec, |vec| vec.remove_range(range.clone()))
                }
                1 => {
                    model.splice(start..start, new.clone());
                    builds(&vec, |vec| drop(vec.splice(start..start, new)))
                }
                2 => {
                    model.splice(range.clone(), new.clone());
                    builds(&vec, |vec| drop(vec.splice(range.clone(), new)))
                }
                _ => {
                    model.retain(keep());
                    builds(&vec, |vec| vec.retain(keep()))
                }
            };
            assert!(cost <= 3.0, "{cost} for edit {turn} of {range:?} in {shape}");
            assert!(edited.iter().eq(&model), "edit {turn} of {range:?} in {shape}");
            assert!(model.iter().step_by(97).all(|value| edited.contains(value)));
        }
    }
}

#[test]
fn emptying_from_the_front_costs_much_the_same_all_the_way() {
    let mut vec: FreqVec<u32> = (0..5 * N as u32).collect();
    let mut costs = Vec::new();
    while !vec.is_empty() {
        let before = vec.engine().work_done();
        for _ in 0..N / 2 {
            vec.remove(0);
        }
        costs.push(vec.engine().work_done() - before);
    }
    assert!(costs.iter().all(|&cost| cost <= 14.0 * costs[0]), "{costs:?}");
}
