//! Reads `key<TAB>value` lines as a stream, and prints each bucket's top values and distinct count.
//!
//! `cargo run --release --example events -- FILE [BUCKET] [RETENTION]`
//!
//! Keys are integers, such as minutes, and may arrive out of order. A bucket stays open to late
//! events until the highest key is RETENTION past its end. FILE may be `-` for standard input.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::process::ExitCode;

use freqvec::FreqSeries;

const USAGE: &str = "usage: events FILE [BUCKET (1440)] [RETENTION (10080)]";

fn main() -> ExitCode {
    match run(&std::env::args().skip(1).collect::<Vec<_>>()) {
        Ok(0) => return ExitCode::SUCCESS,
        Ok(skipped) => eprintln!("lines skipped: {skipped}"),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
        Err(error) => eprintln!("{error}"),
    }
    ExitCode::FAILURE
}

/// Returns the number of lines skipped.
fn run(args: &[String]) -> io::Result<usize> {
    let path = args.first().filter(|path| args.len() <= 3 && !path.starts_with("--"));
    let path = path.ok_or_else(|| io::Error::other(USAGE))?;
    let number = |at: usize, name, default, least| {
        let Some(text) = args.get(at) else { return Ok(default) };
        let number = text.parse::<i64>().ok().filter(|&number| number >= least).map(i128::from);
        number.ok_or_else(|| {
            io::Error::other(format!("{name} is {text:?}, not an integer of {least} or more"))
        })
    };
    let window = Window::new(number(1, "BUCKET", 1440, 1)?, number(2, "RETENTION", 10_080, 0)?);
    let input: Box<dyn BufRead> = match path.as_str() {
        "-" => Box::new(io::stdin().lock()),
        _ => Box::new(BufReader::new(
            File::open(path)
                .map_err(|error| io::Error::other(format!("cannot read {path}: {error}")))?,
        )),
    };
    stream(input, window, &mut io::stdout().lock(), &mut io::stderr())
}

fn stream(
    input: impl BufRead,
    mut window: Window,
    out: &mut impl Write,
    log: &mut impl Write,
) -> io::Result<usize> {
    let mut skipped = 0;
    writeln!(out, "from\tevents\tdistinct\ttop values")?;
    for (number, line) in (1..).zip(input.split(b'\n')) {
        let line = line?;
        if line.contains(&0) {
            return Err(io::Error::other(format!(
                "line {number}: not UTF-8 text; save the file as UTF-8"
            )));
        }
        let added = parse(&line)
            .and_then(|event| event.map_or(Ok(()), |(key, value)| window.add(key, value)));
        if let Err(fault) = added {
            writeln!(log, "line {number}: {fault}")?;
            skipped += 1;
        }
        window.close_before(window.open_from, out)?;
    }
    window.close_before(i128::MAX, out)?;
    Ok(skipped)
}

/// A key and a value, or nothing for a blank line.
fn parse(line: &[u8]) -> Result<Option<(i128, &str)>, String> {
    let line = str::from_utf8(line).map_err(|_| "not UTF-8 text; save the file as UTF-8")?;
    let line = line.trim_start_matches('\u{feff}').trim();
    match line.split('\t').map(str::trim).collect::<Vec<_>>()[..] {
        [""] => Ok(None),
        [key, value] => match key.parse::<i64>() {
            Ok(key) => Ok(Some((key.into(), value))),
            Err(_) => Err(format!("the key {key:?} is not a 64-bit integer")),
        },
        _ => Err(format!(
            "expected key<TAB>value, found {:?}",
            line.chars().take(60).collect::<String>()
        )),
    }
}

/// The events of the open buckets. Keys are widened so that no sum of them overflows.
struct Window {
    series: FreqSeries<i128, String>,
    bucket: i128,
    retention: i128,
    open_from: i128,
}

impl Window {
    fn new(bucket: i128, retention: i128) -> Self {
        Self { series: FreqSeries::new(), bucket, retention, open_from: i128::MIN }
    }

    fn add(&mut self, key: i128, value: &str) -> Result<(), String> {
        if key < self.open_from {
            return Err(format!(
                "key {key} is too late: buckets before {} have closed",
                self.open_from
            ));
        }
        self.open_from = self.open_from.max(self.bucket_of(key - self.retention));
        self.series.try_insert(key, value.to_owned()).map_err(|error| error.to_string())
    }

    /// Prints and expires the buckets before `end`.
    fn close_before(&mut self, end: i128, out: &mut impl Write) -> io::Result<()> {
        while let Some((&oldest, _)) = self.series.iter().next().filter(|&(&key, _)| key < end) {
            let keys = self.bucket_of(oldest)..self.bucket_of(oldest) + self.bucket;
            let events = self.series.range(keys.clone());
            let top: Vec<_> =
                events.top_k(3).iter().map(|(value, count)| format!("{value} ({count})")).collect();
            writeln!(
                out,
                "{}\t{}\t{}\t{}",
                keys.start,
                events.len(),
                events.distinct(),
                top.join(", ")
            )?;
            self.series.remove_range(keys);
        }
        Ok(())
    }

    fn bucket_of(&self, key: i128) -> i128 {
        key - key.rem_euclid(self.bucket)
    }
}

#[test]
fn late_events_count_and_bad_lines_are_numbered() {
    let input = "\u{feff}1\ta\r\n12\tc\r\n\r\n3\tb\nnine\tb\n2\tb\n25\td\n4\ta\n7\n";
    let (mut out, mut log) = (Vec::new(), Vec::new());
    assert_eq!(stream(input.as_bytes(), Window::new(10, 10), &mut out, &mut log).unwrap(), 3);
    let out = String::from_utf8(out).unwrap();
    assert!(out.ends_with("\n0\t3\t2\tb (2), a (1)\n10\t1\t1\tc (1)\n20\t1\t1\td (1)\n"), "{out}");
    let log = String::from_utf8(log).unwrap();
    assert!(log.lines().map(|line| &line[..7]).eq(["line 5:", "line 8:", "line 9:"]), "{log}");
}
