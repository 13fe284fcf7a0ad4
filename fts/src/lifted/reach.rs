//! Lifted reachability.

use famcheck_logic::Result;
use famcheck_logic::internal::{Block, Set};

use super::{Adjacency, Link, Order, Worklist};

/// For each vertex, the products that reach it from the root of `order`. Lifts a graph search.
///
/// The least `R` with `R(root) = all` and `R(target) ⊇ R(source) ∩ guard` for every edge.
pub(crate) fn spread<S: Set>(
    edges: &Adjacency<impl Link>,
    order: &Order,
    block: &Block<S>,
) -> Result<Vec<S>> {
    let mut reached = vec![S::NONE; edges.vertices()];
    let mut work = Worklist::forward(order);
    if let Some(&root) = order.vertices().first() {
        reached[root as usize] = block.all.clone();
        work.push(root);
    }
    while let Some(vertex) = work.pop() {
        let here = reached[vertex as usize].clone();
        for edge in edges.of(vertex) {
            let there = &mut reached[edge.target() as usize];
            if *there != block.all && there.absorb(&here.and(&block.conditions[edge.guard()])?)? {
                work.push(edge.target());
            }
        }
    }
    Ok(reached)
}
