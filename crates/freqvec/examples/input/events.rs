//! Reads events: rows of a key and a value, where the keys are all integers or all times.

use std::collections::VecDeque;
use std::io;

use jiff::{Span, SpanRelativeTo, Timestamp};

use crate::rows::{self, Row};
use crate::times::{self, Order};

/// The most lines of title and header.
const HEADING_LINES: usize = 10;

/// A key, or a distance between two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Key {
    /// For a time, in nanoseconds. It is wide enough that no sum of two overflows.
    pub(crate) ticks: i128,
    pub(crate) is_time: bool,
}

impl Key {
    /// An integer, or a duration such as `90m` or `7d`.
    pub(crate) fn distance(text: &str) -> Option<Self> {
        let duration =
            || text.parse::<Span>().ok()?.to_duration(SpanRelativeTo::days_are_24_hours()).ok();
        let integer =
            text.parse::<i64>().ok().map(|ticks| Self { ticks: ticks.into(), is_time: false });
        integer.or_else(|| Some(Self { ticks: duration()?.as_nanos(), is_time: true }))
    }

    fn parse(text: &str, delimiter: Option<u8>, order: Option<Order>) -> Option<Self> {
        if let Some(ticks) = integer(text, delimiter) {
            return Some(Self { ticks: ticks.into(), is_time: false });
        }
        Some(Self { ticks: times::parse(text, order)?.as_nanosecond(), is_time: true })
    }

    /// Any reading of `text`, to tell keys from other fields.
    fn guess(text: &str) -> Option<Self> {
        Order::BOTH.into_iter().find_map(|order| Self::parse(text, None, Some(order)))
    }
}

impl std::fmt::Display for Key {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match Timestamp::from_nanosecond(self.ticks) {
            Ok(time) if self.is_time => time.fmt(f),
            _ => self.ticks.fmt(f),
        }
    }
}

/// As a spreadsheet may write one: `315.0`, `3.15E+02`, `12,345` or `−7`. It refuses `1.000`, and `1,000` where
/// semicolons suggest a decimal comma, since those have two readings.
fn integer(text: &str, delimiter: Option<u8>) -> Option<i64> {
    let text = text.replace('−', "-");
    if text.contains(['e', 'E']) {
        // From twelve digits on, a spreadsheet writes an exponent because it has rounded.
        let number = text.replace(',', ".").parse::<f64>().ok();
        return number.filter(|number| number.abs() < 1e11)?.to_string().parse().ok();
    }
    let whole = match text.rsplit_once(['.', ',']) {
        Some((whole, zeros)) if zeros.len() != 3 && zeros.bytes().all(|digit| digit == b'0') => {
            whole
        }
        _ => &text,
    };
    let groups: Vec<&str> = whole.split(['.', ',', ' ', '\'', '\u{a0}', '\u{202f}']).collect();
    let is_decimal = whole.contains('.') || whole.contains(',') && delimiter == Some(b';');
    let is_ambiguous = groups.len() == 2 && is_decimal && whole.len() == text.len();
    let are_thousands = groups[1..].iter().all(|group| group.len() == 3)
        && (groups.len() == 1 || (1..=4).contains(&groups[0].len()));
    groups.concat().parse().ok().filter(|_| are_thousands && !is_ambiguous)
}

/// What a row held.
pub(crate) enum Line {
    Event(Key, String),
    /// A title or a header.
    Heading,
    Bad(String),
}

/// Where the key and the value are in a row, counted from 0.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Columns {
    pub(crate) key: usize,
    pub(crate) value: usize,
    pub(crate) width: usize,
}

impl Columns {
    pub(crate) const PLAIN: Self = Self { key: 0, value: 1, width: 2 };

    /// The first column of keys and its neighbour, unless the keys may be row numbers.
    fn of(sample: &[Row]) -> Self {
        let mostly = |at: usize, test: fn(&str) -> bool| {
            let cells = sample.iter().filter_map(|row| row.fields.get(at));
            2 * cells.filter(|cell| test(cell)).count() > sample.len()
        };
        let has_keys = |at| mostly(at, |cell| Key::guess(cell).is_some());
        let width = (0..).take_while(|&at| mostly(at, |cell| !cell.is_empty())).count();
        let has_times = mostly(0, |cell| Key::guess(cell).is_some_and(|key| key.is_time));
        match (0..width).find(|&at| has_keys(at)) {
            Some(0) if width < 2 || has_keys(1) && !has_times => Self::PLAIN,
            Some(key) => {
                Self { key, value: if key + 1 < width { key + 1 } else { key - 1 }, width }
            }
            None => Self::PLAIN,
        }
    }
}

/// The columns that it takes, and each row with its line number.
pub(crate) fn read(
    lines: impl Iterator<Item = io::Result<String>>,
) -> io::Result<(Columns, impl Iterator<Item = io::Result<(usize, Line)>>)> {
    let (delimiter, mut rows) = rows::split(lines, score)?;
    let sample = rows.by_ref().take(rows::SAMPLE).collect::<io::Result<Vec<_>>>()?;
    let columns = Columns::of(&sample);
    let mut headings = Vec::new();
    let mut has_begun = false;
    let rows = with_order(sample.into_iter().map(Ok).chain(rows), columns.key);
    let lines = rows.map(move |(row, order)| {
        let Row { number, fields } = row?;
        let is_title = fields[1..].iter().all(String::is_empty);
        let is_label = rows::is_label(
            fields.get(columns.key).filter(|_| !is_title).unwrap_or(&fields[0]),
            is_title,
        );
        let may_be_heading = !has_begun && headings.len() < HEADING_LINES && is_label;
        let line = match event(&fields, columns, delimiter, order) {
            Ok((key, value)) => Line::Event(key, value),
            _ if may_be_heading || rows::is_comment(&fields[0]) || headings.contains(&fields) => {
                Line::Heading
            }
            Err(fault) => Line::Bad(fault),
        };
        has_begun |= matches!(line, Line::Event(..));
        if may_be_heading {
            headings.push(fields);
        }
        Ok((number, line))
    });
    Ok((columns, lines))
}

/// Each row with the order of day and month, which the first key that has only one reading settles.
/// From the first key that needs it until then, rows are held back.
fn with_order(
    mut rows: impl Iterator<Item = io::Result<Row>>,
    column: usize,
) -> impl Iterator<Item = (io::Result<Row>, Option<Order>)> {
    let mut held = VecDeque::new();
    let mut order = None;
    std::iter::from_fn(move || {
        let mut is_needed = false;
        while held.is_empty() || is_needed && order.is_none() {
            let Some(row) = rows.next() else { break };
            let key = row.as_ref().ok().and_then(|row| row.fields.get(column));
            if let Some(key) = key.filter(|_| order.is_none()) {
                is_needed |= Order::is_needed_by(key);
                order = Order::shown_by(key);
            }
            held.push_back(row);
        }
        Some((held.pop_front()?, order))
    })
}

/// How well a delimiter has split `rows`. Where no key can be read, one that splits them at all is
/// still better than none, so that the keys can be shown.
fn score(rows: &[Row]) -> usize {
    let mut score = 0;
    for row in rows.iter().filter(|row| row.fields.len() > 1) {
        let key = row.fields.get(Columns::of(std::slice::from_ref(row)).key);
        let is_event = key.is_some_and(|key| Key::guess(key).is_some());
        score += if is_event { rows::SAMPLE + 1 } else { 1 };
    }
    score
}

fn event(
    fields: &[String],
    columns: Columns,
    delimiter: Option<u8>,
    order: Option<Order>,
) -> Result<(Key, String), String> {
    let fits = fields.iter().skip(columns.width).all(String::is_empty);
    let (Some(key), Some(value), true) = (fields.get(columns.key), fields.get(columns.value), fits)
    else {
        return Err(format!(
            "expected {} fields, found {:.80}",
            columns.width,
            format!("{fields:?}")
        ));
    };
    if let Some(key) = Key::parse(key, delimiter, order) {
        return Ok((key, value.clone()));
    }
    let fault = match (Order::is_needed_by(key), order) {
        (true, None) => "may have the day or the month first, and no key shows which; write dates",
        (true, Some(_)) => "has its day and month in another order than earlier keys; write dates",
        (false, _) => "is neither a plain 64-bit integer nor a time",
    };
    Err(format!("the key {key:?} {fault} like 2024-05-01 or 2024-05-01T08:00:00Z"))
}

#[test]
fn a_key_is_read_only_if_it_has_one_meaning() {
    let ticks = |text| Key::parse(text, Some(b'\t'), None).map(|key| key.ticks);
    for text in
        ["12345", "+12345", "12345.0", "12345,00", "12,345", "12 345", "12.345,0", "1.2345E+04"]
    {
        assert_eq!(ticks(text), Some(12345), "{text}");
    }
    for text in [
        "1.000",
        "1.5",
        "1,5",
        "1.71E+12",
        "1e-1",
        "01/02/2024",
        "",
        ",123",
        "99999999999999999999",
    ] {
        assert_eq!(ticks(text), None, "{text}");
    }
    assert_eq!(Key::parse("1,000", Some(b';'), None), None);
    for text in
        ["1970-01-02", "1970/01/02 00:00", "1970-01-02T01:00:00+01:00", "1970-01-02 00:00:00 UTC"]
    {
        assert_eq!(ticks(text), Key::distance("1d").map(|day| day.ticks), "{text}");
    }
}
