//! Texts of a case file, and putting elements in place of `${name}`.

use famcheck_fts::Element;
use famcheck_fts::internal::escape_glob;
use famcheck_logic::internal::{Excerpt, quote, quoted, unknown_name};
use famcheck_logic::{Error, ErrorKind, Result};

/// A claim, formula, query or path. One from a case file may have `${name}` in it; one made from a string is final.
#[derive(Debug, Clone)]
pub struct Text {
    excerpt: Excerpt,
    has_variables: bool,
}

/// The element that an enclosing `for_each` has reached.
#[derive(Debug, Clone)]
pub(crate) struct Binding {
    pub(crate) variable: String,
    pub(crate) element: Element,
    /// Whether the goal is this element's own, from `except`, and so is instantiated for no other.
    pub(crate) own_goal: bool,
}

/// What a text is, which decides how an element is written in it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Syntax {
    Prose,
    /// Inside the quotes after `~`.
    Pattern,
    Formula,
    Query,
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        Self { excerpt: Excerpt::alone("template", &text), has_variables: false }
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl Text {
    pub(crate) fn written(excerpt: Excerpt) -> Self {
        Self { has_variables: excerpt.text().contains("${"), excerpt }
    }

    /// The text as it stands.
    pub fn as_str(&self) -> &str {
        self.excerpt.text()
    }

    pub(crate) fn excerpt(&self) -> &Excerpt {
        &self.excerpt
    }

    pub(crate) fn into_excerpt(self) -> Excerpt {
        self.excerpt
    }

    /// A final text, made from this one, whose errors point here.
    pub(crate) fn rewritten(&self, text: String) -> Self {
        Self { excerpt: self.excerpt.rewritten(text), has_variables: false }
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = String> {
        let references = self.as_str().split("${").skip(1).filter(|_| self.has_variables);
        references.filter_map(|rest| rest.split(['.', '}']).next()).map(|name| name.trim().to_owned())
    }

    pub(crate) fn fill(&self, bindings: &[Binding], syntax: Syntax) -> Result<Self> {
        if !self.has_variables {
            return Ok(self.clone());
        }
        fill(self.as_str(), bindings, syntax)
            .map(|text| self.rewritten(text))
            .map_err(|error| self.excerpt.locate(error))
    }
}

fn fill(text: &str, bindings: &[Binding], syntax: Syntax) -> Result<String> {
    let (mut filled, mut rest) = (String::new(), text);
    while let Some(next) = rest.chars().next() {
        let at = text.len() - rest.len();
        let string = matches!(syntax, Syntax::Formula | Syntax::Query).then(|| quoted(rest).ok()).flatten();
        if let Some((after, content)) = string {
            let span = at..text.len() - after.len();
            if content.contains("${") {
                let inner = fill(&content, bindings, inside_quotes(&filled, syntax))
                    .map_err(|error| error.at(span))?;
                filled.push_str(&quote(&inner));
            } else {
                filled.push_str(&text[span]);
            }
            rest = after;
        } else if let Some(after) = rest.strip_prefix("$${") {
            filled.push_str("${");
            rest = after;
        } else if let Some(after) = rest.strip_prefix("${") {
            let (reference, after) = after
                .split_once('}')
                .ok_or_else(|| Error::syntax("this `${` is never closed", at..at + 2))?;
            let name = value(reference.trim(), bindings, syntax)
                .map_err(|error| error.at(at..text.len() - after.len()))?;
            filled.push_str(&match syntax {
                Syntax::Prose => name,
                Syntax::Pattern => escape_glob(&name),
                Syntax::Formula | Syntax::Query => quote(&name),
            });
            rest = after;
        } else {
            filled.push(next);
            rest = &rest[next.len_utf8()..];
        }
    }
    Ok(filled)
}

/// What the quoted text is that follows `before`.
fn inside_quotes(before: &str, syntax: Syntax) -> Syntax {
    let before = before.trim_end().to_ascii_lowercase();
    match syntax {
        Syntax::Query if before.ends_with('~') => Syntax::Pattern,
        Syntax::Query if before.ends_with("satisfies") => Syntax::Formula,
        _ => Syntax::Prose,
    }
}

/// The name that `variable` or `variable.part` stands for.
fn value(reference: &str, bindings: &[Binding], syntax: Syntax) -> Result<String> {
    let (variable, part) =
        reference.split_once('.').map_or((reference, None), |(variable, part)| (variable, Some(part)));
    let Some(binding) = bindings.iter().find(|binding| binding.variable == variable) else {
        let known =
            unknown_name("variable", variable, bindings.iter().map(|binding| binding.variable.as_str()));
        let help = known
            .help()
            .filter(|_| !bindings.is_empty())
            .unwrap_or("no `for_each` is around it; `$${` writes `${` itself");
        return Err(Error::new(ErrorKind::Invalid, known.message()).with_help(help));
    };
    match (&binding.element, part) {
        (Element::Transition { source, .. }, Some("source")) => Ok(source.clone()),
        (Element::Transition { action, .. }, Some("action")) => Ok(action.clone()),
        (Element::Transition { target, .. }, Some("target")) => Ok(target.clone()),
        (Element::Transition { .. }, part) if part.is_some() || syntax != Syntax::Prose => Err(Error::new(
            ErrorKind::Invalid,
            format!("`{variable}` is a transition, and has no name to put here"),
        )
        .with_help(format!(
            "write `${{{variable}.source}}`, `${{{variable}.action}}` or `${{{variable}.target}}`"
        ))),
        (element, None) => Ok(element.to_string()),
        (_, Some(part)) => Err(Error::new(
            ErrorKind::Invalid,
            format!("`{variable}` is not a transition, so it has no `{part}`"),
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(text: &str, syntax: Syntax) -> String {
        let element = Element::State("a* or \"${x}".to_owned());
        fill(text, &[Binding { variable: "x".to_owned(), element, own_goal: false }], syntax).unwrap()
    }

    #[test]
    fn an_element_stays_one_name_wherever_it_is_put() {
        assert_eq!(filled("After ${x}, $${y}", Syntax::Prose), r#"After a* or "${x}, ${y}"#);
        assert_eq!(filled("G !${x}", Syntax::Formula), r#"G !"a* or \"${x}""#);
        assert_eq!(filled(r#"G !"${x}_2""#, Syntax::Formula), r#"G !"a* or \"${x}_2""#);
        assert_eq!(filled(r#"name ~ "${x}*""#, Syntax::Query), r#"name ~ "a\\* or \"$\\{x}*""#);
        assert_eq!(filled(r#"satisfies "EF ${x}""#, Syntax::Query), r#"satisfies "EF \"a* or \\\"${x}\"""#);
    }
}
