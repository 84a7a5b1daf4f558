//! Queries windows of a text, edits the text, and queries it again.
//!
//! `cargo run --release --example words -- [FILE]`

#[path = "input/text.rs"]
mod text;

use std::cmp::Reverse;
use std::collections::HashMap;
use std::io::{self, Write};
use std::ops::Range;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use freqvec::FreqVec;
use unicode_segmentation::UnicodeSegmentation;

const USAGE: &str = "usage: words [FILE]";

/// The text for when no file is given.
const PROSE: &str = include_str!("input/prose.txt");

fn tour(words: Vec<String>, out: &mut impl Write) -> io::Result<()> {
    let (mut text, time) = timed(|| FreqVec::from(words));
    let n = text.len();
    writeln!(out, "Loaded {n} words, {} different, in {time:.1?}.\n", text.slice(..).distinct())?;
    let middle = n / 4..n - n / 4;
    let windows = [0..n, 0..n.div_ceil(2), middle.clone(), n / 2..n / 2 + n.div_ceil(100)];
    show_modes(&text, &windows, out)?;
    show_other_queries(&text, middle, out)?;

    // Just enough of a new word to take over the narrow window, and only that one.
    let narrow = windows[3].clone();
    let inserts = text.slice(narrow.clone()).mode().map_or(0, |(_, count)| count + 1);
    let ((), time) = timed(|| {
        (0..inserts).for_each(|_| text.insert(narrow.start, "banana".to_owned()));
        text.set(0, "once".to_owned());
        text.remove(text.len() - 1);
    });
    writeln!(
        out,
        "Inserted \"banana\" {inserts} times at {}, replaced the first word",
        narrow.start
    )?;
    writeln!(out, "and removed the last, in {time:.1?}.\n")?;
    show_modes(&text, &windows, out)
}

fn show_modes(
    text: &FreqVec<String>,
    windows: &[Range<usize>],
    out: &mut impl Write,
) -> io::Result<()> {
    let plain: Vec<&String> = text.iter().collect();
    writeln!(
        out,
        "{:<18} {:<14} {:>7} {:>10} {:>10}",
        "words", "mode", "count", "freqvec", "recount"
    )?;
    for window in windows {
        let (mode, time) = timed(|| text.slice(window.clone()).mode());
        let (recounted, recount_time) = timed(|| recount(&plain[window.clone()]));
        assert_eq!(mode, recounted);
        if let Some((word, count)) = mode {
            let window = format!("{window:?}");
            writeln!(
                out,
                "{window:<18} {word:<14} {count:>7} {time:>10.1?} {recount_time:>10.1?}"
            )?;
        }
    }
    writeln!(out)
}

fn show_other_queries(
    text: &FreqVec<String>,
    window: Range<usize>,
    out: &mut impl Write,
) -> io::Result<()> {
    writeln!(out, "In words {window:?}:")?;
    let slice = text.slice(window);
    let common = (slice.len() / 50).max(2);
    show(out, "top_k(3)", || slice.top_k(3))?;
    show(out, "modes()", || slice.modes().into_iter().take(5).collect::<Vec<_>>())?;
    show(out, &format!("values_with_frequency({common}..)"), || {
        slice.values_with_frequency(common..)
    })?;
    show(out, "least_frequent()", || slice.least_frequent())?;
    show(out, "least_frequent_allowing_zero()", || slice.least_frequent_allowing_zero())?;
    show(out, "find_with_frequency(7)", || slice.find_with_frequency(7))?;
    show(out, "count_with_frequency(1..=1)", || slice.count_with_frequency(1..=1))?;
    show(out, "distinct()", || slice.distinct())?;
    show(out, "count(\"the\")", || slice.count("the"))?;
    writeln!(out)
}

fn show<A: std::fmt::Debug>(
    out: &mut impl Write,
    name: &str,
    query: impl FnOnce() -> A,
) -> io::Result<()> {
    let (answer, time) = timed(query);
    writeln!(out, "  {name:<31} {time:>9.1?}  {answer:?}")
}

fn recount<'a>(words: &[&'a String]) -> Option<(&'a String, usize)> {
    let mut seen = HashMap::new();
    for (index, &word) in words.iter().enumerate() {
        seen.entry(word).or_insert((0, Reverse(index))).0 += 1;
    }
    seen.into_iter().max_by_key(|&(_, rank)| rank).map(|(word, (count, _))| (word, count))
}

fn timed<R>(work: impl FnOnce() -> R) -> (R, Duration) {
    let start = Instant::now();
    (work(), start.elapsed())
}

fn main() -> ExitCode {
    let out = &mut io::stdout().lock();
    let outcome = match &std::env::args_os().skip(1).collect::<Vec<_>>()[..] {
        [] => words(text::Lines::new(PROSE.as_bytes())).and_then(|words| tour(words, out)),
        [flag] if flag == "--help" || flag == "-h" => writeln!(out, "{USAGE}"),
        [path] => text::open(path.as_ref()).and_then(words).and_then(|words| tour(words, out)),
        _ => Err(io::Error::other(USAGE)),
    };
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => eprintln!("{error}"),
        _ => return ExitCode::SUCCESS,
    }
    ExitCode::FAILURE
}

/// By Unicode's rules, in lower case, and with one kind of apostrophe.
fn words(lines: text::Lines<'_>) -> io::Result<Vec<String>> {
    let mut words = Vec::new();
    for line in lines {
        words.extend(line?.unicode_words().map(|word| word.to_lowercase().replace('’', "'")));
    }
    if words.is_empty() { Err(io::Error::other("the text has no words")) } else { Ok(words) }
}

#[test]
fn a_word_is_what_a_reader_would_call_one() {
    let mode = |text: &str| {
        let words = FreqVec::from(words(text::Lines::new(text.as_bytes())).unwrap());
        words.slice(..).mode().map(|(word, count)| format!("{word} {count}")).unwrap()
    };
    assert_eq!(mode("can't won't isn't go go"), "go 2");
    assert_eq!(mode("a naïve, Nai\u{308}ve"), "naïve 2");
    assert_eq!(mode("a don't Don’t"), "don't 2");
    assert!(mode(PROSE).starts_with("the "));
}

#[test]
fn a_closed_pipe_is_an_error_and_no_panic() {
    let (reader, mut writer) = io::pipe().unwrap();
    drop(reader);
    assert_eq!(tour(vec!["a".into()], &mut writer).unwrap_err().kind(), io::ErrorKind::BrokenPipe);
}
