//! From a flow graph to control points: jumps are followed, and a choice gets the first edges of all its options.

use famcheck_logic::{Error, ErrorKind, Expr, Result};

use super::flow::{Graph, Region, Shape};
use super::{Action, Code, Edge, Point, Process, Program};

impl Graph {
    pub(super) fn add_to(mut self, program: &mut Program) -> Result<()> {
        let landings: Vec<(usize, Region)> = (0..self.nodes.len()).map(|node| self.landing(node)).collect();
        for (node, &(landing, _)) in landings.iter().enumerate() {
            self.nodes[landing].is_end |= self.nodes[node].is_end;
            self.nodes[landing].is_loop_head |= self.nodes[node].is_loop_head;
        }
        let points: Vec<usize> = (0..self.nodes.len()).filter(|&node| landings[node].0 == node).collect();
        if program.points.len() + points.len() > u16::MAX.into() {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "a model of more than 65,535 statements is not read",
            )
            .at(self.name.span));
        }
        let first = program.points.len();
        let flattener = Flattener {
            graph: &self,
            landings: &landings,
            number: &|node| (first + points.partition_point(|&point| point < node)) as u16,
        };
        for &point in &points {
            let (node, mut edges) = (&self.nodes[point], Vec::new());
            flattener.edges(point, &mut edges, program);
            let receives = edges.iter().any(|edge| matches!(edge.action, Action::Receive(..)));
            let may_merge = !node.is_loop_head && edges.iter().any(|edge| edge.is_local);
            program.points.push(Point {
                process: program.processes.len(),
                edges,
                identity: node.identity,
                is_end: node.is_end,
                may_merge,
                receives,
            });
        }
        let start = (flattener.number)(landings[0].0);
        program.processes.push(Process {
            name: self.name.text,
            frame: self.frame,
            parameters: self.parameters,
            start,
        });
        Ok(())
    }

    /// Where control rests when it comes to a node, and the region that it never left on the way.
    /// On a circle of jumps it rests at a jump, which is then a step.
    fn landing(&self, mut node: usize) -> (usize, Region) {
        let (mut region, mut jumps) = (self.nodes[node].region, Vec::new());
        loop {
            node = match self.nodes[node].shape {
                Shape::Jump(_) if jumps.contains(&node) => return (node, region),
                Shape::Jump(next) => {
                    jumps.push(node);
                    next
                }
                Shape::Alias(next) => next,
                _ => return (node, region),
            };
            region = shared(region, self.nodes[node].region);
        }
    }
}

fn shared(one: Region, other: Region) -> Region {
    Region {
        atomic: one.atomic.filter(|_| one.atomic == other.atomic),
        deterministic: one.deterministic.filter(|_| one.deterministic == other.deterministic),
    }
}

struct Flattener<'a> {
    graph: &'a Graph,
    landings: &'a [(usize, Region)],
    /// The control point of a node that is a landing.
    number: &'a dyn Fn(usize) -> u16,
}

impl Flattener<'_> {
    fn past_aliases(&self, mut node: usize) -> usize {
        while let Shape::Alias(next) = self.graph.nodes[node].shape {
            node = next;
        }
        node
    }

    /// Adds the edges with which a node can start. As in SPIN, an `else` comes last in its own choice, and yields to
    /// every edge before it.
    fn edges(&self, node: usize, edges: &mut Vec<Edge>, program: &mut Program) {
        let (node, skip) = (
            &self.graph.nodes[self.past_aliases(node)],
            [(Expr::Const(true), Action::Guard(Code::Constant(1)))],
        );
        let (variants, next) = match &node.shape {
            Shape::Step(variants, next) => (variants.as_slice(), *next),
            Shape::Else(next) | Shape::Jump(next) | Shape::Alias(next) => (skip.as_slice(), *next),
            Shape::Choice(options) => {
                let (mut options, start) = (options.clone(), edges.len());
                options.sort_by_key(|&option| {
                    matches!(self.graph.nodes[self.past_aliases(option)].shape, Shape::Else(_))
                });
                for option in options {
                    // An option with no statement in it leads straight on, perhaps back here.
                    let empty = self.past_aliases(option);
                    if empty < option {
                        self.edge(&self.graph.nodes[option], &skip[0], option, 0, edges, program)
                    } else {
                        self.edges(option, edges, program)
                    }
                }
                // In a `d_step` the first option that can be taken is.
                let ordered =
                    edges.iter_mut().enumerate().skip(start).filter(|_| node.region.deterministic.is_some());
                return ordered.for_each(|(index, edge)| {
                    edge.unless =
                        if edge.unless.is_empty() { start } else { start.min(edge.unless.start) }..index
                });
            }
        };
        let yields_to = if matches!(node.shape, Shape::Else(_)) { edges.len() } else { 0 };
        variants.iter().for_each(|variant| self.edge(node, variant, next, yields_to, edges, program));
    }

    fn edge(
        &self,
        node: &super::flow::Node,
        (when, action): &(Expr, Action),
        next: usize,
        yields_to: usize,
        edges: &mut Vec<Edge>,
        program: &mut Program,
    ) {
        let (landing, kept) = self.landings[next];
        let kept = shared(node.region, kept);
        let holds = kept.atomic.map(|_| kept.deterministic.is_some());
        let is_private = match action {
            Action::Guard(code) => code.is_private(),
            Action::Assign(assignments) => {
                assignments.iter().all(|(place, value)| place.is_private() && value.is_private())
            }
            _ => false,
        };
        let when = (*when != Expr::Const(true)).then(|| program.conditions.insert_full(when.clone()).0);
        let (action, target) = (action.clone(), (self.number)(landing));
        edges.push(Edge {
            action,
            when,
            unless: 0..yields_to,
            target,
            holds,
            is_local: is_private && holds.is_none(),
            place: node.place,
        });
    }
}
