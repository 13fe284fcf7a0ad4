//! The parser of action formulas.

use super::connectives::{Chain, Connective};
use super::{Actions, TAU};
use crate::Result;
use crate::text::{Name, TokenKind, Tokens};

/// The words that are never a bare name, in any letter case.
pub(crate) const BOOLEAN_WORDS: &[&str] = &["not", "and", "or", "implies", "true", "false"];

/// Parses an action formula and the bracket that closes it. If `as_vmc`, a chain with two readings is refused.
pub(crate) fn closed_by(closer: &str, tokens: &mut Tokens<'_>, as_vmc: bool) -> Result<Actions> {
    let mut chain = Chain::new();
    loop {
        let start = tokens.peek().span.start;
        if !chain.push(operand(tokens, as_vmc)?, start, tokens)? {
            break;
        }
    }
    tokens.require(closer).map_err(|error| {
        error.with_help("join actions with `or`; put a name with unusual characters in double quotes")
    })?;
    if as_vmc {
        chain.require_one_reading(tokens.text())?;
    }
    Ok(chain.build(&|connective, mut operands| match connective {
        Connective::And => Actions::And(operands),
        Connective::Or => Actions::Or(operands),
        Connective::Implies => {
            Actions::Or(vec![Actions::Not(Box::new(operands.remove(0))), operands.remove(0)])
        }
    }))
}

fn operand(tokens: &mut Tokens<'_>, as_vmc: bool) -> Result<Actions> {
    tokens.descend()?;
    let actions = if tokens.eat(&["!", "not"]) {
        Actions::Not(Box::new(operand(tokens, as_vmc)?))
    } else if tokens.eat(&["("]) {
        closed_by(")", tokens, as_vmc)?
    } else if tokens.eat(&["true", "*"]) {
        Actions::Const(true)
    } else if tokens.eat(&["false"]) {
        Actions::Const(false)
    } else {
        Actions::Named(action_name(tokens)?)
    };
    tokens.ascend();
    Ok(actions)
}

/// Parses one action's name. `-` is `tau`, and `insertBev(Euro)` is one name.
pub fn action_name(tokens: &mut Tokens<'_>) -> Result<Name> {
    let next = tokens.peek();
    let is_word = next.kind == TokenKind::Word && !BOOLEAN_WORDS.iter().any(|word| next.is(word));
    if !(is_word || next.kind == TokenKind::Quoted || next.is("-")) {
        return Err(tokens.expected("an action"));
    }
    let mut name = tokens.advance().name();
    if matches!(name.text.as_str(), "" | "-") {
        TAU.clone_into(&mut name.text);
    } else if is_word && tokens.peek().is("(") && tokens.peek().span.start == name.span.end {
        let mut open = 0usize;
        while open > 0 || tokens.last_end() == name.span.end {
            if tokens.peek().kind == TokenKind::End {
                return Err(tokens.expected("`)`"));
            }
            let token = tokens.advance();
            open = open + usize::from(token.is("(")) - usize::from(token.is(")"));
        }
        name.span.end = tokens.last_end();
        tokens.text()[name.span.clone()].clone_into(&mut name.text);
    }
    Ok(name)
}
