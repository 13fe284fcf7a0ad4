//! The one door through which files become text, and places in that text.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::decode::{Reading, decode};
use crate::{Error, ErrorKind, Location, Result};

/// The largest file that is read.
const MAX_FILE_BYTES: u64 = 1 << 30;
const NON_BREAKING: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];
const GUESS: &str = "the file is not Unicode, so it is read as Windows-1252";
/// Some programs end a line with these, and others show them as a space. They count only in a file without usual ones.
const RARE_LINE_ENDS: [char; 5] = ['\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'];

/// A named text whose lines end in `\n`. Accents are composed and non-breaking spaces are spaces, so that names
/// which look the same are the same.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Source {
    name: String,
    text: String,
    /// Whether the encoding is a guess.
    guessed: bool,
}

/// Whether a [`Source`] keeps the characters of a line as they are.
pub(super) fn is_kept(text: &str) -> bool {
    text.is_ascii() || (!text.contains(NON_BREAKING) && is_nfc(text))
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
            text = text.nfc().map(|c| if NON_BREAKING.contains(&c) { ' ' } else { c }).collect();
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
        let (mut text, reading) = decode(bytes);
        if !text.contains(['\n', '\r']) {
            text = text.replace(RARE_LINE_ENDS, "\n");
        }
        let source = Self::new(name, text);
        let fault = match source.text.find('\0') {
            Some(at) => Some((at, "this is not a text file: it holds a zero byte")),
            None if reading == Reading::Damaged => Some((
                source.text.find('\u{fffd}').unwrap_or(0),
                "from here the text is not UTF-8, UTF-16 or Windows-1252",
            )),
            None => None,
        };
        match fault {
            Some((at, why)) => {
                Err(Error::syntax(why, at..at + 1).with_help("save the file as UTF-8").locate(&source))
            }
            None => Ok(Self { guessed: reading == Reading::Guessed, ..source }),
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

    /// What a user must be told about how the file was read.
    pub fn warnings(&self) -> Vec<String> {
        let joined = unended_line(&self.text).map(|(at, why)| format!("{}: {why}", self.location(at..at)));
        self.first_guess().into_iter().chain(joined).collect()
    }

    /// The first word that rests on a guess at the encoding.
    fn first_guess(&self) -> Option<String> {
        const SHOWN: usize = 20;
        let at = self.guessed.then(|| self.text.find(|c: char| !c.is_ascii()))??;
        let in_word = |c: &char| !c.is_ascii() || c.is_ascii_alphanumeric() || *c == '_';
        let start = at - self.text[..at].chars().rev().take_while(in_word).take(SHOWN).count();
        let word: String = self.text[start..].chars().take_while(in_word).take(2 * SHOWN).collect();
        Some(format!("{}: {GUESS}, which gives `{word}` here; save it as UTF-8", self.location(at..at)))
    }

    /// What may have caused an error in a line, if it can be read in two ways.
    pub(crate) fn doubt_about(&self, line: &Location) -> Option<String> {
        let guess =
            (self.guessed && !line.line_text.is_ascii()).then(|| format!("{GUESS}; save it as UTF-8"));
        guess.or_else(|| unended_line(&line.line_text).map(|(_, why)| why))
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

/// The first rare line end that has text after it on its line. In a comment it would hide that text.
fn unended_line(text: &str) -> Option<(usize, String)> {
    // Searching for one character at a time is many times faster on a large file.
    let followed = |end: char| {
        let next = |at: usize| {
            text[at + end.len_utf8()..].chars().find(|&c| c == '\n' || c == end || !c.is_whitespace())
        };
        text.match_indices(end).map(|(at, _)| at).find(|&at| next(at).is_some_and(|c| !c.is_whitespace()))
    };
    let (at, end) = RARE_LINE_ENDS.into_iter().filter_map(|end| Some((followed(end)?, end))).min()?;
    Some((
        at,
        format!("U+{:04X} is not read as a line end; replace it with one or with a space", u32::from(end)),
    ))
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
        let warning = |bytes: &[u8]| Source::decode("f".into(), bytes.to_vec()).unwrap().warnings().pop();
        // The Polish `b\u{142}\u{105}d` in Windows-1250.
        let polish = warning(b"initial a\na -> b\xb3\xb9d: go").unwrap();
        assert!(polish.starts_with("f:2:7: ") && polish.contains("`b\u{b3}\u{b9}d`"), "{polish}");
        assert_eq!((warning("caf\u{e9}".as_bytes()), warning(b"a\xa0b")), (None, None));
    }

    #[test]
    fn a_rare_line_end_counts_if_it_is_the_only_kind_and_is_otherwise_named() {
        let warnings = |text: &str| Source::new("f", text).warnings();
        for end in RARE_LINE_ENDS {
            assert_eq!(decoded(format!("# c{end}a -> b{end}").as_bytes()).unwrap(), "# c\na -> b\n");
            let hidden = warnings(&format!("initial a\n# c{end}a -> b\n"));
            assert!(hidden[0].starts_with(&format!("f:2:4: U+{:04X} is not read", u32::from(end))));
            assert!(warnings(&format!("initial a{end} \n{end}\na -> b{end}")).is_empty());
        }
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
