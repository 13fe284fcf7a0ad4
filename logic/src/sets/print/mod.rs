//! Short formulas for sets of products.
//!
//! A formula must be true on the set and false on the other valid products. What it says of invalid products is
//! free, and that freedom is used to drop features, then literals.

mod cover;
mod decompose;
mod factor;
mod support;

use super::Set;
use super::bdd::Bdd;
use super::compiled::Compiled;
use crate::{Error, ErrorKind, Expr, Result};

/// Covers up to this many cubes are tried before the diagram is taken apart.
const SMALL_COVER: usize = 64;
/// No formula is made from a cover of more cubes.
const LARGEST_COVER: usize = 100_000;

/// A formula that agrees with `set` on the valid products.
pub(super) fn short_expr(family: &Compiled, set: &Bdd) -> Result<Expr> {
    let (inside, outside) = (set, &family.valid.minus(set)?);
    if inside.is_empty() || outside.is_empty() {
        return Ok(Expr::Const(outside.is_empty()));
    }
    let printer = Printer { family };
    if let Some(literal) = printer.single_literal(inside, outside) {
        return Ok(literal);
    }
    let (inside, outside, features) = printer.fewest_features(inside, outside)?;
    let best = match printer.two_level(&inside, &outside, SMALL_COVER)? {
        Some(expr) if expr.features().len() <= features => expr,
        other => {
            let decomposed = printer.decomposed(&printer.between(&inside, &outside)?)?;
            shortest(other.into_iter().chain([decomposed])).ok_or_else(too_long)?
        }
    };
    Ok(printer.in_declared_order(best))
}

struct Printer<'a> {
    family: &'a Compiled,
}

impl Printer<'_> {
    fn literal(&self, level: usize, on: bool) -> Expr {
        let feature = Expr::Feature(self.family.variables.name_at(level).to_owned());
        if on { feature } else { !feature }
    }

    /// The shorter of a factored sum of products and a factored product of sums, if one has at most `budget` cubes.
    fn two_level(&self, inside: &Bdd, outside: &Bdd, budget: usize) -> Result<Option<Expr>> {
        let sum = cover::irredundant(self.family, inside, outside, budget)?;
        let budget = sum.as_ref().map_or(budget, |cubes| budget.min(4 * cubes.len() + SMALL_COVER));
        let product = cover::irredundant(self.family, outside, inside, budget)?;
        let candidates =
            [sum.map(|cubes| self.factored(cubes)), product.map(|cubes| negated(self.factored(cubes)))];
        Ok(shortest(candidates.into_iter().flatten()))
    }

    /// Puts single features before groups, and otherwise follows the feature model.
    fn in_declared_order(&self, expr: Expr) -> Expr {
        let sorted = |operands: Vec<Expr>| {
            let mut operands: Vec<Expr> =
                operands.into_iter().map(|operand| self.in_declared_order(operand)).collect();
            let place =
                |name: &&str| self.family.level_of(name).map(|level| self.family.variables.order[level]);
            operands.sort_by_cached_key(|operand| {
                (operand.features().len() > 1, operand.features().iter().map(place).collect::<Vec<_>>())
            });
            operands
        };
        match expr {
            Expr::And(operands) => Expr::And(sorted(operands)),
            Expr::Or(operands) => Expr::Or(sorted(operands)),
            Expr::Xor(operands) => Expr::Xor(sorted(operands)),
            other => other,
        }
    }
}

/// The formula with the fewest literals, then the fewest negations; the first on a tie.
fn shortest(candidates: impl Iterator<Item = Expr>) -> Option<Expr> {
    candidates.min_by_key(|expr| (expr.features().len(), negations(expr)))
}

fn negations(expr: &Expr) -> usize {
    match expr {
        Expr::And(operands) | Expr::Or(operands) | Expr::Xor(operands) => {
            operands.iter().map(negations).sum()
        }
        _ => usize::from(matches!(expr, Expr::Not(_))),
    }
}

/// The negation, pushed down to the features.
fn negated(expr: Expr) -> Expr {
    match expr {
        Expr::And(operands) => Expr::any(operands.into_iter().map(negated)),
        Expr::Or(operands) => Expr::all(operands.into_iter().map(negated)),
        Expr::Xor(mut operands) => {
            let first = operands
                .remove(operands.iter().position(|operand| matches!(operand, Expr::Not(_))).unwrap_or(0));
            operands.push(negated(first));
            Expr::Xor(operands)
        }
        literal => !literal,
    }
}

fn too_long() -> Error {
    Error::new(ErrorKind::Limit, format!("a set of products has no formula of under {LARGEST_COVER} terms"))
        .with_help("select fewer products")
}
