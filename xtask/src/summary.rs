//! The short form of benchmark tables that docs/performance.md shows, to two figures.

use crate::report::{Table, line, padded};

/// Tables with the same headings, as one. A table of shapes shrinks to a row of means, with the
/// worst after each ratio. Any other keeps its rows.
pub(crate) fn render(tables: &[&Table]) -> String {
    let mut lines = vec![tables[0].headings.clone()];
    for table in tables {
        if table.is_of_shapes() {
            lines[0][0] = "table".into();
            let cells = table.summary().into_iter().map(|(mean, worst)| match worst {
                Some(worst) => format!("{} / {}", two_figures(mean), two_figures(worst)),
                None => two_figures(mean),
            });
            lines.push(line(&format!("`{}`", table.id), cells));
        } else {
            for (name, row) in &table.rows {
                lines.push(line(name, row.iter().copied().map(two_figures)));
            }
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
fn each_table_of_shapes_is_one_row() {
    use crate::report::figures;
    let row = |time, ratio| (String::new(), figures([("µs", time), ("mode ×", ratio)]));
    let table = Table::new("t", String::new(), "shape", vec![row(1.0, 400.0), row(4.0, 25.0)]);
    let rows = "| `t`   | 2.0 | 100 / 25 |\n".repeat(2);
    assert!(render(&[&table, &table]).ends_with(&rows), "{}", render(&[&table]));
}
