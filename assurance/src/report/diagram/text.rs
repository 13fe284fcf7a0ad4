//! Breaking text into lines without knowing the font. Widths are guessed on the wide side.

use unicode_width::UnicodeWidthChar;

pub(super) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// In hundredths of the font's size.
fn advance(c: char) -> i32 {
    match c {
        'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '\'' | '|' | ' ' => 32,
        'f' | 't' | 'r' | '!' | '(' | ')' | '[' | ']' | '/' | '-' => 41,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 98,
        'A'..='Z' | '&' | '<' | '>' | '=' | '+' | '~' | '^' | '#' => 78,
        _ if c.is_ascii() => 62,
        _ => [0, 85, 125][c.width().unwrap_or(1).min(2)],
    }
}

pub(super) fn width(text: &str, size: i32) -> i32 {
    (text.chars().map(advance).sum::<i32>() * size + 99) / 100
}

/// Lines break at blanks; a word that is too long breaks after punctuation, and failing that anywhere.
pub(super) fn wrapped(text: &str, size: i32, room: i32) -> Vec<String> {
    let (mut lines, mut rest) = (Vec::new(), text.trim());
    while !rest.is_empty() {
        let mut used = 0;
        let full = |&(at, c): &(usize, char)| {
            used += advance(c) * size;
            at > 0 && c != ' ' && used > room * 100
        };
        let end = rest.char_indices().find(full).map_or(rest.len(), |(fits, _)| {
            let after = |marks: &[char]| rest[..fits].rfind(marks).map(|at| at + 1);
            let word = after(&[' '])
                .filter(|&at| width(rest[at..].split(' ').next().unwrap_or_default(), size) <= room);
            word.or_else(|| after(&[' ', '/', '_', '@', ':', '-', '.', ','])).unwrap_or(fits)
        });
        lines.push(rest[..end].trim_end().to_owned());
        rest = rest[end..].trim_start();
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_fits_and_no_character_is_lost() {
        for text in [
            "a few short words that need two lines",
            "Alarm_WrongConcentration/result:check",
            &"漢W".repeat(30),
        ] {
            let lines = wrapped(text, 12, 100);
            assert!(lines.len() > 1 && lines.iter().all(|line| width(line, 12) <= 100), "{lines:?}");
            assert_eq!(lines.concat().replace(' ', ""), text.replace(' ', ""));
        }
    }
}
