//! Macros and their expansion, as in C. An `inline` takes its arguments in the same way.

use famcheck_logic::internal::MAX_NESTING;
use famcheck_logic::{Error, ErrorKind, Result};
use indexmap::IndexMap;

use super::Token;

/// The most tokens that expansion may produce.
pub(super) const MAX_TOKENS: usize = 2_000_000;

#[derive(Debug, Clone)]
pub(super) struct Macro {
    /// `None` if it is used without parentheses.
    pub(super) parameters: Option<Vec<String>>,
    pub(super) body: Vec<Token>,
}

impl Macro {
    /// The body with the arguments in place of the parameters, at the parameters' places.
    pub(super) fn applied(&self, arguments: &[Vec<Token>], call: &Token) -> Result<Vec<Token>> {
        let parameters = self.parameters.as_deref().unwrap_or_default();
        let given = if parameters.is_empty() && arguments.iter().all(Vec::is_empty) {
            arguments.len().saturating_sub(1)
        } else {
            arguments.len()
        };
        if given != parameters.len() {
            return Err(Error::syntax(
                format!("`{}` takes {} arguments, not {given}", call.text, parameters.len()),
                call.span.clone(),
            ));
        }
        let mut result = Vec::new();
        for token in &self.body {
            let replacement = parameters
                .iter()
                .position(|name| token.is(name))
                .map_or(std::slice::from_ref(token), |index| &arguments[index]);
            let placed = |(index, new): (usize, &Token)| Token {
                span: token.span.clone(),
                starts_line: token.starts_line && index == 0,
                ..new.clone()
            };
            result.extend(replacement.iter().enumerate().map(placed));
            if result.len() > MAX_TOKENS {
                return Err(too_much(call));
            }
        }
        Ok(result)
    }
}

pub(super) fn too_much(call: &Token) -> Error {
    let message = format!(
        "`{}` expands to more than {MAX_TOKENS} tokens, or more than {MAX_NESTING} levels deep",
        call.text
    );
    Error::new(ErrorKind::Unsupported, message).at(call.span.clone())
}

/// The arguments in the parentheses that start `tokens`, and how many tokens those are with the parentheses.
pub(super) fn arguments(tokens: &[Token], call: &Token) -> Result<(Vec<Vec<Token>>, usize)> {
    let (mut arguments, mut open) = (vec![Vec::new()], 0);
    for (index, token) in tokens.iter().enumerate().skip(1) {
        match (token.text.as_str(), arguments.last_mut()) {
            (")", _) if open == 0 => return Ok((arguments, index + 1)),
            (",", _) if open == 0 => arguments.push(Vec::new()),
            (text, last) => {
                open += i32::from(text == "(") - i32::from(text == ")");
                last.into_iter().for_each(|argument| argument.push(token.clone()));
            }
        }
    }
    Err(Error::syntax(format!("the arguments of `{}` are never closed", call.text), call.span.clone()))
}

#[derive(Debug, Default)]
pub(in crate::promela) struct Macros(pub(super) IndexMap<String, Macro>);

impl Macros {
    /// The names of the macros without parameters.
    pub(in crate::promela) fn constants(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|(_, defined)| defined.parameters.is_none()).map(|(name, _)| name.as_str())
    }

    pub(in crate::promela) fn expand(&self, tokens: &[Token]) -> Result<Vec<Token>> {
        self.expand_within(tokens, &mut Vec::new(), 0, &mut { MAX_TOKENS })
    }

    /// A macro in `active` is being expanded, and so stands for itself.
    fn expand_within(
        &self,
        mut tokens: &[Token],
        active: &mut Vec<String>,
        depth: usize,
        room: &mut usize,
    ) -> Result<Vec<Token>> {
        let mut result = Vec::new();
        while let Some((call, rest)) = tokens.split_first() {
            let called = |defined: &&Macro| {
                defined.parameters.is_none() || rest.first().is_some_and(|next| next.is("("))
            };
            let Some(defined) =
                self.0.get(&call.text).filter(called).filter(|_| !active.contains(&call.text))
            else {
                result.push(call.clone());
                tokens = rest;
                continue;
            };
            let (written, length) =
                if defined.parameters.is_some() { arguments(rest, call)? } else { (Vec::new(), 0) };
            *room = room.checked_sub(1).filter(|_| depth < MAX_NESTING).ok_or_else(|| too_much(call))?;
            let expanded = written
                .iter()
                .map(|argument| self.expand_within(argument, active, depth + 1, room))
                .collect::<Result<Vec<_>>>()?;
            let span = call.span.start..tokens[length].span.end;
            let mut body = defined.applied(&expanded, call)?;
            *room = room.checked_sub(body.len()).ok_or_else(|| too_much(call))?;
            body.iter_mut().enumerate().for_each(|(index, token)| {
                (token.span, token.starts_line) = (span.clone(), call.starts_line && index == 0)
            });
            active.push(call.text.clone());
            result.extend(self.expand_within(&body, active, depth + 1, room)?);
            active.pop();
            tokens = &rest[length..];
        }
        Ok(result)
    }
}
