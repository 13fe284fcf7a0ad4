//! Paths into hidden deadlocks.

use famcheck_logic::{ProductSet, Result};

use super::HiddenDeadlock;
use crate::check::{Counterexample, End, Path};
use crate::lifted::{Adjacency, LazyGuards, Space, shortest_path};
use crate::model::{Fts, StateId};

/// Each path costs a search of the model.
const PATHS: usize = 100;

pub(super) fn with_paths(
    fts: &Fts,
    space: &Space,
    stuck: Vec<(StateId, ProductSet)>,
) -> Result<Vec<HiddenDeadlock>> {
    let (graph, guards) = (&space.graph, LazyGuards::new(&space.guards, fts.family.all()));
    let sources = fts.transitions.iter().map(|transition| transition.source).zip(0u32..);
    let leaving =
        Adjacency::grouped(graph.states(), sources.take(if stuck.is_empty() { 0 } else { usize::MAX }));
    let edge = |index: u32| &graph.edges.items()[index as usize];
    let path_into = |state: StateId, products: &ProductSet| -> Result<Option<Counterexample>> {
        let sample = space.guards.of_product(&products.example().unwrap_or_default())?;
        let follow =
            |&index: &u32| sample.conditions[edge(index).guard as usize].then_some(edge(index).target);
        let found = if state == fts.initial {
            Some(Vec::new())
        } else {
            shortest_path(&leaving, fts.initial, follow, |&index| edge(index).target == state)
        };
        let Some(transitions) = found else { return Ok(None) };
        let served = transitions
            .iter()
            .try_fold(Some(products.clone()), |served, &index| guards.among(edge(index).guard, &served))?;
        let steps = Path { transitions, end: End::Deadlock }.steps(fts);
        Ok(served.map(|products| Counterexample { products, steps, end: End::Deadlock, subformula: None }))
    };
    let deadlock = |(index, (state, products)): (usize, (StateId, ProductSet))| {
        let path = if index < PATHS { path_into(state, &products)? } else { None };
        Ok(HiddenDeadlock { state: fts.state_names.name(state).to_owned(), products, path })
    };
    stuck.into_iter().enumerate().map(deadlock).collect()
}
