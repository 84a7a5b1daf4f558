//! `cargo xtask ci`.

use std::fs;
use std::process::Command;
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};

/// Arguments to `cargo`.
const CHECKS: &[&str] = &[
    "fmt --all --check",
    "clippy --locked --workspace --all-targets --all-features -- -D warnings",
    // Each crate alone, since a workspace build turns on every feature that any member wants. The
    // tiered, sampler and queue crates are `no_std` in every configuration, so this checks that too.
    "check -p freqvec-tiered",
    "check -p freqvec-tiered --features serde",
    "check -p freqvec-sampler",
    "check -p freqvec-sampler --features serde",
    "check -p freqvec-queue",
    "check -p freqvec-segments",
    "check -p freqvec-engine",
    "check -p freqvec-batch",
    "check -p freqvec",
    "check -p freqvec --features serde",
    "doc --workspace --no-deps --all-features",
    "test --workspace",
    "test --profile unchecked -p freqvec-tests --test cases",
    "run --quiet --release --example words",
    "xtask fuzz --seed 1 --seconds 15",
    "xtask hunt --seed 4 --seconds 0",
    "xtask bench all --n 3000",
];

pub(crate) fn run() -> Result<()> {
    for check in CHECKS {
        passes(&mut cargo(check), check)?;
    }
    check_packages()?;
    check_dependencies_lack_std()
}

fn passes(command: &mut Command, check: &str) -> Result<()> {
    eprintln!("$ cargo {check}");
    ensure!(command.status().context("cannot run cargo")?.success(), "`cargo {check}` failed");
    Ok(())
}

/// Cargo keeps the packages that it unpacks by their folder and version. In a folder that it has met
/// before, it would build each crate against the others as they were then. So each run takes a new one.
fn check_packages() -> Result<()> {
    let check = "package --workspace --locked --allow-dirty --exclude freqvec-python --exclude freqvec-benches --exclude freqvec-tests --exclude xtask";
    let now = SystemTime::UNIX_EPOCH.elapsed()?.as_secs();
    let folder = crate::workspace_root().join(format!("target/packages-{now}"));
    passes(cargo(check).env("CARGO_TARGET_DIR", &folder), check)?;
    Ok(fs::remove_dir_all(folder)?)
}

/// A `no_std` crate still builds on this host if a dependency links `std`, so look at the features.
fn check_dependencies_lack_std() -> Result<()> {
    let tree = "tree -p freqvec-tiered -p freqvec-sampler -p freqvec-queue --all-features -e normal,no-proc-macro -f {p}:{f},";
    let output = cargo(tree).output().context("cannot run cargo")?;
    ensure!(output.status.success(), "`cargo {tree}` failed");
    let listing = String::from_utf8_lossy(&output.stdout);
    let with_std =
        listing.lines().find(|line| line.split([':', ',']).any(|feature| feature == "std"));
    ensure!(with_std.is_none(), "a no_std crate depends on std: {}", with_std.unwrap_or_default());
    Ok(())
}

fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.args(arguments.split(' ')).current_dir(crate::workspace_root());
    command.env("RUSTDOCFLAGS", "-D warnings");
    command
}
