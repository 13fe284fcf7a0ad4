//! Tokens, and the files that they come from.

use std::ops::Range;
use std::sync::Arc;

use famcheck_logic::internal::{Excerpt, Name, Source, is_word_char};
use famcheck_logic::{Error, Result};
use nom::branch::alt;
use nom::bytes::complete::{take_while_m_n, take_while1};
use nom::character::complete::{anychar, char, none_of};
use nom::combinator::{opt, recognize};
use nom::multi::many0_count;
use nom::{IResult, Parser};

use crate::read::blanked::without_comments;

/// The symbols of more than one character, the longest first. Some are only for formulas.
const SYMBOLS: [&str; 23] = [
    "<->", "<=>", "::", "->", "=>", "==", "!=", "<=", ">=", "<<", ">>", "&&", "||", "++", "--", "??", "..",
    "[]", "<>", "/\\", "\\/", "##", "!!",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::promela) enum Kind {
    Word,
    Number,
    /// A string or a character, with its quotes.
    Quoted,
    Symbol,
    End,
}

#[derive(Debug, Clone)]
pub(in crate::promela) struct Token {
    pub(in crate::promela) kind: Kind,
    pub(in crate::promela) text: String,
    /// Bytes of [`Files`]. A token from a macro has the place where the macro is used.
    pub(in crate::promela) span: Range<usize>,
    pub(in crate::promela) starts_line: bool,
}

impl Token {
    pub(in crate::promela) fn is(&self, text: &str) -> bool {
        self.text == text
    }
}

/// The tokens as text that reads back as them.
pub(in crate::promela) fn joined(tokens: &[Token]) -> String {
    let tight = |before: &Token, next: &Token| {
        ["(", "[", ".", "{"].contains(&&*before.text) || [")", "]", "[", ".", ",", "}"].contains(&&*next.text)
    };
    let spaces = std::iter::once("")
        .chain(tokens.windows(2).map(|pair| if tight(&pair[0], &pair[1]) { "" } else { " " }));
    spaces.zip(tokens).flat_map(|(space, token)| [space, &token.text]).collect()
}

/// The files of a model, one after the other, so that one number is a place in any of them.
#[derive(Debug, Default)]
pub(in crate::promela) struct Files(Vec<(usize, Arc<Source>)>);

impl Files {
    /// Returns where the file starts.
    pub(super) fn add(&mut self, source: Source) -> usize {
        let start = self.0.last().map_or(0, |(start, last)| start + last.text().len() + 1);
        self.0.push((start, Arc::new(source)));
        start
    }

    pub(in crate::promela) fn sources(&self) -> impl Iterator<Item = &Source> {
        self.0.iter().map(|(_, source)| &**source)
    }

    fn at(&self, place: usize) -> Option<&(usize, Arc<Source>)> {
        self.0.iter().rev().find(|(start, _)| *start <= place)
    }

    pub(in crate::promela) fn locate(&self, error: Error) -> Error {
        let span = error.span().unwrap_or(0..0);
        let Some((start, source)) = self.at(span.start) else { return error };
        error.at(span.start - start..span.end.saturating_sub(*start)).locate(source)
    }

    /// A text whose errors point at its place.
    pub(in crate::promela) fn excerpt(&self, text: &Name) -> Excerpt {
        let placed = |(start, source): &(usize, Arc<Source>)| {
            Excerpt::new(Arc::clone(source), text.span.start - start..text.span.end - start, &text.text)
        };
        self.at(text.span.start).map_or_else(|| Excerpt::alone("ltl", &text.text), placed)
    }

    /// "line 12", with the file's name if it is an included one.
    pub(in crate::promela) fn line(&self, place: usize) -> String {
        self.at(place).map_or_else(String::new, |(start, source)| {
            let file = source
                .name()
                .rsplit(['/', '\\'])
                .next()
                .filter(|_| *start > 0)
                .map(|name| format!(" of {name}"));
            format!("line {}{}", source.location(place - start..place - start).line, file.unwrap_or_default())
        })
    }
}

fn token(input: &str) -> IResult<&str, (Kind, &str)> {
    let string = recognize((
        char('"'),
        many0_count(alt((recognize((char('\\'), anychar)), recognize(none_of("\"\n"))))),
        char('"'),
    ));
    let character = recognize((char('\''), opt(char('\\')), anychar, char('\'')));
    let length = SYMBOLS.iter().find(|symbol| input.starts_with(**symbol)).map_or(1, |symbol| symbol.len());
    alt((
        take_while1(is_word_char).map(|word: &str| {
            (if word.starts_with(|c: char| c.is_ascii_digit()) { Kind::Number } else { Kind::Word }, word)
        }),
        alt((string, character)).map(|text| (Kind::Quoted, text)),
        take_while_m_n(length, length, |_| true).map(|text| (Kind::Symbol, text)),
    ))
    .parse(input)
}

/// The tokens of a text that starts at `offset`. A backslash at the end of a line joins the next one to it.
pub(in crate::promela) fn lex(text: &str, offset: usize) -> Result<Vec<Token>> {
    let plain = without_comments(text, "\"'").map_err(|error| error.shifted(offset))?;
    let (mut tokens, mut rest, mut starts_line) = (Vec::new(), plain.as_str(), true);
    loop {
        let next = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{200b}' || c == '\u{feff}');
        starts_line |= rest[..rest.len() - next.len()].contains('\n');
        if let Some(joined) =
            next.strip_prefix('\\').and_then(|after| after.trim_start_matches([' ', '\t']).strip_prefix('\n'))
        {
            rest = joined;
            continue;
        }
        let Ok((after, (kind, text))) = token(next) else { return Ok(tokens) };
        let start = offset + plain.len() - next.len();
        tokens.push(Token {
            kind,
            text: text.to_owned(),
            span: start..start + text.len(),
            starts_line: std::mem::take(&mut starts_line),
        });
        rest = after;
    }
}
