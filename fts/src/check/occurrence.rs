//! In which products the things that a formula mentions occur. Lifts `products::Lts::has`.

use famcheck_logic::Result;
use famcheck_logic::internal::{Block, Set, Task};

use crate::lifted::Space;
use crate::model::{Fts, StateId};
use crate::property::{Mention, StateAtom};

/// Computes one set for each mention.
pub(super) struct Occurrence<'a> {
    pub(super) fts: &'a Fts,
    pub(super) space: &'a Space,
    pub(super) mentions: &'a [Mention],
}

impl Occurrence<'_> {
    fn of<S: Set>(&self, mention: Mention, block: &Block<S>) -> Result<S> {
        let (graph, reach) = (&self.space.graph, self.space.reach(block));
        if let Mention::State(StateAtom::State(state)) = mention {
            return Ok(reach[state as usize].clone());
        }
        let mut occurs = S::NONE;
        for (state, reached) in (0 as StateId..).zip(reach) {
            let mut add =
                |guard: u32| occurs.absorb(&reached.and(&block.conditions[guard as usize])?).map(drop);
            match mention {
                Mention::State(atom) if atom.holds(self.fts, state) => _ = occurs.absorb(reached)?,
                Mention::State(_) => {}
                Mention::Deadlock => add(graph.dead[state as usize])?,
                Mention::Action(action) => {
                    graph
                        .edges
                        .of(state)
                        .iter()
                        .filter(|edge| edge.action == action)
                        .try_for_each(|edge| add(edge.guard))?;
                }
            }
            if occurs == block.all {
                break;
            }
        }
        Ok(occurs)
    }
}

impl Task for Occurrence<'_> {
    fn run<S: Set>(&self, block: &Block<S>) -> Result<Vec<S>> {
        self.mentions.iter().map(|&mention| self.of(mention, block)).collect()
    }
}
