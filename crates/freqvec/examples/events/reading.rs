//! Reads events: rows of a key and a value, where the keys are all integers or all times.

use std::collections::VecDeque;
use std::io::{self, Read};

use crate::cells::Order;
use crate::key::Key;
use crate::rows::{self, Row};

/// The most lines of title and header.
const HEADING_LINES: usize = 10;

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

    /// Those that are asked for, by name or number. A guess serves for one that is not.
    fn chosen(sample: &[Row], [key, value]: [Option<&str>; 2]) -> io::Result<Self> {
        let width = sample.iter().map(|row| row.fields.len()).max().unwrap_or(0);
        let find = |name: &str| {
            let named = || {
                sample
                    .iter()
                    .take(HEADING_LINES)
                    .find_map(|row| row.fields.iter().position(|field| field == name))
            };
            let at = name.parse::<usize>().map_or_else(|_| named(), |number| number.checked_sub(1));
            let fault = format!(
                "there is no column {name:?}; give a name from the header, or a number from 1 to {width}"
            );
            at.filter(|&at| at < width).ok_or_else(|| io::Error::other(fault))
        };
        let guess = Self::of(sample);
        Ok(match (key.map(find).transpose()?, value.map(find).transpose()?) {
            (None, None) => guess,
            (None, Some(value)) if value == guess.key => Self { key: guess.value, value, width },
            (None, Some(value)) => Self { value, width, ..guess },
            (Some(key), value) => {
                Self { key, value: value.unwrap_or(neighbour(key, width)), width }
            }
        })
    }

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
            Some(key) => Self { key, value: neighbour(key, width), width },
            None => Self::PLAIN,
        }
    }
}

/// The column after `key`, or else the one before.
fn neighbour(key: usize, width: usize) -> usize {
    if key + 1 < width { key + 1 } else { key.saturating_sub(1) }
}

/// The columns that it takes, and each row with its line number.
pub(crate) fn read(
    text: impl Read,
    names: [Option<&str>; 2],
) -> io::Result<(Columns, impl Iterator<Item = io::Result<(u64, Line)>>)> {
    let (delimiter, mut rows) = rows::split(text, score)?;
    let sample = rows.by_ref().take(rows::SAMPLE).collect::<io::Result<Vec<_>>>()?;
    let columns = Columns::chosen(&sample, names)?;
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
