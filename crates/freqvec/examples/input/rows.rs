//! Reads the rows of a table, at whichever delimiter the file uses.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use csv::{ByteRecord, ReaderBuilder, Terminator};

use super::text::clean;

/// The lines that the delimiter is judged by.
pub(crate) const SAMPLE: usize = 50;

/// In order of preference, since a comma is the likeliest to be part of a field.
const DELIMITERS: [u8; 4] = *b"\t;|,";

/// A line that is not blank.
pub(crate) struct Row {
    pub(crate) number: u64,
    /// Trimmed, and without their quotes.
    pub(crate) fields: Vec<String>,
}

/// Picks the delimiter under which the first rows get the highest `score`, or none if all get 0.
/// Returns it with every row.
pub(crate) fn split(
    text: impl Read,
    score: impl Fn(&[Row]) -> usize,
) -> io::Result<(Option<u8>, impl Iterator<Item = io::Result<Row>>)> {
    let mut text = BufReader::new(text);
    let mut sample = Vec::new();
    for _ in 0..SAMPLE {
        text.read_until(b'\n', &mut sample)?;
    }
    let end = if sample.trim_ascii_end().contains(&b'\n') { b'\n' } else { b'\r' };
    let score = |&at: &u8| score(&Vec::from_iter(rows(&*sample, at, end).flatten().take(SAMPLE)));
    let best = DELIMITERS.into_iter().rev().max_by_key(score).filter(|best| score(best) > 0);
    // A plain list has no unit separators, so that delimiter splits nothing.
    Ok((best, rows(Cursor::new(sample).chain(text), best.unwrap_or(0x1f), end)))
}

fn rows(text: impl Read, delimiter: u8, end: u8) -> impl Iterator<Item = io::Result<Row>> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).terminator(Terminator::Any(end)).has_headers(false).flexible(true);
    let mut reader = builder.from_reader(text.chain(Cursor::new([end])));
    let mut record = ByteRecord::new();
    let mut next = move || {
        let start = reader.position().line();
        let has_read = reader.read_byte_record(&mut record)?;
        let number = reader.position().record().max(reader.position().line() - 1);
        if record.iter().any(|field| has_rows(field, delimiter, end)) {
            return Err(io::Error::other(format!(
                "line {start} opens a quote that is never closed"
            )));
        }
        let fields = record.iter().map(|field| Ok(bare(&clean(field, number)?).to_owned()));
        io::Result::Ok(
            has_read.then_some(Row { number, fields: fields.collect::<io::Result<_>>()? }),
        )
    };
    let rows = std::iter::from_fn(move || next().transpose());
    rows.filter(|row| !row.as_ref().is_ok_and(|row| row.fields.iter().all(String::is_empty)))
}

/// `csv` takes a quote that follows a space as part of the value.
fn bare(field: &str) -> &str {
    let quoted = field.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    quoted.filter(|_| field.starts_with(' ')).unwrap_or(field).trim()
}

/// Whether a quoted field has taken in what look like rows, or a last line end, as an unclosed one does.
fn has_rows(field: &[u8], delimiter: u8, end: u8) -> bool {
    let mut inner = field.split(|&byte| byte == end).skip(1).collect::<Vec<_>>();
    inner.pop().is_some_and(<[u8]>::is_empty) || inner.iter().any(|line| line.contains(&delimiter))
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
