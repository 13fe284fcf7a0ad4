//! In which products the things that a formula mentions occur. Lifts `products::Lts::has`.

use std::collections::VecDeque;

use famcheck_logic::Result;
use famcheck_logic::internal::{Block, Set, Task};
use rustc_hash::FxHashMap;

use crate::lifted::Space;
use crate::model::{Fts, StateId};
use crate::property::Mention;

/// Computes one set for each mention.
pub(super) struct Occurrence<'a> {
    pub(super) fts: &'a Fts,
    pub(super) space: &'a Space,
    pub(super) mentions: &'a [Mention],
}

impl Occurrence<'_> {
    /// Adds to each mention's set those of `products` in which it occurs at a state. True once all sets are full.
    #[inline]
    fn note<S: Set>(&self, state: StateId, products: &S, occurs: &mut [S], block: &Block<S>) -> Result<bool> {
        let (graph, mut full) = (&self.space.graph, true);
        for (&mention, occurs) in self.mentions.iter().zip(occurs).filter(|(_, occurs)| **occurs != block.all)
        {
            let mut add =
                |guard: u32| occurs.absorb(&products.and(&block.conditions[guard as usize])?).map(drop);
            match mention {
                Mention::State(atom) if atom.holds(self.fts, state) => _ = occurs.absorb(products)?,
                Mention::State(_) => {}
                Mention::Deadlock => add(graph.dead[state as usize])?,
                Mention::Action(action) => {
                    let mut edges = graph.edges.of(state).iter().filter(|edge| edge.action == action);
                    edges.try_for_each(|edge| add(edge.guard))?;
                }
            }
            full &= *occurs == block.all;
        }
        Ok(full)
    }

    /// Most things occur in every product near the start. A short search that shows so spares computing all reach.
    fn soon<S: Set>(&self, occurs: &mut [S], block: &Block<S>) -> Result<bool> {
        let graph = &self.space.graph;
        let (mut queue, mut reached) =
            (VecDeque::from([(graph.initial, block.all.clone())]), FxHashMap::default());
        for _ in 0..graph.states() / 8 {
            let Some((state, arriving)) = queue.pop_front() else { break };
            let new = arriving.minus(reached.get(&state).unwrap_or(&S::NONE))?;
            if !reached.entry(state).or_insert(S::NONE).absorb(&new)? {
                continue;
            } else if self.note(state, &new, occurs, block)? {
                return Ok(true);
            }
            let lacking = occurs.iter().try_fold(S::NONE, |some, occurs| some.or(&new.minus(occurs)?))?;
            for edge in graph.edges.of(state) {
                let onward = lacking.and(&block.conditions[edge.guard as usize])?;
                queue.extend((!onward.is_empty()).then_some((edge.target, onward)));
            }
        }
        Ok(false)
    }
}

impl Task for Occurrence<'_> {
    fn run<S: Set>(&self, block: &Block<S>) -> Result<Vec<S>> {
        let mut occurs = vec![S::NONE; self.mentions.len()];
        if occurs.is_empty() || (block.memo.get().is_none() && self.soon(&mut occurs, block)?) {
            return Ok(occurs);
        }
        for (state, reached) in (0..).zip(self.space.reach(block)?) {
            if self.note(state, reached, &mut occurs, block)? {
                break;
            }
        }
        Ok(occurs)
    }
}
