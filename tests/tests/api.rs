//! Iterators, and block edits under panics. The fuzzer checks their results on ordinary input.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};

use freqvec::internal::InspectVec;
use freqvec::internal::TestBuilder;
use freqvec::{Builder, FreqQueue, FreqSeries, FreqVec, MAX_LEN};
use freqvec_engine::internal::Work;
use freqvec_engine::{Colour, Config, Engine};

thread_local! {
    /// The calls to a `Probe`'s `Hash`, `Clone`, `Eq` and `Drop`.
    static CALLS: [Cell<usize>; 4] = const { [const { Cell::new(0) }; 4] };
    /// The calls to any of them before one panics.
    static FUSE: Cell<Option<usize>> = const { Cell::new(None) };
    /// The `Probe`s that have been made, less those that have been dropped.
    static LIVE: Cell<isize> = const { Cell::new(0) };
}

#[derive(Debug)]
struct Probe(u32);

fn probe(value: u32) -> Probe {
    LIVE.set(LIVE.get() + 1);
    Probe(value)
}

impl Probe {
    fn note(&self, call: usize) -> u32 {
        CALLS.with(|calls| calls[call].update(|count| count + 1));
        assert_ne!(FUSE.replace(FUSE.get().and_then(|left| left.checked_sub(1))), Some(0));
        self.0
    }
}

impl Hash for Probe {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.note(0).hash(state);
    }
}

impl Clone for Probe {
    fn clone(&self) -> Self {
        probe(self.note(1))
    }
}

impl PartialEq for Probe {
    fn eq(&self, other: &Self) -> bool {
        self.note(2) == other.0
    }
}

impl Eq for Probe {}

impl Drop for Probe {
    fn drop(&mut self) {
        LIVE.set(LIVE.get() - 1);
        self.note(3);
    }
}

fn calls_in(work: impl FnOnce()) -> [usize; 4] {
    CALLS.with(|calls| calls.each_ref().map(Cell::take));
    work();
    CALLS.with(|calls| calls.each_ref().map(Cell::take))
}

fn probes(len: u32) -> FreqVec<Probe> {
    Builder::new().miniature(MAX_LEN).build((0..len).map(|i| probe(i * i % 41)))
}

#[test]
fn a_panic_anywhere_in_an_edit_changes_all_or_nothing_and_leaks_nothing() {
    type Edit = fn(&mut FreqVec<Probe>);
    // A miniature sequence builds its tables above 12 elements, and drops them at 6.
    let edits: [(u32, Edit); 20] = [
        (60, |vec| _ = vec.splice(3..5, (38..42).map(probe))),
        (60, |vec| _ = vec.splice(3..50, (20..70).map(probe))),
        (60, |vec| _ = vec.drain(..4)),
        (60, |vec| _ = vec.drain(2..58)),
        (60, |vec| _ = vec.split_off(7)),
        (60, |vec| _ = vec.split_off(55)),
        (14, |vec| _ = vec.split_off(5)),
        (60, |vec| vec.append(&mut (30..50).map(probe).collect())),
        (3, |vec| vec.append(&mut probes(60))),
        (60, |vec| vec.retain(|value| value.note(2) % 2 == 0)),
        (60, |vec| vec.truncate(2)),
        (60, |vec| _ = vec.set(0, probe(0))),
        (60, |vec| _ = vec.set(0, probe(1))),
        (12, |vec| _ = vec.set(5, probe(1))),
        (12, |vec| vec.insert(3, probe(1))),
        (12, |vec| vec.push(probe(99))),
        (7, |vec| _ = vec.remove(2)),
        (10, |vec| _ = vec.splice(3..5, (20..40).map(probe))),
        (60, |vec| vec.extend((35..45).map(probe))),
        (9, |vec| vec.extend((35..45).map(probe))),
    ];
    for (nth, (len, edit)) in edits.into_iter().enumerate() {
        // One that has shrunk to its length still has its tables.
        let start = || {
            let mut vec = probes(if len == 7 { 13 } else { len });
            while vec.len() > len as usize {
                vec.pop();
            }
            vec
        };
        let before = start();
        let mut after = start();
        edit(&mut after);
        for calls in 0.. {
            let live = LIVE.get();
            let mut vec = start();
            FUSE.set(Some(calls));
            let outcome = catch_unwind(AssertUnwindSafe(|| edit(&mut vec)));
            FUSE.set(None);
            vec.validate();
            assert!(vec.iter().all(|value| vec.contains(value)));
            // A `Drop` runs once the edit is complete, and `extend` keeps what came before the panic.
            let is_extend = nth >= edits.len() - 2;
            let is_prefix =
                vec.len() >= before.len() && vec.iter().eq(after.iter().take(vec.len()));
            assert!(vec == before || vec == after || is_extend && is_prefix, "{nth} after {calls}");
            drop(vec);
            assert_eq!(LIVE.get(), live, "{nth} after {calls}");
            if outcome.is_ok() {
                break;
            }
        }
    }
}

#[test]
fn a_panic_anywhere_in_a_series_retain_changes_all_or_nothing_and_leaks_nothing() {
    let keep = |key: &u32, value: &Probe| key.is_multiple_of(9) || value.note(2) == 1;
    let start = || Builder::new().miniature(MAX_LEN).build_series((0..40).zip(probes(40)));
    let mut after = start();
    after.retain(keep);
    assert!(after.iter().eq(start().iter().filter(|(key, value)| keep(key, value))));
    for calls in 0..200 {
        let live = LIVE.get();
        let mut series = start();
        FUSE.set(Some(calls));
        _ = catch_unwind(AssertUnwindSafe(|| series.retain(keep)));
        FUSE.set(None);
        assert!(series == start() || series == after, "after {calls}");
        drop(series);
        assert_eq!(LIVE.get(), live);
    }
}

#[test]
fn a_short_sequence_goes_in_front_of_a_long_one_and_keeps_its_own_values() {
    let words = [String::from("7"), String::from("new"), String::from("7")];
    let mut short: FreqVec<&str> = words.iter().map(String::as_str).collect();
    let numbers: Vec<String> = (0..50_000).map(|i| (i % 9000).to_string()).collect();
    let mut long: FreqVec<&str> = numbers.iter().map(String::as_str).collect();
    let before = long.engine().work_done();
    short.append(&mut long);
    let work = short.validate().work_done() - before;
    assert!((0.0..short.engine().build_cost(short.len()) / 20.0).contains(&work), "{work}");
    assert!(long.validate().is_empty() && short.iter().eq(words.iter().chain(&numbers)));
    assert!(std::ptr::eq(short[3 + 7], words[0].as_str()) && short.contains("new"));

    let mut sampled = Builder::new().sampler(1).build(["a"]);
    let config = sampled.engine().config();
    sampled.append(&mut short);
    assert_eq!((sampled.validate().config(), sampled.len()), (config, 50_004));
}

#[test]
fn a_bad_range_or_a_failed_iterator_changes_nothing() {
    let edits: [fn(&mut FreqVec<Probe>); 6] = [
        |vec| _ = vec.drain(5..61),
        |vec| _ = vec.splice(61.., [probe(99)]),
        |vec| _ = vec.split_off(61),
        |vec| vec.swap(0, 60),
        |vec| _ = vec.splice(.., (90..).map(|i| if i < 99 { probe(i) } else { panic!() })),
        |vec| vec.retain(|value| value.0 < 5 || panic!()),
    ];
    for edit in edits {
        let mut vec = probes(60);
        assert!(catch_unwind(AssertUnwindSafe(|| edit(&mut vec))).is_err());
        assert!(vec.validate().len() == 60 && vec == probes(60));
    }
}

#[test]
fn block_edits_respect_the_maximum_length() {
    let full = || Builder::new().miniature(3).build([1, 2, 3]);
    let mut vec = full();
    assert!(vec.splice(..2, [7, 8]).eq([1, 2]) && vec.iter().eq(&[7, 8, 3]));
    let mut vec = full();
    let mut other = full();
    assert!(catch_unwind(AssertUnwindSafe(|| vec.splice(..1, [7, 8]))).is_err());
    assert!(catch_unwind(AssertUnwindSafe(|| vec.append(&mut other))).is_err());
    assert_eq!((vec, other), (full(), full()));
}

#[test]
fn block_edits_hash_no_stored_value_again() {
    let mut vec = probes(500);
    let [hashes, ..] = calls_in(|| {
        let mut tail = vec.split_off(200);
        vec.append(&mut tail);
        vec.drain(10..300);
        vec.retain(|value| value.0 > 9);
    });
    assert_eq!(hashes, 0);
    let mut stranger = probes(500);
    let distinct = stranger.slice(..).distinct();
    assert_eq!(calls_in(|| vec.append(&mut stranger))[0], distinct);
}

#[test]
fn retracting_among_many_equal_keys_compares_one_value() {
    let mut series: FreqSeries<u8, Probe> = (0..5000).map(|i| (0, probe(i))).collect();
    assert!(calls_in(|| assert!(series.remove(&0, &probe(4000))))[2] < 4);
    assert_eq!(series.get(4000).map(|event| event.1.0), Some(4001));
}

#[test]
fn an_owning_iterator_clones_only_what_it_yields() {
    let vec = probes(500);
    let series = (0..).zip(probes(500)).collect::<FreqSeries<u32, _>>();
    let [_, clones, ..] = calls_in(|| {
        let mut values = vec.into_iter();
        let mut events = series.into_iter();
        assert!(
            values.nth(100).is_some() && values.nth_back(100).is_some() && values.last().is_some()
        );
        assert_eq!((events.nth(100).unwrap().0, events.nth_back(100).unwrap().0), (100, 399));
        assert_eq!(events.count(), 298);
    });
    assert_eq!(clones, 5);
}

#[test]
fn a_series_reads_as_a_sorted_map_does() {
    let model: Vec<(u32, u32)> = (0..3000).map(|i| (i / 2, i % 7)).collect();
    let mut series = Builder::new().miniature(MAX_LEN).build_series(model.clone());
    let borrowed = |index: usize| model.get(index).map(|(key, value)| (key, value));
    assert_eq!(
        (series.first(), series.get(999), series.last()),
        (borrowed(0), borrowed(999), borrowed(2999))
    );
    let mut events = series.events(900..1200);
    assert_eq!(
        (events.nth(7), events.nth_back(7), events.len()),
        (borrowed(1807), borrowed(2392), 584)
    );
    for (at, event) in events.enumerate() {
        assert_eq!(Some(event), borrowed(1808 + at));
    }
    assert_eq!((series.range(900..1200).indices(), series.get(3000)), (1800..2400, None));
    series.clear();
    assert_eq!((series.len(), series.range(..).len(), series.last()), (0, 0, None));
}

#[test]
fn debug_shows_the_contents() {
    let engine = Engine::build(&Vec::from_iter((0..9000).map(Colour::new)), Config::new());
    assert_eq!(format!("{:?}", engine.view(1..3)), "[Colour(1), Colour(2)]");
    assert_eq!(format!("{:?}", engine.view(1..3).iter()), "[Colour(1), Colour(2)]");
    assert_eq!(format!("{:?}", FreqSeries::from([(1, 'a')]).iter()), "[(1, 'a')]");
    assert_eq!(format!("{:?}", FreqQueue::from([1, 2])), "[1, 2]");
}

#[test]
fn equal_collections_hash_alike() {
    use std::hash::BuildHasher;
    let hasher = std::hash::RandomState::new();
    let mut edited = FreqVec::from([9, 1, 2]);
    edited.remove(0);
    assert_eq!(hasher.hash_one(&edited), hasher.hash_one(FreqVec::from([1, 2])));
    assert_ne!(hasher.hash_one(&edited), hasher.hash_one(FreqVec::from([2, 1])));
    assert_ne!(hasher.hash_one(FreqQueue::from([1, 2])), hasher.hash_one(FreqQueue::from([2, 1])));
    assert_eq!(Vec::from(edited), [1, 2]);
}

/// It compiles only if each iterator is covariant.
#[allow(dead_code, clippy::type_complexity)]
fn shorten<'a>(
    iterators: (
        freqvec::Iter<'static, &'static u8>,
        freqvec::SeriesIter<'static, &'static u8, &'static u8>,
        freqvec::QueueIter<'static, &'static u8>,
        freqvec::SeriesIntoIter<&'static u8, &'static u8>,
        freqvec_segments::Iter<'static, &'static u8>,
        freqvec_tiered::IterMut<'static, u8>,
    ),
) -> (
    freqvec::Iter<'a, &'a u8>,
    freqvec::SeriesIter<'a, &'a u8, &'a u8>,
    freqvec::QueueIter<'a, &'a u8>,
    freqvec::SeriesIntoIter<&'a u8, &'a u8>,
    freqvec_segments::Iter<'a, &'a u8>,
    freqvec_tiered::IterMut<'a, u8>,
) {
    iterators
}
