//! Queries windows of a text, edits the text, and queries it again.
//!
//! `cargo run --release --example words -- [FILE]`

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{env, fs};

use freqvec::FreqVec;

fn main() -> ExitCode {
    let text = match &env::args_os().skip(1).collect::<Vec<_>>()[..] {
        [] => Ok(own_docs()),
        [path] if path != "--help" && path != "-h" => read(Path::new(path)),
        _ => Err("usage: words [FILE]".to_owned()),
    };
    let Ok(text) = text.inspect_err(|message| eprintln!("{message}")) else {
        return ExitCode::FAILURE;
    };

    let (mut text, time) = timed(|| words(&text).collect::<FreqVec<String>>());
    let n = text.len();
    println!("Loaded {n} words, {} different, in {time:.1?}.\n", text.slice(..).distinct());
    let middle = n / 4..n - n / 4;
    let windows = [0..n, 0..n.div_ceil(2), middle.clone(), n / 2..n / 2 + n.div_ceil(100)];
    show_modes(&text, &windows);
    show_other_queries(&text, middle);

    // Just enough of a new word to take over the narrow window, and only that one.
    let narrow = windows[3].clone();
    let inserts = text.slice(narrow.clone()).mode().map_or(0, |(_, count)| count + 1);
    let ((), time) = timed(|| {
        (0..inserts).for_each(|_| text.insert(narrow.start, "banana".to_owned()));
        text.set(0, "once".to_owned());
        text.remove(text.len() - 1);
    });
    println!("Inserted \"banana\" {inserts} times at {}, replaced the first word", narrow.start);
    println!("and removed the last, in {time:.1?}.\n");
    show_modes(&text, &windows);
    ExitCode::SUCCESS
}

fn show_modes(text: &FreqVec<String>, windows: &[Range<usize>]) {
    let plain: Vec<&String> = text.iter().collect();
    println!("{:<18} {:<14} {:>7} {:>10} {:>10}", "words", "mode", "count", "freqvec", "recount");
    for window in windows {
        let (mode, time) = timed(|| text.slice(window.clone()).mode());
        let (recounted, recount_time) = timed(|| recount(&plain[window.clone()]));
        assert_eq!(mode, recounted);
        if let Some((word, count)) = mode {
            let window = format!("{window:?}");
            println!("{window:<18} {word:<14} {count:>7} {time:>10.1?} {recount_time:>10.1?}");
        }
    }
    println!();
}

fn show_other_queries(text: &FreqVec<String>, window: Range<usize>) {
    println!("In words {window:?}:");
    let slice = text.slice(window);
    let common = (slice.len() / 50).max(2);
    show("top_k(3)", || slice.top_k(3));
    show("modes()", || slice.modes().into_iter().take(5).collect::<Vec<_>>());
    show(&format!("values_with_frequency({common}..)"), || slice.values_with_frequency(common..));
    show("least_frequent()", || slice.least_frequent());
    show("least_frequent_allowing_zero()", || slice.least_frequent_allowing_zero());
    show("find_with_frequency(7)", || slice.find_with_frequency(7));
    show("count_with_frequency(1..=1)", || slice.count_with_frequency(1..=1));
    show("distinct()", || slice.distinct());
    show("count(\"the\")", || slice.count("the"));
    println!();
}

fn show<A: std::fmt::Debug>(name: &str, query: impl FnOnce() -> A) {
    let (answer, time) = timed(query);
    println!("  {name:<31} {time:>9.1?}  {answer:?}");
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

/// Runs of letters and digits, in lower case. A byte-order mark and line ends are neither.
fn words(text: &str) -> impl Iterator<Item = String> {
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase)
}

fn read(path: &Path) -> Result<String, String> {
    let bytes =
        fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    decode(bytes).map_err(|fault| format!("{} {fault}", path.display()))
}

fn decode(bytes: Vec<u8>) -> Result<String, &'static str> {
    // UTF-16 can pass for UTF-8, but for its zero bytes.
    let text = String::from_utf8(bytes).ok().filter(|text| !text.contains('\0'));
    let text = text.ok_or("is not UTF-8 text; save it as UTF-8")?;
    if words(&text).next().is_none() { Err("has no words") } else { Ok(text) }
}

/// The crate's README, and in a checkout the workspace's docs too.
fn own_docs() -> String {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let pages = ["ARCHITECTURE.md", "docs/recipes.md", "docs/performance.md"];
    let pages = pages.iter().filter_map(|page| fs::read_to_string(root.join(page)).ok());
    pages.chain([include_str!("../README.md").to_owned()]).collect()
}

#[test]
fn a_text_reads_the_same_however_it_was_saved() {
    let read = |bytes: &[u8]| {
        decode(bytes.to_vec()).map(|text| words(&text).collect::<Vec<_>>().join(" "))
    };
    assert_eq!(read("\u{feff}To be,\r\nor café\r\n".as_bytes()).as_deref(), Ok("to be or café"));
    assert_eq!(read(b""), Err("has no words"));
    assert!(read(b"caf\xe9").is_err() && read(b"t\0o\0").is_err());
}
