//! Taking a function apart into pieces over disjoint features. Parity and long products of sums stay linear so.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{LARGEST_COVER, Printer, negated, too_long};
use crate::sets::bdd::Bdd;
use crate::{Expr, Result};

/// A level above which the variables only choose between two functions, and those functions.
struct Cut {
    level: usize,
    chosen: Bdd,
    other: Bdd,
}

impl Printer<'_> {
    pub(super) fn decomposed(&self, function: &Bdd) -> Result<Expr> {
        if let Bdd::Const(value) = function {
            return Ok(Expr::Const(*value));
        }
        if let Some(conjunction) = self.with_forced_literals(function)? {
            return Ok(conjunction);
        }
        if let Some(conjunction) = self.with_forced_literals(&function.not()?)? {
            return Ok(negated(conjunction));
        }
        let Some(cut) = first_cut(function)? else {
            return self.two_level(function, &function.not()?, LARGEST_COVER)?.ok_or_else(too_long);
        };
        let upper = self.decomposed(&self.choice(function, &cut, &mut FxHashMap::default())?)?;
        let lower = self.decomposed(&cut.other)?;
        Ok(match cut.chosen {
            Bdd::Const(true) => Expr::any([upper, lower]),
            Bdd::Const(false) => Expr::all([negated(upper), lower]),
            Bdd::Node(_) => parity([upper, lower]),
        })
    }

    /// The function as the literals that it forces and the rest, if it forces any.
    fn with_forced_literals(&self, function: &Bdd) -> Result<Option<Expr>> {
        let forced = self.survey(function).forced.into_iter().enumerate();
        let cube: Vec<(usize, bool)> = forced.filter_map(|(level, value)| Some((level, value?))).collect();
        if cube.is_empty() {
            return Ok(None);
        }
        let variables = self.family.variables.cube(cube.iter().map(|&(level, _)| level))?;
        Ok(Some(Expr::all([self.cube(&cube), self.decomposed(&function.exists(&variables)?)?])))
    }

    /// The function of the variables above a cut that is true where they lead to the chosen side.
    fn choice(&self, node: &Bdd, cut: &Cut, known: &mut FxHashMap<Bdd, Bdd>) -> Result<Bdd> {
        let Some(branch) = node.branch().filter(|branch| branch.level < cut.level) else {
            return Ok(Bdd::Const(*node == cut.chosen));
        };
        if let Some(function) = known.get(node) {
            return Ok(function.clone());
        }
        let (on, off) = (self.choice(&branch.on, cut, known)?, self.choice(&branch.off, cut, known)?);
        let function = self.family.variables.diagrams[branch.level].choose(&on, &off)?;
        known.insert(node.clone(), function.clone());
        Ok(function)
    }
}

/// The topmost cut whose sides are a constant and a function, or a function and its negation.
fn first_cut(function: &Bdd) -> Result<Option<Cut>> {
    let mut frontier: IndexSet<Bdd, FxBuildHasher> = std::iter::once(function.clone()).collect();
    while let Some(level) = frontier.iter().filter_map(Bdd::branch).map(|branch| branch.level).min() {
        if frontier.len() == 2 {
            let chosen = usize::from(matches!(frontier[1], Bdd::Const(_)));
            let (chosen, other) = (frontier[chosen].clone(), frontier[1 - chosen].clone());
            if matches!(chosen, Bdd::Const(_)) || chosen.not()? == other {
                return Ok(Some(Cut { level, chosen, other }));
            }
        }
        frontier = frontier.iter().flat_map(|node| <[Bdd; 2]>::from(node.split(level))).collect();
    }
    Ok(None)
}

/// One flat chain of `^`, with at most one negation that is its own.
fn parity(parts: [Expr; 2]) -> Expr {
    let flat =
        parts.into_iter().flat_map(|part| if let Expr::Xor(operands) = part { operands } else { vec![part] });
    let mut odd = false;
    let positive = |operand| {
        odd ^= matches!(operand, Expr::Not(_));
        if let Expr::Not(inner) = operand { *inner } else { operand }
    };
    let chain = Expr::Xor(flat.map(positive).collect());
    if odd { negated(chain) } else { chain }
}
