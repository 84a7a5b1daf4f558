//! Criterion benchmarks of each component crate alone.

#![allow(missing_docs)]

use criterion::{Criterion, criterion_group, criterion_main};
use freqvec_batch::Batch;
use freqvec_benches::{Shape, Workload};
use freqvec_engine::{Colour, Config, Engine};
use freqvec_queue::Queue;
use freqvec_sampler::Sampler;
use freqvec_segments::SegmentedVec;
use freqvec_tiered::TieredVec;

fn components(criterion: &mut Criterion) {
    let data = Shape::named("zipf").expect("a standard shape").generate(1_000_000, 1);
    let mut work = Workload::new(&data, 2);

    let mut tiered = TieredVec::from(data.clone());
    criterion.bench_function("tiered/get", |b| b.iter(|| tiered[work.index()]));
    criterion.bench_function("tiered/insert_remove", |b| {
        b.iter(|| {
            tiered.insert(work.index(), 0);
            tiered.remove(work.index())
        });
    });

    let mut sampler = Sampler::new(1e-6, 3).expect("a probability");
    for key in 0..100_000 {
        sampler.insert(key);
    }
    criterion.bench_function("sampler/sample", |b| b.iter(|| sampler.sample()));
    criterion.bench_function("sampler/remove_insert", |b| {
        b.iter(|| {
            let key = work.value().into();
            sampler.remove(key);
            sampler.insert(key);
        });
    });

    let mut window: Queue = data[..1000].iter().copied().collect();
    criterion.bench_function("queue/step", |b| {
        b.iter(|| {
            window.push_back(work.value());
            (window.pop_front(), window.mode())
        });
    });

    let mut segmented = SegmentedVec::from(&data[..]);
    criterion.bench_function("segments/queue", |b| {
        b.iter(|| {
            segmented.push(0);
            segmented.step(&mut ());
            segmented.pop_front();
            segmented.step(&mut ());
        });
    });

    let rolling = Batch::new(&data, (3000..100_000).map(|end| end - 3000..end)).expect("they fit");
    criterion.bench_function("batch/rolling_mode", |b| b.iter(|| rolling.mode()));
    let uniform = Batch::new(&data, (0..100_000).map(|_| work.range())).expect("they fit");
    criterion.bench_function("batch/uniform_distinct", |b| b.iter(|| uniform.distinct()));

    let colours: Vec<Colour> = data.iter().copied().map(Colour::new).collect();
    let mut engine = Engine::build(&colours, Config::new());
    criterion.bench_function("engine/mode", |b| b.iter(|| engine.view(work.range()).mode()));
    criterion.bench_function("engine/set", |b| {
        b.iter(|| engine.set(work.index(), colours[work.index()]));
    });
}

criterion_group!(benches, components);
criterion_main!(benches);
