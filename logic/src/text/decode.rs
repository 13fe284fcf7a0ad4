//! From the bytes of a file to characters.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How far decoded text can be trusted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    Unicode,
    /// As Windows-1252. Nothing in the bytes tells that from another code page for certain.
    Guessed,
    /// The text has U+FFFD where the bytes make no sense.
    Damaged,
}

pub(super) fn decode(bytes: Vec<u8>) -> (String, Reading) {
    match Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes).map(|found| (found, 0))) {
        Some((encoding, mark)) => {
            let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
            (text.into_owned(), if damaged { Reading::Damaged } else { Reading::Unicode })
        }
        None => {
            String::from_utf8(bytes).map_or_else(|e| not_utf8(e.as_bytes()), |text| (text, Reading::Unicode))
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
fn not_utf8(bytes: &[u8]) -> (String, Reading) {
    let other_script = bytes.windows(4).any(|run| run.iter().all(|&byte| byte > 0xa0));
    if other_script || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        (String::from_utf8_lossy(bytes).into_owned(), Reading::Damaged)
    } else {
        (WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(), Reading::Guessed)
    }
}
