//! Benchmark results, as data and as text.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub(crate) struct Report {
    pub(crate) machine: String,
    pub(crate) tables: Vec<Table>,
}

impl Report {
    /// With no path, it is the two runs that docs/performance.md shows.
    pub(crate) fn read_or_published(path: Option<&Path>) -> Result<Self> {
        if let Some(path) = path {
            return Self::read(path);
        }
        let docs = crate::workspace_root().join("docs");
        let mut report = Self::read(&docs.join("performance.json"))?;
        report.tables.extend(Self::read(&docs.join("performance-python.json"))?.tables);
        Ok(report)
    }

    fn read(path: &Path) -> Result<Self> {
        let name = path.display();
        let json = fs::read_to_string(path).with_context(|| format!("cannot read {name}"))?;
        let mut report: Self = serde_json::from_str(json.trim_start_matches('\u{feff}'))
            .with_context(|| format!("{name} is not the output of `cargo xtask bench --json`"))?;
        for table in &mut report.tables {
            table.check()?;
            // Earlier releases wrote these two signs.
            for heading in &mut table.headings {
                *heading =
                    heading.replace(" ×", ", times as fast").replace(" ÷", ", times as long");
            }
        }
        Ok(report)
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Table {
    /// Names its place in docs/performance.md.
    pub(crate) id: String,
    pub(crate) title: String,
    /// The first heads the rows' names. Any other may end with a comma and its unit. That of a ratio is
    /// "times as fast", "times as long" or "times as much", and says how freqvec compares with its rival.
    pub(crate) headings: Vec<String>,
    pub(crate) rows: Vec<(String, Vec<f64>)>,
}

/// One row's figures, under their headings.
pub(crate) type Figures = Vec<(String, f64)>;

pub(crate) fn figures<const N: usize>(figures: [(&str, f64); N]) -> Figures {
    figures.map(|(heading, figure)| (heading.to_owned(), figure)).into()
}

impl Table {
    pub(crate) fn new(id: &str, title: String, of: &str, rows: Vec<(String, Figures)>) -> Self {
        let headings =
            rows.first().into_iter().flat_map(|row| &row.1).map(|(heading, _)| heading.clone());
        let headings = std::iter::once(of.to_owned()).chain(headings).collect();
        let bare = |(name, figures): (_, Figures)| {
            (name, figures.into_iter().map(|pair| pair.1).collect())
        };
        Self { id: id.to_owned(), title, headings, rows: rows.into_iter().map(bare).collect() }
    }

    /// For a table that was read from a file.
    pub(crate) fn check(&self) -> Result<()> {
        let fits = |row: &(String, Vec<f64>)| row.1.len() + 1 == self.headings.len();
        ensure!(
            !self.rows.is_empty() && self.rows.iter().all(fits),
            "table {:?} needs rows with one figure a heading",
            self.id
        );
        Ok(())
    }

    /// The unit of a column of microseconds may be left out.
    pub(crate) fn column(&self, heading: &str) -> Option<Vec<f64>> {
        let is_wanted = |other: &String| other.trim_end_matches(", µs") == heading;
        let index = self.headings[1..].iter().position(is_wanted)?;
        Some(self.rows.iter().map(|row| row.1[index]).collect())
    }

    /// A Markdown table, padded so that it reads well in a terminal too. A table of several shapes
    /// ends with each column's geometric mean, and the worst of each ratio.
    pub(crate) fn render(&self) -> String {
        let mut lines = self.heading_lines();
        for (name, row) in &self.rows {
            lines.push(line(name, row.iter().map(|&figure| rounded(figure))));
        }
        if self.is_of_shapes() && self.rows.len() > 1 {
            let (means, worsts): (Vec<_>, Vec<_>) = self.summary().into_iter().unzip();
            let worsts = worsts.into_iter().map(|worst| worst.map_or_else(String::new, rounded));
            lines.push(line("on average", means.into_iter().map(rounded)));
            lines.push(line("at worst", worsts));
        }
        format!("{}\n\n{}", self.title, padded(lines))
    }

    /// The units have a line of their own, which keeps the columns narrow.
    fn heading_lines(&self) -> Vec<Vec<String>> {
        let mut names = vec![self.headings[0].clone()];
        let mut units = vec![String::new()];
        for heading in &self.headings[1..] {
            let (name, unit) = heading.rsplit_once(", ").unwrap_or((heading, ""));
            names.push(name.to_owned());
            units.push(unit.to_owned());
        }
        if units.iter().all(String::is_empty) { vec![names] } else { vec![names, units] }
    }

    pub(crate) fn is_of_shapes(&self) -> bool {
        self.headings[0] == "shape"
    }

    /// Each column's geometric mean, and its worst if it is a ratio.
    pub(crate) fn summary(&self) -> Vec<(f64, Option<f64>)> {
        let mut summary = Vec::new();
        for (at, heading) in self.headings[1..].iter().enumerate() {
            let column: Vec<f64> = self.rows.iter().map(|(_, row)| row[at]).collect();
            let mean = geometric_mean(&column);
            let worst = if heading.ends_with("times as fast") {
                column.into_iter().reduce(f64::min)
            } else if heading.ends_with("times as long") || heading.ends_with("times as much") {
                column.into_iter().reduce(f64::max)
            } else {
                None
            };
            summary.push((mean, worst));
        }
        summary
    }
}

pub(crate) fn line(name: &str, cells: impl IntoIterator<Item = String>) -> Vec<String> {
    std::iter::once(name.to_owned()).chain(cells).collect()
}

/// It adds the rule below the first line.
pub(crate) fn padded(mut lines: Vec<Vec<String>>) -> String {
    let width =
        |column: usize| lines.iter().map(|line| line[column].chars().count()).fold(3, usize::max);
    let widths: Vec<usize> = (0..lines[0].len()).map(width).collect();
    let rule = widths[1..].iter().map(|width| "-".repeat(width - 1) + ":");
    lines.insert(1, line(&"-".repeat(widths[0]), rule));

    let mut text = String::new();
    for line in &lines {
        text += &format!("| {:1$} |", line[0], widths[0]);
        for (cell, width) in line.iter().zip(&widths).skip(1) {
            text += &format!(" {cell:>width$} |");
        }
        text.push('\n');
    }
    text
}

pub(crate) fn geometric_mean(figures: &[f64]) -> f64 {
    (figures.iter().map(|figure| figure.ln()).sum::<f64>() / figures.len() as f64).exp()
}

/// About three digits.
fn rounded(figure: f64) -> String {
    let decimals = [99.95, 9.995, 0.0995].iter().filter(|&&limit| figure < limit).count();
    format!("{figure:.decimals$}")
}

#[test]
fn a_table_of_shapes_ends_with_means_and_worst_ratios() {
    let row = |name: &str, time, ratio| {
        (name.to_owned(), figures([("mode, µs", time), ("mode, times as fast", ratio)]))
    };
    let table =
        Table::new("t", "Title".into(), "shape", vec![row("a", 1.0, 400.0), row("b", 4.0, 25.0)]);
    let expected = "Title

| shape      | mode |          mode |
| ---------- | ---: | ------------: |
|            |   µs | times as fast |
| a          | 1.00 |           400 |
| b          | 4.00 |          25.0 |
| on average | 2.00 |           100 |
| at worst   |      |          25.0 |
";
    assert_eq!(table.render(), expected);
}
