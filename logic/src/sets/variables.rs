//! A feature model's variables in a BDD manager, and diagrams of expressions over them.

use rustc_hash::FxHashMap;

use super::Set;
use super::bdd::Bdd;
use crate::{Expr, FeatureModel, Result};

pub(super) struct Variables {
    /// By level.
    names: Vec<String>,
    levels: FxHashMap<String, usize>,
    /// By level: the place in the feature model.
    pub(super) order: Vec<usize>,
    /// By level.
    pub(super) diagrams: Vec<Bdd>,
}

impl Variables {
    /// Orders a model's variables to suit these constraints.
    pub(super) fn new(model: &FeatureModel, constraints: &[Expr]) -> Result<Self> {
        let index: FxHashMap<&str, usize> = model.variables().iter().map(String::as_str).zip(0..).collect();
        let groups: Vec<Vec<usize>> = constraints
            .iter()
            .map(|constraint| distinct(constraint, |name| index.get(name).copied()))
            .collect();
        let order = super::order::variable_order(index.len(), &groups);
        let names: Vec<String> = order.iter().map(|&variable| model.variables()[variable].clone()).collect();
        Ok(Self {
            levels: names.iter().cloned().zip(0..).collect(),
            diagrams: Bdd::variables(names.len())?,
            names,
            order,
        })
    }

    pub(super) fn level_of(&self, name: &str) -> Option<usize> {
        self.levels.get(name).copied()
    }

    pub(super) fn name_at(&self, level: usize) -> &str {
        &self.names[level]
    }

    /// The levels that an expression mentions, ascending.
    pub(super) fn levels_in(&self, expr: &Expr) -> Vec<usize> {
        distinct(expr, |name| self.level_of(name))
    }

    /// The conjunction of the variables at some levels.
    pub(super) fn cube(&self, levels: impl Iterator<Item = usize>) -> Result<Bdd> {
        balanced(levels.map(|level| self.diagrams[level].clone()).collect(), Bdd::TRUE, Bdd::and)
    }

    /// The diagram of an expression. An unknown name is off.
    pub(super) fn compile(&self, expr: &Expr) -> Result<Bdd> {
        let each = |operands: &[Expr]| operands.iter().map(|e| self.compile(e)).collect::<Result<Vec<_>>>();
        match expr {
            Expr::Const(value) => Ok(Bdd::Const(*value)),
            Expr::Feature(name) => {
                Ok(self.level_of(name).map_or(Bdd::FALSE, |level| self.diagrams[level].clone()))
            }
            Expr::Not(inner) => self.compile(inner)?.not(),
            Expr::And(operands) => balanced(each(operands)?, Bdd::TRUE, Bdd::and),
            Expr::Or(operands) => balanced(each(operands)?, Bdd::FALSE, Bdd::or),
            Expr::Xor(operands) => balanced(each(operands)?, Bdd::FALSE, Bdd::xor),
            Expr::Implies(left, right) => self.compile(left)?.minus(&self.compile(right)?)?.not(),
            Expr::Iff(left, right) => self.compile(left)?.xor(&self.compile(right)?)?.not(),
        }
    }
}

fn distinct(expr: &Expr, number: impl Fn(&str) -> Option<usize>) -> Vec<usize> {
    let mut numbers: Vec<usize> = expr.features().into_iter().filter_map(number).collect();
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

/// Joins neighbours pairwise. Joining from the left would rebuild the growing diagram for every operand.
pub(super) fn balanced(
    mut parts: Vec<Bdd>,
    unit: Bdd,
    join: impl Fn(&Bdd, &Bdd) -> Result<Bdd>,
) -> Result<Bdd> {
    while parts.len() > 1 {
        parts = parts
            .chunks(2)
            .map(|pair| join(&pair[0], pair.get(1).unwrap_or(&unit)))
            .collect::<Result<_>>()?;
    }
    Ok(parts.pop().unwrap_or(unit))
}
