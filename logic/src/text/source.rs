//! The one door through which files become text, and places in that text.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::{Error, ErrorKind, Location, Result};

/// The largest file that is read.
const MAX_FILE_BYTES: u64 = 1 << 30;
const GUESS: &str = "the file is not Unicode, so it is read as Windows-1252";

/// A named text whose lines end in `\n`. Accents are composed and non-breaking spaces are spaces, so that names
/// which look the same are the same.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Source {
    name: String,
    text: String,
    /// Whether the bytes were not Unicode. Nothing in them tells Windows-1252 from another code page for certain.
    guessed: bool,
}

/// Whether a [`Source`] keeps the characters of a line as they are.
pub(super) fn is_kept(text: &str) -> bool {
    text.is_ascii() || (!text.contains('\u{a0}') && is_nfc(text))
}

impl Source {
    /// Takes text that is in memory. `name` stands for it in errors.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let mut text: String = text.into();
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        if text.starts_with('\u{feff}') {
            text = text.trim_start_matches('\u{feff}').to_owned();
        }
        if !is_kept(&text) {
            text = text.nfc().map(|c| if c == '\u{a0}' { ' ' } else { c }).collect();
        }
        Self { name: name.into(), text, guessed: false }
    }

    /// Reads a file in UTF-8, UTF-16 or Windows-1252, with any line ends.
    pub fn read(path: &Path) -> Result<Self> {
        Self::decode(path.display().to_string(), Self::read_bytes(path)?)
    }

    /// Reads a file as it is, up to the size limit.
    pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
        let failed = |cause| Error::io("read", path, &cause);
        let too_large = || Error::new(ErrorKind::Limit, format!("{} is larger than 1 GiB", path.display()));
        let file = std::fs::File::open(path).map_err(failed)?;
        let size = file.metadata().map_err(failed)?.len();
        if size > MAX_FILE_BYTES {
            return Err(too_large());
        }
        let mut bytes = Vec::with_capacity(size as usize + 1);
        file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
        if bytes.len() as u64 > MAX_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
    }

    /// Decodes the bytes of a file.
    pub fn decode(name: String, bytes: Vec<u8>) -> Result<Self> {
        let declared = Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes).map(|found| (found, 0)));
        let mut guessed = false;
        let (text, damaged) = match declared {
            Some((encoding, mark)) => {
                let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
                (text.into_owned(), damaged)
            }
            None => String::from_utf8(bytes)
                .inspect_err(|_| guessed = true)
                .map_or_else(|e| not_utf8(e.as_bytes()), |text| (text, false)),
        };
        let source = Self::new(name, text);
        let fault = match source.text.find('\0') {
            Some(at) => Some((at, "this is not a text file: it holds a zero byte")),
            None if damaged => Some((
                source.text.find('\u{fffd}').unwrap_or(0),
                "from here the text is not UTF-8, UTF-16 or Windows-1252",
            )),
            None => None,
        };
        match fault {
            Some((at, why)) => {
                Err(Error::syntax(why, at..at + 1).with_help("save the file as UTF-8").locate(&source))
            }
            None => Ok(Self { guessed, ..source }),
        }
    }

    /// The name that errors show.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What a user must be told if the encoding was a guess: the first word that rests on it.
    pub fn warning(&self) -> Option<String> {
        const SHOWN: usize = 20;
        let at = self.guessed.then(|| self.text.find(|c: char| !c.is_ascii()))??;
        let in_word = |c: &char| !c.is_ascii() || c.is_ascii_alphanumeric() || *c == '_';
        let start = at - self.text[..at].chars().rev().take_while(in_word).take(SHOWN).count();
        let word: String = self.text[start..].chars().take_while(in_word).take(2 * SHOWN).collect();
        Some(format!("{}: {GUESS}, which gives `{word}` here; save it as UTF-8", self.location(at..at)))
    }

    /// What may have caused an error in a line, if its reading rests on a guess.
    pub(crate) fn doubt_about(&self, line: &Location) -> Option<String> {
        (self.guessed && !line.line_text.is_ascii()).then(|| format!("{GUESS}; save it as UTF-8"))
    }

    /// The line and column of a range of bytes, cut to its first line.
    pub fn location(&self, span: Range<usize>) -> Location {
        let text = &self.text;
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let end = text.ceil_char_boundary(span.end.clamp(start, line_end));
        Location {
            file: self.name.clone(),
            line: text[..start].bytes().filter(|&byte| byte == b'\n').count() + 1,
            column: text[line_start..start].chars().count() + 1,
            line_text: text[line_start..line_end].to_owned(),
            span: start - line_start..end - line_start,
        }
    }
}

/// UTF-16 without a mark shows as a zero in every other byte of the ASCII that all formats start with.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// A file that mixes UTF-8 with other bytes would spell one name in two ways, so it counts as damaged. So does one with
/// four accented letters in a row, which is in a Cyrillic, Greek or East Asian code page and not in Windows-1252.
fn not_utf8(bytes: &[u8]) -> (String, bool) {
    let other_script = bytes.windows(4).any(|run| run.iter().all(|&byte| byte > 0xa0));
    if other_script || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        (String::from_utf8_lossy(bytes).into_owned(), true)
    } else {
        (WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(), false)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> Result<String> {
        Source::decode("f".into(), bytes.to_vec()).map(|source| source.text)
    }

    #[test]
    fn every_common_encoding_gives_the_same_text() {
        let little: Vec<u8> = "caf\u{e9}\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let marked = [&[0xff, 0xfe], little.as_slice()].concat();
        for bytes in [
            b"caf\xc3\xa9\n".as_slice(),
            b"\xef\xbb\xbfcaf\xc3\xa9\r",
            b"caf\xe9\r\n",
            "cafe\u{301}\n".as_bytes(),
            &little,
            &marked,
        ] {
            assert_eq!(decoded(bytes).unwrap(), "caf\u{e9}\n");
        }
    }

    #[test]
    fn mixed_encodings_are_refused_at_the_first_odd_byte() {
        let error = decoded(b"caf\xc3\xa9\ncaf\xe9").unwrap_err();
        assert_eq!(error.location().unwrap().to_string(), "f:2:4");
    }

    #[test]
    fn another_code_page_is_refused_and_a_non_breaking_space_is_a_space() {
        assert!(decoded(b"state \xcd\xe0\xf1\xee\xf1").unwrap_err().message().contains("Windows-1252"));
        assert_eq!(decoded(b"\x93a\xa0\xe4\xe4\x94").unwrap(), "\u{201c}a \u{e4}\u{e4}\u{201d}");
    }

    #[test]
    fn a_guess_at_the_code_page_is_shown_with_the_first_word_that_rests_on_it() {
        let warning = |bytes: &[u8]| Source::decode("f".into(), bytes.to_vec()).unwrap().warning();
        // The Polish `b\u{142}\u{105}d` in Windows-1250.
        let polish = warning(b"initial a\na -> b\xb3\xb9d: go").unwrap();
        assert!(polish.starts_with("f:2:7: ") && polish.contains("`b\u{b3}\u{b9}d`"), "{polish}");
        assert_eq!((warning("caf\u{e9}".as_bytes()), warning(b"a\xa0b")), (None, None));
    }

    #[test]
    fn an_error_in_a_guessed_line_names_the_guess() {
        // In Shift JIS these two bytes are one letter, whose second half looks like `|`.
        let source = Source::decode("f".into(), b"ok\nwhen \x83|".to_vec()).unwrap();
        let help = |at| {
            Error::syntax("no", at..at + 1).with_help("quote it").locate(&source).help().map(str::to_owned)
        };
        assert_eq!(help(0).unwrap(), "quote it");
        assert_eq!(help(3).unwrap(), format!("{GUESS}; save it as UTF-8, or else quote it"));
    }
}
