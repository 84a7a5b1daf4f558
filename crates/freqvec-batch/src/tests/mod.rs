mod weighted;

use std::cell::Cell;
use std::cmp::Reverse;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use freqvec_engine::internal::TestConfig;
use freqvec_engine::{Colour, Config, Engine};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::counts::methods::Index;
use crate::counts::selection::Selection;
use crate::counts::statistics::{Best, Listing, Statistic, Sum};
use crate::counts::terms::{Distinct, Entropy};
use crate::internal::{Method, TestBatch};
use crate::plan::{Plan, Way};
use crate::{Batch, Error, Lists, MAX_ENTRIES, Ties};

const RULES: [Ties; 4] = [Ties::FirstSeen, Ties::LastSeen, Ties::Smallest, Ties::Largest];

fn methods() -> impl Iterator<Item = Option<Method>> {
    Method::ALL.into_iter().map(Some).chain([None])
}

type Tally = Vec<(u32, usize)>;

/// Every id of a range with its count, in the order of the tie rule.
fn tally(ids: &[u32], ties: Ties) -> Tally {
    let mut order = ids.to_vec();
    match ties {
        Ties::LastSeen => order.reverse(),
        Ties::Smallest => order.sort(),
        Ties::Largest => order.sort_by_key(|&id| Reverse(id)),
        _ => {}
    }
    let mut tally = Tally::new();
    for id in order {
        match tally.iter_mut().find(|entry| entry.0 == id) {
            Some(entry) => entry.1 += 1,
            None => tally.push((id, 1)),
        }
    }
    tally
}

fn sorted<K: Ord>(tally: &Tally, key: impl Fn(usize) -> K) -> Tally {
    let mut sorted = tally.clone();
    sorted.sort_by_key(|entry| key(entry.1));
    sorted
}

fn engine_of(ids: impl IntoIterator<Item = u32>, config: Config) -> Engine {
    Engine::build(&Vec::from_iter(ids.into_iter().map(Colour::new)), config)
}

fn random_list(rng: &mut ChaCha8Rng, len: usize) -> Vec<Range<usize>> {
    let width = rng.random_range(0..=len);
    let step = rng.random_range(1..5);
    let ends = (0..=len).step_by(step);
    let mut uniform = || {
        let end = rng.random_range(0..=len);
        rng.random_range(0..=end)..end
    };
    let strays: Vec<_> = (0..len / 8).map(|_| uniform()).collect();
    let mut list: Vec<_> = match rng.random_range(0..7) {
        0 => Vec::new(),
        1 => ends.map(|end| width.min(end)..end).collect(),
        2 => ends.map(|end| end / 2..len - end / 2).collect(),
        3 => ends.map(|end| end.saturating_sub(step)..end).collect(),
        4 => ends.flat_map(|end| [end / 3..end, end / 3..end, end..end]).collect(),
        _ => ends.map(|end| end.saturating_sub(width)..end).collect(),
    };
    if rng.random() {
        for stray in strays {
            list.insert(rng.random_range(0..=list.len()), stray);
        }
    }
    match rng.random_range(0..4) {
        0 => list.reverse(),
        1 => list.shuffle(rng),
        _ => {}
    }
    list
}

fn listed(lists: Result<Lists, Error>) -> Vec<Tally> {
    lists.unwrap().iter().map(Vec::from_iter).collect()
}

fn assert_answers(batch: &Batch<'_>, tallies: &[Tally], rng: &mut ChaCha8Rng) {
    let k = [0, 1, 2, 5, usize::MAX][rng.random_range(0..5)];
    let band = rng.random_range(0..4)..[1, 2, 3, 5, usize::MAX][rng.random_range(0..5)];
    let each = |answer: &dyn Fn(&Tally) -> Tally| Vec::from_iter(tallies.iter().map(answer));
    let first_k = |tally: &Tally| tally.iter().copied().take(k).collect::<Tally>();
    let firsts = |lists: &[Tally]| Vec::from_iter(lists.iter().map(|list| list.first().copied()));
    let lens = |lists: &[Tally]| Vec::from_iter(lists.iter().map(Vec::len));

    let descending = each(&|tally| sorted(tally, Reverse));
    assert_eq!(Vec::from_iter(batch.mode().unwrap().iter()), firsts(&descending));
    assert_eq!(listed(batch.top_k(k)), Vec::from_iter(descending.iter().map(first_k)));
    let tied = descending.iter().map(|all| all.chunk_by(|a, b| a.1 == b.1).next().unwrap_or(&[]));
    assert_eq!(listed(batch.modes()), Vec::from_iter(tied));

    let ascending = each(&|tally| sorted(tally, |count| count));
    assert_eq!(Vec::from_iter(batch.least_frequent().unwrap().iter()), firsts(&ascending));
    assert_eq!(listed(batch.bottom_k(k)), Vec::from_iter(ascending.iter().map(first_k)));
    let histogram = |all: &Tally| -> Tally {
        all.chunk_by(|a, b| a.1 == b.1).map(|same| (same[0].1 as u32, same.len())).collect()
    };
    assert_eq!(
        listed(batch.frequency_histogram()),
        Vec::from_iter(ascending.iter().map(histogram))
    );

    let within = each(&|tally| tally.iter().copied().filter(|it| band.contains(&it.1)).collect());
    assert_eq!(listed(batch.values_with_frequency(band.clone())), within);
    assert_eq!(batch.count_with_frequency(band).unwrap(), lens(&within));
    assert_eq!(batch.distinct().unwrap(), lens(tallies));

    for (bits, tally) in batch.entropy().unwrap().into_iter().zip(tallies) {
        let len: usize = tally.iter().map(|entry| entry.1).sum();
        let shares = tally.iter().map(|entry| entry.1 as f64 / len as f64);
        assert!((bits + shares.map(|share| share * share.log2()).sum::<f64>()).abs() < 1e-8);
        assert_eq!(bits, crate::internal::entropy_of(tally.iter().map(|entry| (entry.1, 1)), len));
    }

    let pick = |tally: &Tally| tally.get(rng.random_range(0..4)).map_or(3, |entry| entry.0);
    let wanted: Vec<u32> = tallies.iter().map(pick).collect();
    let count =
        |(tally, id): (&Tally, &u32)| tally.iter().find(|it| it.0 == *id).map_or(0, |it| it.1);
    let counts = Vec::from_iter(tallies.iter().zip(&wanted).map(count));
    assert_eq!(batch.count_each(&wanted).unwrap(), counts);
    let one = wanted.last().unwrap_or(&u32::MAX);
    let counts = Vec::from_iter(tallies.iter().map(|tally| count((tally, one))));
    assert_eq!(batch.count(*one).unwrap(), counts);
}

#[test]
fn every_method_rule_and_number_of_threads_agrees_with_a_recount() {
    for seed in 0..150 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let len = rng.random_range(0..130);
        let alphabet = 1 << rng.random_range(0..10);
        let spacing = if seed % 10 == 0 { 40 } else { 1 };
        let ids: Vec<u32> = (0..len).map(|_| spacing * rng.random_range(0..alphabet)).collect();
        let engine = engine_of(ids.clone(), Config::new().miniature());
        let list = random_list(&mut rng, len);
        let batches = [Batch::new(&ids, list.clone()), Batch::of_engine(&engine, list.clone())];
        for ties in RULES {
            let tallies = Vec::from_iter(list.iter().map(|range| tally(&ids[range.clone()], ties)));
            for batch in batches.iter().flatten() {
                assert_answers(&batch.clone().ties(ties), &tallies, &mut rng);
                for method in methods() {
                    let batch = batch.clone().miniature().ties(ties).force(method);
                    assert_answers(&batch.threads(rng.random_range(1..=3)), &tallies, &mut rng);
                }
            }
        }
    }
}

#[test]
fn every_kernel_for_rolling_windows_agrees_with_a_recount() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for alphabet in [1, 3, 8, 9, 100, 300, 70_000] {
        let skew = if alphabet == 100 || alphabet == 300 { alphabet / 100 } else { 12 };
        let skewed = |_| rng.random_range(0..alphabet) >> rng.random_range(0..skew);
        let ids: Vec<u32> = (0..9000).map(skewed).collect();
        for width in [1_usize, 2, 5, 16, 127, 128, 129, 700] {
            let behind = rng.random_range(0..width);
            let ahead = width - behind;
            let window = |place: usize| place.saturating_sub(behind)..ids.len().min(place + ahead);
            let listed = Batch::new(&ids, (3..ids.len()).map(window)).unwrap();
            let rolling = crate::internal::rolling(&ids, 3..ids.len(), behind, ahead).unwrap();
            assert_eq!(format!("{listed:?}"), format!("{rolling:?}"));
            for ties in RULES {
                let recounted = listed.clone().ties(ties).force(Some(Method::Recount));
                let slid = rolling.clone().ties(ties).force(Some(Method::Slide));
                assert_eq!(slid.mode(), recounted.mode());
                assert_eq!(slid.least_frequent(), recounted.least_frequent());
            }
        }
    }
}

#[test]
fn sweeps_and_scattered_copies_are_right_at_length() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let ids: Vec<u32> = (0..300_000).map(|_| rng.random_range(0..100_000)).collect();
    let ends = (0..200).map(|_| rng.random_range(1000..=ids.len())).collect::<Vec<_>>();
    let batch = Batch::new(&ids, ends.iter().map(|&end| rng.random_range(500..end)..end)).unwrap();
    for band in [1..usize::MAX, 1..2, 2..5] {
        let by = |method| batch.clone().force(Some(method)).count_with_frequency(band.clone());
        assert_eq!(by(Method::Sweep), by(Method::Recount));
    }

    let engine = engine_of(ids.clone(), Config::new());
    let starts = (0..5000).map(|at| rng.random_range(0..40) * 7000 + at % 700);
    let clustered = Vec::from_iter(starts.map(|start| start..start + start % 7 * 90));
    let copied = Batch::of_engine(&engine, clustered.clone()).unwrap();
    let flat = Batch::new(&ids, clustered).unwrap();
    for method in methods() {
        assert_eq!(copied.clone().force(method).entropy(), flat.entropy());
    }
}

fn plan(batch: &Batch<'_>, statistic: impl Statistic) -> Plan {
    let index = Index::new(batch.source(), batch.ties, false);
    batch.plan(statistic, || &index).unwrap()
}

/// The share of the ranges that get each method.
fn shares(batch: &Batch<'_>, statistic: impl Statistic) -> impl Fn(Method) -> f64 {
    let plan = plan(batch, statistic);
    let mut methods = Vec::new();
    for (way, places) in plan.jobs(0..batch.len()) {
        methods.extend(plan.order(&batch.list).iter(places).map(|range| match way {
            Way::Singly if plan.engine_costs.as_ref().is_some_and(|to| to.takes(range)) => {
                Method::Engine
            }
            Way::Singly => Method::Recount,
            Way::Slide { .. } if plan.reordered.is_some() => Method::Mo,
            Way::Slide { .. } => Method::Slide,
            Way::Sweep => Method::Sweep,
        }));
    }
    move |method| methods.iter().filter(|&&its| its == method).count() as f64 / methods.len() as f64
}

fn mode(batch: &Batch<'_>) -> Best<false> {
    Best::new(batch.ties, batch.source().bound())
}

#[test]
fn each_kind_of_list_gets_its_method() {
    const N: usize = 200_000;
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let ids: Vec<u32> = (0..N as u32).map(|at| at % 5000).collect();
    let batch = |list: &[Range<usize>]| Batch::new(&ids, list.iter().cloned()).unwrap();
    let of_modes = |list: &[_], method| shares(&batch(list), mode(&batch(list)))(method);
    let of_distinct =
        |list: &[_], method| shares(&batch(list), Sum::new(Distinct, batch(list).source()))(method);
    let of_entropy =
        |list: &[_], method| shares(&batch(list), Sum::new(Entropy, batch(list).source()))(method);

    let buckets: Vec<_> = (0..N / 100).map(|at| at * 100..at * 100 + 100).collect();
    assert_eq!(of_modes(&buckets, Method::Recount), 1.0);

    let uniform: Vec<_> = (0..N / 10).map(|at| rng.random_range(0..=at * 10)..at * 10).collect();
    assert!(of_modes(&uniform, Method::Engine) > 0.7);
    assert_eq!(of_distinct(&uniform, Method::Sweep), 1.0);
    assert!(of_entropy(&uniform, Method::Mo) > 0.9);
    assert_eq!(of_modes(&uniform[N / 10 - 5..], Method::Engine), 0.0);

    let nested: Vec<_> = (0..N / 4).map(|at| at..N - at).collect();
    assert_eq!(of_entropy(&nested, Method::Slide), 1.0);

    let mut rolling: Vec<_> = (3000..N).map(|end| end - 3000..end).collect();
    assert_eq!(of_modes(&rolling, Method::Slide), 1.0);
    assert_eq!(of_distinct(&rolling, Method::Slide), 1.0);
    for (at, stray) in uniform.iter().step_by(10).enumerate() {
        rolling[at * 97] = stray.clone();
    }
    assert!(of_modes(&rolling, Method::Mo) > 0.98);
    rolling.shuffle(&mut rng);
    assert!(of_modes(&rolling, Method::Mo) > 0.98);
}

#[test]
fn an_engine_is_asked_only_where_it_is_quick_for_the_data_the_question_and_the_rule() {
    const N: usize = 300_000;
    let skewed = engine_of((1..=N as u32).map(u32::trailing_zeros), Config::new());
    let cycle = engine_of((0..N as u32).map(|at| at % 3000), Config::new());
    let unique = engine_of(0..N as u32, Config::new());
    let top = |batch: &Batch<'_>, selection| {
        shares(batch, Listing::new(selection, batch.ties, batch.source().bound()))(Method::Engine)
    };

    for (engine, share) in [(&skewed, 1.0), (&cycle, 0.0)] {
        let hops = (50_000..N).step_by(500).map(|end| end - 50_000..end);
        let hops = Batch::of_engine(engine, hops).unwrap();
        assert_eq!(shares(&hops, mode(&hops))(Method::Engine), share);
    }

    let suffixes = Batch::of_engine(&unique, (0..100).map(|at| 2000 * at..N)).unwrap();
    assert!(top(&suffixes, Selection::Top(100_000)) == 0.0);
    let hops = (0..100).map(|at| 1500 * at..1500 * at + N / 2);
    let hops = Batch::of_engine(&unique, hops).unwrap();
    assert_eq!(shares(&hops, mode(&hops))(Method::Engine), 1.0);
    for ties in [Ties::LastSeen, Ties::Smallest] {
        let hops = hops.clone().ties(ties);
        assert_eq!(shares(&hops, mode(&hops))(Method::Slide), 1.0);
    }
}

#[test]
fn only_scattered_ranges_make_it_copy_an_engine() {
    let engine = engine_of((0..50_000).map(|at| at % 100), Config::new());
    let copies = |start_of: fn(usize) -> usize| {
        let list = (0..2000).map(start_of).map(|start| start..start + 20);
        let batch = Batch::of_engine(&engine, list).unwrap();
        plan(&batch, mode(&batch)).repays_excerpt(&batch.list, engine.len())
    };
    assert!(!copies(|at| at) && !copies(|at| 20 * at));
    assert!(copies(|at| at * 7919 % 40_000));
}

#[test]
fn lists_past_the_limit_are_refused() {
    let ids: Vec<u32> = (0..200_000).collect();
    let batch = Batch::new(&ids, (0..100_000).map(|start| start..start + 100_000)).unwrap();
    for refused in [
        batch.modes(),
        batch.top_k(3000),
        batch.bottom_k(3000),
        batch.values_with_frequency(..2),
        batch.clone().threads(2).modes(),
    ] {
        assert!(matches!(refused, Err(Error::TooManyEntries { limit: MAX_ENTRIES, .. })));
    }
}

#[test]
fn the_limit_is_exact_by_every_method() {
    let ids: Vec<u32> = (0..1000).map(|at| at % 256).collect();
    for method in methods() {
        for (ranges, fits) in [(256, true), (257, false)] {
            let batch = Batch::new(&ids, (0..ranges).map(|start| start..start + 512)).unwrap();
            let batch = batch.miniature().force(method).threads(3);
            assert_eq!(batch.modes().is_ok(), fits);
            assert_eq!(batch.top_k(300).is_ok(), fits);
            assert_eq!(batch.values_with_frequency(2..).is_ok(), fits);
        }
    }
}

thread_local! {
    /// The checks that this thread has made, and the one before which it cancels.
    static CHECKS: Cell<(usize, usize)> = const { Cell::new((0, usize::MAX)) };
}

pub(crate) fn before_check(flag: &AtomicBool) {
    let (made, cancelling) = CHECKS.get();
    CHECKS.set((made + 1, cancelling));
    if made == cancelling {
        flag.store(true, Ordering::Relaxed);
    }
}

/// Holds `query` to at least so many checks, and to stopping at whichever finds the flag set.
pub(crate) fn assert_heeds_cancelling(
    batch: &Batch<'_>,
    least: usize,
    query: impl Fn(Batch<'_>) -> Option<Error>,
) {
    let run = |cancelling| {
        let flag = AtomicBool::new(false);
        CHECKS.set((0, cancelling));
        let error = query(batch.clone().cancel_on(&flag));
        (error, CHECKS.replace((0, usize::MAX)).0)
    };
    let (error, checks) = run(usize::MAX);
    assert!(error.is_none() && checks >= least, "{checks} checks by {:?}", batch.method);
    for cancelling in [0, checks / 3, checks - 1] {
        assert_eq!(run(cancelling), (Some(Error::Cancelled), cancelling + 1));
    }
}

#[test]
fn every_method_heeds_a_cancellation_as_it_goes() {
    const RANGES: usize = 40_000;
    let ids: Vec<u32> = (0..RANGES as u32 + 300).map(|at| (at * at / 7 % 100).isqrt()).collect();
    for method in methods() {
        for width in [20, 300] {
            let batch =
                Batch::new(&ids, (0..RANGES).map(|at| at..at + width)).unwrap().force(method);
            // A sweep has all its answers before it passes on the first, so it must check as it sweeps.
            let of_counts = if method == Some(Method::Sweep) { RANGES / 64 } else { RANGES / 4096 };
            assert_heeds_cancelling(&batch, RANGES / 4096, |batch| batch.mode().err());
            assert_heeds_cancelling(&batch, RANGES / 4096, |batch| batch.top_k(2).err());
            assert_heeds_cancelling(&batch, of_counts, |batch| batch.distinct().err());
            assert_heeds_cancelling(&batch, of_counts, |batch| batch.count(1).err());
            assert_heeds_cancelling(&batch, 1, |batch| batch.top_k(0).err());
        }
    }
}

#[test]
fn distant_clusters_are_swept_without_their_gaps() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let ids: Vec<u32> = (0..3_000_000).map(|_| rng.random_range(0..500)).collect();
    let engine = engine_of(ids.clone(), Config::new());
    for clusters in [2, 7] {
        let mut list = Vec::new();
        for at in 0..6000 {
            let start = at % clusters * 490_000 + rng.random_range(0..2000);
            list.push(start..start + rng.random_range(0..2000));
        }
        for batch in
            [Batch::new(&ids, list.clone()), Batch::of_engine(&engine, list)].iter().flatten()
        {
            assert_eq!(shares(batch, Sum::new(Distinct, batch.source()))(Method::Sweep), 1.0);
            let recounted = batch.clone().force(Some(Method::Recount));
            let swept = batch.clone().force(Some(Method::Sweep)).threads(2);
            assert_eq!(swept.count_with_frequency(2..4), recounted.count_with_frequency(2..4));
            assert_eq!(swept.count(7), recounted.count(7));
        }
    }
}

#[test]
fn counts_past_the_table_give_the_same_entropy_by_every_method() {
    let ids: Vec<u32> = (0..30_000).map(|at| if at % 3 == 0 { 2 * at } else { at % 2 }).collect();
    let batch = Batch::new(&ids, [0..30_000, 5..29_000, 0..6145, 9..6200]).unwrap();
    let by_engine = batch.clone().force(Some(Method::Engine)).entropy();
    for method in methods() {
        assert_eq!(batch.clone().force(method).entropy(), by_engine);
    }
}

#[test]
fn bad_input_is_named() {
    let reversed = Range { start: 2, end: 1 };
    let error = Batch::new(&[1, 2], [0..2, 0..0, reversed]).unwrap_err();
    assert_eq!(error, Error::BadRange { place: 2, start: 2, end: 1, len: 2 });
    assert!(matches!(Batch::new(&[1 << 30], []), Err(Error::BadId { id: 0x4000_0000, .. })));
    assert!(matches!(Batch::new(&[], std::iter::repeat(0..0)), Err(Error::TooMany { .. })));
    let batch = Batch::new(&[1], [0..1, 0..0]).unwrap();
    assert_eq!(batch.count_each([1]), Err(Error::Unmatched { ids: 1, ranges: 2 }));
    assert_eq!(batch.count_each(0..), Err(Error::Unmatched { ids: 3, ranges: 2 }));
}

#[test]
fn a_batch_shows_its_ranges_and_has_the_documented_limit() {
    let batch = Batch::new(&[0, 1], [0..2, 1..1]).unwrap();
    assert!(!batch.is_empty() && Batch::new(&[], []).unwrap().is_empty());
    assert_eq!(format!("{batch:?}"), "[0..2, 1..1]");
    assert_eq!(crate::MAX_ENTRIES, 268_435_456);
}

#[test]
fn each_folder_imports_only_from_those_below_it() {
    let layers = ["api", "plan", "counts", "totals", "run", "input"];
    for (at, layer) in layers.iter().enumerate() {
        let mut paths =
            vec![std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer)];
        while let Some(path) = paths.pop() {
            let Ok(code) = std::fs::read_to_string(&path) else {
                paths.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
                continue;
            };
            let above =
                layers[..at].iter().find(|above| code.contains(&format!("crate::{above}::")));
            assert_eq!(above, None, "{}", path.display());
        }
    }
}
