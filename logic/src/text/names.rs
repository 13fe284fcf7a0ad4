//! Names: writing them so that they parse back, and suggesting the one that was meant.

use std::borrow::Cow;
use std::ops::Range;

use super::source::is_kept;
use crate::{Error, ErrorKind};

/// A name as it stands in a formula.
#[derive(Debug, Clone)]
pub struct Name {
    /// The name, without quotes.
    pub text: String,
    /// Its bytes in the formula. Names are equal wherever they stand.
    pub span: Range<usize>,
}

impl Name {
    /// A name that stands in no text.
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), span: 0..0 }
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Eq for Name {}

impl std::hash::Hash for Name {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}

/// Puts a name in quotes, so that every famcheck grammar reads it back as that one name.
pub fn quote(name: &str) -> String {
    let escaped = name.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\r', "\\r");
    if is_kept(&escaped) {
        return format!("\"{escaped}\"");
    }
    let code = |c: char| if c.is_ascii() { c.to_string() } else { c.escape_unicode().to_string() };
    format!("\"{}\"", escaped.chars().map(code).collect::<String>())
}

/// Quotes a name unless it is one word and, in any letter case, none of `keywords`.
pub fn quote_unless_plain<'a>(name: &'a str, keywords: &[&str]) -> Cow<'a, str> {
    // More could stand bare, but baselines hold hashes of text that was written by this rule.
    let plain = |c: char| c.is_alphanumeric() || c == '_' || ('\u{300}'..='\u{36f}').contains(&c);
    let word = !name.is_empty() && name.chars().all(plain) && is_kept(name);
    if word && !keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(name)) {
        name.into()
    } else {
        quote(name).into()
    }
}

/// The known name that `wrong` is most likely a slip for.
pub fn closest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wrong = wrong.to_lowercase();
    let allowed = (wrong.chars().count() / 3).clamp(1, 8);
    let distance = |name: &str| {
        let name = name.to_lowercase();
        let near = name.len().abs_diff(wrong.len()) <= 4 * allowed && wrong.len() <= 256;
        let edits = near.then(|| strsim::osa_distance(&wrong, &name)).filter(|&edits| edits <= allowed);
        edits.or_else(|| (wrong.len() >= 4 && name.contains(&wrong)).then(|| allowed + name.len()))
    };
    known.into_iter().filter_map(|name| Some((distance(name)?, name))).min().map(|(_, name)| name)
}

/// The error for a name that is not among `known`. `what` is the kind of thing, such as "feature".
pub fn unknown_name<'a>(what: &str, wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    const LISTED: usize = 12;
    let known: Vec<&str> = known.into_iter().collect();
    let error = Error::new(ErrorKind::UnknownName, format!("unknown {what} `{wrong}`"));
    match closest(wrong, known.iter().copied()) {
        Some(name) => error.with_help(format!("did you mean `{name}`?")),
        None if known.is_empty() => error.with_help("there are none"),
        None if known.len() <= LISTED => error.with_help(format!("expected one of: {}", known.join(", "))),
        None => error.with_help(format!(
            "expected one of: {} and {} more",
            known[..LISTED].join(", "),
            known.len() - LISTED
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_are_matched_and_strangers_are_not() {
        let known = ["open", "closed", "Alrm_DoseRate"];
        assert_eq!(closest("opne", known), Some("open"));
        assert_eq!(closest("doserate", known), Some("Alrm_DoseRate"));
        assert_eq!(closest("window", known), None);
    }
}
