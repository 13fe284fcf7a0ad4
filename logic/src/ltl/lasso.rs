//! What a formula means on one ultimately periodic run. It shares nothing with the translation to automata.

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxBuildHasher;

use super::{Automaton, Ltl, LtlAtom};

/// A run with positions `0..length`, in which the last is followed by `loop_to`.
pub struct Lasso<'a> {
    /// The number of positions, at least one.
    pub length: usize,
    /// A position.
    pub loop_to: usize,
    /// The value of an atom at a position.
    pub atom: &'a dyn Fn(usize, &LtlAtom) -> bool,
}

impl Lasso<'_> {
    fn after(&self, position: usize) -> usize {
        if position + 1 == self.length { self.loop_to } else { position + 1 }
    }

    /// Whether the run satisfies a formula.
    pub fn satisfies(&self, formula: &Ltl) -> bool {
        self.values(formula)[0]
    }

    fn values(&self, formula: &Ltl) -> Vec<bool> {
        let operands: Vec<Vec<bool>> =
            formula.operands().into_iter().map(|operand| self.values(operand)).collect();
        let (p, q) = (|at: usize| operands[0][at], |at: usize| operands[1][at]);
        let mut values =
            vec![matches!(formula, Ltl::Always(_) | Ltl::WeakUntil(..) | Ltl::Release(..)); self.length];
        // The first pass backwards settles the start of the loop, and the second everything else.
        for at in (0..self.length).rev().chain((0..self.length).rev()) {
            let later = values[self.after(at)];
            values[at] = match formula {
                Ltl::Const(value) => *value,
                Ltl::Atom(atom) => (self.atom)(at, atom),
                Ltl::Not(_) => !p(at),
                Ltl::And(_) => operands.iter().all(|operand| operand[at]),
                Ltl::Or(_) => operands.iter().any(|operand| operand[at]),
                Ltl::Implies(..) => !p(at) || q(at),
                Ltl::Iff(..) => p(at) == q(at),
                Ltl::Next(_) => p(self.after(at)),
                Ltl::Eventually(_) => p(at) || later,
                Ltl::Always(_) => p(at) && later,
                Ltl::Until(..) | Ltl::WeakUntil(..) => q(at) || (p(at) && later),
                Ltl::Release(..) => q(at) && (p(at) || later),
            };
        }
        values
    }

    /// Whether an automaton accepts the run.
    pub fn is_accepted_by(&self, automaton: &Automaton) -> bool {
        let tests: Vec<Vec<bool>> = automaton.tests().iter().map(|test| self.values(test)).collect();
        let mut graph = DiGraphMap::<(usize, usize), u64, FxBuildHasher>::default();
        let mut pending = vec![graph.add_node((0, 0))];
        while let Some((at, state)) = pending.pop() {
            for edge in automaton
                .edges(state)
                .iter()
                .filter(|edge| edge.guard.iter().all(|&(test, wanted)| tests[test][at] == wanted))
            {
                let target = (self.after(at), edge.target);
                pending.extend((!graph.contains_node(target)).then_some(target));
                let marks = graph.edge_weight((at, state), target).unwrap_or(&0) | edge.marks;
                graph.add_edge((at, state), target, marks);
            }
        }
        kosaraju_scc(&graph).iter().any(|members| {
            let inner = members
                .iter()
                .flat_map(|&member| graph.edges(member))
                .filter(|(_, target, _)| members.contains(target));
            inner
                .map(|(.., &marks)| marks)
                .reduce(|a, b| a | b)
                .is_some_and(|marks| marks & automaton.all_marks() == automaton.all_marks())
        })
    }
}
