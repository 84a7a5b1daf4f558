//! Holds every edit and query to a constant times its bound, by counting steps.

use std::cell::Cell;

use freqvec_segments::Phase;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Colour, Config, Engine, View};

thread_local! {
    pub(super) static STEPS: Cell<usize> = const { Cell::new(0) };
}

/// No operation may take more steps than this times its bound, at any size.
const CONSTANT: f64 = 60.0;

/// A factor of 64 apart, so a linear cost would grow fourfold against n^(2/3).
const SIZES: [usize; 2] = [1 << 13, 1 << 19];

type Place = fn(usize, &mut ChaCha8Rng) -> usize;

/// The end, the front, one hot spot, and anywhere.
const PLACES: [Place; 4] =
    [|last, _| last, |_, _| 0, |last, _| last.min(100), |last, rng| rng.random_range(0..=last)];

/// Each query returns its bound, in units of n^(2/3), given log n.
const QUERIES: [fn(View<'_>, f64) -> f64; 9] = [
    |view, _| (view.mode(), 1.0).1,
    |view, _| (view.count(Colour(1)), 1.0).1,
    |view, _| (view.count_with_frequency(2..9), 1.0).1,
    |view, _| (view.least_frequent(), 1.0).1,
    |view, _| (view.find_with_frequency(3), 1.0).1,
    |view, log| (view.least_frequent_allowing_zero(), log).1,
    |view, log| (view.top_k(3), 3.0 + log).1,
    |view, _| 1.0 + view.modes().len() as f64,
    |view, _| 1.0 + view.values_with_frequency(view.len() / 50 + 2..).len() as f64,
];

/// The costliest edit and query, as multiples of their bounds, from empty to `n` and back. Values
/// are a mix of skewed, near the thresholds, and new.
fn costliest(n: usize, place: Place, mut config: Config, at_once: bool) -> (f64, f64) {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    // Every table is in use at both sizes.
    config.tuning.grids.iter_mut().for_each(|grid| grid.min_columns = 64);
    let mut engine = Engine::build(&[], config);
    let mut colours = vec![None; 3 * n];
    let (mut edit, mut query) = (0.0_f64, 0.0_f64);
    for turn in 0..2 * n {
        // Below the smallest size, segments are of a fixed length.
        let len = engine.len().max(SIZES[0]) as f64;
        let share = |bound: f64| STEPS.take() as f64 / (bound * len.powf(2.0 / 3.0));
        STEPS.take();
        if turn < n {
            let value = match turn % 3 {
                0 => (n as f64).powf(rng.random()) as usize,
                1 => n + rng.random_range(0..n / 40),
                _ => 2 * n + turn,
            };
            let colour = *colours[value].get_or_insert(engine.fresh_colour());
            engine.insert(place(engine.len(), &mut rng), colour);
        } else {
            engine.remove(place(engine.len() - 1, &mut rng));
        }
        engine.compact(|_, _| ());
        while at_once && engine.slots.phase() != Phase::Idle {
            engine.pay_for_upkeep();
        }
        edit = edit.max(share(1.0));
        if turn % (n / 256) == 0 || engine.slots.phase() != Phase::Idle && turn % (n / 2048) == 0 {
            let [a, b] = [(); 2].map(|()| rng.random_range(0..=engine.len()));
            let view = engine.view(a.min(b)..a.max(b));
            query = QUERIES.iter().map(|run| share(run(view, len.log2()))).fold(query, f64::max);
        }
    }
    (edit, query)
}

#[test]
fn edits_and_queries_stay_within_their_bounds() {
    for (n, place) in SIZES.into_iter().flat_map(|n| PLACES.map(|place| (n, place))) {
        let (edit, query) = costliest(n, place, Config::new(), false);
        assert!(edit <= CONSTANT && query <= CONSTANT, "at {n}: edit {edit}, query {query}");
    }
}

#[test]
fn the_sampler_multiplies_the_cost_of_an_edit_by_a_constant() {
    for n in SIZES {
        let (edit, query) = costliest(n, PLACES[2], Config::new().sampler(1), false);
        assert!(edit <= 3.0 * CONSTANT && query <= CONSTANT, "at {n}: edit {edit}, query {query}");
    }
}

#[test]
fn rebuilding_at_once_would_break_the_bound() {
    let (edit, _) = costliest(SIZES[1], PLACES[2], Config::new(), true);
    assert!(edit > 2.0 * CONSTANT, "{edit}");
}

#[test]
fn upkeep_ends_before_the_next_change_of_scale_is_due() {
    let mut engine = Engine::build(&[], Config::new().miniature());
    let mut busy = 0;
    for turn in 0..6000 {
        if turn < 3000 {
            let repeat = engine.get(0).filter(|_| turn % 5 > 0);
            engine.insert(0, repeat.unwrap_or(engine.fresh_colour()));
        } else {
            engine.remove(0);
        }
        engine.compact(|_, _| ());
        busy = if engine.slots.phase() == Phase::Idle { 0 } else { busy + 1 };
        assert!(busy <= 50 + engine.len() / 4, "{busy} edits at length {}", engine.len());
    }
}

#[test]
fn the_sampler_names_a_hidden_colour_within_the_bound() {
    let n = SIZES[1];
    // Runs of four, but for a few single occurrences. They come two at a time, so no cell names one.
    let id = |i: usize| if i % (n / 8) / 2 == n / 32 { n + i } else { i / 4 };
    let colours: Vec<Colour> = (0..n).map(|i| Colour(id(i) as u32)).collect();
    let cost = |config, query: fn(View<'_>) -> Option<Colour>| {
        let engine = Engine::build(&colours, config);
        STEPS.take();
        assert!(query(engine.view(0..n)).is_some_and(|found| found.index() >= n));
        STEPS.take() as f64 / (n as f64).powf(2.0 / 3.0)
    };
    let least = |view: View<'_>| Some(view.least_frequent()?.0);
    let (sampled, scanned) = (cost(Config::new().sampler(1), least), cost(Config::new(), least));
    // Random probes alone would take a third of the scan's steps, so this needs the buckets.
    assert!(sampled <= CONSTANT && sampled * 20.0 < scanned, "{sampled} against {scanned}");
    // Given the count, it needs no census either.
    let probed = cost(Config::new().sampler(1), |view| view.find_with_frequency(1));
    assert!(probed * 2.0 < sampled, "{probed} against {sampled}");
}

#[test]
fn tied_runs_in_a_tiny_range_are_not_each_counted() {
    let colours: Vec<Colour> = (0..100_000).map(|i| Colour(i / 8)).collect();
    let engine = Engine::build(&colours, Config::new());
    STEPS.take();
    assert_eq!(engine.view(4..204).mode(), Some((Colour(1), 8)));
    let steps = STEPS.take();
    assert!(steps <= 4 * 200, "{steps}");
}

#[test]
fn a_long_list_costs_little_more_than_a_recount() {
    let n = 100_000;
    let colours: Vec<Colour> = (0..n).map(|i| Colour(i % (n / 2))).collect();
    let engine = Engine::build(&colours, Config::new());
    let lists: [fn(View<'_>) -> Vec<_>; 3] = [
        |view| view.modes(),
        |view| view.top_k(usize::MAX),
        |view| view.values_with_frequency(1..),
    ];
    for (list, len) in lists.into_iter().flat_map(|list| [(list, 200), (list, 40_000)]) {
        STEPS.take();
        let listed = list(engine.view(700..700 + len));
        let steps = STEPS.take();
        assert!(listed.into_iter().eq(colours[700..][..len].iter().map(|&colour| (colour, 1))));
        assert!(steps <= 3 * len, "{steps} for {len}");
    }
}
