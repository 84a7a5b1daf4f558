//! The project's own commands, run as `cargo xtask`.

mod bench;
mod charts;
mod ci;
mod fuzz;
mod redraw;
mod report;

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Benchmarks, fuzzing and checks for freqvec")]
enum Command {
    /// Time freqvec beside its rivals, checking every answer
    Bench(bench::Args),
    /// Redraw the tables and charts of docs/performance.md
    Redraw(redraw::Args),
    /// Check random edits and queries against a plain model
    Fuzz(fuzz::Args),
    /// Run every check that a change must pass
    Ci,
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Bench(args) => bench::run(&args),
        Command::Redraw(args) => redraw::run(&args),
        Command::Fuzz(args) => fuzz::run(&args),
        Command::Ci => ci::run(),
    };
    if let Err(error) = outcome {
        eprintln!("error: {error:#}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn workspace_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is in the workspace")
}
