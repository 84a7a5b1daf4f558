//! The Python package. The timing is in `crates/freqvec-python/bench`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::data::Data;
use super::timing::{Ranges, mode};
use super::{Subjects, file, shapes_named};
use crate::report::Table;

/// The race is run on `log`, or without one on the same values as the rest.
pub(super) fn tables(on: &Subjects, log: Option<&Path>) -> Result<Vec<Table>> {
    let log = log.map(read_log).transpose()?;
    let environment = crate::workspace_root().join("target/python-bench");
    let package = crate::workspace_root().join("crates/freqvec-python");
    let python = install(&package, &environment)?;

    let (name, mut input) = on.each(&shapes_named(["sqrt"]), on.n, time_ranges).remove(0);
    input["log"] = log.into();
    let path = environment.join("input.json");
    fs::write(&path, input.to_string())?;
    let output =
        run(Command::new(&python).arg(package.join("bench/compare.py")).arg(&path).arg(name))?;
    Ok(serde_json::from_slice(&output)?)
}

/// Returns the environment's interpreter.
fn install(package: &Path, environment: &Path) -> Result<PathBuf> {
    let python = environment.join(if cfg!(windows) { "Scripts/python" } else { "bin/python" });
    run(Command::new("python3").args(["-m", "venv"]).arg(environment))?;
    let arguments = ["-m", "pip", "install", "--quiet", ".[bench]"];
    run(Command::new(&python).args(arguments).current_dir(package))?;
    Ok(python)
}

/// The values and some ranges, with their modes and Rust's time for each.
fn time_ranges(data: &Data) -> Value {
    let vec = data.build();
    let ranges = Ranges::uniform(data, 100_000);
    let (time, modes) = ranges.time(|range| mode(&vec, range));
    let ends: Vec<_> = ranges.timed.iter().map(|range| [range.start, range.end]).collect();
    let values: Vec<u32> = data.elements().collect();
    json!({ "values": values, "ranges": ends, "modes": modes, "rust": time })
}

/// A table with each event's minute in its first column, and its value in its last.
fn read_log(path: &Path) -> Result<Value> {
    let (values, _) = file::read(path, None)?;
    let mut minutes = Vec::new();
    for key in file::read(path, Some("1"))?.0 {
        let minute: i64 = key.parse().with_context(|| {
            format!("the first column of {} has {key:?}, not a whole minute", path.display())
        })?;
        minutes.push(minute);
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Ok(json!({ "name": name, "minutes": minutes, "values": values }))
}

fn run(command: &mut Command) -> Result<Vec<u8>> {
    let output = command
        .stderr(Stdio::inherit())
        .output()
        .with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(output.stdout)
}
