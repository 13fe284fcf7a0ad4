//! The tokens of DOT.

use std::borrow::Cow;
use std::ops::Range;

use famcheck_logic::internal::is_word_char;
use famcheck_logic::{Error, Result};
use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till, take_until, take_while1};
use nom::character::complete::{anychar, char, digit0, digit1, one_of};
use nom::combinator::{opt, recognize};
use nom::multi::many0_count;
use nom::sequence::delimited;
use nom::{IResult, Parser};

/// A name or a value.
#[derive(Debug, Clone)]
pub(super) struct Id<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) span: Range<usize>,
    pub(super) is_html: bool,
}

/// Spaces and comments: DOT's two kinds, and `#` anywhere.
fn blanks(input: &str) -> &str {
    let space = take_while1(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}');
    let line = recognize((alt((tag("//"), tag("#"))), take_till(|c| c == '\n')));
    let block = recognize((tag("/*"), take_until("*/"), tag("*/")));
    let skipped: IResult<&str, usize> = many0_count(alt((space, line, block))).parse(input);
    skipped.map_or(input, |(rest, _)| rest)
}

fn word(input: &str) -> IResult<&str, &str> {
    let fraction = recognize((opt(char('-')), digit0, char('.'), digit0));
    alt((fraction, recognize((char('-'), digit1)), take_while1(is_word_char))).parse(input)
}

/// The text between double quotes, with its escapes. A word processor's quotes do too.
fn string(input: &str) -> IResult<&str, &str> {
    let body = |enders| recognize(many0_count(alt((is_not(enders), recognize((char('\\'), anychar))))));
    alt((
        delimited(char('"'), body("\"\\"), char('"')),
        delimited(one_of("“”„"), body("“”\"\\"), one_of("“”\"")),
    ))
    .parse(input)
}

/// The text between balanced angle brackets.
fn html(input: &str) -> Option<(&str, &str)> {
    let mut open = 0usize;
    let (end, _) = input.strip_prefix('<').map(|_| input)?.char_indices().find(|&(_, c)| {
        open = open + usize::from(c == '<') - usize::from(c == '>');
        open == 0
    })?;
    Some((&input[end + 1..], &input[1..end]))
}

/// Whether a text starts like a DOT graph.
pub(in crate::read) fn starts_a_graph(text: &str) -> bool {
    let mut cursor = Cursor::new(text);
    cursor.keyword("strict");
    (cursor.keyword("digraph") || cursor.keyword("graph")) && cursor.id().is_ok() && cursor.symbol("{")
}

/// A position in a file, always at the start of a token.
pub(super) struct Cursor<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, rest: blanks(text) }
    }

    pub(super) fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    pub(super) fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    pub(super) fn is_at(&self, symbol: &str) -> bool {
        self.rest.starts_with(symbol)
    }

    pub(super) fn symbol(&mut self, symbol: &str) -> bool {
        self.rest.strip_prefix(symbol).map(|rest| self.rest = blanks(rest)).is_some()
    }

    /// Takes a keyword, in any letter case.
    pub(super) fn keyword(&mut self, keyword: &str) -> bool {
        word(self.rest)
            .ok()
            .filter(|(_, word)| word.eq_ignore_ascii_case(keyword))
            .map(|(rest, _)| self.rest = blanks(rest))
            .is_some()
    }

    pub(super) fn require(&mut self, symbol: &str) -> Result<()> {
        if self.symbol(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        let found =
            word(self.rest).map_or_else(|_| &self.rest[..self.rest.ceil_char_boundary(1)], |(_, word)| word);
        let (message, at) = match found {
            "" => (format!("expected {what}, but the file ends"), self.text.trim_end().len()),
            _ if self.is_at("/*") => ("this comment is never closed".to_owned(), self.offset()),
            _ => (format!("expected {what}, found `{found}`"), self.offset()),
        };
        Error::syntax(message, at..at + found.len())
    }

    /// Takes a name or value, if one is next. Strings may be joined with `+`.
    pub(super) fn id(&mut self) -> Result<Option<Id<'a>>> {
        let start = self.offset();
        let plain = word(self.rest)
            .ok()
            .map(|found| (found, false))
            .or_else(|| html(self.rest).map(|found| (found, true)));
        if let Some(((rest, text), is_html)) = plain {
            self.rest = blanks(rest);
            return Ok(Some(Id { text: text.into(), span: start..self.text.len() - rest.len(), is_html }));
        }
        if !self.rest.starts_with(['"', '“', '”', '„']) {
            return Ok(None);
        }
        let mut text = Cow::Borrowed("");
        loop {
            let at = self.offset();
            let (rest, part) = string(self.rest)
                .map_err(|_| Error::syntax("expected a string with a closing quote", at..at + 1))?;
            text += if part.contains('\\') {
                Cow::Owned(part.replace("\\\n", "").replace("\\\"", "\""))
            } else {
                Cow::Borrowed(part)
            };
            self.rest = blanks(rest);
            if !self.symbol("+") {
                return Ok(Some(Id { text, span: start..self.text.len() - rest.len(), is_html: false }));
            }
        }
    }
}
