//! Opens a text file in UTF-8, or in UTF-16 with a byte-order mark.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use unicode_normalization::UnicodeNormalization;

/// What DOS tools append, the mark of an appended file, a zero-width space and a soft hyphen.
const INVISIBLE: [char; 4] = ['\u{1a}', '\u{feff}', '\u{200b}', '\u{ad}'];

/// `-` is standard input.
pub(crate) fn open(path: &Path) -> io::Result<impl Read> {
    let named = |error| io::Error::other(format!("cannot read {}: {error}", path.display()));
    let bytes: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ => Box::new(File::open(path).map_err(named)?),
    };
    Ok(DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(bytes))
}

/// Part of a line, with accents composed, so that text which looks the same is equal.
pub(crate) fn clean(bytes: &[u8], line: u64) -> io::Result<String> {
    let text = str::from_utf8(bytes).ok().filter(|text| !text.contains('\0'));
    let fault = || io::Error::other(format!("line {line} is not UTF-8; save the file as UTF-8"));
    Ok(text.ok_or_else(fault)?.chars().filter(|c| !INVISIBLE.contains(c)).nfc().collect())
}
