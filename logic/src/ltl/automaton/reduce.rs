//! State reduction: merging states with the same edges, and dropping edges that others outdo.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::AutomatonEdge;

/// The quotient by the coarsest bisimulation, cut down to what state 0 reaches.
pub(super) fn by_bisimulation(edges: Vec<Vec<AutomatonEdge>>) -> Vec<Vec<AutomatonEdge>> {
    let edges: Vec<Vec<AutomatonEdge>> = edges.into_iter().map(best_of).collect();
    let (mut class, mut count) = (vec![0; edges.len()], 1);
    loop {
        let mut signatures: IndexSet<_, FxBuildHasher> = IndexSet::default();
        let signature = |state: usize| {
            let mut moves: Vec<_> =
                edges[state].iter().map(|edge| (class[edge.target], &edge.guard, edge.marks)).collect();
            moves.sort_unstable();
            moves.dedup();
            signatures.insert_full((class[state], moves)).0
        };
        let refined: Vec<usize> = (0..edges.len()).map(signature).collect();
        if signatures.len() == count {
            return quotient(&edges, &class);
        }
        (class, count) = (refined, signatures.len());
    }
}

fn quotient(edges: &[Vec<AutomatonEdge>], class: &[usize]) -> Vec<Vec<AutomatonEdge>> {
    let (mut members, mut classes): (_, IndexSet<usize, FxBuildHasher>) =
        (vec![0], std::iter::once(class[0]).collect());
    let mut merged = Vec::new();
    while let Some(&member) = members.get(merged.len()) {
        let renamed = |edge: &AutomatonEdge| {
            let (target, new) = classes.insert_full(class[edge.target]);
            members.extend(new.then_some(edge.target));
            AutomatonEdge { target, ..edge.clone() }
        };
        merged.push(best_of(edges[member].iter().map(renamed).collect()));
    }
    merged
}

/// Drops each edge for which another to the same target has no more tests and no fewer marks.
fn best_of(mut edges: Vec<AutomatonEdge>) -> Vec<AutomatonEdge> {
    edges.sort_by_key(|edge| (edge.target, edge.guard.len(), edge.marks.count_zeros()));
    let mut kept: Vec<AutomatonEdge> = Vec::new();
    for edge in edges {
        let mut rivals = kept.iter().rev().take_while(|other| other.target == edge.target);
        if !rivals.any(|other| {
            edge.marks & !other.marks == 0 && other.guard.iter().all(|test| edge.guard.contains(test))
        }) {
            kept.push(edge);
        }
    }
    kept
}
