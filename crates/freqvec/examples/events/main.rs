//! Reads rows of a key and a value as a stream, and prints each bucket's top values and distinct count.
//!
//! `cargo run --release --example events -- --help`

#[path = "../input/cells.rs"]
mod cells;
mod key;
mod reading;
#[path = "../input/rows.rs"]
mod rows;
mod spellings;
#[cfg(test)]
mod tests;
#[path = "../input/text.rs"]
mod text;

use std::io::{self, Read, Write};
use std::ops::Range;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use freqvec::FreqSeries;
use key::Key;
use reading::{Columns, Line};
use spellings::Spellings;

/// Prints the top values and the distinct count of each bucket of a log.
///
/// Keys are integers, or times such as 2024-05-01T08:00:00Z, and may arrive out of order. A date such as
/// 01/05/2024 is read if some key, such as 13/05/2024, shows whether the day comes first.
#[derive(Parser)]
#[command(name = "events", allow_negative_numbers = true)]
#[allow(clippy::doc_markdown)]
struct Args {
    /// A table with tabs, commas, semicolons or bars between its columns, or - for standard input.
    file: PathBuf,
    /// The width of a bucket: by default 1440, or for times 1d, in UTC.
    bucket: Option<String>,
    /// How long after its end a bucket takes late events: by default 10080, or for times 7d.
    retention: Option<String>,
    /// The column of keys, by name or by number from 1. The default is the first that holds keys.
    #[arg(long)]
    key: Option<String>,
    /// The column of values, likewise. The default is the neighbour of the keys.
    #[arg(long)]
    value: Option<String>,
    /// Count values that differ only in case as one.
    #[arg(long)]
    fold_case: bool,
}

/// The bad lines that are shown. The rest are only counted.
const SHOWN: usize = 10;

/// The events of the open buckets.
struct Window {
    series: FreqSeries<i128, String>,
    bucket: Key,
    retention: i128,
    /// The highest key that is believed, and the latest.
    highest: Option<i128>,
    latest: Option<i128>,
}

impl Window {
    fn add(&mut self, key: Key, value: String) -> Result<(), String> {
        if key.is_time != self.bucket.is_time {
            return Err(format!("the key {key} is not of the same kind as the first"));
        }
        if key.ticks < self.open_from() {
            let open = Key { ticks: self.open_from(), ..key };
            return Err(format!("key {key} is too late: buckets before {open} have closed"));
        }
        // One wild key must not close every bucket, so a leap counts only once the next key agrees.
        let is_near = |highest| key.ticks - highest <= self.retention + self.bucket.ticks;
        let believed = if self.highest.or(self.latest).is_some_and(is_near) {
            Some(key.ticks)
        } else {
            self.latest.min(Some(key.ticks))
        };
        self.highest = self.highest.max(believed);
        self.latest = Some(key.ticks);
        self.series.try_insert(key.ticks, value).map_err(|error| error.to_string())
    }

    /// Prints and expires the buckets before `end`.
    fn close_before(&mut self, end: i128, out: &mut impl Write) -> io::Result<()> {
        let buckets = self.buckets_before(end);
        if buckets.is_empty() {
            return Ok(());
        }
        let all = self.series.ranges(buckets.iter().cloned());
        for ((keys, distinct), top) in buckets.iter().zip(all.distinct()).zip(all.top_k(3)) {
            let from = Key { ticks: keys.start, ..self.bucket };
            let events = self.series.range(keys.clone()).len();
            let top: Vec<_> =
                top.iter().map(|(value, count)| format!("{value} ({count})")).collect();
            let top = top.join(", ").replace(['\t', '\n'], " ");
            writeln!(out, "{from}\t{events}\t{distinct}\t{top}")?;
        }
        self.series.remove_range(..end);
        Ok(())
    }

    /// Those that have events.
    fn buckets_before(&self, end: i128) -> Vec<Range<i128>> {
        let mut buckets = Vec::new();
        let mut next = self.series.first();
        while let Some((&key, _)) = next.filter(|&(&key, _)| key < end) {
            let start = self.bucket_of(key);
            buckets.push(start..start + self.bucket.ticks);
            next = self.series.events(start + self.bucket.ticks..).next();
        }
        buckets
    }

    fn open_from(&self) -> i128 {
        self.highest.map_or(i128::MIN, |highest| self.bucket_of(highest - self.retention))
    }

    fn bucket_of(&self, key: i128) -> i128 {
        key - key.rem_euclid(self.bucket.ticks)
    }

    /// For keys like `first`.
    fn new(first: Key, args: &Args) -> io::Result<Self> {
        let defaults = if first.is_time { ["1d", "7d"] } else { ["1440", "10080"] };
        let distance = |at: usize, name, least| {
            let text = [&args.bucket, &args.retention][at].as_deref().unwrap_or(defaults[at]);
            let fits =
                |distance: &Key| distance.is_time == first.is_time && distance.ticks >= least;
            let kind = if first.is_time { "a duration" } else { "an integer" };
            let error = format!(
                "{name} is {text:?}, but keys like {first} need {kind} of {least} or more, such as {}",
                defaults[at]
            );
            Key::distance(text).filter(fits).ok_or_else(|| io::Error::other(error))
        };
        let bucket = distance(0, "BUCKET", 1)?;
        let retention = distance(1, "RETENTION", 0)?.ticks;
        Ok(Self { series: FreqSeries::new(), bucket, retention, highest: None, latest: None })
    }
}

fn main() -> ExitCode {
    let out = &mut io::stdout().lock();
    let log = &mut io::stderr();
    let args = Args::parse();
    let outcome = text::open(&args.file).and_then(|text| stream(text, &args, out, log));
    _ = match outcome {
        Ok(0) => return ExitCode::SUCCESS,
        Ok(skipped) => writeln!(log, "lines skipped: {skipped}"),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
        Err(error) => writeln!(log, "{error}"),
    };
    ExitCode::FAILURE
}

/// Returns the number of lines skipped.
fn stream(
    text: impl Read,
    args: &Args,
    out: &mut impl Write,
    log: &mut impl Write,
) -> io::Result<usize> {
    let (columns, lines) = reading::read(text, [args.key.as_deref(), args.value.as_deref()])?;
    if columns != Columns::PLAIN {
        let key = columns.key + 1;
        let value = columns.value + 1;
        writeln!(log, "taking keys from column {key} and values from column {value}")?;
    }
    let mut window = None;
    let mut spellings = Spellings::default();
    let mut skipped = 0;
    for line in lines {
        let (number, line) = line?;
        let added = match line {
            Line::Heading => Ok(()),
            Line::Bad(fault) => Err(fault),
            Line::Event(key, mut value) => {
                if args.fold_case {
                    value = spellings::fold(&value);
                } else if let Some(rival) = spellings.first_rival(&value) {
                    let pair = format!("{rival:?} and {value:?} count as two values");
                    writeln!(log, "warning: line {number}: {pair}; --fold-case makes them one")?;
                }
                let window = match &mut window {
                    Some(window) => window,
                    None => {
                        let first = window.insert(Window::new(key, args)?);
                        writeln!(out, "from\tevents\tdistinct\ttop values")?;
                        first
                    }
                };
                let added = window.add(key, value);
                window.close_before(window.open_from(), out)?;
                added
            }
        };
        if let Err(fault) = added {
            skipped += 1;
            if skipped <= SHOWN {
                writeln!(log, "line {number}: {fault}")?;
            }
        }
    }
    let mut window = window.ok_or_else(|| {
        io::Error::other("no line has a key and a value; --key and --value name their columns")
    })?;
    window.close_before(i128::MAX, out)?;
    Ok(skipped)
}
