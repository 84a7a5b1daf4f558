//! Reads `--file`, with the readers of the facade's examples.

#[path = "../../../crates/freqvec/examples/input/rows.rs"]
mod rows;
#[path = "../../../crates/freqvec/examples/input/text.rs"]
mod text;

use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use rows::Row;

/// The values of a file, and a sentence that says which they are.
pub(super) fn read(path: &Path, column: Option<&str>) -> Result<(Vec<String>, String)> {
    values(text::open(path)?, column).with_context(|| format!("cannot use {}", path.display()))
}

fn values(mut text: impl Read, column: Option<&str>) -> Result<(Vec<String>, String)> {
    if column == Some("0") {
        let mut bytes = Vec::new();
        text.read_to_end(&mut bytes)?;
        let mut lines = Vec::new();
        for (line, number) in bytes.split(|&byte| byte == b'\n').zip(1..) {
            let line = text::clean(line, number)?;
            lines.extend(
                line.split('\r').map(str::trim).filter(|it| !it.is_empty()).map(str::to_owned),
            );
        }
        return described(lines, "whole lines".into());
    }
    // It is a table if most rows split into the same number of fields.
    let score = |rows: &[Row]| {
        let alike =
            rows.iter().filter(|row| row.fields.len() > 1 && row.fields.len() == usual_width(rows));
        Some(alike.count()).filter(|&alike| 2 * alike > rows.len()).unwrap_or(0)
    };
    let mut rows = rows::split(text, score)?.1.collect::<io::Result<Vec<_>>>()?;
    let fields = usual_width(&rows);
    let width = (1..=fields)
        .rfind(|&width| {
            rows.iter().any(|row| row.fields.get(width - 1).is_some_and(|field| !field.is_empty()))
        })
        .unwrap_or(1);
    // In a plain list, what starts with `#` may be a hashtag.
    rows.retain(|row| {
        !rows::is_comment(&row.fields[0]) || width == 1 && row.fields[0].starts_with('#')
    });
    let is_title = |row: &&Row| {
        width > 1
            && row.fields.iter().skip(1).all(String::is_empty)
            && rows::is_label(&row.fields[0], true)
    };
    rows.drain(..rows.iter().take_while(is_title).count());

    let named = rows
        .first()
        .zip(column)
        .and_then(|(row, name)| row.fields.iter().position(|field| field == name));
    let index = match (column.map(str::parse::<usize>), named) {
        (None, _) => width - 1,
        (Some(Ok(number)), _) if number <= width => number - 1,
        (Some(Err(_)), Some(index)) => index,
        _ => bail!(
            "--column is {:?}, but the columns are 1 to {width}, or the names in the first row",
            column.unwrap_or_default()
        ),
    };
    // A header has a label above a column that is mostly numbers, and may have a row of units.
    let heads_numbers = |&at: &usize| {
        let body = rows.iter().take(20).skip(1).filter(|row| is_number(row.cell(at)));
        rows::is_label(rows[0].cell(at), false) && 2 * body.count() + 1 >= rows.len().min(20)
    };
    let has_units = |at| {
        rows.get(1).is_some_and(|row| rows::is_label(row.cell(at), false) || row.cell(at) == "-")
    };
    let header_lines = (0..width)
        .filter(|_| rows.len() > 1)
        .find(heads_numbers)
        .map(|at| 1 + usize::from(has_units(at)));
    let is_named = column.is_some_and(|name| name.parse::<usize>().is_err());
    let header: Vec<_> =
        rows.drain(..header_lines.unwrap_or(is_named.into())).map(|row| row.fields).collect();
    let value = |mut row: Row| {
        ensure!(
            row.fields.iter().skip(width).all(String::is_empty),
            "line {} has more than {width} fields; --column 0 takes whole lines",
            row.number
        );
        row.fields.resize(width.max(index + 1), String::new());
        Ok(row.fields.swap_remove(index))
    };
    let values = rows
        .into_iter()
        .filter(|row| !header.contains(&row.fields))
        .map(value)
        .collect::<Result<_>>()?;
    let below = if header.is_empty() { "" } else { ", below the header" };
    described(values, format!("column {} of {width}{below}", index + 1))
}

fn described(values: Vec<String>, place: String) -> Result<(Vec<String>, String)> {
    let first = values.first().context("it has no values")?;
    let description = format!("{} values from {place}, starting with {first:?}", values.len());
    Ok((values, description))
}

fn usual_width(rows: &[Row]) -> usize {
    let widths: freqvec::FreqVec<usize> = rows.iter().map(|row| row.fields.len()).collect();
    widths.slice(..).modes().into_iter().map(|(&width, _)| width).max().unwrap_or(1)
}

impl Row {
    fn cell(&self, at: usize) -> &str {
        self.fields.get(at).map_or("", String::as_str)
    }
}

/// Times count too.
fn is_number(field: &str) -> bool {
    field.trim_start_matches(['-', '+', '−']).starts_with(char::is_numeric)
}

#[test]
fn it_takes_one_column_and_says_which() {
    let read =
        |text: &str, column| values(text.as_bytes(), column).map_err(|error| error.to_string());
    for saved in [
        "a\nb\na",
        "\u{feff}a\r\nb\r\n\r\na \r\n",
        "1\ta\n2\tb\n3\ta",
        "at,who\n-,\n1,a\nNaN,b\n3,a\n",
        "Title\nkey;value;\n1;\"a\";\n2;b;\n3;a;",
    ] {
        assert_eq!(read(saved, None).unwrap().0, ["a", "b", "a"], "{saved}");
    }
    let table = "at,who\n1,a\n2,b";
    assert_eq!(
        read(table, None).unwrap().1,
        "2 values from column 2 of 2, below the header, starting with \"a\""
    );
    assert_eq!(
        [read(table, Some("1")).unwrap().0, read(table, Some("at")).unwrap().0],
        [["1", "2"]; 2]
    );
    assert_eq!(read(table, Some("0")).unwrap().0, ["at,who", "1,a", "2,b"]);
    assert!(read(table, Some("3")).unwrap_err().contains("1 to 2"));
    assert_eq!(read("\n", None).unwrap_err(), "it has no values");
}
