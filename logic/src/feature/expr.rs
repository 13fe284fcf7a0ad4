//! Feature expressions and how they are written.

use std::fmt;
use std::str::FromStr;

use super::parse::{KEYWORDS, parse_expr};
use crate::text::{Excerpt, quote, quote_unless_plain};
use crate::{Error, Result};

/// A Boolean formula over feature names, such as a presence condition. Its text parses back.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Expr {
    /// `true` or `false`.
    Const(bool),
    /// The feature is on.
    Feature(String),
    /// The operand is false.
    Not(Box<Expr>),
    /// All operands are true.
    And(Vec<Expr>),
    /// Some operand is true.
    Or(Vec<Expr>),
    /// An odd number of operands are true.
    Xor(Vec<Expr>),
    /// The first is false or the second is true.
    Implies(Box<Expr>, Box<Expr>),
    /// Both have the same value.
    Iff(Box<Expr>, Box<Expr>),
}

impl Expr {
    /// The conjunction, flattened and without needless constants.
    pub fn all(operands: impl IntoIterator<Item = Expr>) -> Self {
        Self::junction(operands, true)
    }

    /// The disjunction, flattened and without needless constants.
    pub fn any(operands: impl IntoIterator<Item = Expr>) -> Self {
        Self::junction(operands, false)
    }

    fn junction(operands: impl IntoIterator<Item = Expr>, conjunction: bool) -> Self {
        let mut kept = Vec::new();
        for operand in operands {
            match operand {
                Self::Const(value) if value == conjunction => {}
                Self::Const(value) => return Self::Const(value),
                Self::And(inner) if conjunction => kept.extend(inner),
                Self::Or(inner) if !conjunction => kept.extend(inner),
                other => kept.push(other),
            }
        }
        match kept.len() {
            0 | 1 => kept.pop().unwrap_or(Self::Const(conjunction)),
            _ if conjunction => Self::And(kept),
            _ => Self::Or(kept),
        }
    }

    /// The value when exactly the features that `on` accepts are on.
    pub fn eval(&self, on: &impl Fn(&str) -> bool) -> bool {
        match self {
            Self::Const(value) => *value,
            Self::Feature(name) => on(name),
            Self::Not(inner) => !inner.eval(on),
            Self::And(operands) => operands.iter().all(|operand| operand.eval(on)),
            Self::Or(operands) => operands.iter().any(|operand| operand.eval(on)),
            Self::Xor(operands) => operands.iter().fold(false, |odd, operand| odd ^ operand.eval(on)),
            Self::Implies(left, right) => !left.eval(on) || right.eval(on),
            Self::Iff(left, right) => left.eval(on) == right.eval(on),
        }
    }

    /// The features mentioned, from left to right, with repeats.
    pub fn features(&self) -> Vec<&str> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(expr) = pending.pop() {
            match expr {
                Self::Const(_) => {}
                Self::Feature(name) => found.push(name.as_str()),
                Self::Not(inner) => pending.push(inner),
                Self::And(all) | Self::Or(all) | Self::Xor(all) => pending.extend(all.iter().rev()),
                Self::Implies(left, right) | Self::Iff(left, right) => pending.extend([&**right, &**left]),
            }
        }
        found
    }

    /// At least the levels that the parser goes down to read its text, which has more parentheses than it may have had.
    #[doc(hidden)]
    pub fn written_depth(&self) -> usize {
        let operand = |expr: &Self| {
            expr.written_depth()
                + usize::from(!matches!(expr, Self::Const(_) | Self::Feature(_) | Self::Not(_)))
        };
        match self {
            Self::Const(_) | Self::Feature(_) => 0,
            Self::Not(inner) => 1 + operand(inner),
            Self::And(all) | Self::Or(all) | Self::Xor(all) => all.iter().map(operand).max().unwrap_or(0),
            Self::Implies(left, right) | Self::Iff(left, right) => operand(left).max(1 + operand(right)),
        }
    }

    /// Writes an operand. Every binary operand of a binary operator gets parentheses, needed or not,
    /// unless `bare` allows it: few readers know where `^` and `<=>` rank.
    fn write_operand(&self, f: &mut fmt::Formatter<'_>, bare: bool) -> fmt::Result {
        if bare || matches!(self, Self::Const(_) | Self::Feature(_) | Self::Not(_)) {
            write!(f, "{self}")
        } else {
            write!(f, "({self})")
        }
    }
}

impl std::ops::Not for Expr {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Const(value) => Self::Const(!value),
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (symbol, operands): (&str, Vec<&Expr>) = match self {
            Self::Const(value) => return write!(f, "{value}"),
            // In a native model these words end a condition.
            Self::Feature(name) if name == "is" || name == "note" => return f.write_str(&quote(name)),
            Self::Feature(name) => return f.write_str(&quote_unless_plain(name, KEYWORDS)),
            Self::Not(inner) => return f.write_str("!").and_then(|()| inner.write_operand(f, false)),
            Self::And(all) if all.is_empty() => return f.write_str("true"),
            Self::Or(all) | Self::Xor(all) if all.is_empty() => return f.write_str("false"),
            Self::And(all) => (" & ", all.iter().collect()),
            Self::Or(all) => (" | ", all.iter().collect()),
            Self::Xor(all) => (" ^ ", all.iter().collect()),
            Self::Implies(left, right) => (" => ", vec![left, right]),
            Self::Iff(left, right) => (" <=> ", vec![left, right]),
        };
        for (index, operand) in operands.into_iter().enumerate() {
            f.write_str(if index == 0 { "" } else { symbol })?;
            operand.write_operand(
                f,
                matches!((self, operand), (Self::Implies(..), Self::And(_) | Self::Or(_))),
            )?;
        }
        Ok(())
    }
}

impl FromStr for Expr {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let excerpt = Excerpt::alone("feature expression", text);
        parse_expr(excerpt.text()).map(|(expr, _)| expr).map_err(|error| excerpt.locate(error))
    }
}
