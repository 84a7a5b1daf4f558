use std::cmp::Reverse;
use std::ops::Range;

use freqvec_engine::{Colour, Config, Engine};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::plan::{Plan, Way};
use crate::statistic::{Distinct, Mode};
use crate::{Batch, Error, Lists, MAX_ENTRIES, Method, Ties};

const RULES: [Ties; 4] = [Ties::FirstSeen, Ties::LastSeen, Ties::Smallest, Ties::Largest];
const METHODS: [Option<Method>; 5] =
    [None, Some(Method::Recount), Some(Method::Slide), Some(Method::Sweep), Some(Method::Engine)];

type Ranking = Vec<(u32, usize)>;

/// Every id of a range, best first.
fn ranking(ids: &[u32], ties: Ties) -> Ranking {
    let mut order = ids.to_vec();
    match ties {
        Ties::LastSeen => order.reverse(),
        Ties::Smallest => order.sort(),
        Ties::Largest => order.sort_by_key(|&id| Reverse(id)),
        _ => {}
    }
    let mut counts = vec![0; 1000];
    for &id in ids {
        counts[id as usize] += 1;
    }
    let mut ranked = Vec::new();
    for id in order {
        let count = std::mem::take(&mut counts[id as usize]);
        if count > 0 {
            ranked.push((id, count));
        }
    }
    ranked.sort_by_key(|&(_, count)| Reverse(count));
    ranked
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

fn listed(lists: Result<Lists, Error>) -> Vec<Ranking> {
    lists.unwrap().iter().map(Vec::from_iter).collect()
}

fn assert_answers(batch: &Batch<'_>, rankings: &[Ranking], k: usize) {
    let modes = rankings.iter().map(|ranked| ranked.first().copied());
    let modes = Vec::from_iter(modes);
    assert_eq!(Vec::from_iter(batch.mode().unwrap().iter()), modes);
    assert_eq!(batch.named_mode(|id, count| (id, count)).unwrap(), modes);
    assert_eq!(batch.distinct().unwrap(), Vec::from_iter(rankings.iter().map(Vec::len)));
    let tops = rankings.iter().map(|ranked| &ranked[..k.min(ranked.len())]);
    assert_eq!(listed(batch.top_k(k)), Vec::from_iter(tops));
    let tied =
        rankings.iter().map(|ranked| ranked.chunk_by(|a, b| a.1 == b.1).next().unwrap_or(&[]));
    assert_eq!(listed(batch.modes()), Vec::from_iter(tied));
}

#[test]
fn every_method_rule_and_number_of_threads_agrees_with_a_recount() {
    for seed in 0..150 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let len = rng.random_range(0..130);
        let variety = 1 << rng.random_range(0..10);
        let ids: Vec<u32> = (0..len).map(|_| rng.random_range(0..variety)).collect();
        let colours: Vec<Colour> = ids.iter().copied().map(Colour::new).collect();
        let engine = Engine::build(&colours, Config::new().miniature());
        let list = random_list(&mut rng, len);
        let batches = [Batch::new(&ids, list.clone()), Batch::of_engine(&engine, list.clone())];
        for ties in RULES {
            let rankings: Vec<_> =
                list.iter().map(|range| ranking(&ids[range.clone()], ties)).collect();
            for batch in batches.iter().flatten() {
                for method in METHODS {
                    let batch = batch.clone().miniature().ties(ties).force(method);
                    let k = [0, 1, 2, 5, usize::MAX][rng.random_range(0..5)];
                    assert_answers(&batch.threads(rng.random_range(1..=3)), &rankings, k);
                }
            }
        }
    }
}

#[test]
fn a_sweep_is_right_across_every_level_of_its_counts() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let ids: Vec<u32> = (0..300_000).map(|_| rng.random_range(0..100_000)).collect();
    let ends = (0..200).map(|_| rng.random_range(1000..=ids.len())).collect::<Vec<_>>();
    let batch = Batch::new(&ids, ends.iter().map(|&end| rng.random_range(500..end)..end)).unwrap();
    let by = |method| batch.clone().force(Some(method)).distinct();
    assert_eq!(by(Method::Sweep), by(Method::Recount));
}

fn share(plan: &Plan, way: Way) -> f64 {
    let jobs = plan.jobs.iter().filter(|job| job.way == way);
    jobs.map(|job| job.spans.len()).sum::<usize>() as f64
        / plan.jobs.last().unwrap().spans.end as f64
}

#[test]
fn each_kind_of_list_gets_its_method() {
    const N: usize = 200_000;
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let ids: Vec<u32> = (0..N as u32).map(|at| at % 5000).collect();
    let batch = |list: &[Range<usize>]| Batch::new(&ids, list.iter().cloned()).unwrap();

    let buckets: Vec<_> = (0..N / 100).map(|at| at * 100..at * 100 + 100).collect();
    let plan = batch(&buckets).plan::<Mode>();
    assert!(share(&plan, Way::Singly) == 1.0 && plan.engine_from.is_none());

    let uniform: Vec<_> = (0..N / 10).map(|at| rng.random_range(0..=at * 10)..at * 10).collect();
    let plan = batch(&uniform).plan::<Mode>();
    assert!(share(&plan, Way::Singly) > 0.9 && plan.engine_from.is_some());
    assert_eq!(share(&batch(&uniform).plan::<Distinct>(), Way::Sweep), 1.0);
    assert!(batch(&uniform[N / 10 - 5..]).plan::<Mode>().engine_from.is_none());

    let mut rolling: Vec<_> = (3000..N).map(|end| end - 3000..end).collect();
    let plan = batch(&rolling).plan::<Mode>();
    assert!(share(&plan, Way::Slide) == 1.0 && plan.reordered.is_none());
    assert_eq!(share(&batch(&rolling).plan::<Distinct>(), Way::Slide), 1.0);
    for (at, stray) in uniform.iter().step_by(10).enumerate() {
        rolling[at * 97] = stray.clone();
    }
    assert!(share(&batch(&rolling).plan::<Mode>(), Way::Slide) > 0.98);
    rolling.shuffle(&mut rng);
    assert!(share(&batch(&rolling).plan::<Mode>(), Way::Slide) > 0.98);
}

#[test]
fn long_hops_go_to_an_engine_only_if_it_is_quick_on_the_data() {
    const N: u32 = 400_000;
    let hops_by_engine = |id_at: fn(u32) -> u32| {
        let colours: Vec<Colour> = (0..N).map(id_at).map(Colour::new).collect();
        let engine = Engine::build(&colours, Config::new());
        let hops = (50_000..N as usize).step_by(500).map(|end| end - 50_000..end);
        share(&Batch::of_engine(&engine, hops).unwrap().plan::<Mode>(), Way::Singly)
    };
    assert_eq!(hops_by_engine(|at| (at + 1).trailing_zeros()), 1.0);
    assert_eq!(hops_by_engine(|at| at % 3000), 0.0);
}

#[test]
fn only_scattered_ranges_make_it_copy_an_engine() {
    let colours: Vec<Colour> = (0..50_000).map(|at| Colour::new(at % 100)).collect();
    let engine = Engine::build(&colours, Config::new());
    let copies = |start_of: fn(usize) -> usize| {
        let list = (0..2000).map(start_of).map(|start| start..start + 20);
        Batch::of_engine(&engine, list).unwrap().plan::<Mode>().copies_ids
    };
    assert!(!copies(|at| at) && !copies(|at| 20 * at));
    assert!(copies(|at| at * 7919 % 40_000));
}

#[test]
fn lists_past_the_limit_are_refused() {
    let ids: Vec<u32> = (0..200_000).collect();
    let batch = Batch::new(&ids, (0..100_000).map(|start| start..start + 100_000)).unwrap();
    for refused in [batch.modes(), batch.top_k(3000), batch.clone().threads(2).modes()] {
        assert!(matches!(refused, Err(Error::TooManyEntries { limit: MAX_ENTRIES, .. })));
    }
}

#[test]
fn the_limit_is_exact_by_every_method() {
    let ids: Vec<u32> = (0..1000).map(|at| at % 256).collect();
    for method in METHODS {
        for (ranges, fits) in [(256, true), (257, false)] {
            let batch = Batch::new(&ids, (0..ranges).map(|start| start..start + 512)).unwrap();
            let batch = batch.miniature().force(method).threads(3);
            assert_eq!(batch.modes().is_ok(), fits);
            assert_eq!(batch.top_k(300).is_ok(), fits);
        }
    }
}

#[test]
fn every_method_heeds_a_cancellation() {
    let flag = true.into();
    for method in METHODS {
        let batch = Batch::new(&[1, 2, 1], [0..2, 1..3]).unwrap().force(method).cancel_on(&flag);
        assert_eq!(batch.mode(), Err(Error::Cancelled));
        assert_eq!(batch.distinct(), Err(Error::Cancelled));
        assert_eq!(batch.modes().err(), Some(Error::Cancelled));
    }
}

#[test]
fn bad_input_is_named() {
    let reversed = Range { start: 2, end: 1 };
    let error = Batch::new(&[1, 2], [0..2, 0..0, reversed]).unwrap_err();
    assert_eq!(error, Error::BadRange { place: 2, start: 2, end: 1, len: 2 });
    assert!(matches!(Batch::new(&[1 << 30], []), Err(Error::BadId { id: 0x4000_0000, .. })));
    assert!(matches!(Batch::new(&[], std::iter::repeat(0..0)), Err(Error::TooMany { .. })));
}

#[test]
fn a_batch_shows_its_ranges_and_has_the_documented_limit() {
    let batch = Batch::new(&[0, 1], [0..2, 1..1]).unwrap();
    assert!(!batch.is_empty() && Batch::new(&[], []).unwrap().is_empty());
    assert_eq!(format!("{batch:?}"), "[0..2, 1..1]");
    assert_eq!(crate::MAX_ENTRIES, 268_435_456);
}
