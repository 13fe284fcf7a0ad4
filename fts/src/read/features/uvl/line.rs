//! What stands on one line of UVL: references, attributes and constraints.

use famcheck_logic::internal::{Dialect, Name, TokenKind, Tokens};
use famcheck_logic::{Error, ErrorKind, Expr, Result};

use super::lines::Block;
use crate::read::features::groups::implies;

/// Every operator of the arithmetic level is `==` here, since all are refused alike.
#[rustfmt::skip]
const DIALECT: Dialect = Dialect {
    symbols: &[
        ("{", "{"), ("}", "}"), ("(", "("), (")", ")"), ("[", "["), ("]", "]"), (",", ","), ("'", "'"), ("..", ".."), (".", "."),
        ("*", "*"), ("!", "!"), ("&", "&"), ("|", "|"), ("=>", "=>"), ("<=>", "<=>"),
        ("==", "=="), ("!=", "=="), ("<", "=="), (">", "=="), ("<=", "=="), (">=", "=="), ("+", "=="), ("-", "=="), ("/", "=="),
    ],
    comments: &[],
    dotted_words: false,
};

pub(super) struct Line<'a> {
    pub(super) tokens: Tokens<'a>,
    offset: usize,
    /// What the names of this file's features start with.
    prefix: &'a str,
    /// The features that constraints mention, with their places in the file.
    pub(super) mentions: Vec<Name>,
}

pub(super) fn not_read(what: &str, span: std::ops::Range<usize>) -> Error {
    Error::new(ErrorKind::Unsupported, format!("UVL's {what} are not read"))
        .with_help("famcheck reads the Boolean level")
        .at(span)
}

impl<'a> Line<'a> {
    /// Parses a whole line. Errors and mentions get places in the file.
    pub(super) fn parse<T>(
        block: &Block<'a>,
        prefix: &'a str,
        mentions: &mut Vec<Name>,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let whole = || {
            let mut line = Self {
                tokens: Tokens::new(block.text, &DIALECT)?,
                offset: block.offset,
                prefix,
                mentions: Vec::new(),
            };
            let value = rule(&mut line)?;
            line.tokens.finish("the end of the line")?;
            mentions.append(&mut line.mentions);
            Ok(value)
        };
        whole().map_err(|error: Error| error.shifted(block.offset))
    }

    /// Takes a keyword. In UVL their letter case matters.
    pub(super) fn keyword(&mut self, keyword: &str) -> bool {
        self.tokens.peek().text == keyword && self.tokens.eat(&[keyword])
    }

    /// Names joined by dots, with its place in the file.
    pub(super) fn reference(&mut self) -> Result<Name> {
        let (start, mut parts) = (self.tokens.peek().span.start, Vec::new());
        while parts.is_empty() || self.tokens.eat(&["."]) {
            let token = self.tokens.peek();
            match token.kind {
                TokenKind::Word if token.text.starts_with(|c: char| c.is_ascii_digit()) => {
                    return Err(Error::syntax(
                        "a name that starts with a digit needs double quotes",
                        token.span.clone(),
                    ));
                }
                TokenKind::Quoted if token.text.contains('.') => {
                    return Err(Error::syntax("a name may not have a dot in it", token.span.clone()));
                }
                TokenKind::Word | TokenKind::Quoted => parts.push(self.tokens.advance().text),
                _ => return Err(self.tokens.expected("a name")),
            }
        }
        Ok(Name { text: parts.join("."), span: self.offset + start..self.offset + self.tokens.last_end() })
    }

    /// `[m..n]`, `[m..*]` or `[n]`, after its bracket.
    pub(super) fn cardinality(&mut self) -> Result<(usize, usize)> {
        let number = |tokens: &mut Tokens<'_>| {
            tokens
                .peek()
                .text
                .parse()
                .map_err(|_| tokens.expected("a number"))
                .inspect(|_| _ = tokens.advance())
        };
        let min = number(&mut self.tokens)?;
        let max = match self.tokens.eat(&[".."]) {
            true if self.tokens.eat(&["*"]) => usize::MAX,
            true => number(&mut self.tokens)?,
            false => min,
        };
        self.tokens.require("]").map(|()| (min, max))
    }

    /// Items with commas between them, up to a closing bracket.
    fn list(&mut self, closer: &str, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.tokens.descend()?;
        let mut first = true;
        while !self.tokens.eat(&[closer]) {
            if !std::mem::take(&mut first) && !self.tokens.eat(&[","]) {
                return Err(self.tokens.expected(&format!("`,` or `{closer}`")));
            }
            item(self)?;
        }
        self.tokens.ascend();
        Ok(())
    }

    /// Attributes, after their brace. Only their constraints affect the products.
    pub(super) fn attributes(&mut self, constraints: &mut Vec<Expr>) -> Result<()> {
        self.list("}", |line| {
            if line.keyword("constraint") {
                line.constraint().map(|constraint| constraints.push(constraint))
            } else if line.keyword("constraints") {
                line.tokens.require("[")?;
                line.list("]", |line| line.constraint().map(|constraint| constraints.push(constraint)))
            } else {
                line.reference().and_then(|_| line.value(constraints))
            }
        })
    }

    fn value(&mut self, constraints: &mut Vec<Expr>) -> Result<()> {
        if self.tokens.eat(&["{"]) {
            return self.attributes(constraints);
        } else if self.tokens.eat(&["["]) {
            return self.list("]", |line| line.value(constraints));
        } else if self.tokens.eat(&["'"]) {
            return self.tokens.require("'");
        }
        // A Boolean, a number, or nothing.
        self.tokens.eat(&["=="]);
        while self.tokens.eat(&["true", "false", "."])
            || (self.tokens.peek().text.parse::<f64>().is_ok()
                && self.tokens.advance().kind == TokenKind::Word)
        {}
        Ok(())
    }

    /// Every operator groups to the left, as in UVL's grammar.
    pub(super) fn constraint(&mut self) -> Result<Expr> {
        self.binary(0)
    }

    fn binary(&mut self, level: usize) -> Result<Expr> {
        let Some(&operator) = ["<=>", "=>", "|", "&"].get(level) else { return self.operand() };
        let mut operands = vec![self.binary(level + 1)?];
        while self.tokens.eat(&[operator]) {
            if level < 2 {
                self.tokens.descend()?;
            }
            operands.push(self.binary(level + 1)?);
        }
        (1..operands.len()).filter(|_| level < 2).for_each(|_| self.tokens.ascend());
        Ok(match operator {
            "&" => Expr::all(operands),
            "|" => Expr::any(operands),
            _ => {
                let join = |left, right| {
                    if operator == "=>" {
                        implies(left, right)
                    } else {
                        Expr::Iff(Box::new(left), Box::new(right))
                    }
                };
                operands.into_iter().reduce(join).unwrap_or(Expr::Const(true))
            }
        })
    }

    fn operand(&mut self) -> Result<Expr> {
        let arithmetic =
            |tokens: &Tokens<'_>| not_read("arithmetic and string constraints", tokens.peek().span.clone());
        self.tokens.descend()?;
        let operand = if self.tokens.eat(&["!"]) {
            !self.operand()?
        } else if self.tokens.eat(&["("]) {
            self.constraint().and_then(|inner| self.tokens.require(")").map(|()| inner))?
        } else if self.tokens.peek().is("'")
            || (self.tokens.peek().kind == TokenKind::Word && self.tokens.peek().text.parse::<u64>().is_ok())
        {
            return Err(arithmetic(&self.tokens));
        } else {
            let name = self.reference()?;
            let name = Name { text: format!("{}{}", self.prefix, name.text), ..name };
            self.mentions.push(name.clone());
            Expr::Feature(name.text)
        };
        self.tokens.ascend();
        if ["==", "*", "("].iter().any(|symbol| self.tokens.peek().is(symbol)) {
            Err(arithmetic(&self.tokens))
        } else {
            Ok(operand)
        }
    }
}
