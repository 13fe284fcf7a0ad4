//! The parser of feature expressions.

use super::Expr;
use crate::Result;
use crate::text::{Dialect, Name, TokenKind, Tokens};

pub(super) const KEYWORDS: &[&str] = &["not", "and", "xor", "or", "implies", "iff", "true", "false"];

/// The symbols of feature expressions.
#[rustfmt::skip]
pub const EXPR_DIALECT: Dialect = Dialect {
    symbols: &[
        ("(", "("), (")", ")"), ("$", "$"),
        ("!", "!"), ("~", "!"), ("¬", "!"),
        ("&", "&"), ("&&", "&"), ("∧", "&"), ("/\\", "&"),
        ("^", "^"), ("⊕", "^"),
        ("|", "|"), ("||", "|"), ("∨", "|"), ("\\/", "|"),
        ("=>", "=>"), ("->", "=>"), ("→", "=>"), ("⇒", "=>"),
        ("<=>", "<=>"), ("<->", "<=>"), ("↔", "<=>"), ("⇔", "<=>"),
    ],
    comments: &[],
    dotted_words: true,
};

/// Parses a whole text. Also returns each mention of a feature, so that callers can blame an unknown one.
pub fn parse_expr(text: &str) -> Result<(Expr, Vec<Name>)> {
    let mut tokens = Tokens::new(text, &EXPR_DIALECT)?;
    let mut parser = ExprParser { tokens: &mut tokens, mentions: Vec::new() };
    let parsed = (parser.iff()?, parser.mentions);
    tokens.finish("an operator such as `&` or `|`")?;
    Ok(parsed)
}

struct ExprParser<'t, 'a> {
    tokens: &'t mut Tokens<'a>,
    mentions: Vec<Name>,
}

impl ExprParser<'_, '_> {
    fn nested(&mut self, rule: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        self.tokens.descend()?;
        let inner = rule(self)?;
        self.tokens.ascend();
        Ok(inner)
    }

    /// `<=>` is associative, so nesting it to the right loses nothing.
    fn iff(&mut self) -> Result<Expr> {
        let left = self.implies()?;
        if !self.tokens.eat(&["<=>", "iff"]) {
            return Ok(left);
        }
        Ok(Expr::Iff(Box::new(left), Box::new(self.nested(Self::iff)?)))
    }

    fn implies(&mut self) -> Result<Expr> {
        let left = self.chain(0)?;
        if !self.tokens.eat(&["=>", "implies"]) {
            return Ok(left);
        }
        Ok(Expr::Implies(Box::new(left), Box::new(self.nested(Self::implies)?)))
    }

    fn chain(&mut self, level: usize) -> Result<Expr> {
        let (spellings, join): (_, fn(Vec<Expr>) -> Expr) = match level {
            0 => (["|", "or"], Expr::Or),
            1 => (["^", "xor"], Expr::Xor),
            2 => (["&", "and"], Expr::And),
            _ => return self.operand(),
        };
        let mut operands = vec![self.chain(level + 1)?];
        while self.tokens.eat(&spellings) {
            operands.push(self.chain(level + 1)?);
        }
        Ok(if operands.len() == 1 { operands.remove(0) } else { join(operands) })
    }

    fn operand(&mut self) -> Result<Expr> {
        if self.tokens.eat(&["!", "not"]) {
            return Ok(Expr::Not(Box::new(self.nested(Self::operand)?)));
        }
        if self.tokens.eat(&["("]) {
            let inner = self.nested(Self::iff)?;
            self.tokens.require(")")?;
            return Ok(inner);
        }
        let dollar = self.tokens.eat(&["$"]);
        for (keyword, value) in [("true", true), ("false", false)] {
            if self.tokens.eat(&[keyword]) {
                return Ok(Expr::Const(value));
            }
        }
        if dollar {
            return Err(self.tokens.expected("`true` or `false` after `$`"));
        }
        let next = self.tokens.peek();
        let keyword = KEYWORDS.iter().any(|keyword| next.is(keyword));
        if keyword || !matches!(next.kind, TokenKind::Word | TokenKind::Quoted) {
            return Err(self.tokens.expected("a feature"));
        }
        let name = self.tokens.advance().name();
        self.mentions.push(name.clone());
        Ok(Expr::Feature(name.text))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(text: &str) -> String {
        text.parse::<Expr>().unwrap().to_string()
    }

    #[test]
    fn operators_bind_in_the_documented_order() {
        assert_eq!(shown("a <-> b implies c OR d xor e && ~f"), "a <=> (b => c | (d ^ (e & !f)))");
        assert_eq!(shown("a -> b => c"), "a => (b => c)");
        assert_eq!(shown("$true and FALSE"), "true & false");
    }

    #[test]
    fn a_chain_of_xor_is_parity() {
        assert!("a xor b xor c".parse::<Expr>().unwrap().eval(&|_| true));
    }

    #[test]
    fn odd_names_are_quoted_and_parse_back() {
        for name in ["and", "True", "two words", "a\"b\\", "x.y", ""] {
            let expr = Expr::Feature(name.to_owned());
            assert_eq!(expr.to_string().parse::<Expr>().unwrap(), expr);
        }
    }

    #[test]
    fn errors_name_the_column() {
        for (text, column) in [("a & ", 4), ("a b", 3), ("(a | b", 7), ("a & \"b", 5), ("a + b", 3)] {
            assert_eq!(text.parse::<Expr>().unwrap_err().location().unwrap().column, column, "{text}");
        }
    }

    #[test]
    fn long_chains_are_flat_and_deep_nests_are_refused() {
        assert_eq!(vec!["a"; 100_000].join(" & ").parse::<Expr>().unwrap().features().len(), 100_000);
        assert!("(".repeat(100_000).parse::<Expr>().unwrap_err().message().contains("levels deep"));
    }
}
