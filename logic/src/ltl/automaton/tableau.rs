//! The tableau of a formula, after Couvreur: a state is a set of formulas, and an edge is a term.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::simplify::{FALSE, Formula, Formulas, Id};
use super::term::{Algebra, Demand, Term};
use super::too_large;
use crate::Result;

const MAX_STATES: usize = 50_000;
const MAX_EDGES: usize = 1_000_000;

pub(super) struct TableauEdge {
    pub(super) guard: Vec<(usize, bool)>,
    /// The eventualities that it puts off, sorted.
    pub(super) promises: Vec<Id>,
    pub(super) target: usize,
}

/// The edges of each state. State 0 is the formula `root`.
pub(super) fn unfold(formulas: &Formulas, root: Id) -> Result<Vec<Vec<TableauEdge>>> {
    let mut tableau = Tableau { formulas, algebra: Algebra::default(), known: FxHashMap::default() };
    let mut states: IndexSet<Vec<Id>, FxBuildHasher> = std::iter::once(tableau.state(vec![root])).collect();
    let (mut edges, mut total) = (Vec::new(), 0);
    while let Some(state) = states.get_index(edges.len()) {
        let terms = tableau.of_state(state)?;
        total += terms.len();
        if states.len() > MAX_STATES || total > MAX_EDGES {
            return Err(too_large(&format!("it has more than {MAX_STATES} states or {MAX_EDGES} edges")));
        }
        let edge = |term: Term| {
            let (mut guard, mut next, mut promises) = (Vec::new(), Vec::new(), Vec::new());
            for demand in term.demands {
                match demand {
                    Demand::Test(test, value) => guard.push((test as usize, value)),
                    Demand::Next(id) => next.push(id),
                    Demand::Promise(id) => promises.push(id),
                }
            }
            TableauEdge { guard, promises, target: states.insert_full(tableau.state(next)).0 }
        };
        edges.push(terms.into_iter().map(edge).collect());
    }
    Ok(edges)
}

struct Tableau<'a> {
    formulas: &'a Formulas,
    algebra: Algebra,
    known: FxHashMap<Id, Rc<[Term]>>,
}

impl Tableau<'_> {
    /// A set of formulas in its one form. Beside `G p`, `p` is left out: unfolding `G p` unfolds it anyway.
    fn state(&self, members: Vec<Id>) -> Vec<Id> {
        let mut state = Vec::new();
        for id in members {
            if let Formula::And(operands) = self.formulas.get(id) {
                state.extend(operands)
            } else {
                state.push(id)
            }
        }
        let invariant =
            |&id: &Id| if let Formula::Release(FALSE, p) = *self.formulas.get(id) { Some(p) } else { None };
        let implied: Vec<Id> = state.iter().filter_map(invariant).collect();
        state.retain(|id| !implied.contains(id));
        state.sort_unstable();
        state.dedup();
        state
    }

    /// A run that can meet several `G F p` can meet them one at a time. So each gets one more edge, where
    /// unfolding them like other formulas would double the edges for each.
    fn of_state(&mut self, state: &[Id]) -> Result<Vec<Term>> {
        let mut terms = self.all(state)?;
        for term in terms.clone() {
            for &demand in &term.demands {
                let Demand::Promise(promise) = demand else { continue };
                let Some(p) = self.formulas.recurring(promise).filter(|_| state.contains(&promise)) else {
                    continue;
                };
                for now in self.terms(p)?.iter() {
                    terms.extend(Term::new(
                        term.demands
                            .iter()
                            .chain(&now.demands)
                            .copied()
                            .filter(|&other| other != demand)
                            .collect(),
                    ));
                }
            }
        }
        self.algebra.minimal(terms)
    }

    fn all(&mut self, operands: &[Id]) -> Result<Vec<Term>> {
        operands.iter().try_fold(vec![Term::default()], |so_far, &operand| {
            let next = self.terms(operand)?;
            self.algebra.both(&so_far, &next)
        })
    }

    /// The terms of `id`, each with some more demands.
    fn with(&mut self, id: Id, demands: Vec<Demand>) -> Result<Vec<Term>> {
        let terms = self.terms(id)?;
        self.algebra.both(&terms, Term::new(demands).as_slice())
    }

    fn terms(&mut self, id: Id) -> Result<Rc<[Term]>> {
        if let Some(known) = self.known.get(&id) {
            return Ok(Rc::clone(known));
        }
        let one = |demands| Vec::from_iter(Term::new(demands));
        let terms = match *self.formulas.get(id) {
            _ if self.formulas.recurring(id).is_some() => one(vec![Demand::Next(id), Demand::Promise(id)]),
            Formula::Literal(test, value) => one(vec![Demand::Test(test as u32, value)]),
            Formula::Next(p) => one(vec![Demand::Next(p)]),
            Formula::And(ref operands) => self.all(operands)?,
            Formula::Or(ref operands) => {
                operands.iter().map(|&operand| self.terms(operand)).collect::<Result<Vec<_>>>()?.concat()
            }
            // p U q = q | (p & X (p U q)), with a promise
            Formula::Until(p, q) => {
                [self.terms(q)?.to_vec(), self.with(p, vec![Demand::Next(id), Demand::Promise(id)])?].concat()
            }
            // p R q = (p & q) | (q & X (p R q))
            Formula::Release(p, q) => [self.all(&[p, q])?, self.with(q, vec![Demand::Next(id)])?].concat(),
        };
        let terms: Rc<[Term]> = self.algebra.minimal(terms)?.into();
        self.known.insert(id, Rc::clone(&terms));
        Ok(terms)
    }
}
