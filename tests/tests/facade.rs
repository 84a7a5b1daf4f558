//! What the facade promises beyond right answers on small inputs.

use std::ops::{Bound, RangeBounds};
use std::panic;
use std::sync::Mutex;

use freqvec::internal::InspectVec;
use freqvec::internal::TestBuilder;
use freqvec::{Builder, FreqSeries, FreqSlice, FreqVec, MAX_LEN};
use freqvec_benches::{Shape, Workload, hidden_singles};
use freqvec_tests::{Model, check_queries};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[test]
fn threads_share_one_sequence_at_full_tuning() {
    fn is_send_and_sync<T: Send + Sync>() {}
    is_send_and_sync::<(FreqVec<String>, FreqSeries<u64, String>, FreqSlice<'_, String>)>();

    for shape in Shape::all() {
        let values = shape.generate(60_000, 1);
        let vec = FreqVec::from(values.clone());
        let check = |seed| {
            let mut work = Workload::new(&values, seed);
            for (k, len) in
                [(1, 30), (2, 200), (3, 900), (5, 2000), (2, 6000), (10, 20_000), (3, 59_000)]
            {
                let range = work.range_of(len);
                check_queries(vec.slice(range.clone()), &values, range, k);
            }
        };
        std::thread::scope(|scope| {
            for seed in 0..2 {
                scope.spawn(move || check(seed));
            }
        });
    }
}

#[test]
fn a_series_matches_a_sorted_vec() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    let mut series = Builder::new().miniature(MAX_LEN).sampler(5).build_series([]);
    let mut model: Vec<(u32, u32)> = Vec::new();
    for now in 0..6000 {
        let mut bound = || {
            let key = rng.random_range(0..now / 4 + 9);
            [Bound::Included(key), Bound::Excluded(key), Bound::Unbounded]
                [rng.random_range(0..21) / 10]
        };
        let keys = (bound(), bound());
        let event = (now / 4 + rng.random_range(0..9), rng.random_range(0..5));
        match rng.random_range(0..200) {
            0 => {
                let expired = model.extract_if(.., |event| keys.contains(&event.0)).count();
                assert_eq!(series.remove_range(keys), expired);
            }
            1..20 => {
                let values: Vec<u32> = model.iter().map(|event| event.1).collect();
                let start = model.iter().position(|event| keys.contains(&event.0)).unwrap_or(0);
                let len = model.iter().filter(|event| keys.contains(&event.0)).count();
                check_queries(series.range(keys), &values, start..start + len, 2);
            }
            20..80 => {
                let found =
                    model.iter().position(|&other| other == event).map(|at| model.remove(at));
                assert_eq!(series.remove(&event.0, &event.1), found.is_some());
            }
            80 => {
                // Mostly in order, and often enough of them for a build.
                let last = model.last().map_or(0, |event| event.0);
                let late = |rng: &mut ChaCha8Rng| 9 * u32::from(rng.random_bool(0.02));
                let event = |i: u32| ((last + i / 30).saturating_sub(late(&mut rng)), i % 7);
                let events: Vec<_> = (0..now % 150).map(event).collect();
                series.extend(events.clone());
                model.extend(events);
                model.sort_by_key(|event| event.0);
            }
            _ => {
                series.insert(event.0, event.1);
                model.insert(model.partition_point(|other| other.0 <= event.0), event);
            }
        }
        assert!(
            series.iter().rev().map(|(&key, &value)| (key, value)).eq(model.iter().rev().copied())
        );
    }
}

#[test]
fn witnesses_stay_right_while_the_caller_removes_them() {
    let mut values = hidden_singles(4000, 1);
    values.extend(10_000..10_300);
    let build = || Builder::new().miniature(MAX_LEN).sampler(9).build(values.clone());
    let mut vec = build();
    let mut twin = build();
    while let Some(&single) = vec.slice(..).find_with_frequency(1) {
        assert_eq!(twin.slice(..).find_with_frequency(1), Some(&single), "the same seed and edits");
        assert_eq!(vec.iter().filter(|&&value| value == single).count(), 1);
        let index = vec.iter().position(|&value| value == single).unwrap();
        assert_eq!(vec.remove(index), twin.remove(index));
    }
    let model = Model::new(&values);
    assert!(vec.iter().eq(values.iter().filter(|value| model.count(value) > 1)));
}

#[test]
fn the_sampler_outlives_every_rebuild() {
    let mut vec = Builder::new().sampler(7).build(0..1000);
    let sampled = vec.validate().config();
    assert_ne!(sampled, FreqVec::from([0]).validate().config());
    let rebuilds: [fn(&mut FreqVec<u32>); 3] =
        [|vec| vec.remove_range(10..), FreqVec::clear, |vec| vec.extend(0..1000)];
    for rebuild in rebuilds {
        rebuild(&mut vec);
        assert_eq!(vec.validate().config(), sampled);
    }
}

#[test]
fn a_bad_index_panics_at_the_callers_line() {
    static FILES: Mutex<Vec<String>> = Mutex::new(Vec::new());
    let usual = panic::take_hook();
    let this_thread = std::thread::current().id();
    panic::set_hook(Box::new(move |info| match info.location() {
        Some(at) if std::thread::current().id() == this_thread => {
            FILES.lock().unwrap().push(at.file().into());
        }
        _ => usual(info),
    }));
    let calls: [fn(&mut FreqVec<u8>); 6] = [
        |vec| _ = vec.slice(..2),
        |vec| _ = vec.set(1, 0),
        |vec| vec.insert(2, 0),
        |vec| _ = vec.remove(1),
        |vec| vec.remove_range(2..),
        |vec| _ = std::hint::black_box(vec[1]),
    ];
    for call in calls {
        _ = panic::catch_unwind(|| call(&mut FreqVec::from([7])));
    }
    drop(panic::take_hook());
    assert_eq!(*FILES.lock().unwrap(), [file!(); 6]);
}

#[test]
fn a_few_ranges_get_the_answers_of_a_batch() {
    let vec: FreqVec<u32> = (0..9000).map(|at| at * at % 701).collect();
    let ranges = [0..9000, 8000..9000, 5..5, 40..90];
    let few = vec.slices(ranges.clone());
    // With no upper bound on its length, a list is planned.
    let mut unbounded = ranges.into_iter();
    let many = vec.slices(std::iter::from_fn(|| unbounded.next()));
    assert_eq!(
        (few.len(), few.mode(), few.least_frequent()),
        (4, many.mode(), many.least_frequent())
    );
    assert_eq!(
        (few.distinct(), few.entropy(), few.count(&4)),
        (many.distinct(), many.entropy(), many.count(&4))
    );
    assert_eq!(
        [few.modes(), few.top_k(3), few.bottom_k(3)],
        [many.modes(), many.top_k(3), many.bottom_k(3)]
    );
    assert_eq!(few.values_with_frequency(2..), many.values_with_frequency(2..));
    assert_eq!(few.count_with_frequency(..3), many.count_with_frequency(..3));
    assert_eq!(few.frequency_histogram(), many.frequency_histogram());
    assert_eq!(few.count_each(&[0, 1, 4, 9]), many.count_each(&[0, 1, 4, 9]));
}
