//! Memory, as the allocator counts it.

use freqvec::{Builder, FreqQueue, FreqSeries, FreqVec};
use freqvec_benches::rivals::PlainLog;
use freqvec_benches::{Shape, Workload, compose};

const N: usize = 200_000;

/// The documented bounds, as bytes an element, bytes a distinct value, and bytes besides, with
/// the struct itself.
type Bound = [usize; 3];
const BUILD: Bound = [32, 64, 400];
const BUILD_SAMPLED: Bound = [112, 64, 8000];
const EDITED: Bound = [160, 160, 32_000];
const EDITED_SAMPLED: Bound = [440, 160, 32_000];

fn allowance(vec: &FreqVec<u32>, [element, value, fixed]: Bound) -> usize {
    element * vec.len() + value * vec.slice(..).distinct() + fixed
}

/// Runs `make`, and checks what its result holds against `heap_size` and `times` a build's bound.
fn assert_holds(times: usize, name: &str, make: impl FnOnce() -> FreqVec<u32>) {
    let mut made = None;
    let held = allocation_counter::measure(|| made = Some(make())).bytes_current as usize;
    let vec = made.unwrap();
    assert!(
        held.abs_diff(vec.heap_size()) <= held / 50,
        "{name}: {held} against {}",
        vec.heap_size()
    );
    assert!(
        size_of_val(&vec) + held <= times * allowance(&vec, BUILD),
        "{name}: {held} for {} elements",
        vec.len()
    );
}

#[test]
fn a_build_is_within_its_bound() {
    for shape in Shape::all() {
        let values = shape.generate(N, 1);
        assert_holds(1, shape.name, || values.iter().copied().collect());
    }
    // Every value has one total, at each threshold and between them, at lengths of every order.
    let lengths = std::iter::successors(Some(1), |&n: &u32| Some(n + n.div_ceil(2)));
    for n in lengths.take_while(|&n| n < N as u32).chain([0, N as u32]) {
        for total in (1..=12).chain([40, 255, 256]) {
            let values = || (0..n).map(move |i| i % n.div_ceil(total));
            assert_holds(1, &format!("{total} each of {n}"), || values().collect());
            if total == 3 || total == 12 {
                let sampled = Builder::new().sampler(1).build(values());
                assert!(
                    sampled.heap_size() <= allowance(&sampled, BUILD_SAMPLED),
                    "{n}: {}",
                    sampled.heap_size()
                );
            }
        }
    }
}

#[test]
fn growth_by_pushes_takes_at_most_half_as_much_again_as_a_builds_bound() {
    let shapes: [fn(u32) -> u32; 4] = [|i| i / 8, |i| i / 15, |i| i % 9973, |i| i];
    for value in shapes {
        let mut grown = FreqVec::new();
        let mut sampled = Builder::new().sampler(1).build([]);
        for i in 0..N as u32 {
            grown.push(value(i));
            sampled.push(value(i));
            if i % 9001 == 9000 {
                assert!(
                    2 * grown.heap_size() <= 3 * allowance(&grown, BUILD),
                    "{} at {i}",
                    grown.heap_size()
                );
                assert!(
                    sampled.heap_size() <= 200 * sampled.len(),
                    "{} at {i}",
                    sampled.heap_size()
                );
            }
        }
    }
}

#[test]
fn any_history_stays_within_its_bound() {
    let mut worst = [0.0_f64; 2];
    for seed in 0..24 {
        let is_sampled = seed % 3 == 0;
        let values = compose(N / 2, seed).0;
        let mut vec = if is_sampled { Builder::new().sampler(1) } else { Builder::new() }.build([]);
        let mut work = Workload::new(&values, seed);
        let mut edits = values.iter().cycle().enumerate();
        for target in [40_000, 3000, 20_000, 100, 0] {
            let place = work.below(4);
            while vec.len() != target {
                let (edit, &value) = edits.next().unwrap();
                let last = vec.len() - usize::from(vec.len() > target);
                let index = [0, last, last / 3, work.below(last + 1)][place];
                if vec.len() < target {
                    vec.insert(index, value);
                } else {
                    _ = vec.remove(index);
                }
                if edit % (1 + vec.len() / 50) == 0 {
                    let share = vec.heap_size() as f64
                        / allowance(&vec, if is_sampled { EDITED_SAMPLED } else { EDITED }) as f64;
                    worst[usize::from(is_sampled)] = share.max(worst[usize::from(is_sampled)]);
                }
            }
        }
    }
    assert!(worst[0] <= 1.0 && worst[1] <= 1.0, "{worst:?} of the bounds");
}

#[test]
fn a_rebuild_does_not_hold_two_engines() {
    let values = Shape::named("edge4").unwrap().generate(N, 1);
    let mut vec = FreqVec::from(values);
    let before = vec.heap_size() as u64;
    let rise = allocation_counter::measure(|| vec.remove_range(N / 4..N / 2)).bytes_max;
    assert!(rise < before / 3, "{rise} on top of {before}");
}

#[test]
fn loading_holds_no_duplicates() {
    let strings = || (0..N).map(|i| format!("a value that is not short: {}", i % 100));
    // As when loading, the length is not known ahead.
    let collected =
        allocation_counter::measure(|| drop(strings().filter(|_| true).collect::<FreqVec<_>>()))
            .bytes_max;
    let stored = serde_json::to_string(&Vec::from_iter(strings())).unwrap();
    let load = || drop(serde_json::from_str::<FreqVec<String>>(&stored).unwrap());
    assert!(allocation_counter::measure(load).bytes_max <= collected + 1000);
    let stored = serde_json::to_string(&Vec::from_iter((0_u32..).zip(strings()))).unwrap();
    let load = || drop(serde_json::from_str::<FreqSeries<u32, String>>(&stored).unwrap());
    assert!(allocation_counter::measure(load).bytes_max <= collected + 12 * N as u64);
}

#[test]
fn expiring_a_few_events_copies_few_keys() {
    let mut series: FreqSeries<u64, u32> =
        (0..N as u64).map(|key| (key, key as u32 % 100)).collect();
    for count in [256, 257, 5000] {
        let end = series.first().unwrap().0 + count;
        let copied = allocation_counter::measure(|| _ = series.remove_range(..end)).bytes_total;
        assert!(copied <= 100 * count + 20_000, "{copied} for {count}");
    }
}

#[test]
fn a_window_follows_its_contents() {
    let mut queue: FreqQueue<u32> = (0..N as u32).collect();
    while queue.len() > 10 {
        queue.pop_front();
    }
    assert!(queue.heap_size() < 10_000, "{}", queue.heap_size());
}

#[test]
fn a_queue_of_new_values_stays_within_twice_that() {
    for repeats in [1, 6, 20] {
        assert_holds(2, &format!("{repeats} each"), || {
            let mut values = (0..4 * N as u32 / 2).map(|i| i / repeats);
            let mut vec: FreqVec<u32> = values.by_ref().take(N / 2).collect();
            for value in values {
                vec.push(value);
                vec.remove(0);
            }
            vec
        });
    }
}

#[test]
fn shrinking_returns_memory() {
    for name in ["few", "edge4", "sparse", "unique"] {
        let values = Shape::named(name).unwrap().generate(N, 1);
        for (left, times) in [(N / 10, 2), (N / 1000, 4)] {
            assert_holds(times, name, || {
                let mut vec: FreqVec<u32> = values.iter().copied().collect();
                for last in (left..N).rev() {
                    vec.remove(last * 7919 % 1009 * last / 1009);
                }
                vec
            });
        }
        assert_holds(1, name, || {
            let mut vec: FreqVec<u32> = values.iter().copied().collect();
            vec.remove_range(1000..);
            vec
        });
    }
}

#[test]
fn a_queue_knows_what_it_holds() {
    let mut queue = FreqQueue::new();
    assert!(queue.is_empty());
    let held = allocation_counter::measure(|| queue.extend(0..N as u32)).bytes_current as usize;
    assert!(!queue.is_empty());
    assert!(held.abs_diff(queue.heap_size()) <= held / 50, "{held} against {}", queue.heap_size());
}

#[test]
fn the_two_vectors_count_every_byte() {
    fn check<V: FromIterator<u32>>(heap_size: fn(&V) -> usize) {
        let mut made = None;
        let held = allocation_counter::measure(|| made = Some((0..N as u32).collect::<V>()));
        assert_eq!(heap_size(&made.unwrap()), held.bytes_current as usize);
    }
    check(freqvec_tiered::TieredVec::heap_size);
    check(freqvec_segments::SegmentedVec::heap_size);
}

/// The bytes that `query` holds at its peak, besides its answers.
fn working_memory<R>(query: impl FnOnce() -> R) -> usize {
    let mut answers = None;
    let measured = allocation_counter::measure(|| answers = Some(query()));
    measured.bytes_max as usize - measured.bytes_current as usize
}

#[test]
fn a_few_ranges_copy_and_build_nothing() {
    let vec: FreqVec<u32> = Shape::named("sparse").unwrap().generate(N, 1).into_iter().collect();
    let ranges = [0..N, 17..N / 2, 5..50, N / 3..N - 9];
    let ask = || {
        let slices = vec.slices(ranges.clone());
        (slices.mode(), slices.distinct(), slices.top_k(3))
    };
    // The first call makes this thread's scratch space, as the first `slice` would.
    ask();
    assert!(working_memory(ask) < N / 4);
}

#[test]
fn a_short_queue_that_fills_and_empties_stops_allocating() {
    let mut queue = FreqQueue::new();
    let mut round = |first: u32| {
        queue.extend(first..first + 40);
        while queue.pop_front().is_some() {}
    };
    for first in 0..100 {
        round(40 * first);
    }
    assert_eq!(allocation_counter::measure(|| round(5000)).count_total, 0);
}

#[test]
fn a_queue_gives_back_the_room_of_values_that_have_gone() {
    let mut queue: FreqQueue<u32> = (0..N as u32).collect();
    for _ in 0..N {
        queue.pop_front();
        queue.push_back(7);
    }
    let fresh: FreqQueue<u32> = queue.iter().copied().collect();
    assert!(queue.heap_size() <= 3 * fresh.heap_size(), "{}", queue.heap_size());
}

#[test]
fn a_threads_scratch_space_is_within_its_bound() {
    let vec: FreqVec<u32> = (0..N as u32).collect();
    let list_all = || drop(vec.slice(..).values_with_frequency(1..));
    let kept = std::thread::scope(|scope| {
        scope.spawn(|| allocation_counter::measure(list_all).bytes_current).join().unwrap()
    });
    assert!((4 * N..=15 * N + 200).contains(&(kept as usize)), "{kept}");
}

#[test]
fn a_series_with_keys_of_no_size_has_a_size() {
    let series = FreqSeries::from([((), 1), ((), 2)]);
    assert!(series.heap_size() < 2000);
}

#[test]
fn an_empty_collection_allocates_nothing() {
    let make = || drop((FreqVec::<String>::new(), FreqSeries::<u64, String>::new()));
    assert_eq!(allocation_counter::measure(make).count_total, 0);
    assert!(size_of::<FreqVec<u32>>() <= 256 && size_of::<FreqSeries<u64, u32>>() <= 300);
}

#[test]
fn a_short_series_takes_at_most_twice_a_plain_logs_bytes() {
    fn bytes<L>(make: impl FnOnce() -> L) -> usize {
        let mut made = None;
        let held = allocation_counter::measure(|| made = Some(make())).bytes_current;
        size_of::<L>() + held as usize
    }
    for len in [5, 50, 500, 2000] {
        for alphabet in [8, 10_000] {
            let events =
                || (0..3 * len).map(|key: u64| (key, (key * key % 9973 % alphabet) as u32));
            let ours = bytes(|| {
                let mut series = FreqSeries::new();
                for (key, value) in events() {
                    series.insert(key, value);
                    series.remove_range(..(key + 1).saturating_sub(len));
                }
                series
            });
            let plain = bytes(|| {
                let mut log = PlainLog::default();
                for (key, value) in events() {
                    log.insert(key, value);
                    log.expire(&(key + 1).saturating_sub(len));
                }
                log
            });
            assert!(ours <= 2 * plain, "{ours} against {plain} for {len} of {alphabet}");
            assert!(len > 5 || ours <= 520, "{ours}");
        }
    }
}
