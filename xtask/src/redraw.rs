//! `cargo xtask redraw`.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::charts;
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The output of `cargo xtask bench all --json` [default: docs/performance.json]
    json: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let docs = crate::workspace_root().join("docs");
    let path = args.json.clone().unwrap_or_else(|| docs.join("performance.json"));
    let json =
        fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let report: Report =
        serde_json::from_str(json.trim_start_matches('\u{feff}')).with_context(|| {
            format!("{} is not the output of `cargo xtask bench --json`", path.display())
        })?;

    let mut files = Vec::new();
    for table in &report.tables {
        table.check()?;
        files.extend(charts::draw(table)?.map(|svg| (format!("{}.svg", table.id), svg)));
    }
    let mut page = fs::read_to_string(docs.join("performance.md"))?;
    fill(&mut page, "machine", &format!("{}\n", report.machine));
    for table in report.tables.iter() {
        fill(&mut page, &table.id, &table.render());
    }
    files.push(("performance.md".into(), page));
    for (name, contents) in files {
        fs::write(docs.join(&name), contents)?;
        crate::say!("wrote docs/{name}")?;
    }
    Ok(())
}

/// Replaces what lies between `<!-- id -->` and the next `<!-- end -->`, if the page has them.
fn fill(page: &mut String, id: &str, contents: &str) {
    if let Some((before, rest)) = page.split_once(&format!("<!-- {id} -->\n"))
        && let Some((_, after)) = rest.split_once("<!-- end -->")
    {
        *page = format!("{before}<!-- {id} -->\n{contents}\n<!-- end -->{after}");
    }
}

#[test]
fn filling_touches_only_the_marked_part() {
    let mut page = "a\n<!-- x -->\nold\n<!-- end -->\n<!-- y -->\nkept\n<!-- end -->".to_owned();
    fill(&mut page, "x", "new\n");
    assert_eq!(page, "a\n<!-- x -->\nnew\n\n<!-- end -->\n<!-- y -->\nkept\n<!-- end -->");
}
