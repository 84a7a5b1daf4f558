//! `cargo xtask hunt`: searches for slow cases, as the fuzzer does for wrong ones.

mod batches;
mod slices;
mod weighted;

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::{Instant, SystemTime};

use anyhow::Result;
use freqvec::{Builder, FreqVec};
use freqvec_benches::{History, compose};
use indicatif::ProgressBar;

use crate::say;
use crate::search::Args;

const LENS: [usize; 4] = [30_000, 100_000, 300_000, 1_000_000];

/// The slowest that each query has been.
type Finds = BTreeMap<&'static str, Worst>;

#[derive(Default)]
struct Worst {
    ratio: f64,
    seed: u64,
    case: String,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let first = args.seed.unwrap_or(SystemTime::UNIX_EPOCH.elapsed()?.as_secs());
    say!("hunting from seed {first}")?;
    let start = Instant::now();
    let progress = ProgressBar::new(args.seconds);
    let mut of_slices = Finds::new();
    let mut of_batches = Finds::new();
    let mut cases = 0;
    while cases == 0 || start.elapsed().as_secs() < args.seconds {
        let seed = first.wrapping_add(cases);
        let (vec, description) = make(seed);
        slices::hunt(&vec, &description, seed, &mut of_slices);
        batches::hunt(&vec, &description, seed, &mut of_batches);
        weighted::hunt(&vec, &description, seed, &mut of_batches);
        cases += 1;
        progress.set_position(start.elapsed().as_secs());
    }
    progress.finish_and_clear();

    say!(
        "Each query's slowest of {cases} cases, as times as long as counting its range directly:"
    )?;
    print(of_slices)?;
    say!("\nEach batch's slowest case, as times as long as the best method for that list:")?;
    print(of_batches)
}

fn print(finds: Finds) -> Result<()> {
    let mut finds: Vec<_> = finds.into_iter().filter(|(_, worst)| worst.ratio > 0.0).collect();
    finds.sort_by(|a, b| b.1.ratio.total_cmp(&a.1.ratio));
    for (query, Worst { ratio, seed, case }) in finds {
        say!("{ratio:5.1}  {query} {case}\n       cargo xtask hunt --seed {seed} --seconds 0")?;
    }
    Ok(())
}

/// A composed shape, with any history.
fn make(seed: u64) -> (FreqVec<u32>, String) {
    let n = LENS[(seed % 4) as usize];
    let history = History::ALL[(seed / 4) as usize % History::ALL.len()];
    let has_sampler = seed.is_multiple_of(7);
    let (mut values, mut shape) = compose(history.values_needed(n), seed);
    if seed % 5 == 3 {
        // One value takes most of the places, so that its count dwarfs every other.
        let others = 2 + seed as usize % 30;
        for (at, value) in values.iter_mut().enumerate() {
            *value = if at.is_multiple_of(others) { *value } else { 1 };
        }
        shape += &format!(", with 1 at all but every {others}th place");
    }
    let builder = if has_sampler { Builder::new().sampler(seed) } else { Builder::new() };
    let sampler = if has_sampler { " with the sampler" } else { "" };
    (history.live(builder, &values, n), format!("{n} {}{sampler}: {shape}", history.name()))
}

/// In seconds. Both contenders repeat one range, so both find it in cache.
fn fastest<R>(runs: usize, mut operation: impl FnMut() -> R) -> f64 {
    let time = |_| {
        let start = Instant::now();
        black_box(operation());
        start.elapsed().as_secs_f64()
    };
    (0..runs).map(time).fold(f64::INFINITY, f64::min)
}
