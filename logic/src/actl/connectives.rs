//! Chains of `and`, `or` and `implies`.
//!
//! VMC puts all three on one level, nested to the right. That is the usual reading only while no operator is
//! followed by a looser one, so in v-ACTL any other chain is refused.

use std::ops::Range;

use crate::text::Tokens;
use crate::{Error, ErrorKind, Result};

/// From the loosest to the tightest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Connective {
    Implies,
    Or,
    And,
}

/// Operands with the connectives between them.
pub(crate) struct Chain<T> {
    operands: Vec<T>,
    spans: Vec<Range<usize>>,
    connectives: Vec<Connective>,
}

impl<T> Chain<T> {
    pub(crate) fn new() -> Self {
        Self { operands: Vec::new(), spans: Vec::new(), connectives: Vec::new() }
    }

    /// Adds the operand that was just parsed from byte `start` on. Then takes a connective, if one follows.
    pub(crate) fn push(&mut self, operand: T, start: usize, tokens: &mut Tokens<'_>) -> Result<bool> {
        self.operands.push(operand);
        self.spans.push(start..tokens.last_end());
        let spellings = [
            (Connective::And, ["&", "and"]),
            (Connective::Or, ["|", "or"]),
            (Connective::Implies, ["=>", "implies"]),
        ];
        let Some((connective, _)) = spellings.into_iter().find(|(_, spellings)| tokens.eat(spellings)) else {
            self.connectives.iter().filter(|&&c| c == Connective::Implies).for_each(|_| tokens.ascend());
            return Ok(false);
        };
        if connective == Connective::Implies {
            tokens.descend()?;
        }
        self.connectives.push(connective);
        Ok(true)
    }

    /// Fails if VMC would read the chain in another way than is usual.
    pub(crate) fn require_one_reading(&self, text: &str) -> Result<()> {
        if self.connectives.is_sorted() {
            return Ok(());
        }
        let word = |connective: Connective| [" implies ", " or ", " and "][connective as usize];
        let parts = || self.spans.iter().map(|span| text[span.clone()].to_owned());
        let usual = group(parts().collect(), &self.connectives, &|connective, parts| {
            format!("({})", parts.join(word(connective)))
        });
        let mut nested = String::new();
        for (at, part) in parts().enumerate() {
            nested += &self
                .connectives
                .get(at)
                .map_or_else(|| part.clone(), |&connective| format!("({part}{}", word(connective)));
        }
        nested += &")".repeat(self.connectives.len());
        let bare = |reading: &str| reading[1..reading.len() - 1].to_owned();
        Err(Error::new(ErrorKind::Ambiguous, "this mix of `and`, `or` and `implies` needs parentheses")
            .with_help(format!(
                "it usually means `{}`, but VMC reads it as `{}`",
                bare(&usual),
                bare(&nested)
            ))
            .at(self.spans[0].start..self.spans[self.spans.len() - 1].end))
    }

    /// The usual reading. `join` gets two operands for `implies`, and at least two otherwise.
    pub(crate) fn build(self, join: &impl Fn(Connective, Vec<T>) -> T) -> T {
        group(self.operands, &self.connectives, join)
    }
}

/// There is one more operand than connectives.
fn group<T>(mut operands: Vec<T>, connectives: &[Connective], join: &impl Fn(Connective, Vec<T>) -> T) -> T {
    let Some(&loosest) = connectives.iter().min() else { return operands.remove(0) };
    let pieces = if loosest == Connective::Implies { 2 } else { usize::MAX };
    let mut operands = operands.into_iter();
    let parts = connectives.splitn(pieces, |&connective| connective == loosest);
    join(
        loosest,
        parts.map(|inner| group(operands.by_ref().take(inner.len() + 1).collect(), inner, join)).collect(),
    )
}
