//! Reads a time or an integer, as logs and spreadsheets write them. A time with no offset is in UTC.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::fmt::strtime::BrokenDownTime;
use jiff::tz::{Offset, TimeZone};

/// Dates whose form says which number is the day. With dots, it comes first wherever they are used.
const PLAIN_DATES: [&str; 10] = [
    "%d.%m.%Y",
    "%d %B %Y",
    "%d %b %Y",
    "%d-%b-%Y",
    "%d/%b/%Y",
    "%a, %d %b %Y",
    "%B %d, %Y",
    "%b %d, %Y",
    "%B %d %Y",
    "%b %d %Y",
];

const CLOCKS: [&str; 4] = ["%I:%M:%S%.f %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];
const OFFSETS: [&str; 3] = ["", " %z", " %:z"];

/// How to read a date such as `01/05/2024`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Order {
    DayFirst,
    MonthFirst,
}

impl Order {
    pub(crate) const BOTH: [Self; 2] = [Self::DayFirst, Self::MonthFirst];

    /// The order of a date that can be read in only one.
    pub(crate) fn shown_by(text: &str) -> Option<Self> {
        match Self::BOTH.map(|order| with_dates(text, order.dates())) {
            [Some(_), None] => Some(Self::DayFirst),
            [None, Some(_)] => Some(Self::MonthFirst),
            _ => None,
        }
    }

    /// Whether `text` is a date that cannot be read without knowing the order.
    pub(crate) fn is_needed_by(text: &str) -> bool {
        Self::BOTH.iter().any(|order| with_dates(text, order.dates()).is_some())
    }

    fn dates(self) -> &'static [&'static str] {
        match self {
            Self::DayFirst => &["%d/%m/%Y", "%d-%m-%Y"],
            Self::MonthFirst => &["%m/%d/%Y", "%m-%d-%Y"],
        }
    }
}

pub(crate) fn time(text: &str, order: Option<Order>) -> Option<Timestamp> {
    with_year_first(text)
        .or_else(|| with_dates(text, &PLAIN_DATES))
        .or_else(|| with_dates(text, order?.dates()))
}

fn with_year_first(text: &str) -> Option<Timestamp> {
    let text = text.trim_end_matches(" UTC").replacen('/', "-", 2);
    let text = text.replace(" +", "+").replace(" -", "-");
    let civil = || text.parse::<DateTime>().and_then(|civil| TimeZone::UTC.to_timestamp(civil));
    text.parse::<Timestamp>().or_else(|_| civil()).ok()
}

fn with_dates(text: &str, formats: &[&str]) -> Option<Timestamp> {
    let text = text.trim_end_matches(" UTC").trim_end_matches(" GMT");
    let mut readings = formats.iter().map(|format| BrokenDownTime::parse_prefix(format, text));
    let (date, len) = readings.find_map(Result::ok)?;
    // A year of two digits names no century, and might be the day.
    let date = date.to_date().ok().filter(|date| date.year() >= 1000)?;
    if len == text.len() {
        return Offset::UTC.to_timestamp(date.into()).ok();
    }
    let clock = clock(text[len..].strip_prefix([' ', ',', ':', 'T'])?.trim_start())?;
    let offset = clock.offset().unwrap_or(Offset::UTC);
    offset.to_timestamp(date.to_datetime(clock.to_time().ok()?)).ok()
}

fn clock(text: &str) -> Option<BrokenDownTime> {
    for offset in OFFSETS {
        for clock in CLOCKS {
            if let Ok(time) = BrokenDownTime::parse(format!("{clock}{offset}"), text) {
                return Some(time);
            }
        }
    }
    None
}

/// As a spreadsheet may write one: `315.0`, `3.15E+02`, `12,345` or `−7`. It refuses `1.000`, and `1,000` where
/// semicolons suggest a decimal comma, since those have two readings.
pub(crate) fn integer(text: &str, delimiter: Option<u8>) -> Option<i64> {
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
