//! The short form of benchmark tables that docs/performance.md shows, to two figures.

use crate::report::{Table, line, padded};

/// Tables with the same headings, as one. Each has a label, which tells it from the others.
pub(crate) fn render(tables: &[(&Table, &str)]) -> String {
    let (first, _) = tables[0];
    if first.is_of_shapes() {
        return means_and_worsts(tables);
    }
    let mut lines = vec![first.headings.clone()];
    for (name, row) in tables.iter().flat_map(|(table, _)| &table.rows) {
        lines.push(line(name, row.iter().copied().map(two_figures)));
    }
    padded(lines)
}

/// Each column of figures becomes a row, with two cells for each table.
fn means_and_worsts(tables: &[(&Table, &str)]) -> String {
    let mut lines = vec![vec!["figure".to_owned()]];
    lines.extend(tables[0].0.headings[1..].iter().map(|heading| vec![heading.clone()]));
    for (table, label) in tables {
        for kind in ["on average", "at worst"] {
            lines[0].push(format!("{label} {kind}").trim_start().to_owned());
        }
        for (line, (mean, worst)) in lines[1..].iter_mut().zip(table.summary()) {
            line.extend([two_figures(mean), worst.map(two_figures).unwrap_or_default()]);
        }
    }
    padded(lines)
}

fn two_figures(figure: f64) -> String {
    let rounded: f64 = format!("{figure:.1e}").parse().unwrap_or(figure);
    let decimals = [10.0, 1.0, 0.1].iter().filter(|&&limit| rounded < limit).count();
    format!("{rounded:.decimals$}")
}

#[test]
fn a_figure_keeps_two_digits() {
    let figures = [14046.0, 118.0, 9.96, 2.04, 0.996, 0.0462];
    assert_eq!(figures.map(two_figures), ["14000", "120", "10", "2.0", "1.0", "0.046"]);
}

#[test]
fn a_table_of_shapes_shrinks_to_its_means_and_worst_ratios() {
    use crate::report::figures;
    let row = |time, ratio| (String::new(), figures([("µs", time), ("times as long", ratio)]));
    let table = Table::new("t", String::new(), "shape", vec![row(1.0, 400.0), row(4.0, 25.0)]);
    let expected = "\
| figure        | hard on average | hard at worst |
| ------------- | --------------: | ------------: |
| µs            |             2.0 |               |
| times as long |             100 |           400 |
";
    assert_eq!(render(&[(&table, "hard")]), expected);
}
