//! The synchronous product of a model's union graph and an automaton.

use famcheck_logic::{Error, ErrorKind, Result};

use super::Monitor;
use crate::lifted::{Adjacency, Graph, GuardId, Link, NEVER, Order, fair_components};

/// The most pairs of a model state and an automaton state, and the most edges between them.
const SIZE_LIMIT: usize = 1 << 29;

/// In place of a transition: the run stays in a deadlock.
pub(crate) const STUTTER: u32 = u32::MAX;

/// A step of the model together with a move of the automaton.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct RunEdge {
    pub(crate) target: u32,
    pub(crate) guard: GuardId,
    /// The model's transition, or [`STUTTER`].
    pub(crate) transition: u32,
    /// The number of the automaton's move.
    pub(crate) by: u32,
}

impl Link for RunEdge {
    #[inline]
    fn target(&self) -> u32 {
        self.target
    }

    #[inline]
    fn guard(&self) -> usize {
        self.guard as usize
    }
}

/// All products' runs as an automaton reads them. It depends on no encoding, so all blocks share it.
#[derive(Debug)]
pub(crate) struct Runs<'a> {
    pub(crate) monitor: &'a Monitor,
    pub(crate) edges: Adjacency<RunEdge>,
    /// By vertex: the model's state and the automaton's.
    pub(crate) pairs: Vec<(u32, u32)>,
}

impl<'a> Runs<'a> {
    /// The initial state with the automaton's initial state.
    pub(crate) const START: u32 = 0;
    /// Stands for all pairs with a universal automaton state. Every run goes on for ever, so to get here is to
    /// be accepted, and the search stops.
    pub(crate) const ACCEPTED: u32 = 1;

    pub(crate) fn new(graph: &Graph, monitor: &'a Monitor) -> Result<Self> {
        let too_large =
            || Error::new(ErrorKind::Limit, "the model and the formula's automaton are too large together");
        let size = graph
            .states()
            .checked_mul(monitor.states())
            .filter(|&size| size <= SIZE_LIMIT)
            .ok_or_else(too_large)?;
        // Vertex numbers plus one, so that the untouched part of the table needs no memory.
        let mut numbers = vec![0u32; size];
        let mut pairs = vec![(graph.initial, 0); 2];
        numbers[graph.initial as usize] = Self::START + 1;
        let mut edges = Adjacency::with_capacity(graph.states(), graph.edges.items().len());
        while let Some(&(state, at)) = pairs.get(edges.vertices()) {
            if edges.vertices() == Self::ACCEPTED as usize {
                edges.close();
                continue;
            }
            for next in monitor.moves(at, state) {
                let universal = monitor.is_universal(next.target);
                if state >= graph.frontier && !(universal && next.reads_any_action()) {
                    continue;
                }
                let mut add = |target: u32, guard, transition| {
                    let number = &mut numbers[next.target as usize * graph.states() + target as usize];
                    if *number == 0 && !universal {
                        pairs.push((target, next.target));
                        *number = pairs.len() as u32;
                    }
                    let target = if universal { Self::ACCEPTED } else { *number - 1 };
                    edges.push(RunEdge { target, guard, transition, by: next.id });
                };
                for (edge, transition) in graph.edges.of(state).iter().zip(graph.edges.range(state)) {
                    if next.reads(Some(edge.action)) && edge.guard != NEVER {
                        add(edge.target, edge.guard, transition as u32);
                    }
                }
                if graph.dead[state as usize] != NEVER && next.reads(None) {
                    add(state, graph.dead[state as usize], STUTTER);
                }
            }
            if edges.items().len() > SIZE_LIMIT {
                return Err(too_large());
            }
            edges.close();
        }
        Ok(Self { monitor, edges, pairs })
    }

    #[inline]
    pub(crate) fn marks(&self, edge: &RunEdge) -> u64 {
        self.monitor.move_numbered(edge.by).marks
    }

    /// The fair components over the edges that exist. Only there is a run accepted without reaching `ACCEPTED`.
    pub(crate) fn fair_components(&self, exists: impl Fn(&RunEdge) -> bool) -> Vec<Option<u32>> {
        if !self.monitor.accepts_by_cycle() {
            return vec![None; self.edges.vertices()];
        }
        let follow = |edge: &RunEdge| exists(edge).then_some(edge.target);
        fair_components(&self.edges, follow, |edge| self.marks(edge), self.monitor.all_marks, drop)
    }

    /// The order of the sweeps, and the fair components over all edges, from one search.
    pub(crate) fn survey(&self) -> (Order, Vec<Option<u32>>) {
        if !self.monitor.accepts_by_cycle() {
            return (
                Order::new(&self.edges, Self::START, RunEdge::target),
                vec![None; self.edges.vertices()],
            );
        }
        let (mut finished, marks) =
            (Vec::with_capacity(self.edges.vertices()), |edge: &RunEdge| self.marks(edge));
        let fair = fair_components(
            &self.edges,
            |edge| Some(edge.target),
            marks,
            self.monitor.all_marks,
            |v| finished.push(v),
        );
        let reached = finished.into_iter().rev().skip_while(|&vertex| vertex != Self::START);
        (Order::of(reached.collect(), self.edges.vertices()), fair)
    }
}
