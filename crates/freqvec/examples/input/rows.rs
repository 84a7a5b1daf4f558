//! Splits lines into fields, at whichever delimiter the file uses.

use std::io;

use csv_core::{ReadFieldResult, ReaderBuilder};

/// The lines that the delimiter is judged by.
pub(crate) const SAMPLE: usize = 50;

/// In order of preference, since a comma is the likeliest to be part of a field.
const DELIMITERS: [u8; 4] = *b"\t;|,";

/// A line that is not blank.
pub(crate) struct Row {
    pub(crate) number: usize,
    /// Trimmed, and without their quotes.
    pub(crate) fields: Vec<String>,
}

/// Picks the delimiter under which the first rows get the highest `score`, or none if all get 0.
/// Returns it with every row.
pub(crate) fn split<L: Iterator<Item = io::Result<String>>>(
    lines: L,
    score: impl Fn(&[Row]) -> usize,
) -> io::Result<(Option<u8>, impl Iterator<Item = io::Result<Row>>)> {
    let mut lines = lines.fuse();
    let sample = lines.by_ref().take(SAMPLE).collect::<io::Result<Vec<_>>>()?;
    let score = |&delimiter: &u8| {
        let rows = rows(sample.iter().cloned().map(Ok), Some(delimiter));
        score(&rows.flatten().collect::<Vec<_>>())
    };
    let best = DELIMITERS.into_iter().rev().max_by_key(score).filter(|best| score(best) > 0);
    Ok((best, rows(sample.into_iter().map(Ok).chain(lines), best)))
}

/// Whether a row that starts with `field` is a remark or a Markdown fence, and no data.
pub(crate) fn is_comment(field: &str) -> bool {
    field.starts_with("```") || field.starts_with('#') && !is_missing(field)
}

/// Whether `field` may name a column or, if it stands alone, a table.
pub(crate) fn is_label(field: &str, is_alone: bool) -> bool {
    let letters = field.chars().filter(|c| c.is_alphabetic()).count();
    let is_text = letters > 2 || field.starts_with(|c: char| c.is_alphabetic() || "([".contains(c));
    let has_number = field.split(' ').any(|word| word.starts_with(char::is_numeric));
    is_text && !is_missing(field) && (is_alone || !has_number)
}

/// What programs write in a cell that has no value, such as `NaN` or `#REF!`.
fn is_missing(field: &str) -> bool {
    let is_error = field.strip_prefix('#').is_some_and(|name| {
        name.len() > 2 && !name.contains(|c: char| c.is_lowercase() || c.is_whitespace())
    });
    let marks = ["na", "n/a", "nan", "nat", "null", "none", "inf", "infinity"];
    is_error || marks.iter().any(|mark| field.eq_ignore_ascii_case(mark))
}

fn rows(
    lines: impl Iterator<Item = io::Result<String>>,
    delimiter: Option<u8>,
) -> impl Iterator<Item = io::Result<Row>> {
    // No line holds a zero byte, so that is a delimiter that splits nothing.
    let mut reader = ReaderBuilder::new().delimiter(delimiter.unwrap_or(0)).build();
    let mut lines = lines.zip(1..);
    let rows = std::iter::from_fn(move || {
        let (line, number) = lines.next()?;
        Some(line.and_then(|mut line| {
            loop {
                if let Some(fields) = fields(&mut reader, &line) {
                    return Ok(Row { number, fields });
                }
                // A quoted field goes on. If it takes in what look like rows, it was never closed.
                match lines.next().map(|next| next.0).transpose()? {
                    Some(next)
                        if next.contains('"')
                            || delimiter.is_some_and(|at| !next.contains(char::from(at))) =>
                    {
                        line = format!("{line}\n{next}");
                    }
                    _ => {
                        return Err(io::Error::other(format!(
                            "line {number} opens a quote that is never closed"
                        )));
                    }
                }
            }
        }))
    });
    rows.filter(|row| !row.as_ref().is_ok_and(|row| row.fields.iter().all(String::is_empty)))
}

/// It is `None` if the line ends inside quotes.
fn fields(reader: &mut csv_core::Reader, line: &str) -> Option<Vec<String>> {
    if line.is_empty() {
        return Some(Vec::new());
    }
    reader.reset();
    let line = format!("{line}\n");
    let mut fields = Vec::new();
    let mut input = line.as_bytes();
    let mut field = vec![0; line.len()];
    loop {
        // Spaces before a quote would make it part of the value.
        input = &input[input
            .iter()
            .take_while(|&&byte| byte == b' ')
            .count()
            .min(input.len() - 2.min(input.len()))..];
        let (ReadFieldResult::Field { record_end }, read, written) =
            reader.read_field(input, &mut field)
        else {
            return None;
        };
        fields.push(String::from_utf8_lossy(&field[..written]).trim().to_owned());
        if record_end {
            return Some(fields);
        }
        input = &input[read..];
    }
}

#[test]
fn quotes_hide_delimiters_and_line_ends() {
    let read = |text: &str| {
        let pairs = |rows: &[Row]| rows.iter().filter(|row| row.fields.len() == 2).count();
        let rows = split(text.lines().map(|line| Ok(line.to_owned())), pairs)?.1;
        rows.map(|row| Ok(row?.fields.join("/"))).collect::<io::Result<Vec<_>>>()
    };
    assert_eq!(
        read("1, \"a,\"\"b\"\"\"\n \n,\n2,\"c\nd\"\n3,5\" disk\n4,").unwrap(),
        ["1/a,\"b\"", "2/c\nd", "3/5\" disk", "4/"]
    );
    assert_eq!(read("1;a,b\n2;c,d").unwrap(), ["1/a,b", "2/c,d"]);
    assert!(read("1,a\n2,\"b\n3,c\n").unwrap_err().to_string().starts_with("line 2 opens a quote"));
}
