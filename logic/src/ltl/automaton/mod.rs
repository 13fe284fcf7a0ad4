//! LTL to transition-based generalised Büchi automata.
//!
//! A formula is simplified in negation normal form (`normal`), unfolded into a tableau (`tableau`), pruned to what
//! can accept (`acceptance`) and merged by bisimulation (`reduce`).

mod acceptance;
mod normal;
mod reduce;
mod simplify;
mod tableau;
mod term;

use super::Ltl;
use crate::{Error, ErrorKind, Result};

/// An edge of an automaton.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AutomatonEdge {
    /// The state that it leads to.
    pub target: usize,
    /// The tests that the position must pass or fail, by index, sorted.
    pub guard: Vec<(usize, bool)>,
    /// The acceptance sets that it is in, one bit each.
    pub marks: u64,
}

/// An automaton over runs. Its initial state is 0, and it accepts by seeing every mark infinitely often.
///
/// From every state but perhaps the initial one it accepts something, if the tests are taken as independent.
#[derive(Debug, Clone)]
pub struct Automaton {
    tests: Vec<Ltl>,
    edges: Vec<Vec<AutomatonEdge>>,
    all_marks: u64,
}

impl Automaton {
    /// The automaton that accepts exactly the runs that satisfy a formula.
    pub fn of(formula: &Ltl) -> Result<Self> {
        let (formulas, root, tests) = normal::normal_form(formula);
        let (edges, all_marks) = acceptance::mark(&tableau::unfold(&formulas, root)?)?;
        Ok(Self { tests, edges: reduce::by_bisimulation(edges), all_marks })
    }

    /// The propositional formulas that guards are made of. Each is about the state only, or the action only.
    pub fn tests(&self) -> &[Ltl] {
        &self.tests
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.edges.len()
    }

    /// The edges from a state.
    pub fn edges(&self, state: usize) -> &[AutomatonEdge] {
        &self.edges[state]
    }

    /// All marks. There is at least one.
    pub fn all_marks(&self) -> u64 {
        self.all_marks
    }

    /// Whether a state plainly accepts every continuation.
    pub fn is_universal(&self, state: usize) -> bool {
        self.edges[state]
            .iter()
            .any(|edge| edge.target == state && edge.guard.is_empty() && edge.marks == self.all_marks)
    }
}

fn too_large(what: &str) -> Error {
    Error::new(ErrorKind::Limit, format!("the formula's automaton is too large: {what}"))
        .with_help("check its conjuncts one by one")
}
