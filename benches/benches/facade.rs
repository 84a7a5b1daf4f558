//! Criterion benchmarks of `FreqVec`, for telling whether a change helped. For ratios to the
//! rivals, with every answer checked, use `cargo xtask bench`.

#![allow(missing_docs)]

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use freqvec::{FreqSlice, FreqVec};
use freqvec_benches::{Shape, Workload};

type Query = fn(FreqSlice<'_, u32>) -> usize;

const QUERIES: [(&str, Query); 9] = [
    ("mode", |slice| slice.mode().map_or(0, |found| found.1)),
    ("modes", |slice| slice.modes().len()),
    ("top_k", |slice| slice.top_k(10).len()),
    ("least_frequent", |slice| slice.least_frequent().map_or(0, |found| found.1)),
    ("allowing_zero", |slice| slice.least_frequent_allowing_zero().map_or(0, |found| found.1)),
    ("find_with_frequency", |slice| slice.find_with_frequency(3).into_iter().count()),
    ("count_with_frequency", |slice| slice.count_with_frequency(2..9)),
    ("values_with_frequency", |slice| slice.values_with_frequency(slice.len() / 100..).len()),
    ("distinct", |slice| slice.distinct()),
];

fn facade(criterion: &mut Criterion) {
    for shape in Shape::STANDARD {
        let data = shape.generate(1_000_000, 1);
        let mut vec = FreqVec::from(data.clone());
        let mut work = Workload::new(&data, 2);
        let mut group = criterion.benchmark_group(shape.name);
        group.warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
        for (name, query) in QUERIES {
            group.bench_function(name, |b| b.iter(|| query(vec.slice(work.range()))));
        }
        group.bench_function("set", |b| b.iter(|| vec.set(work.index(), work.value())));
        group.bench_function("insert_remove", |b| {
            b.iter(|| {
                vec.insert(work.index(), work.value());
                vec.remove(work.index())
            });
        });
        group.sample_size(10);
        group.bench_function("build", |b| b.iter(|| data.iter().copied().collect::<FreqVec<_>>()));
        group.finish();
    }
}

criterion_group!(benches, facade);
criterion_main!(benches);
