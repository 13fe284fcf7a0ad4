//! Pieces of a file's text that are parsed on their own.

use std::ops::Range;
use std::sync::Arc;

use super::{QUOTES, Source};
use crate::{Error, ErrorKind};

/// A piece of text, such as a formula, that remembers where it was written.
#[derive(Debug, Clone)]
pub struct Excerpt {
    source: Arc<Source>,
    span: Range<usize>,
    text: String,
}

impl Excerpt {
    /// `text` stands at `span` of `source`, perhaps quoted, folded or with substitutions.
    pub fn new(source: Arc<Source>, span: Range<usize>, text: impl Into<String>) -> Self {
        Self { source, span, text: text.into() }
    }

    /// Text that is in no file, such as a command-line argument.
    pub fn alone(name: &str, text: &str) -> Self {
        let source = Source::new(name, text);
        let text = source.text().to_owned();
        Self::new(Arc::new(source), 0..text.len(), text)
    }

    /// Other text, made from this one, that is blamed on the same place.
    #[must_use]
    pub fn rewritten(&self, text: String) -> Self {
        Self { source: Arc::clone(&self.source), span: self.span.clone(), text }
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Places an error whose span, if it has one, counts from the start of this text.
    pub fn locate(&self, error: Error) -> Error {
        let written = self.source.text().get(self.span.clone()).unwrap_or_default();
        let within = error.span().and_then(|span| match written.find(&self.text) {
            Some(at) => Some(at + span.start..at + span.end),
            None => {
                let culprit = self.text.get(span).filter(|culprit| !culprit.is_empty())?;
                let at = written.find(culprit).filter(|&at| written.rfind(culprit) == Some(at))?;
                Some(at..at + culprit.len())
            }
        });
        let inner = written.trim().strip_prefix(&QUOTES[1..]).and_then(|rest| rest.strip_suffix(QUOTES));
        let missing =
            matches!(error.kind(), ErrorKind::UnknownName | ErrorKind::Io) && error.location().is_none();
        let error = match inner {
            Some(_) if missing => {
                error.with_help("typographic quotes do not quote a whole value; use straight ones")
            }
            _ => error,
        };
        error.at(within.unwrap_or(0..written.len())).shifted(self.span.start).locate(&self.source)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typographic_quotes_around_a_whole_value_are_named_as_the_cause() {
        let help = |text| {
            Excerpt::alone("f", text).locate(Error::new(ErrorKind::UnknownName, "no")).help().is_some()
        };
        assert_eq!(["“G p”", "G “p”", "\"p\""].map(help), [true, false, false]);
    }

    #[test]
    fn an_error_in_a_quoted_excerpt_points_into_the_file() {
        let source = Arc::new(Source::new("f", "a: 1\nb: \"p & q\"\n"));
        let error = Excerpt::new(source, 8..15, "p & q").locate(Error::syntax("no", 4..5));
        assert_eq!(error.location().unwrap().to_string(), "f:2:9");
    }
}
