//! The project's own commands, run as `cargo xtask`.

mod bench;
mod cells;
mod charts;
mod ci;
mod fuzz;
mod hunt;
mod redraw;
mod report;
mod search;
mod summary;

use std::io;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

/// As `println!`, but a closed pipe is an error to return, not a panic.
macro_rules! say {
    ($($format:tt)*) => {
        std::io::Write::write_fmt(&mut std::io::stdout(), format_args!("{}\n", format_args!($($format)*)))
    };
}
pub(crate) use say;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Benchmarks, fuzzing and checks for freqvec")]
enum Command {
    /// Time freqvec beside its rivals, checking every answer
    Bench(bench::Args),
    /// Print every cell of the tables that docs/performance.md sums up
    Cells(cells::Args),
    /// Redraw the tables and charts of docs/performance.md
    Redraw(redraw::Args),
    /// Check random edits and queries against a plain model
    Fuzz(search::Args),
    /// Search random shapes for the queries that are slowest against a recount, and the batches
    /// that are slowest against one fixed method
    Hunt(search::Args),
    /// Run every check that a change must pass
    Ci,
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Bench(args) => bench::run(&args),
        Command::Cells(args) => cells::run(&args),
        Command::Redraw(args) => redraw::run(&args),
        Command::Fuzz(args) => fuzz::run(&args),
        Command::Hunt(args) => hunt::run(&args),
        Command::Ci => ci::run(),
    };
    let is_closed_pipe = |error: &anyhow::Error| {
        error
            .downcast_ref::<io::Error>()
            .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    };
    if let Some(error) = outcome.err().filter(|error| !is_closed_pipe(error)) {
        eprintln!("error: {error:#}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn workspace_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is in the workspace")
}
