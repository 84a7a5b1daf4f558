//! `cargo xtask cells`.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The tables to print, such as `stream`, or `batch` for all that start so [default: all]
    tables: Vec<String>,
    /// The output of `cargo xtask bench --json` [default: the published runs in docs]
    #[arg(long)]
    json: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let tables = Report::read_or_published(args.json.as_deref())?.tables;
    let ids: Vec<&str> = tables.iter().map(|table| table.id.as_str()).collect();
    for name in &args.tables {
        let is_known = ids.iter().any(|id| id.starts_with(name));
        ensure!(is_known, "no table is called {name:?}; they are {}", ids.join(", "));
    }
    for table in &tables {
        if args.tables.is_empty() || args.tables.iter().any(|name| table.id.starts_with(name)) {
            crate::say!("{}: {}", table.id, table.render())?;
        }
    }
    Ok(())
}
