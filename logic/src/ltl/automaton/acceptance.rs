//! From promises to marks, one strongly connected component at a time.

use std::collections::BTreeSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::simplify::Id;
use super::tableau::TableauEdge;
use super::{AutomatonEdge, too_large};
use crate::Result;

/// Returns the edges that can be part of an accepted run, and all marks.
///
/// A component accepts unless all its edges put off one and the same eventuality. Each accepting component numbers
/// its own eventualities, so the marks are as few as the neediest one has. All other edges get none.
pub(super) fn mark(tableau: &[Vec<TableauEdge>]) -> Result<(Vec<Vec<AutomatonEdge>>, u64)> {
    let mut graph = DiGraph::<(), ()>::new();
    tableau.iter().for_each(|_| _ = graph.add_node(()));
    for (source, edges) in tableau.iter().enumerate() {
        let targets: BTreeSet<usize> = edges.iter().map(|edge| edge.target).collect();
        graph.extend_with_edges(
            targets.into_iter().map(|target| (NodeIndex::new(source), NodeIndex::new(target))),
        );
    }
    let mut component = vec![usize::MAX; tableau.len()];
    // By component: its eventualities if it accepts, and whether it leads to one that does.
    let (mut accepting, mut useful): (Vec<Option<Vec<Id>>>, Vec<bool>) = (Vec::new(), Vec::new());
    for (number, members) in kosaraju_scc(&graph).into_iter().enumerate() {
        members.iter().for_each(|member| component[member.index()] = number);
        let leaving = members.iter().flat_map(|member| &tableau[member.index()]);
        let (inner, outer): (Vec<&TableauEdge>, Vec<_>) =
            leaving.partition(|edge| component[edge.target] == number);
        let promises: BTreeSet<Id> = inner.iter().flat_map(|edge| &edge.promises).copied().collect();
        let accepts = !inner.is_empty()
            && promises.iter().all(|promise| inner.iter().any(|edge| !edge.promises.contains(promise)));
        useful.push(accepts || outer.iter().any(|edge| useful[component[edge.target]]));
        accepting.push(accepts.then(|| promises.into_iter().collect()));
    }
    let count = accepting.iter().flatten().map(Vec::len).max().unwrap_or(0).max(1);
    if count > u64::BITS as usize {
        return Err(too_large("it has more than 64 eventualities pending together"));
    }
    let all_marks = u64::MAX >> (u64::BITS as usize - count);
    let marked = |source: usize, edge: &TableauEdge| {
        let promises =
            accepting[component[source]].as_ref().filter(|_| component[source] == component[edge.target]);
        let put_off = |all: &Vec<Id>| {
            edge.promises
                .iter()
                .filter_map(|id| all.binary_search(id).ok())
                .fold(0, |bits, at| bits | 1 << at)
        };
        AutomatonEdge {
            target: edge.target,
            guard: edge.guard.clone(),
            marks: promises.map_or(0, |all| all_marks & !put_off(all)),
        }
    };
    let edges_of = |(source, edges): (usize, &Vec<TableauEdge>)| {
        edges.iter().filter(|edge| useful[component[edge.target]]).map(|edge| marked(source, edge)).collect()
    };
    Ok((tableau.iter().enumerate().map(edges_of).collect(), all_marks))
}
