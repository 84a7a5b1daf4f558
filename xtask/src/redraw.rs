//! `cargo xtask redraw`.

use std::fs;
use std::path::PathBuf;

use anyhow::Result;

use crate::report::Report;
use crate::{charts, summary};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The output of `cargo xtask bench --json` [default: the published runs in docs]
    json: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let report = Report::read_or_published(args.json.as_deref())?;
    let mut files = Vec::new();
    for table in &report.tables {
        files.extend(charts::draw(table)?.map(|svg| (format!("{}.svg", table.id), svg)));
    }
    let docs = crate::workspace_root().join("docs");
    let page = fs::read_to_string(docs.join("performance.md"))?;
    files.push(("performance.md".into(), filled(&page, &report)));
    for (name, contents) in files {
        fs::write(docs.join(&name), contents)?;
        crate::say!("wrote docs/{name}")?;
    }
    Ok(())
}

/// Replaces what lies between each `<!-- ids -->` and the next `<!-- end -->`, if the report has
/// all those tables. An id may be followed by `=` and a label for its table.
fn filled(page: &str, report: &Report) -> String {
    let mut filled = String::new();
    let mut is_replaced = false;
    for line in page.lines() {
        let marker = line.strip_prefix("<!-- ").and_then(|rest| rest.strip_suffix(" -->"));
        if marker.is_some() || !is_replaced {
            filled += &format!("{line}\n");
        }
        if let Some(ids) = marker {
            let contents = contents(ids, report);
            is_replaced = contents.is_some();
            filled += &contents.unwrap_or_default();
        }
    }
    filled
}

fn contents(ids: &str, report: &Report) -> Option<String> {
    if ids == "machine" {
        return Some(format!("{}\n", report.machine));
    }
    let mut tables = Vec::new();
    for entry in ids.split(' ') {
        let (id, label) = entry.split_once('=').unwrap_or((entry, ""));
        tables.push((report.tables.iter().find(|table| table.id == id)?, label));
    }
    let are_alike = tables.iter().all(|(table, _)| table.headings == tables[0].0.headings);
    are_alike.then(|| summary::render(&tables))
}

#[test]
fn filling_touches_only_the_marked_part() {
    let report = Report { machine: "new".into(), tables: Vec::new() };
    let page = "a\n<!-- machine -->\nold\n<!-- end -->\n<!-- y -->\nkept\n<!-- end -->\n";
    assert_eq!(filled(page, &report), page.replace("old", "new"));
}

#[test]
fn the_page_shows_the_published_runs() {
    let page = fs::read_to_string(crate::workspace_root().join("docs/performance.md")).unwrap();
    assert_eq!(filled(&page, &Report::read_or_published(None).unwrap()), page);
}
