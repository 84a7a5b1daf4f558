//! `cargo xtask fuzz`.

use std::panic;
use std::time::{Instant, SystemTime};

use anyhow::{Result, bail};
use freqvec_tests::{Case, Coverage, Failure};
use indicatif::ProgressBar;

use crate::say;
use crate::search::Args;

/// Short sequences find most faults soonest, and long ones have deeper tables.
const MAX_LENS: [usize; 8] = [20, 60, 200, 200, 600, 600, 2000, 6000];

pub(crate) fn run(args: &Args) -> Result<()> {
    let first = args.seed.unwrap_or(SystemTime::UNIX_EPOCH.elapsed()?.as_nanos() as u64);
    say!("fuzzing from seed {first}")?;
    // A failure is reported once, below, and not again at each attempt to shrink it.
    panic::set_hook(Box::new(|_| ()));
    let start = Instant::now();
    let progress = ProgressBar::new(args.seconds);
    let mut coverage = Coverage::new();
    let mut cases = 0;
    let mut ops = 0;
    while cases == 0 || start.elapsed().as_secs() < args.seconds {
        let seed = first.wrapping_add(cases);
        let case = Case::generate(seed, MAX_LENS[(seed % MAX_LENS.len() as u64) as usize]);
        if let Err(failure) = case.run(&mut coverage) {
            progress.finish_and_clear();
            _ = print_shrunk(case, &failure);
            bail!("seed {seed} failed; replay it with: cargo xtask fuzz --seed {seed} --seconds 0");
        }
        cases += 1;
        ops += case.ops.len();
        progress.set_position(start.elapsed().as_secs());
    }
    progress.finish_and_clear();

    say!("{cases} cases and {ops} operations agreed with the model")?;
    let mut states: Vec<String> =
        coverage.iter().map(|(state, times)| format!("  {state:?}: {times}")).collect();
    states.sort();
    say!("full checks in each state:\n{}", states.join("\n"))?;
    Ok(())
}

fn print_shrunk(mut case: Case, failure: &Failure) -> Result<()> {
    case.ops.truncate(failure.after + 1);
    let run = |case: &Case| case.run(&mut Coverage::new());
    let case = case.minimise(5000, |case| run(case).is_err());
    say!("{case:?}")?;
    if let Err(failure) = run(&case) {
        say!(
            "fails at operation {} of {}: {}",
            failure.after + 1,
            case.ops.len(),
            failure.message
        )?;
    }
    Ok(())
}
