//! Holds every edit and query to a constant times its bound, by counting steps.

use std::cell::Cell;

use freqvec_segments::{Owner, Phase};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::form::Form;
use crate::internal::TestConfig;
use crate::internal::{Inspect, Work};
use crate::long::Long;
use crate::runs::Runs;
use crate::tuning::Tuning;
use crate::{Colour, Config, Engine, View};

thread_local! {
    pub(super) static STEPS: Cell<usize> = const { Cell::new(0) };
}

/// No operation may take more steps than this times its bound, at any size.
const CONSTANT: f64 = 70.0;

/// The one edit that builds the tables, or drops them, has a bound that is a constant.
const SWITCH_STEPS: usize = 25 * Tuning::DEFAULT.short_len;

/// A factor of 64 apart, so a linear cost would grow fourfold against n^(2/3).
const SIZES: [usize; 2] = [1 << 13, 1 << 19];

type Place = fn(usize, &mut ChaCha8Rng) -> usize;

/// The end, the front, one hot spot, and anywhere.
const PLACES: [Place; 4] =
    [|last, _| last, |_, _| 0, |last, _| last.min(100), |last, rng| rng.random_range(0..=last)];

impl Engine {
    fn long(&self) -> &Long {
        match &self.form {
            Form::Long(long) => long,
            Form::Short(_) => panic!("it has no tables"),
        }
    }

    fn is_idle(&self) -> bool {
        self.activity().is_none_or(|(phase, ..)| phase == Phase::Idle)
    }

    fn front_is_stale(&self) -> bool {
        self.activity().is_some_and(|(.., is_stale)| is_stale)
    }
}

fn retuned(config: Config, change: impl FnOnce(&mut Tuning)) -> Config {
    let mut tuning = *config.tuning;
    change(&mut tuning);
    Config { tuning: Box::leak(Box::new(tuning)), ..config }
}

/// Runs every query, and gives the most steps that any took for each n^(2/3) of its bound.
fn costliest_query(view: View<'_>, log: f64) -> f64 {
    fn steps<R>(query: impl FnOnce() -> R, bound: impl FnOnce(R) -> f64) -> f64 {
        STEPS.take();
        let answer = query();
        STEPS.take() as f64 / bound(answer)
    }
    let each_entry = |list: Vec<(Colour, usize)>| 1.0 + list.len() as f64;
    let costs = [
        steps(|| view.mode(), |_| 1.0),
        steps(|| view.count(Colour(1)), |_| 1.0),
        steps(|| view.count_with_frequency(2..9), |_| 1.0),
        steps(|| view.distinct(), |_| 1.0),
        steps(|| view.frequency_histogram(), |_| 1.0),
        steps(|| (view.position(Colour(1)), view.rposition(Colour(2))), |_| 1.0),
        steps(|| view.least_frequent(), |_| 1.0),
        steps(|| view.find_with_frequency(3), |_| 1.0),
        steps(|| view.least_frequent_allowing_zero(), |_| log),
        steps(|| view.top_k(3), |_| 3.0 + log),
        steps(|| view.modes(), each_entry),
        steps(|| view.values_with_frequency(view.len() / 50 + 2..), each_entry),
    ];
    costs.into_iter().fold(0.0, f64::max)
}

/// The costliest edit and query, as multiples of their bounds, from empty to `n` and back. Values
/// are a mix of skewed, near the thresholds, and new.
fn costliest(n: usize, place: Place, config: Config, at_once: bool) -> (f64, f64) {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    // Every table is in use at both sizes.
    let config = retuned(config, |tuning| {
        for grid in &mut tuning.grids {
            grid.min_columns = 64;
        }
    });
    let mut engine = Engine::build(&[], config);
    let mut colours = vec![None; 3 * n];
    let mut edit = 0.0_f64;
    let mut query = 0.0_f64;
    for turn in 0..2 * n {
        // Below the smallest size, segments are of a fixed length.
        let len = engine.len().max(SIZES[0]) as f64;
        let unit = len.powf(2.0 / 3.0);
        let had_tables = engine.activity().is_some();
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
        while at_once
            && !engine.is_idle()
            && let Form::Long(long) = &mut engine.form
        {
            long.pay_for_upkeep();
        }
        if had_tables == engine.activity().is_some() {
            edit = edit.max(STEPS.take() as f64 / unit);
        } else {
            assert!(STEPS.take() <= SWITCH_STEPS, "at a length of {}", engine.len());
        }
        if turn % (n / 256) == 0 || !engine.is_idle() && turn % (n / 2048) == 0 {
            let [a, b] = [(); 2].map(|()| rng.random_range(0..=engine.len()));
            let view = engine.view(a.min(b)..a.max(b));
            query = query.max(costliest_query(view, len.log2()) / unit);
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
        busy = if engine.is_idle() { 0 } else { busy + 1 };
        assert!(busy <= 50 + engine.len() / 4, "{busy} edits at length {}", engine.len());
    }
}

/// The steps of `query` on the whole of `engine`, as a share of its length.
fn recounts<R>(engine: &Engine, query: impl FnOnce(View<'_>) -> R) -> (f64, R) {
    STEPS.take();
    let answer = query(engine.view(0..engine.len()));
    (STEPS.take() as f64 / engine.len() as f64, answer)
}

/// Every id occurs twice, at random places. For many pairs of ids in turn, it takes one occurrence of
/// each away. Returns the mean and the most recounts that `query` took to name one of the two.
fn hidden_pairs(config: Config, pairs: usize, query: fn(View<'_>) -> Colour) -> (f64, f64) {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let mut colours: Vec<Colour> = (0..1 << 18).map(|i| Colour(i / 2)).collect();
    colours.shuffle(&mut rng);
    let mut engine = Engine::build(&colours, config);
    let costs: Vec<f64> = (0..pairs)
        .map(|_| {
            let ranks = [(); 2].map(|()| rng.random_range(1..engine.len() - 2));
            let hidden = ranks.map(|rank| engine.remove(rank));
            let (cost, found) = recounts(&engine, query);
            assert!(hidden.contains(&found));
            for at in [1, 0] {
                engine.insert(ranks[at], hidden[at]);
            }
            cost
        })
        .collect();
    (costs.iter().sum::<f64>() / pairs as f64, costs.into_iter().fold(0.0, f64::max))
}

#[test]
fn two_hidden_colours_cost_a_few_recounts_at_most_and_the_sampler_makes_the_mean_small() {
    let least = |view: View<'_>| view.least_frequent().unwrap().0;
    let (mean, most) = hidden_pairs(Config::new().sampler(1), 2000, least);
    // The bound of n^(2/3) steps is 1/64 of a recount here.
    assert!(mean <= 3.0 / 64.0 && most <= 3.0, "with the sampler: {mean}, {most}");
    let (mean, most) = hidden_pairs(Config::new(), 20, least);
    assert!(mean > 0.5 && most <= 3.0, "without: {mean}, {most}");
    let (_, most) = hidden_pairs(Config::new(), 20, |view| view.values_with_frequency(1..=1)[0].0);
    assert!(most <= 3.0, "a list: {most}");
}

#[test]
fn a_long_top_list_costs_a_few_passes() {
    let runs = (0..).flat_map(|id| std::iter::repeat_n(Colour(id), id as usize % 128 + 1));
    let engine = Engine::build(&Vec::from_iter(runs.take(1 << 19)), Config::new());
    let (cost, top) = recounts(&engine, |view| view.top_k(view.len() / 64));
    assert!(cost <= 4.0 && top[0] == (Colour(127), 128), "{cost}");
}

#[test]
fn a_shortcut_gives_up_within_the_bound() {
    let n = SIZES[1];
    let step = Engine::build(&vec![Colour(0); n], Config::new()).long().slots.layout().ranks(0).end;
    let end = n - 2 * step - step / 2;
    // Pairs of new values end each segment, and each occurs five more times just past the range.
    let mut colours: Vec<Colour> = (0..n).map(|i| Colour((i % (n / 4)) as u32)).collect();
    for pair in 0..(end / step).min(step / 24) {
        for side in 0..2 {
            let colour = Colour((n / 4 + 2 * pair + side) as u32);
            colours[(pair + 1) * step - 9 - side] = colour;
            colours[end + 10 * pair + 5 * side..][..5].fill(colour);
        }
    }
    let engine = Engine::build(&colours, Config::new());
    STEPS.take();
    assert_eq!(engine.view(0..end).mode(), Some((Colour(0), 4)));
    assert!(STEPS.take() as f64 <= CONSTANT / 2.0 * (n as f64).powf(2.0 / 3.0));
}

#[test]
fn an_event_of_a_stream_takes_few_steps_at_any_length() {
    // Values that recur for ever, rarely or often, and values that live briefly.
    let values: [fn(usize, usize, &mut ChaCha8Rng) -> usize; 4] = [
        |_, n, rng| rng.random_range(0..n),
        |_, n, rng| rng.random_range(0..n / 50),
        |i, _, rng| i / 6 + rng.random_range(0..200),
        |i, _, rng| i / 40 + rng.random_range(0..200),
    ];
    for (n, value) in [1 << 15, 1 << 18].into_iter().flat_map(|n| values.map(|value| (n, value))) {
        let mut rng = ChaCha8Rng::seed_from_u64(3);
        let colours: Vec<Colour> =
            (0..3 * n).map(|i| Colour(value(i, n, &mut rng) as u32)).collect();
        let mut engine = Engine::build(&colours[..n], Config::new());
        STEPS.take();
        for &colour in &colours[n..] {
            engine.insert(n, colour);
            engine.remove(0);
        }
        // Most of these are the vector passes that copy a new row.
        let steps = STEPS.take() / (2 * n);
        assert!(steps <= 400, "{steps} at {n}");
    }
}

#[test]
fn a_run_of_edits_stays_within_as_many_bounds() {
    for n in SIZES {
        let mut rng = ChaCha8Rng::seed_from_u64(5);
        let mut engine = Engine::build(&[], Config::new());
        let mut colours = vec![None; n];
        let check = |engine: &Engine, edits: usize| {
            let unit = (engine.len().max(SIZES[0]) as f64).powf(2.0 / 3.0);
            let steps = STEPS.take() as f64;
            assert!(steps < CONSTANT * unit * edits as f64, "{steps} for {edits} edits");
        };
        STEPS.take();
        while engine.len() < n {
            let mut run = vec![Colour(0); engine.run_len()];
            engine.append_run(&mut run, |_, fresh| {
                let value = (n as f64).powf(rng.random()) as usize;
                *colours[value].get_or_insert(fresh)
            });
            check(&engine, run.len());
        }
        while !engine.is_empty() {
            let removed = engine.remove_run(rng.random(), usize::MAX, &mut Vec::new());
            check(&engine, removed);
        }
    }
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

#[test]
fn a_merge_takes_a_few_steps_an_element_however_long_the_lists() {
    // Each colour is light, with a list nearly as long as any may be, and they pass one at a time.
    for n in [1 << 19, 1 << 23] {
        let threshold = Config::new()
            .tuning
            .threshold(Engine::build(&vec![Colour(0); n], Config::new()).long().slots.scale());
        let colours: Vec<Colour> =
            (0..n).map(|i| Colour((i % (n / threshold + 1)) as u32)).collect();
        let config = retuned(Config::new(), |tuning| tuning.always_light = threshold);
        let Long { mut slots, mut tables, .. } = Engine::build(&colours, config).long().clone();
        let mut merged = slots.segment_mut(5).to_vec();
        STEPS.take();
        tables.merge(&mut merged, 5, 6, slots.layout());
        let steps = STEPS.take();
        assert!(steps <= 5 * merged.len(), "{steps} for {} at {n}", merged.len());
    }
}

fn uniform(len: usize, ids: u32, seed: u64) -> Vec<Colour> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    (0..len).map(|_| Colour(rng.random_range(0..ids))).collect()
}

/// Builds the first half of `colours`, and passes the rest through.
fn streamed(colours: &[Colour]) -> Engine {
    let (first, rest) = colours.split_at(colours.len() / 2);
    let mut engine = Engine::build(first, Config::new());
    for &colour in &rest[100..] {
        engine.insert(first.len(), colour);
        engine.remove(0);
    }
    engine
}

#[test]
fn the_whole_of_a_log_that_expires_needs_no_census() {
    let engine = streamed(&Vec::from_iter((0..1 << 19).map(|i| Colour(i / 5))));
    assert!(engine.front_is_stale());
    let segment = engine.long().slots.scale().segment_len() as f64 / engine.len() as f64;
    assert_eq!(recounts(&engine, |view| view.distinct()).0, 0.0);
    assert!(recounts(&engine, |view| view.mode()).0 < segment);
}

#[test]
fn the_mode_of_a_whole_log_reads_few_of_its_columns() {
    let n = SIZES[1];
    let engine = streamed(&uniform(2 * n, n as u32 / 20, 6));
    STEPS.take();
    assert!(engine.view(0..n).mode().is_some());
    let steps = STEPS.take();
    assert!(steps < engine.long().tables.heavy.colours(), "{steps}");
}

#[test]
fn a_crowd_is_not_sought_in_a_stale_segment_that_holds_none_of_it() {
    let n = SIZES[1] as u32;
    let polled = |i: u32| Colour(if i < n / 2 { i } else { n / 2 + i % (n / 16) });
    let mut engine = Engine::build(&Vec::from_iter((0..n).map(polled)), Config::new());
    let mode_steps = |engine: &Engine| {
        STEPS.take();
        assert_eq!(engine.view(0..engine.len()).mode(), Some((Colour(n / 2), 8)));
        STEPS.take()
    };
    let fresh = mode_steps(&engine);
    engine.remove(0);
    assert!(engine.front_is_stale());
    let stale = mode_steps(&engine);
    assert!(
        stale < fresh + engine.long().slots.scale().segment_len() / 2,
        "{stale} against {fresh}"
    );
}

#[test]
fn a_handful_that_share_a_bound_are_not_taken_for_a_crowd() {
    let n = SIZES[1];
    let engine = Engine::build(&uniform(n, 100, 7), Config::new());
    let segment_len = engine.long().slots.scale().segment_len();
    for start in (0..n / 2).step_by(97) {
        let priced = crate::internal::Priced::new(engine.view(start..start + n / 3));
        priced.mode();
        let reads = priced.reads();
        assert!(reads < 3 * segment_len, "{reads} from {start}");
    }
}

#[test]
fn a_crowd_of_columns_that_all_fall_short_is_left_to_the_census() {
    let n = SIZES[1];
    let colours = Vec::from_iter((0..n as u32).map(|i| Colour(i % 3000)));
    let engine = Engine::build(&colours, Config::new());
    for start in (0..n / 2).step_by(9973) {
        STEPS.take();
        assert_eq!(engine.view(start..start + 60_000).mode(), Some((colours[start], 20)));
        let steps = STEPS.take();
        assert!(steps < 12 * engine.long().slots.scale().segment_len(), "{steps} from {start}");
    }
}

#[test]
fn a_stream_gives_columns_to_the_values_that_become_frequent() {
    let n = SIZES[1];
    let engine = streamed(&uniform(2 * n, n as u32 / 6, 4));
    let threshold = engine.config.tuning.threshold(engine.long().slots.scale());
    assert!(engine.long().tables.light.max_total() < threshold);
}

#[test]
fn a_crowd_far_from_the_start_is_found_without_a_census() {
    let n = SIZES[1] as u32;
    let colours: Vec<Colour> = (0..n).map(|i| Colour(i.min(n - 1 - i))).collect();
    let engine = Engine::build(&colours, Config::new());
    let end = n as usize * 3 / 4 + 77;
    let cuts = engine.view(1000..end);
    STEPS.take();
    assert_eq!(cuts.mode(), Some((Colour(n - end as u32), 2)));
    assert!(STEPS.take() <= 8 * engine.long().slots.scale().segment_len());
}

#[test]
fn the_peaks_at_the_front_of_a_stream_forget_what_has_expired() {
    let n = SIZES[1];
    let engine = streamed(&uniform(2 * n, n as u32 / 50, 5));
    let segments = engine.long().slots.layout().segments();
    for peaks in &engine.long().tables.heavy.peaks {
        let mean_bound = |start: usize| {
            let bounds = peaks.covering(start..start + segments / 20).unwrap();
            bounds.iter().map(|&bound| usize::from(bound)).sum::<usize>() / bounds.len()
        };
        assert!(mean_bound(0) <= mean_bound(segments / 2) + 3);
    }
}

#[test]
fn a_sequence_that_hovers_at_the_switch_does_not_thrash() {
    let short_len = Tuning::DEFAULT.short_len;
    let colours = uniform(2 * short_len, 1000, 8);
    for swing in [1, 10, 1000, short_len / 2 + 1] {
        for top in [short_len + 1, short_len / 2 + swing] {
            let mut engine = Engine::build(&colours[..top], Config::new());
            let mut had_tables = engine.activity().is_some();
            let mut switches = 0;
            let mut edits = 0;
            STEPS.take();
            while edits < 40_000 {
                for (turn, &colour) in colours[..2 * swing].iter().enumerate() {
                    if turn < swing {
                        engine.remove(0);
                    } else {
                        engine.insert(engine.len(), colour);
                    }
                    switches += usize::from(had_tables != engine.activity().is_some());
                    had_tables = engine.activity().is_some();
                }
                edits += 2 * swing;
            }
            assert!(switches <= 1 + edits / (short_len / 2), "{switches} in swings of {swing}");
            assert!(STEPS.take() / edits <= 200, "in swings of {swing}");
        }
    }
}

#[test]
fn a_short_sequence_takes_a_step_an_event_and_any_id() {
    let colours = uniform(12_000, 3000, 9);
    let mut engine = Engine::build(&colours[..2000], Config::new());
    STEPS.take();
    for &colour in &colours[2000..] {
        engine.insert(2000, colour);
        engine.remove(0);
    }
    assert_eq!(STEPS.take(), 20_000);
    engine.validate();
    engine.set(0, Colour(70_000));
    engine.validate();
    assert_eq!(engine.view(0..1).mode(), Some((Colour(70_000), 1)));
}

/// Bulk edits trust the meter, so it must not miss any kind of work that the steps count.
#[test]
fn the_meter_keeps_pace_with_the_steps() {
    const LEN: usize = 60_000;
    for (values, place) in
        [10, 3000, LEN].into_iter().flat_map(|values| PLACES.map(|place| (values, place)))
    {
        let mut rng = ChaCha8Rng::seed_from_u64(3);
        let colours: Vec<Colour> = (0..LEN).map(|at| Colour::new((at % values) as u32)).collect();
        let mut engine = Engine::build(&colours, Config::new());
        let before = engine.work_done();
        STEPS.take();
        for turn in 0..LEN / 2 {
            if turn < LEN / 4 {
                engine.insert(place(engine.len(), &mut rng), colours[rng.random_range(0..LEN)]);
            } else {
                engine.remove(place(engine.len() - 1, &mut rng));
            }
        }
        let a_step = (engine.work_done() - before) / STEPS.take() as f64;
        assert!((0.2..15.0).contains(&a_step), "{a_step} ns a step, with {values} values");
    }
}
