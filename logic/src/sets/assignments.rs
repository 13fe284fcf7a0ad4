//! Products listed one by one, as far as some conditions can tell them apart.

use std::ops::Range;

use bitvec::prelude::*;

use super::bdd::Bdd;
use super::{Count, ProductSet, Set};
use crate::{Error, ErrorKind, Expr, Product, Result};

/// The values that the products of a set give to the features that some conditions mention.
///
/// The assignments are sorted by those features from the top of the variable order down, off before on.
#[derive(Debug)]
pub struct Assignments {
    scope: ProductSet,
    /// The levels of the features, ascending.
    levels: Vec<usize>,
    /// For each of those features, the assignments in which it is on.
    columns: Vec<BitVec<u64>>,
    count: usize,
}

impl Assignments {
    /// Lists the assignments, or returns `None`, without listing any, if there are more than `limit`.
    pub fn list(scope: &ProductSet, conditions: &[Expr], limit: usize) -> Result<Option<Self>> {
        Self::over(scope, conditions.iter().flat_map(Expr::features), limit)
    }

    pub(super) fn over<'a>(
        scope: &ProductSet,
        features: impl Iterator<Item = &'a str>,
        limit: usize,
    ) -> Result<Option<Self>> {
        let (levels, projected) = scope.projected(features)?;
        let Some(count) = Count::of(&projected, levels.len()).to_u64().filter(|&n| n <= limit as u64) else {
            return Ok(None);
        };
        let count = count as usize;
        let mut listed =
            Self { scope: scope.clone(), columns: vec![zeros(count); levels.len()], levels, count };
        listed.fill(&projected, 0, 0);
        Ok(Some(listed))
    }

    /// Writes the assignments that satisfy `rest` from row `start` on, and returns the next free row.
    fn fill(&mut self, rest: &Bdd, depth: usize, start: usize) -> usize {
        if rest.is_empty() || depth == self.levels.len() {
            return start + usize::from(!rest.is_empty());
        }
        let (on, off) = rest.split(self.levels[depth]);
        let middle = self.fill(&off, depth + 1, start);
        let end = self.fill(&on, depth + 1, middle);
        self.columns[depth][middle..end].fill(true);
        end
    }

    /// The number of assignments.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Whether a mentioned feature is on in an assignment.
    pub fn is_on(&self, assignment: usize, feature: &str) -> bool {
        self.column(feature).is_some_and(|column| column[assignment])
    }

    /// The assignment that a product makes.
    pub(super) fn position(&self, product: &Product) -> Option<usize> {
        let variables = &self.scope.family().0.variables;
        let values: Vec<bool> =
            self.levels.iter().map(|&level| product.has(variables.name_at(level))).collect();
        (0..self.count).find(|&row| self.columns.iter().zip(&values).all(|(column, &on)| column[row] == on))
    }

    /// Fails for a feature of the feature model that is not listed. To take it as off would give a wrong set.
    pub(super) fn require_listed<'a>(&self, features: impl IntoIterator<Item = &'a str>) -> Result<()> {
        let unlisted =
            |name: &&str| self.scope.family().0.is_feature_of_model(name) && self.column(name).is_none();
        features.into_iter().find(unlisted).map_or(Ok(()), |name| {
            Err(Error::new(ErrorKind::Internal, format!("products were listed without the feature `{name}`")))
        })
    }

    fn column(&self, feature: &str) -> Option<&BitVec<u64>> {
        let level = self.scope.family().0.level_of(feature)?;
        self.levels.binary_search(&level).ok().map(|at| &self.columns[at])
    }

    /// The assignments that satisfy one of the conditions, 64 at a time. The spare bits are zero.
    pub(super) fn satisfying(&self, condition: &Expr) -> BitVec<u64> {
        vector(self.words(condition), self.count)
    }

    fn words(&self, expr: &Expr) -> Vec<u64> {
        let constant = |value: bool| vec![if value { u64::MAX } else { 0 }; self.count.div_ceil(64)];
        let zip = |mut left: Vec<u64>, right: &Expr, operation: fn(u64, u64) -> u64| {
            left.iter_mut().zip(self.words(right)).for_each(|(a, b)| *a = operation(*a, b));
            left
        };
        let fold =
            |all: &[Expr], unit, op| all.iter().fold(constant(unit), |so_far, next| zip(so_far, next, op));
        match expr {
            Expr::Const(value) => constant(*value),
            Expr::Feature(name) => {
                self.column(name).map_or_else(|| constant(false), |c| c.as_raw_slice().to_vec())
            }
            Expr::Not(inner) => zip(constant(true), inner, |a, b| a ^ b),
            Expr::And(operands) => fold(operands, true, |a, b| a & b),
            Expr::Or(operands) => fold(operands, false, |a, b| a | b),
            Expr::Xor(operands) => fold(operands, false, |a, b| a ^ b),
            Expr::Implies(left, right) => zip(self.words(left), right, |a, b| !a | b),
            Expr::Iff(left, right) => zip(self.words(left), right, |a, b| !(a ^ b)),
        }
    }

    /// The products of the scope that have one of the chosen assignments.
    pub fn products(&self, chosen: &BitSlice<u64>) -> Result<ProductSet> {
        let bdd = self.diagram(chosen, 0, 0..self.count)?.and(&self.scope.bdd)?;
        Ok(ProductSet::new(self.scope.family(), bdd))
    }

    /// A function that agrees with `chosen` on `rows`, which share their first `depth` values.
    fn diagram(&self, chosen: &BitSlice<u64>, depth: usize, rows: Range<usize>) -> Result<Bdd> {
        let picked = chosen[rows.clone()].count_ones();
        if picked == 0 || picked == rows.len() {
            return Ok(Bdd::Const(picked > 0));
        }
        let middle = rows.end - self.columns[depth][rows.clone()].count_ones();
        if middle == rows.start || middle == rows.end {
            return self.diagram(chosen, depth + 1, rows);
        }
        let off = self.diagram(chosen, depth + 1, rows.start..middle)?;
        let on = self.diagram(chosen, depth + 1, middle..rows.end)?;
        self.scope.family().0.variables.diagrams[self.levels[depth]].choose(&on, &off)
    }
}

pub(super) fn zeros(length: usize) -> BitVec<u64> {
    BitVec::repeat(false, length)
}

/// The first `length` bits of `words`, with the spare bits zero.
pub(super) fn vector(words: Vec<u64>, length: usize) -> BitVec<u64> {
    let mut bits = BitVec::from_vec(words);
    bits.truncate(length);
    bits.set_uninitialized(false);
    bits
}
