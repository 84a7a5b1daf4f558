//! The Python package. The timing is in `crates/freqvec-python/bench/compare.py`.

use std::fs;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use freqvec_benches::Shape;
use serde_json::json;

use super::Subjects;
use super::timing::{Ranges, mode};
use crate::report::Table;

pub(super) fn tables(on: &Subjects) -> Result<Vec<Table>> {
    let (root, shape) = (crate::workspace_root(), Shape::named("sqrt").expect("a standard shape"));
    let (environment, package) =
        (root.join("target/python-bench"), root.join("crates/freqvec-python"));
    let python = environment.join(if cfg!(windows) { "Scripts/python" } else { "bin/python" });
    run(Command::new("python3").args(["-m", "venv"]).arg(&environment))?;
    run(Command::new(&python)
        .args(["-m", "pip", "install", "--quiet", ".[bench]"])
        .current_dir(&package))?;

    let (name, input) = on.each(&[shape], on.n, |data| {
        let (vec, ranges) = (data.build(), Ranges::uniform(data, 100_000));
        let (time, modes) = ranges.time(|range| mode(&vec, range));
        let ends: Vec<_> = ranges.timed.iter().map(|range| [range.start, range.end]).collect();
        json!({ "values": data.elements().collect::<Vec<_>>(), "ranges": ends, "modes": modes, "rust": time })
    }).remove(0);
    let path = environment.join("input.json");
    fs::write(&path, input.to_string())?;
    let output =
        run(Command::new(&python).arg(package.join("bench/compare.py")).arg(&path).arg(name))?;
    Ok(serde_json::from_slice(&output)?)
}

fn run(command: &mut Command) -> Result<Vec<u8>> {
    let output = command
        .stderr(Stdio::inherit())
        .output()
        .with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(output.stdout)
}
