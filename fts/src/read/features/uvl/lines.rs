//! UVL's layout: logical lines, nested by their indentation.

use famcheck_logic::internal::MAX_NESTING;
use famcheck_logic::{Error, ErrorKind, Result};

use crate::read::blanked::without_comments;

/// A line with the more indented ones under it. Inside brackets a line goes on over line ends.
pub(super) struct Block<'a> {
    pub(super) text: &'a str,
    pub(super) offset: usize,
    pub(super) inner: Vec<Block<'a>>,
    indent: usize,
}

/// The text without comments, and with each string in single quotes emptied, since no string matters here.
pub(super) fn simplified(text: &str) -> Result<String> {
    let (plain, mut inside) = (without_comments(text, "\"'")?, None);
    let keep = |c: char| {
        let in_string = inside == Some('\'') && c != '\'';
        inside = match inside {
            Some(quote) => Some(quote).filter(|&quote| c != quote && c != '\n'),
            None => Some(c).filter(|c| "\"'".contains(*c)),
        };
        if in_string && c != '\n' { " ".repeat(c.len_utf8()) } else { c.to_string() }
    };
    Ok(plain.chars().map(keep).collect())
}

/// Where the logical line that starts `text` ends.
fn line_end(text: &str) -> usize {
    let (mut open, mut quoted) = (0usize, false);
    let ends = |&(_, c): &(usize, char)| {
        match c {
            '"' => quoted = !quoted,
            '(' | '[' | '{' if !quoted => open += 1,
            ')' | ']' | '}' if !quoted => open = open.saturating_sub(1),
            _ => {}
        }
        c == '\n' && (open == 0 || quoted)
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}

/// The lines of a simplified text that are not indented.
pub(super) fn blocks(text: &str) -> Result<Vec<Block<'_>>> {
    let (mut top, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let line = &text[start..start + line_end(&text[start..])];
        let (content, blanks) = (line.trim(), &line[..line.len() - line.trim_start().len()]);
        let indent = blanks.chars().fold(0, |width, c| if c == '\t' { width / 8 * 8 + 8 } else { width + 1 });
        if !content.is_empty() {
            place(
                &mut top,
                Block { text: content, offset: start + blanks.len(), inner: Vec::new(), indent },
            )?;
        }
        start += line.len() + 1;
    }
    Ok(top)
}

fn place<'a>(mut siblings: &mut Vec<Block<'a>>, block: Block<'a>) -> Result<()> {
    let span = block.offset..block.offset + block.text.len();
    for _ in 0..2 * MAX_NESTING {
        match siblings.last().map(|last| last.indent.cmp(&block.indent)) {
            Some(std::cmp::Ordering::Less) => {
                siblings = siblings
                    .last_mut()
                    .map(|last| &mut last.inner)
                    .ok_or_else(|| Error::syntax("misplaced line", span.clone()))?
            }
            Some(std::cmp::Ordering::Greater) => {
                return Err(Error::syntax("this line's indentation matches none above it", span)
                    .with_help("a tab counts up to 8 columns"));
            }
            _ => {
                siblings.push(block);
                return Ok(());
            }
        }
    }
    Err(Error::new(
        ErrorKind::Unsupported,
        format!("the feature tree is more than {MAX_NESTING} levels deep"),
    )
    .at(span))
}
