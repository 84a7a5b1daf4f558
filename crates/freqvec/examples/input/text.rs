//! Opens a text file as people save them: in UTF-8 or UTF-16, and with any line ends.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use unicode_normalization::UnicodeNormalization;

/// The lines of `path`, or of standard input for `-`. A file is checked to its end first, so that
/// one in the wrong encoding gives an error before it gives any line.
pub(crate) fn open(path: &Path) -> io::Result<Lines<'static>> {
    if path == Path::new("-") {
        return Ok(Lines::new(io::stdin()));
    }
    let named = |error| io::Error::other(format!("cannot read {}: {error}", path.display()));
    let lines = || File::open(path).map(Lines::new);
    // A pipe can be read only once.
    if path.is_file() {
        for line in lines().map_err(named)? {
            line.map_err(named)?;
        }
    }
    lines().map_err(named)
}

/// Lines without their ends, with accents composed, so that text which looks the same is equal.
pub(crate) struct Lines<'a> {
    input: Box<dyn BufRead + 'a>,
    number: usize,
    after_return: bool,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(input: impl Read + 'a) -> Self {
        let decoded =
            DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(input);
        Self { input: Box::new(BufReader::new(decoded)), number: 0, after_return: false }
    }

    fn read(&mut self) -> io::Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        loop {
            let buffer = self.input.fill_buf()?;
            let end = buffer.iter().position(|byte| b"\r\n".contains(byte));
            if buffer.is_empty() {
                return Ok((!line.is_empty()).then_some(line));
            }
            line.extend_from_slice(&buffer[..end.unwrap_or(buffer.len())]);
            let byte = end.map(|end| buffer[end]);
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.input.consume(used);
            let ends_crlf = self.after_return && byte == Some(b'\n') && line.is_empty();
            self.after_return = byte == Some(b'\r');
            if byte.is_some() && !ends_crlf {
                return Ok(Some(line));
            }
        }
    }
}

impl Iterator for Lines<'_> {
    type Item = io::Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        self.number += 1;
        let line = self.read().transpose()?;
        Some(line.and_then(|bytes| {
            let cause = match String::from_utf8(bytes) {
                Ok(line) if line.contains('\0') => {
                    "has zero bytes, so it is not text, or is UTF-16 without a byte-order mark"
                }
                Ok(line) if line.is_ascii() => return Ok(line.replace(END_OF_FILE, "")),
                Ok(line) => {
                    return Ok(line.chars().filter(|c| !INVISIBLE.contains(c)).nfc().collect());
                }
                Err(_) => "is not UTF-8, and may be in a legacy code page such as Windows-1252",
            };
            Err(io::Error::other(format!("line {} {cause}; save the file as UTF-8", self.number)))
        }))
    }
}

/// What DOS tools append.
const END_OF_FILE: char = '\u{1a}';

/// That, the byte-order mark of a file that was appended, a zero-width space and a soft hyphen.
const INVISIBLE: [char; 4] = [END_OF_FILE, '\u{feff}', '\u{200b}', '\u{ad}'];

#[test]
fn a_text_reads_the_same_however_it_was_saved() {
    let read =
        |bytes: &[u8]| Lines::new(bytes).collect::<io::Result<Vec<_>>>().map_err(|e| e.to_string());
    let utf16: Vec<u8> =
        "\u{feff}a\r\n\r\ncafé".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in ["a\n\ncafé\n".as_bytes(), "\u{feff}a\r\rcafe\u{301}\r".as_bytes(), &utf16] {
        assert_eq!(read(saved).unwrap(), ["a", "", "café"]);
    }
    assert!(read(b"a\ncaf\xe9").unwrap_err().starts_with("line 2 is not UTF-8"));
    assert!(read(b"t\0o\0").unwrap_err().contains("UTF-16 without"));
}
