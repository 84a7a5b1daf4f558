//! Asks about ranges of a text, edits the text, and asks again, each time beside a recount.
//!
//! `cargo run --release --example words -- [FILE]`

#[path = "input/text.rs"]
mod text;

use std::cmp::Reverse;
use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::ops::Range;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use freqvec::{FreqSlice, FreqVec};
use unicode_segmentation::UnicodeSegmentation;

const USAGE: &str = "usage: words [FILE]";

/// What a text is made from when no file is given, and how many words it gets.
const PROSE: &str = include_str!("input/prose.txt");
const MADE_UP_WORDS: usize = 1_000_000;

/// The words in a passage whose vocabulary is measured.
const PASSAGE: usize = 1000;

/// The words of a range with their counts, most frequent first, and then first seen.
type Ranking<'a> = [(&'a String, usize)];

/// A question, answered by freqvec and from a recount.
struct Question {
    name: &'static str,
    ask: fn(FreqSlice<'_, String>) -> String,
    read_off: fn(&Ranking<'_>) -> String,
}

const MODE: Question = Question {
    name: "mode",
    ask: |slice| listed(slice.mode()),
    read_off: |ranking| listed(ranking.iter().take(1).copied()),
};

const TOP_THREE: Question = Question {
    name: "top 3",
    ask: |slice| listed(slice.top_k(3)),
    read_off: |ranking| listed(ranking.iter().take(3).copied()),
};

const DISTINCT: Question = Question {
    name: "distinct",
    ask: |slice| slice.distinct().to_string(),
    read_off: |ranking| ranking.len().to_string(),
};

const USED_ONCE: Question = Question {
    name: "used once",
    ask: |slice| slice.count_with_frequency(1..=1).to_string(),
    read_off: |ranking| ranking.iter().filter(|entry| entry.1 == 1).count().to_string(),
};

fn tour(words: Vec<String>, out: &mut impl Write) -> io::Result<()> {
    let (mut text, time) = timed(|| FreqVec::from(words));
    let n = text.len();
    writeln!(out, "Loaded {n} words, {} different, in {time:.0?}.\n", text.slice(..).distinct())?;
    let middle = n / 4..n - n / 4;
    let tenth = n / 2..n / 2 + n.div_ceil(10);
    writeln!(out, "{:<10} {:<16} {:>9} {:>9}  answer", "question", "words", "freqvec", "recount")?;
    show(&text, &MODE, 0..n, out)?;
    show(&text, &MODE, tenth.clone(), out)?;
    for question in [&TOP_THREE, &DISTINCT, &USED_ONCE] {
        show(&text, question, middle.clone(), out)?;
    }
    show_richest(&text, out)?;

    // Just enough of a new word to take over the tenth.
    let inserts = text.slice(tenth.clone()).mode().map_or(0, |(_, count)| count + 1);
    let start = Instant::now();
    for _ in 0..inserts {
        text.insert(tenth.start, "banana".to_owned());
    }
    let each = start.elapsed() / inserts as u32;
    writeln!(
        out,
        "\nInserted \"banana\" {inserts} times at {}, in {each:.1?} each.\n",
        tenth.start
    )?;
    show(&text, &MODE, tenth, out)?;
    show(&text, &TOP_THREE, middle, out)
}

/// One call gives the entropy of the passage that starts at each word.
fn show_richest(text: &FreqVec<String>, out: &mut impl Write) -> io::Result<()> {
    let len = PASSAGE.min(text.len());
    let passages = (0..=text.len() - len).map(|start| start..start + len);
    let (entropies, time) = timed(|| text.slices(passages).entropy());
    let mut start = 0;
    for (at, &entropy) in entropies.iter().enumerate() {
        if entropy > entropies[start] {
            start = at;
        }
    }
    let richest = text.slice(start..start + len);
    let opening: Vec<&str> = richest.iter().take(12).map(String::as_str).collect();
    writeln!(out, "\nRanked all {} passages of {len} words in {time:.0?}.", entropies.len())?;
    let bits = entropies[start];
    let distinct = richest.distinct();
    writeln!(
        out,
        "The richest, at {start}, has {distinct} different words and {bits:.2} bits a word:"
    )?;
    writeln!(out, "  {:.90}…", opening.join(" "))
}

fn show(
    text: &FreqVec<String>,
    question: &Question,
    range: Range<usize>,
    out: &mut impl Write,
) -> io::Result<()> {
    let slice = text.slice(range.clone());
    // The first query on a thread also makes room to count in.
    (question.ask)(slice);
    let (answer, time) = timed(|| (question.ask)(slice));
    let plain: Vec<&String> = slice.iter().collect();
    let (recounted, recount_time) = timed(|| (question.read_off)(&recount(&plain)));
    assert_eq!(answer, recounted);
    let range = format!("{range:?}");
    writeln!(out, "{:<10} {range:<16} {time:>9.1?} {recount_time:>9.1?}  {answer}", question.name)
}

fn listed<'a>(entries: impl IntoIterator<Item = (&'a String, usize)>) -> String {
    let entries = entries.into_iter().map(|(word, count)| format!("{word} ({count})"));
    entries.collect::<Vec<_>>().join(", ")
}

fn recount<'a>(words: &[&'a String]) -> Vec<(&'a String, usize)> {
    let mut places = HashMap::new();
    let mut ranking = Vec::new();
    for &word in words {
        let place = *places.entry(word).or_insert(ranking.len());
        if place == ranking.len() {
            ranking.push((word, 0));
        }
        ranking[place].1 += 1;
    }
    ranking.sort_by_key(|&(_, count)| Reverse(count));
    ranking
}

/// Goes on from `words` as a writer might: mostly with a word that has been used before, and now and
/// then with a new one, made of two old ones.
fn lengthen(mut words: Vec<String>, len: usize) -> Vec<String> {
    let original = words.len();
    let mut state = 1_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    while words.len() < len {
        let word = match below(50) {
            0 => format!("{}{}", words[below(original)], words[below(original)]),
            1..25 => words[below(original)].clone(),
            _ => words[below(words.len())].clone(),
        };
        words.push(word);
    }
    words
}

fn timed<R>(work: impl FnOnce() -> R) -> (R, Duration) {
    let start = Instant::now();
    let result = work();
    (result, start.elapsed())
}

fn run(out: &mut impl Write) -> io::Result<()> {
    let words = match &std::env::args_os().skip(1).collect::<Vec<_>>()[..] {
        [] => lengthen(words(PROSE.as_bytes())?, MADE_UP_WORDS),
        [flag] if flag == "--help" || flag == "-h" => return writeln!(out, "{USAGE}"),
        [path] => words(text::open(path.as_ref())?)?,
        _ => return Err(io::Error::other(USAGE)),
    };
    tour(words, out)
}

fn main() -> ExitCode {
    match run(&mut io::stdout().lock()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

/// By Unicode's rules, in lower case, and with one kind of apostrophe.
fn words(text: impl Read) -> io::Result<Vec<String>> {
    let mut words = Vec::new();
    for (line, number) in BufReader::new(text).split(b'\n').zip(1..) {
        let line = text::clean(&line?, number)?;
        words.extend(line.unicode_words().map(|word| word.to_lowercase().replace('’', "'")));
    }
    if words.is_empty() { Err(io::Error::other("the text has no words")) } else { Ok(words) }
}

#[test]
fn a_word_is_what_a_reader_would_call_one() {
    let mode = |text: &str| {
        let words = FreqVec::from(words(text.as_bytes()).unwrap());
        words.slice(..).mode().map(|(word, count)| format!("{word} {count}")).unwrap()
    };
    assert_eq!(mode("can't won't isn't go go"), "go 2");
    assert_eq!(mode("a naïve, Nai\u{308}ve"), "naïve 2");
    assert_eq!(mode("a don't Don’t"), "don't 2");
    assert!(mode(PROSE).starts_with("the "));
}

#[test]
fn the_richest_passage_is_the_one_that_repeats_least() {
    let word = |at: usize| if (1500..2500).contains(&at) { at.to_string() } else { "x".into() };
    let mut screen = Vec::new();
    show_richest(&(0..4000).map(word).collect(), &mut screen).unwrap();
    let screen = String::from_utf8(screen).unwrap();
    assert!(screen.contains("at 1499, has 1000 different words and 9.97 bits"), "{screen}");
}

#[test]
fn a_closed_pipe_is_an_error_and_no_panic() {
    let (reader, mut writer) = io::pipe().unwrap();
    drop(reader);
    assert_eq!(tour(vec!["a".into()], &mut writer).unwrap_err().kind(), io::ErrorKind::BrokenPipe);
}

#[test]
fn the_tour_fits_on_one_screen() {
    let prose = words(PROSE.as_bytes()).unwrap();
    let mut screen = Vec::new();
    tour(lengthen(prose, 50_000), &mut screen).unwrap();
    let screen = String::from_utf8(screen).unwrap();
    assert!(screen.starts_with("Loaded 50000 words") && screen.contains("  banana ("), "{screen}");
    assert!(screen.lines().count() < 20 && screen.lines().all(|line| line.len() < 100), "{screen}");
}
