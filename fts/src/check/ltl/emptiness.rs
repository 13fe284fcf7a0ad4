//! The products with an accepted run. Lifts the emptiness check in `products::ltl`.

use famcheck_logic::Result;
use famcheck_logic::internal::{Block, Set, Task};

use super::{RunEdge, Runs};
use crate::lifted::{Adjacency, Link, Order, Worklist, spread};

/// Computes the products in which the automaton accepts some run.
pub(crate) struct Accepting<'a> {
    runs: &'a Runs<'a>,
    order: Order,
    /// The vertices of the union graph's fair components. A product's accepting cycle lies within one.
    members: Vec<u32>,
    /// The edges within those components.
    inner: Adjacency<RunEdge>,
    /// The same edges, reversed.
    reversed: Adjacency<RunEdge>,
    /// The marks that some inner edge lacks. Any cycle has the others.
    marks: Vec<u64>,
}

impl<'a> Accepting<'a> {
    pub(crate) fn new(runs: &'a Runs<'a>) -> Self {
        let (vertices, fair) = (runs.edges.vertices(), runs.fair_components(|_| true));
        let members: Vec<u32> =
            (0..vertices as u32).filter(|&vertex| fair[vertex as usize].is_some()).collect();
        let leaving =
            members.iter().flat_map(|&source| runs.edges.of(source).iter().map(move |&edge| (source, edge)));
        let within = leaving.filter(|(source, edge)| fair[*source as usize] == fair[edge.target as usize]);
        let inner = Adjacency::grouped(vertices, within);
        let reversed = inner.pairs().map(|(source, edge)| (edge.target, RunEdge { target: source, ..edge }));
        let reversed = Adjacency::grouped(vertices, reversed);
        let lacking = inner.items().iter().fold(0, |lacking, edge| lacking | !runs.marks(edge))
            & runs.monitor.all_marks;
        let marks = (0..u64::BITS).map(|bit| 1 << bit).filter(|mark| lacking & mark != 0).collect();
        Self {
            runs,
            order: Order::new(&runs.edges, Runs::START, RunEdge::target),
            members,
            inner,
            reversed,
            marks,
        }
    }

    /// The products of `live[vertex]` that go on, by an inner edge with these marks, to where they are live.
    #[inline]
    fn continuing<S: Set>(&self, live: &[S], vertex: u32, marks: u64, block: &Block<S>) -> Result<S> {
        let mut onward = S::NONE;
        if live[vertex as usize].is_empty() {
            return Ok(onward);
        }
        for edge in
            self.inner.of(vertex).iter().filter(|edge| marks == 0 || self.runs.marks(edge) & marks != 0)
        {
            onward = onward.or(&block.conditions[edge.guard()].and(&live[edge.target as usize])?)?;
        }
        onward.and(&live[vertex as usize])
    }

    /// `live := max Z: live and <inner> Z`. It spares the outer loop a round for each vertex of a dead end.
    fn keep_endless<S: Set>(&self, live: &mut [S], block: &Block<S>) -> Result<()> {
        let mut work = Worklist::backward(&self.order);
        self.members.iter().for_each(|&vertex| work.push(vertex));
        while let Some(vertex) = work.pop() {
            let kept = self.continuing(live, vertex, 0, block)?;
            if kept != live[vertex as usize] {
                live[vertex as usize] = kept;
                self.reversed.of(vertex).iter().for_each(|back| work.push(back.target));
            }
        }
        Ok(())
    }

    /// `min Y: live and (<inner, marked> live or <inner> Y)`
    fn reaching<S: Set>(&self, live: &[S], mark: u64, block: &Block<S>) -> Result<Vec<S>> {
        let mut reaching = vec![S::NONE; live.len()];
        let mut work = Worklist::backward(&self.order);
        for &vertex in &self.members {
            reaching[vertex as usize] = self.continuing(live, vertex, mark, block)?;
            if !reaching[vertex as usize].is_empty() {
                work.push(vertex);
            }
        }
        while let Some(vertex) = work.pop() {
            let here = reaching[vertex as usize].clone();
            for back in self.reversed.of(vertex) {
                let (source, allowed) = (&mut reaching[back.target as usize], &live[back.target as usize]);
                if source != allowed
                    && source.absorb(&here.and(&block.conditions[back.guard()])?.and(allowed)?)?
                {
                    work.push(back.target);
                }
            }
        }
        Ok(reaching)
    }
}

impl Task for Accepting<'_> {
    /// The Emerson-Lei fixpoint: the greatest set of reached vertices from which, within the set, an edge with
    /// each mark can be reached. A product with a vertex left in it has an accepting cycle.
    fn run<S: Set>(&self, block: &Block<S>) -> Result<Vec<S>> {
        let mut live = spread(&self.runs.edges, &self.order, block)?;
        let mut accepted = live[Runs::ACCEPTED as usize].clone();
        for &vertex in &self.members {
            live[vertex as usize] = live[vertex as usize].minus(&accepted)?;
        }
        let mut shrinking = true;
        while std::mem::take(&mut shrinking) {
            self.keep_endless(&mut live, block)?;
            for &mark in &self.marks {
                let reaching = self.reaching(&live, mark, block)?;
                shrinking |=
                    self.members.iter().any(|&vertex| reaching[vertex as usize] != live[vertex as usize]);
                live = reaching;
            }
        }
        for &vertex in &self.members {
            accepted.absorb(&live[vertex as usize])?;
        }
        Ok(vec![accepted])
    }
}
