//! The error type that all famcheck crates return.

use std::fmt;
use std::ops::Range;

use crate::text::Source;

/// The result of anything that can meet bad input or a limit.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, for callers that react to errors.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file cannot be read or written.
    Io,
    /// Text does not follow its grammar.
    Syntax,
    /// A feature, state, action, proposition or key does not exist.
    UnknownName,
    /// Text has two readings that differ.
    Ambiguous,
    /// A construct of the format that famcheck does not read.
    Unsupported,
    /// Well-formed input that makes no sense, such as two initial states.
    Invalid,
    /// No product is valid or selected, so every claim would hold vacuously.
    NoProducts,
    /// A baseline is absent, damaged or of a newer format.
    Baseline,
    /// A limit of time, memory or size was reached. The input may be fine.
    Limit,
    /// Two computations that must agree did not. This is a fault in famcheck.
    Internal,
}

/// A place in a file, or in a formula given on the command line.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The name of the file as the user gave it.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// The text of that line.
    pub line_text: String,
    /// The bytes of `line_text` that are at fault.
    pub span: Range<usize>,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// A failure with its kind, its cause, its place and, where one is known, a fix.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(Box<Details>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
    /// Bytes of the text being parsed, until `locate` turns them into a location.
    span: Option<Range<usize>>,
    location: Option<Location>,
}

impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(f, "{location}: ")?;
        }
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, " ({help})"))
    }
}

impl Error {
    /// An error with no place yet.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), help: None, span: None, location: None }))
    }

    /// Adds a fix.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// A fix, where one is known.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The place, where the error has one.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }
}

/// Placing an error. A parser marks bytes of the text it was given with `at`, each caller that cut that
/// text out of a longer one applies `shifted`, and the owner of the file calls `locate`.
#[doc(hidden)]
impl Error {
    #[must_use]
    pub fn at(mut self, span: Range<usize>) -> Self {
        self.0.span = Some(span);
        self
    }

    /// Like `at`, unless the error has a place already.
    #[must_use]
    pub fn or_at(self, span: Range<usize>) -> Self {
        if self.0.span.is_some() || self.0.location.is_some() { self } else { self.at(span) }
    }

    #[must_use]
    pub fn shifted(mut self, offset: usize) -> Self {
        self.0.span = self.0.span.take().map(|span| span.start + offset..span.end + offset);
        self
    }

    #[must_use]
    pub fn locate(mut self, source: &Source) -> Self {
        if let (None, Some(span)) = (&self.0.location, self.0.span.take()) {
            let location = source.location(span);
            let helps = source.doubt_about(&location).into_iter().chain(self.0.help.take());
            self.0.help = helps.reduce(|doubt, help| format!("{doubt}, or else {help}"));
            self.0.location = Some(location);
        }
        self
    }

    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.clone()
    }

    pub fn syntax(message: impl Into<String>, span: Range<usize>) -> Self {
        Self::new(ErrorKind::Syntax, message).at(span)
    }

    pub fn io(doing: &str, path: &std::path::Path, cause: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot {doing} {}: {cause}", path.display()))
    }
}
