//! Core and dead features, by a SAT solver, so that a feature model of any size has them.

use batsat::{BasicSolver, Lit, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

use super::propagate::propagated;
use super::{Expr, FeatureModel};

impl FeatureModel {
    /// The features that all products have (`true`) or that none has (`false`), in order. `None` if there is no product.
    pub fn fixed_features(&self) -> Option<Vec<(&str, bool)>> {
        backbone(self.features(), &propagated(self.constraints().iter().cloned()))
    }
}

/// Those of `variables` that have one value in all solutions; `None` if there is no solution.
pub(crate) fn backbone<'a>(variables: &'a [String], constraints: &[Expr]) -> Option<Vec<(&'a str, bool)>> {
    // With seeded random choices a solution strikes out many candidates, and not just the one that was asked about.
    let solver = BasicSolver::new(SolverOpts { rnd_pol: true, ..SolverOpts::default() }, Default::default());
    let mut clauses = Clauses { solver, literals: FxHashMap::default() };
    let literals: Vec<Lit> = variables.iter().map(|name| clauses.variable(name)).collect();
    for constraint in constraints {
        let mut clause = match constraint {
            Expr::Or(operands) => operands.iter().map(|operand| clauses.literal(operand)).collect(),
            other => vec![clauses.literal(other)],
        };
        clauses.solver.add_clause_reuse(&mut clause);
    }
    let solver = &mut clauses.solver;
    (solver.solve_limited(&[]) == lbool::TRUE).then_some(())?;
    // Each solution strikes out the candidates that it contradicts.
    let mut candidates: Vec<Option<bool>> =
        literals.iter().map(|&literal| Some(solver.value_lit(literal) == lbool::TRUE)).collect();
    for index in 0..literals.len() {
        let Some(expected) =
            candidates[index].map(|value| if value { literals[index] } else { !literals[index] })
        else {
            continue;
        };
        if solver.solve_limited(&[!expected]) == lbool::FALSE {
            solver.add_clause_reuse(&mut vec![expected]);
            continue;
        }
        for (candidate, &literal) in candidates.iter_mut().zip(&literals).skip(index) {
            *candidate = candidate.filter(|&value| value == (solver.value_lit(literal) == lbool::TRUE));
        }
    }
    Some(variables.iter().zip(candidates).filter_map(|(name, value)| Some((name.as_str(), value?))).collect())
}

/// Tseitin's encoding.
struct Clauses<'a> {
    solver: BasicSolver,
    literals: FxHashMap<&'a str, Lit>,
}

impl<'a> Clauses<'a> {
    fn fresh(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    fn variable(&mut self, name: &'a str) -> Lit {
        let solver = &mut self.solver;
        *self.literals.entry(name).or_insert_with(|| Lit::new(solver.new_var_default(), true))
    }

    fn literal(&mut self, expr: &'a Expr) -> Lit {
        let mut each = |operands: &mut dyn Iterator<Item = &'a Expr>| {
            operands.map(|operand| self.literal(operand)).collect::<Vec<_>>()
        };
        match expr {
            Expr::Const(value) => self.all(&[]) ^ !*value,
            Expr::Feature(name) => self.variable(name),
            Expr::Not(inner) => !self.literal(inner),
            Expr::And(operands) | Expr::Or(operands) => {
                let negated = matches!(expr, Expr::Or(_));
                let literals: Vec<Lit> =
                    each(&mut operands.iter()).into_iter().map(|literal| literal ^ negated).collect();
                self.all(&literals) ^ negated
            }
            Expr::Implies(left, right) => {
                let pair = each(&mut [&**left, &**right].into_iter());
                !self.all(&[pair[0], !pair[1]])
            }
            Expr::Xor(operands) => {
                let literals = each(&mut operands.iter());
                self.parity(literals)
            }
            Expr::Iff(left, right) => {
                let pair = each(&mut [&**left, &**right].into_iter());
                !self.parity(pair)
            }
        }
    }

    fn all(&mut self, literals: &[Lit]) -> Lit {
        let result = self.fresh();
        literals.iter().for_each(|&literal| _ = self.solver.add_clause_reuse(&mut vec![!result, literal]));
        self.solver.add_clause_reuse(&mut literals.iter().map(|&literal| !literal).chain([result]).collect());
        result
    }

    fn parity(&mut self, literals: Vec<Lit>) -> Lit {
        literals.into_iter().fold(!self.all(&[]), |odd, next| {
            let neither_way = [!self.all(&[odd, !next]), !self.all(&[!odd, next])];
            !self.all(&neither_way)
        })
    }
}
