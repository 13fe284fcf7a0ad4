//! TVL, at the Boolean level: a tree of groups, blocks that refine a feature, and constraints.

use famcheck_logic::internal::{Dialect, Name, TokenKind, Tokens, unknown_name};
use famcheck_logic::{Error, ErrorKind, Expr, FeatureModel, Result};
use indexmap::{IndexMap, IndexSet};

use super::groups::{feature, group, implies};
use crate::read::blanked::without_comments;

#[rustfmt::skip]
const DIALECT: Dialect = Dialect {
    symbols: &[
        ("{", "{"), ("}", "}"), ("(", "("), (")", ")"), ("[", "["), ("]", "]"), (",", ","), (";", ";"), (":", ":"),
        ("..", ".."), (".", "."), ("*", "*"), ("!", "!"), ("&&", "&&"), ("||", "||"), ("->", "->"), ("<-", "<-"), ("<->", "<->"),
        ("==", "=="), ("!=", "=="), ("<", "=="), (">", "=="), ("<=", "=="), (">=", "=="), ("=", "=="), ("+", "=="), ("-", "=="), ("/", "=="), ("?", "=="),
    ],
    comments: &[],
    dotted_words: false,
};

/// The keywords of TVL that are not read, with what they start.
const NOT_READ: [(&[&str], &str); 3] = [
    (&["int", "real", "bool", "enum", "struct", "const", "data"], "attributes and types"),
    (&["shared"], "shared features"),
    (&["include"], "included files"),
];

pub(super) fn read(text: &str) -> Result<FeatureModel> {
    let text = without_comments(text, "")?;
    let mut parser = TvlParser {
        tokens: Tokens::new(&text, &DIALECT)?,
        parents: IndexMap::new(),
        grouped: IndexSet::new(),
        constraints: Vec::new(),
        mentions: Vec::new(),
    };
    let mut blocks = Vec::new();
    while parser.tokens.peek().kind != TokenKind::End {
        let is_root = parser.tokens.eat(&["root"]);
        let name = parser.name()?;
        parser
            .body(&name.text, blocks.first().map_or(&name.text, |(first, _): &(Name, bool)| &first.text))?;
        blocks.push((name, is_root));
    }
    let TvlParser { parents, mut constraints, mentions, .. } = parser;
    let Some((root, true)) = blocks.first().cloned().filter(|(first, _)| !parents.contains_key(&first.text))
    else {
        return Err(Error::syntax(
            "a TVL model starts with `root` and the feature that all others are under",
            0..0,
        ));
    };
    let features: IndexSet<String> =
        std::iter::once(root.text.clone()).chain(parents.keys().cloned()).collect();
    if let Some(name) =
        blocks.into_iter().map(|(name, _)| name).chain(mentions).find(|name| !features.contains(&name.text))
    {
        return Err(unknown_name("feature", &name.text, features.iter().map(String::as_str)).at(name.span));
    }
    let under_root = |name: &&String| {
        std::iter::successors(Some(*name), |child| parents.get(*child))
            .take(features.len())
            .any(|above| *above == root.text)
    };
    if let Some(name) = features.iter().find(|name| !under_root(name)) {
        return Err(Error::new(ErrorKind::Invalid, format!("`{name}` is under itself")));
    }
    constraints.insert(0, feature(&root.text));
    Ok(FeatureModel::new(features, constraints))
}

struct TvlParser<'a> {
    tokens: Tokens<'a>,
    /// Each feature but the root, with its parent.
    parents: IndexMap<String, String>,
    /// The features that have a group.
    grouped: IndexSet<String>,
    constraints: Vec<Expr>,
    mentions: Vec<Name>,
}

/// What `this` and `root` stand for.
#[derive(Clone, Copy)]
struct Owner<'n> {
    this: &'n str,
    root: &'n str,
}

impl TvlParser<'_> {
    fn unsupported(&self, what: &str) -> Error {
        Error::new(ErrorKind::Unsupported, format!("TVL's {what} are not read")).at(self
            .tokens
            .peek()
            .span
            .clone())
    }

    fn name(&mut self) -> Result<Name> {
        if let Some((_, what)) =
            NOT_READ.iter().find(|(keywords, _)| keywords.contains(&&*self.tokens.peek().text))
        {
            return Err(self.unsupported(what));
        } else if self.tokens.peek().kind != TokenKind::Word {
            return Err(self.tokens.expected("a feature"));
        }
        let name = self.tokens.advance().name();
        if self.tokens.peek().is(".") {
            Err(self.unsupported("qualified names and attributes"))
        } else {
            Ok(name)
        }
    }

    /// What may follow a feature's name: a group, or a block of groups and constraints.
    fn body(&mut self, this: &str, root: &str) -> Result<()> {
        let owner = Owner { this, root };
        self.tokens.descend()?;
        if self.tokens.peek().is("group") {
            self.group(owner)?;
        } else if self.tokens.eat(&["{"]) {
            while !self.tokens.eat(&["}"]) {
                if self.tokens.peek().is("group") { self.group(owner) } else { self.constraint(owner) }?;
            }
        }
        self.tokens.ascend();
        Ok(())
    }

    /// `None` is `*`, the number of children.
    fn bound(&mut self) -> Result<Option<usize>> {
        let number = self.tokens.peek().text.parse().ok();
        if number.is_none() && !self.tokens.peek().is("*") {
            return Err(self.tokens.expected("a number or `*`"));
        }
        self.tokens.advance();
        Ok(number)
    }

    fn group(&mut self, owner: Owner<'_>) -> Result<()> {
        let keyword = self.tokens.advance().span;
        if !self.grouped.insert(owner.this.to_owned()) {
            return Err(
                Error::new(ErrorKind::Invalid, format!("`{}` has a group already", owner.this)).at(keyword)
            );
        }
        let named = [("allOf", (None, None)), ("someOf", (Some(1), None)), ("oneOf", (Some(1), Some(1)))];
        let (min, max) = match named.into_iter().find(|(word, _)| self.tokens.eat(&[word])) {
            Some((_, bounds)) => bounds,
            None if self.tokens.eat(&["["]) => {
                let min = self.bound()?;
                let max = self.tokens.require("..").and_then(|()| self.bound())?;
                self.tokens.require("]").map(|()| (min, max))?
            }
            None => return Err(self.tokens.expected("`allOf`, `someOf`, `oneOf` or `[m..n]`")),
        };
        self.tokens.require("{")?;
        let (mut children, mut counted) = (Vec::new(), Vec::new());
        while children.is_empty() || self.tokens.eat(&[","]) {
            let (optional, child) = (self.tokens.eat(&["opt"]), self.name()?);
            if self.parents.insert(child.text.clone(), owner.this.to_owned()).is_some() {
                return Err(Error::new(
                    ErrorKind::Invalid,
                    format!("the feature `{}` is declared twice", child.text),
                )
                .at(child.span));
            }
            self.body(&child.text, owner.root)?;
            counted.extend((!optional).then(|| child.text.clone()));
            children.push(child.text);
        }
        self.tokens.require("}")?;
        // Each optional child lowers the minimum by one, and does not count towards it.
        let bounds = (
            min.unwrap_or(children.len()).saturating_sub(children.len() - counted.len()),
            max.unwrap_or(children.len()),
        );
        self.constraints
            .extend(group(owner.this, &children, &counted, bounds).map_err(|error| error.at(keyword))?);
        Ok(())
    }

    fn constraint(&mut self, owner: Owner<'_>) -> Result<()> {
        let guard = [("ifIn", feature(owner.this)), ("ifOut", !feature(owner.this))]
            .into_iter()
            .find(|(word, _)| self.tokens.eat(&[word]));
        guard.iter().try_for_each(|_| self.tokens.require(":"))?;
        let expr = self.expr(owner)?;
        self.constraints.push(guard.into_iter().fold(expr, |expr, (_, guard)| implies(guard, expr)));
        self.tokens.require(";")
    }

    /// Two arrows in a row are refused: TVL groups them otherwise than most readers expect.
    fn expr(&mut self, owner: Owner<'_>) -> Result<Expr> {
        let (left, arrows) = (self.chain(owner, "||")?, ["->", "<-", "<->"]);
        let Some(arrow) = arrows.into_iter().find(|arrow| self.tokens.eat(&[arrow])) else { return Ok(left) };
        let right = self.chain(owner, "||")?;
        if arrows.iter().any(|arrow| self.tokens.peek().is(arrow)) {
            return Err(Error::new(ErrorKind::Ambiguous, "a chain of arrows needs parentheses").at(self
                .tokens
                .peek()
                .span
                .clone()));
        }
        Ok(match arrow {
            "->" => implies(left, right),
            "<-" => implies(right, left),
            _ => Expr::Iff(Box::new(left), Box::new(right)),
        })
    }

    fn chain(&mut self, owner: Owner<'_>, operator: &str) -> Result<Expr> {
        let mut operands = Vec::new();
        while operands.is_empty() || self.tokens.eat(&[operator]) {
            operands.push(if operator == "||" { self.chain(owner, "&&") } else { self.relation(owner) }?);
        }
        Ok(if operator == "||" { Expr::any(operands) } else { Expr::all(operands) })
    }

    fn relation(&mut self, owner: Owner<'_>) -> Result<Expr> {
        let left = self.operand(owner)?;
        match ["requires", "excludes"].into_iter().find(|word| self.tokens.eat(&[word])) {
            Some("requires") => Ok(implies(left, self.operand(owner)?)),
            Some(_) => Ok(!Expr::all([left, self.operand(owner)?])),
            None if ["==", "*", "in"].iter().any(|symbol| self.tokens.peek().is(symbol)) => {
                Err(self.unsupported("comparisons and arithmetic"))
            }
            None if self.tokens.peek().is("(") => Err(self.unsupported("aggregate functions")),
            None => Ok(left),
        }
    }

    fn operand(&mut self, owner: Owner<'_>) -> Result<Expr> {
        self.tokens.descend()?;
        let operand = if self.tokens.eat(&["!"]) {
            !self.operand(owner)?
        } else if self.tokens.eat(&["("]) {
            self.expr(owner).and_then(|inner| self.tokens.require(")").map(|()| inner))?
        } else {
            let name = self.name()?;
            match name.text.as_str() {
                "true" | "false" => Expr::Const(name.text == "true"),
                "this" => feature(owner.this),
                "root" => feature(owner.root),
                "parent" => feature(
                    self.parents
                        .get(owner.this)
                        .ok_or_else(|| Error::syntax("this feature has no parent yet", name.span))?,
                ),
                other => {
                    self.mentions.push(name.clone());
                    feature(other)
                }
            }
        };
        self.tokens.ascend();
        Ok(operand)
    }
}
