//! A model laid out for lifted algorithms.

use super::{Adjacency, GuardId, Guards, Order};
use crate::model::{ActionId, Fts, StateId};

/// An edge that exists in some products.
pub(crate) trait Link: Copy + Default {
    fn target(&self) -> u32;
    fn guard(&self) -> usize;
}

/// A transition. Its guard includes the presence of its target.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Edge {
    pub(crate) target: StateId,
    pub(crate) action: ActionId,
    pub(crate) guard: GuardId,
}

impl Link for Edge {
    #[inline]
    fn target(&self) -> u32 {
        self.target
    }

    #[inline]
    fn guard(&self) -> usize {
        self.guard as usize
    }
}

/// The union of all products' transition systems.
///
/// Nothing here says whether a state is present: a product that lacks it has no edge into it.
#[derive(Debug)]
pub(crate) struct Graph {
    pub(crate) initial: StateId,
    /// Numbered like the model's transitions.
    pub(crate) edges: Adjacency<Edge>,
    /// By state: the products in which it has no step.
    pub(crate) dead: Vec<GuardId>,
    /// The guard of each of the model's conditions.
    pub(crate) conditions: Vec<GuardId>,
    pub(crate) order: Order,
    /// In a graph that is a part of a model: the states from this one on have unknown successors. Their edges only
    /// say whether they are dead. What fails in such a graph fails in the whole model.
    pub(crate) frontier: StateId,
    sources: std::sync::OnceLock<Adjacency<StateId>>,
}

impl Graph {
    pub(crate) fn new(fts: &Fts, guards: &mut Guards) -> Self {
        let written: Vec<GuardId> =
            fts.conditions.iter().map(|condition| guards.condition(condition)).collect();
        let mut edges = Adjacency::new();
        let mut dead = Vec::with_capacity(fts.states.len());
        for state in 0..fts.states.len() as StateId {
            for transition in &fts.transitions[fts.leaving(state)] {
                let present = written[fts.states[transition.target as usize].condition as usize];
                let guard = guards.both(written[transition.condition as usize], present);
                edges.push(Edge { target: transition.target, action: transition.action, guard });
            }
            edges.close();
            dead.push(guards.none_of(edges.of(state).iter().map(|edge| edge.guard)));
        }
        let order = Order::new(&edges, fts.initial, Edge::target);
        Self {
            initial: fts.initial,
            edges,
            dead,
            conditions: written,
            order,
            frontier: StateId::MAX,
            sources: std::sync::OnceLock::new(),
        }
    }

    pub(crate) fn states(&self) -> usize {
        self.dead.len()
    }

    /// For each state, the states of the order that have an edge to it.
    pub(crate) fn sources(&self) -> &Adjacency<StateId> {
        self.sources.get_or_init(|| {
            let pairs = self.edges.pairs().filter(|&(source, _)| self.order.contains(source));
            Adjacency::grouped(self.states(), pairs.map(|(source, edge)| (edge.target, source)))
        })
    }
}
