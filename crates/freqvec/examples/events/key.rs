//! The key of an event: an integer or a time.

use jiff::{Span, SpanRelativeTo, Timestamp};

use crate::cells::{Order, integer, time};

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

    pub(crate) fn parse(text: &str, delimiter: Option<u8>, order: Option<Order>) -> Option<Self> {
        if let Some(ticks) = integer(text, delimiter) {
            return Some(Self { ticks: ticks.into(), is_time: false });
        }
        Some(Self { ticks: time(text, order)?.as_nanosecond(), is_time: true })
    }

    /// Any reading of `text`, to tell keys from other fields.
    pub(crate) fn guess(text: &str) -> Option<Self> {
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
