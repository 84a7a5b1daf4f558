use std::ops::Range;

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use crate::internal::TestBatch;
use crate::tests::assert_heeds_cancelling;
use crate::tuning::MINIATURE_ENTRIES;
use crate::{Batch, Error, Lists, Ties, Weight, WeightedLists};

const RULES: [Ties; 4] = [Ties::FirstSeen, Ties::LastSeen, Ties::Smallest, Ties::Largest];

/// Rolling windows, windows that wander, and ranges in no order.
fn ranges(rng: &mut ChaCha8Rng, len: usize) -> Vec<Range<usize>> {
    let width = rng.random_range(1..40);
    let mut ranges: Vec<_> = (0..=len).map(|end| end.saturating_sub(width)..end).collect();
    for end in (0..=len).rev() {
        ranges.push(rng.random_range(0..=end.min(5))..end);
    }
    for _ in 0..rng.random_range(0..2 * len + 1) {
        let start = rng.random_range(0..=len);
        ranges.push(start..rng.random_range(start..=len));
    }
    ranges
}

fn listed<W: Weight>(lists: Result<WeightedLists<W>, Error>) -> Vec<Vec<(u32, W)>> {
    lists.unwrap().iter().map(Vec::from_iter).collect()
}

/// A few clusters of short ranges, with gaps between them. There may be none, and all may be empty.
fn clusters(rng: &mut ChaCha8Rng, len: usize) -> Vec<Range<usize>> {
    let width = *[0, 5, 60].choose(rng).unwrap();
    let mut ranges = Vec::new();
    for _ in 0..rng.random_range(0..6) {
        let cluster = rng.random_range(0..=len);
        for _ in 0..rng.random_range(1..20) {
            let start = len.min(cluster + rng.random_range(0..=width));
            ranges.push(start..len.min(start + rng.random_range(0..=width)));
        }
    }
    ranges
}

/// Holds weights of `repeats` times some unit, which `weigh` applies, against rows that are repeated.
fn assert_like_repeated_rows<W: Weight>(seed: u64, weigh: impl Fn(usize) -> W, outliers: [W; 2]) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let has_gaps = seed.is_multiple_of(3);
    let len = rng.random_range(0..if has_gaps { 3000 } else { 90 });
    let alphabet = rng.random_range(1..30);
    let stride = *[1, 1_000_000].choose(&mut rng).unwrap();
    let mut ids: Vec<u32> = (0..len).map(|_| stride * rng.random_range(0..alphabet)).collect();
    let fewest = rng.random_range(0..2);
    let repeats: Vec<usize> = (0..len).map(|_| rng.random_range(fewest..4)).collect();
    let ranges = if has_gaps { clusters(&mut rng, len) } else { ranges(&mut rng, len) };
    let mut repeated = Vec::new();
    let mut starts = vec![0];
    for (&id, &times) in ids.iter().zip(&repeats) {
        repeated.extend(std::iter::repeat_n(id, times));
        starts.push(repeated.len());
    }
    // No range holds the outliers, but they decide how wide the totals are.
    ids.extend([0, 0]);
    let weights: Vec<W> = repeats.iter().map(|&times| weigh(times)).chain(outliers).collect();

    let ties = RULES[seed as usize % 4];
    let stretched = ranges.iter().map(|range| starts[range.start]..starts[range.end]);
    let plain = Batch::new(&repeated, stretched.clone()).unwrap().ties(ties);
    let mut batch = Batch::new(&ids, ranges.clone()).unwrap().ties(ties);
    if rng.random() {
        batch = batch.miniature().threads(rng.random_range(1..4));
    }
    let weighted = batch.weighted(&weights).unwrap();

    let pair = |(id, count)| (id, weigh(count));
    let lists = |lists: Result<Lists, Error>| -> Vec<Vec<(u32, W)>> {
        lists.unwrap().iter().map(|list| list.map(pair).collect()).collect()
    };
    let totals = |counts: Vec<usize>| -> Vec<W> { counts.into_iter().map(&weigh).collect() };
    let modes = plain.mode().unwrap();
    assert!(weighted.mode().unwrap().iter().eq(modes.iter().map(|it| it.map(pair))));
    let rarest = plain.least_frequent().unwrap();
    assert!(weighted.least_frequent().unwrap().iter().eq(rarest.iter().map(|it| it.map(pair))));
    assert_eq!(weighted.distinct(), plain.distinct());
    for least in 0..3 {
        assert_eq!(
            weighted.count_with_frequency(weigh(least)..),
            plain.count_with_frequency(least..)
        );
        let below_six = weighted.count_with_frequency(weigh(least)..weigh(6));
        assert_eq!(below_six, plain.count_with_frequency(least..6));
    }
    assert_eq!(weighted.total().unwrap(), totals(stretched.map(|range| range.len()).collect()));
    assert_eq!(weighted.count(stride).unwrap(), totals(plain.count(stride).unwrap()));
    let each = || (0..plain.len() as u32).map(|place| place % 31 * stride);
    assert_eq!(weighted.count_each(each()).unwrap(), totals(plain.count_each(each()).unwrap()));
    assert_eq!(listed(weighted.modes()), lists(plain.modes()));
    for k in [0, 2, 100] {
        assert_eq!(listed(weighted.top_k(k)), lists(plain.top_k(k)));
        assert_eq!(listed(weighted.bottom_k(k)), lists(plain.bottom_k(k)));
    }
    let within = weighted.values_with_frequency(..=weigh(3));
    assert_eq!(listed(within), lists(plain.values_with_frequency(..=3)));
    for (ours, theirs) in weighted.entropy().unwrap().into_iter().zip(plain.entropy().unwrap()) {
        assert!(
            (ours - theirs).abs() < 1e-8 && (ours == 0.0) == (theirs == 0.0),
            "{ours} {theirs}"
        );
    }
}

#[test]
fn weights_count_as_repeated_rows() {
    for seed in 0..72 {
        assert_like_repeated_rows(seed, |times| times as u64, [0, 1 << 62]);
        assert_like_repeated_rows(seed, |times| times as f64 * 0.375, [0.0, -0.0]);
        assert_like_repeated_rows(seed, |times| times as f64 * 0.375, [1e-3, 1e12]);
        assert_like_repeated_rows(seed, |times| times as f64 * 5e-324, [1.0, 1e308]);
        assert_like_repeated_rows(seed, |times| times as f64 * 2_f64.powi(1010), [5e-324, 1.0]);
    }
}

#[test]
fn ranges_that_cover_nothing_have_no_mode() {
    let batch = Batch::new(&[9000, 3], [1..1, 1..1]).unwrap();
    let weighted = batch.weighted(&[2_u64, 5]).unwrap();
    assert!(weighted.mode().unwrap().iter().eq([None, None]));
    assert!(weighted.least_frequent().unwrap().iter().eq([None, None]));
}

/// The three lists are quickest to scan, to follow with a ledger, and to sweep.
#[test]
fn each_ranges_own_id_is_weighed_by_every_method() {
    const LEN: usize = 3000;
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let ids: Vec<u32> = (0..LEN).map(|_| rng.random_range(0..20)).collect();
    let ends = || 1..=LEN;
    let short = ends().map(|end| end * 7 % (LEN - 9)).map(|start| start..start + 9).collect();
    let rolling = ends().map(|end| end.saturating_sub(500)..end).collect();
    let random: Vec<_> = ends().map(|end| rng.random_range(0..end)..end).collect();
    let wanted: Vec<u32> = ends().map(|_| rng.random_range(0..22)).collect();
    for list in [short, rolling, random] {
        // The last weight decides how wide the totals are, and the widest are never swept.
        for outlier in [1.0, 1e-10, 1e-200] {
            let ids = [&ids[..], &[0]].concat();
            let weights: Vec<f64> = (0..LEN).map(|at| (at % 7) as f64).chain([outlier]).collect();
            let weighted = Batch::new(&ids, list.clone()).unwrap().weighted(&weights).unwrap();
            let total = |(range, &id): (&Range<usize>, &u32)| -> f64 {
                range.clone().filter(|&at| ids[at] == id).map(|at| weights[at]).sum()
            };
            let totals = Vec::from_iter(list.iter().zip(&wanted).map(total));
            assert_eq!(weighted.count_each(&wanted).unwrap(), totals);
        }
    }
}

/// Where all tie, the mode is the element that is about to leave, so the tournament takes over.
#[test]
fn a_mode_that_falls_at_every_step_is_followed() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let ids: Vec<u32> = (0..3000).map(|at| at % 200).collect();
    let weigh = |at: usize| if at % 1000 < 700 { 5 } else { rng.random_range(0..10) };
    let weights: Vec<u64> = (0..3000).map(weigh).collect();
    let batch = Batch::new(&ids, (0..2850).map(|start| start..start + 150)).unwrap();
    let modes = batch.weighted(&weights).unwrap().mode().unwrap();
    for (start, mode) in modes.iter().enumerate() {
        let heaviest = (start..start + 150).rev().max_by_key(|&at| weights[at]).unwrap();
        assert_eq!(mode, Some((ids[heaviest], weights[heaviest])));
    }
}

#[test]
fn a_weight_that_has_left_leaves_no_trace() {
    for huge in [1e16, 1e300] {
        let mut weights = [0.25; 20];
        weights[..3].copy_from_slice(&[huge, 1.0, 5.5]);
        let ids: Vec<u32> = [0, 1, 0].into_iter().chain(2..19).collect();
        let weighted = Batch::new(&ids, [0..19, 1..20]).unwrap().weighted(&weights).unwrap();
        assert_eq!(weighted.mode().unwrap().get(1), Some(Some((0, 5.5))));
        assert_eq!(weighted.total().unwrap()[1], 10.75);
    }
}

#[test]
fn totals_are_compared_before_they_are_rounded_to_the_nearest() {
    for tiny in [1e-20, 1e-300] {
        let half_step = f64::EPSILON / 2.0;
        let weights = [1.0, 1.0, tiny, half_step];
        let weighted = Batch::new(&[0, 1, 1, 1], [0..3, 0..4]).unwrap().weighted(&weights).unwrap();
        assert!(
            weighted.mode().unwrap().iter().eq([Some((1, 1.0)), Some((1, 1.0 + f64::EPSILON))])
        );
    }
}

#[test]
fn bad_weights_are_refused_with_their_place() {
    let batch = Batch::new(&[0, 0, 1], [0..1, 0..3]).unwrap();
    for bad in [-1.0, f64::INFINITY, f64::NAN] {
        let message = batch.weighted(&[1.0, 1.0, bad]).unwrap_err().to_string();
        assert!(message.starts_with(&format!("weight 2 is {bad:?}")), "{message}");
    }
    assert!(matches!(batch.weighted(&[1e308; 3]), Err(Error::TooHeavy { place: 1, .. })));
    assert!(matches!(batch.weighted(&[1_u64 << 62; 3]), Err(Error::TooHeavy { place: 1, .. })));
    assert_eq!(
        batch.weighted(&[1_u64]).unwrap_err(),
        Error::UnmatchedWeights { weights: 1, len: 3 }
    );
}

#[test]
fn lists_have_the_same_limit_as_without_weights() {
    let ids: Vec<u32> = (0..1000).map(|at| at % 256).collect();
    let weights = [0.1; 1000];
    for (ranges, fits) in [(256, true), (257, false)] {
        let batch = Batch::new(&ids, (0..ranges).map(|start| start..start + 512)).unwrap();
        let weighted = batch.miniature().threads(2).weighted(&weights).unwrap();
        assert_eq!(weighted.modes().is_ok(), fits);
        assert_eq!(weighted.top_k(300).is_ok(), fits);
        assert_eq!(weighted.values_with_frequency(0.2..).is_ok(), fits);
    }
}

#[test]
fn the_entries_of_lists_that_are_refused_are_counted_exactly() {
    let ids: Vec<u32> =
        (0..9000).map(|at| if at % 1000 < 990 { at % 100 } else { at % 3 }).collect();
    let batch = Batch::new(&ids, (0..8000).map(|start| start..start + 150)).unwrap();
    let entries: usize = batch.modes().unwrap().iter().map(Iterator::count).sum();
    let refusal = batch.miniature().weighted(&[0.1; 9000]).unwrap().modes().unwrap_err();
    assert_eq!(refusal, Error::TooManyEntries { entries, limit: MINIATURE_ENTRIES });
}

/// One range alone is scanned, which subtracts nothing.
#[test]
fn wide_running_totals_are_subtracted_exactly() {
    for tiny in [1e-40, 1e-300] {
        let weights = [tiny, 1.0, 3.0 * tiny, 0.3, tiny].repeat(400);
        let ranges = (0..1000).map(|start| start / 5 * 5..start / 5 * 5 + 1000 + start % 5);
        let batch = Batch::new(&[0; 2000], ranges.clone()).unwrap();
        let running = batch.weighted(&weights).unwrap().total().unwrap();
        for (range, total) in ranges.zip(running) {
            let alone = Batch::new(&[0; 2000], [range]).unwrap();
            assert_eq!(alone.weighted(&weights).unwrap().total().unwrap(), [total]);
        }
    }
}

#[test]
fn a_cancellation_is_heeded_on_the_way() {
    static WEIGHTS: [u64; 30_000] = [3; 30_000];
    let ids: Vec<u32> = (0..30_000).map(|at| at % 77).collect();
    let batch = Batch::new(&ids, (0..29_000).map(|at| at..at + 300)).unwrap();
    assert_heeds_cancelling(&batch, 20, |batch| batch.weighted(&WEIGHTS).ok()?.top_k(2).err());
}
