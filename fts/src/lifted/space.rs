//! A model with its products encoded: the part of the work that all analyses of it share.

use famcheck_logic::internal::{Block, Encoding, Set, Task};
use famcheck_logic::{ProductSet, Result};

use super::{Engine, Graph, Guards, spread};
use crate::model::Fts;

/// A model ready for lifted algorithms. The conditions of its blocks are the guards, then each state's reach.
pub(crate) struct Space {
    pub(crate) graph: Graph,
    pub(crate) guards: Guards,
    pub(crate) encoding: Encoding,
}

impl Space {
    pub(crate) fn new(fts: &Fts, scope: &ProductSet, engine: Engine) -> Result<Self> {
        let mut guards = Guards::new();
        let graph = Graph::new(fts, &mut guards);
        let mut encoding = guards.encode(scope, engine)?;
        encoding.rewrite(&AppendReach(&graph))?;
        Ok(Self { graph, guards, encoding })
    }

    /// For each state, the products of a block that reach it.
    pub(crate) fn reach<'b, S>(&self, block: &'b Block<S>) -> &'b [S] {
        &block.conditions[self.guards.len()..]
    }
}

struct AppendReach<'a>(&'a Graph);

impl Task for AppendReach<'_> {
    fn run<S: Set>(&self, block: &Block<S>) -> Result<Vec<S>> {
        let mut sets = spread(&self.0.edges, &self.0.order, block)?;
        sets.splice(..0, block.conditions.iter().cloned());
        Ok(sets)
    }
}
