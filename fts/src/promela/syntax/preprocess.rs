//! The preprocessor: `#define`, `#undef`, `#include` and the `#if` family.

use std::path::Path;

use famcheck_logic::internal::Source;
use famcheck_logic::{Error, ErrorKind, Result};

use super::macros::{MAX_TOKENS, Macro, arguments, too_much};
use super::{Cursor, Files, Kind, Macros, Token, joined, lex};
use crate::promela::compile::Names;

const MAX_INCLUDE_DEPTH: usize = 16;
const MAX_INCLUDES: usize = 1000;

/// The tokens of a model after expansion. Its files and its macros are left in the arguments.
pub(in crate::promela) fn preprocess(
    source: &Source,
    path: &Path,
    files: &mut Files,
    macros: &mut Macros,
) -> Result<Vec<Token>> {
    let mut preprocessor = Preprocessor { files, macros, output: Vec::new(), includes: 0 };
    preprocessor.file(source.clone(), path, 0)?;
    Ok(preprocessor.output)
}

struct Preprocessor<'a> {
    files: &'a mut Files,
    macros: &'a mut Macros,
    output: Vec<Token>,
    includes: usize,
}

/// An open `#if`.
struct Branch<'t> {
    opened_by: &'t Token,
    /// Whether its text is read, which it is not if that of a branch around it is not.
    active: bool,
    /// Whether no later branch can be taken.
    settled: bool,
}

impl Preprocessor<'_> {
    fn file(&mut self, source: Source, path: &Path, depth: usize) -> Result<()> {
        let text = source.text().to_owned();
        let tokens = lex(&text, self.files.add(source))?;
        let (mut rest, mut open): (&[Token], Vec<Branch<'_>>) = (&tokens, Vec::new());
        while let Some(first) = rest.first() {
            let is_directive = first.is("#") && first.starts_line;
            let length = rest[1..]
                .iter()
                .position(|token| token.starts_line && (is_directive || token.is("#")))
                .map_or(rest.len(), |at| at + 1);
            let (part, active) = (&rest[..length], open.last().is_none_or(|branch| branch.active));
            match part {
                [_, name, operands @ ..]
                    if is_directive && ["if", "ifdef", "ifndef"].contains(&&*name.text) =>
                {
                    let holds = active && self.condition(name, operands)?;
                    open.push(Branch { opened_by: name, active: holds, settled: holds || !active });
                }
                [_, name, operands @ ..]
                    if is_directive && ["elif", "else", "endif"].contains(&&*name.text) =>
                {
                    let branch = open.pop().ok_or_else(|| {
                        Error::syntax(format!("this `#{}` has no `#if`", name.text), name.span.clone())
                    })?;
                    let holds = !branch.settled && (!name.is("elif") || self.condition(name, operands)?);
                    open.extend((!name.is("endif")).then_some(Branch {
                        active: holds,
                        settled: branch.settled || holds,
                        ..branch
                    }));
                }
                _ if !active => {}
                [_, name, operands @ ..] if is_directive => self.directive(name, operands, path, depth)?,
                _ if is_directive => {}
                _ => self.output.extend(self.macros.expand(part)?),
            }
            if self.output.len() > MAX_TOKENS {
                return Err(too_much(first));
            }
            rest = &rest[length..];
        }
        open.pop().map_or(Ok(()), |branch| {
            Err(Error::syntax("this has no `#endif`", branch.opened_by.span.clone()))
        })
    }

    fn directive(&mut self, name: &Token, operands: &[Token], path: &Path, depth: usize) -> Result<()> {
        let at = |error: Error| error.or_at(name.span.clone());
        match (name.text.as_str(), operands) {
            ("define", [defined, rest @ ..]) if defined.kind == Kind::Word => {
                let has_parameters =
                    rest.first().is_some_and(|next| next.is("(") && next.span.start == defined.span.end);
                let (written, length) =
                    if has_parameters { arguments(rest, defined)? } else { (Vec::new(), 0) };
                if let Some(odd) = rest.iter().find(|token| token.is("#") || token.is("##") || token.is(".."))
                {
                    return Err(Error::new(
                        ErrorKind::Unsupported,
                        format!("`{}` in a macro is not read", odd.text),
                    )
                    .at(odd.span.clone()));
                }
                let parameters = has_parameters.then(|| {
                    written.iter().map(|name| joined(name)).filter(|name| !name.is_empty()).collect()
                });
                self.macros
                    .0
                    .insert(defined.text.clone(), Macro { parameters, body: rest[length..].to_vec() });
            }
            ("undef", [defined]) => _ = self.macros.0.shift_remove(&defined.text),
            ("include", [file]) if file.kind == Kind::Quoted => {
                self.includes += 1;
                if depth >= MAX_INCLUDE_DEPTH || self.includes > MAX_INCLUDES {
                    let message = format!(
                        "includes go round in a circle, or nest more than {MAX_INCLUDE_DEPTH} deep, or number more than {MAX_INCLUDES}"
                    );
                    return Err(at(Error::new(ErrorKind::Unsupported, message)));
                }
                let path = path.with_file_name("").join(file.text.trim_matches('"'));
                self.file(Source::read(&path).map_err(at)?, &path, depth + 1)?;
            }
            ("error", _) => {
                return Err(at(Error::new(ErrorKind::Invalid, format!("#error {}", joined(operands)))));
            }
            ("define" | "undef" | "include", _) => {
                return Err(Error::syntax(
                    "expected a macro's name, or a file's in double quotes",
                    name.span.clone(),
                ));
            }
            (other, _) => {
                return Err(at(Error::new(ErrorKind::Unsupported, format!("`#{other}` is not read"))));
            }
        }
        Ok(())
    }

    fn condition(&self, name: &Token, mut operands: &[Token]) -> Result<bool> {
        let is_defined = |token: &Token| self.macros.0.contains_key(&token.text);
        let number = |at: &Token, value: bool| Token {
            kind: Kind::Number,
            text: u8::from(value).to_string(),
            ..at.clone()
        };
        if let ("ifdef" | "ifndef", [defined]) = (name.text.as_str(), operands) {
            return Ok(is_defined(defined) == name.is("ifdef"));
        }
        let mut tokens = Vec::new();
        while let Some(first) = operands.first() {
            let (token, length) = match operands {
                [_, open, tested, close, ..] if first.is("defined") && open.is("(") && close.is(")") => {
                    (number(first, is_defined(tested)), 4)
                }
                [_, tested, ..] if first.is("defined") => (number(first, is_defined(tested)), 2),
                _ => (first.clone(), 1),
            };
            tokens.push(token);
            operands = &operands[length..];
        }
        let tokens: Vec<Token> = self
            .macros
            .expand(&tokens)?
            .into_iter()
            .map(|t| if t.kind == Kind::Word { number(&t, false) } else { t })
            .collect();
        let mut cursor = Cursor::new(&tokens, name.span.end);
        let value = Names::default().constant(&cursor.expression()?)?;
        cursor.finish().map(|()| value != 0)
    }
}
