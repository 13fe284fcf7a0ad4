//! The products with an accepted run. Lifts the emptiness check in `products::ltl`.

use famcheck_logic::Result;
use famcheck_logic::internal::{Block, Set, Task};

use super::Runs;
use crate::lifted::Flow;

/// Computes the products in which the automaton accepts some run.
pub(crate) struct Accepting {
    /// All edges, between the positions of all vertices.
    runs: Flow,
    /// The position of [`Runs::ACCEPTED`], if an edge leads there.
    accepted: Option<usize>,
    /// The positions in the union graph's fair components. A product's accepting cycle lies within one.
    members: Vec<u32>,
    /// The edges within those components, between indices of `members`.
    inner: Flow,
    reversed: Flow,
    /// The marks of each inner edge.
    marks: Vec<u64>,
    /// The marks that some inner edge lacks. Any cycle has the others.
    wanted: u64,
}

impl Accepting {
    pub(crate) fn new(runs: &Runs<'_>) -> Self {
        let (order, fair) = runs.survey();
        let members = order.only(|vertex| fair[vertex as usize].is_some());
        let (mut marks, mut lacking) = (Vec::new(), 0);
        let inner = Flow::new(&runs.edges, &members, |source, edge| {
            let within = fair[source as usize] == fair[edge.target as usize];
            if within {
                marks.push(runs.marks(edge));
                lacking |= !runs.marks(edge);
            }
            within
        });
        Self {
            runs: Flow::new(&runs.edges, &order, |_, _| true),
            accepted: order.contains(Runs::ACCEPTED).then(|| order.position(Runs::ACCEPTED) as usize),
            members: members.vertices().iter().map(|&vertex| order.position(vertex)).collect(),
            reversed: inner.reversed(),
            inner,
            marks,
            wanted: lacking & runs.monitor.all_marks,
        }
    }

    /// `min Y: live and (<inner, marked> live or <inner> Y)`
    fn reaching<S: Set>(&self, live: &[S], mark: u64, guards: &[S]) -> Result<Vec<S>> {
        let (arrows, mut reaching) = (&self.inner.arrows, vec![S::NONE; live.len()]);
        for (member, own) in (0..).zip(live).filter(|(_, own)| !own.is_empty()) {
            let mut onward = S::NONE;
            for (arrow, _) in arrows
                .of(member)
                .iter()
                .zip(&self.marks[arrows.range(member)])
                .filter(|(_, marks)| **marks & mark != 0)
            {
                onward = onward.or(&guards[arrow.guard as usize].and(&live[arrow.to as usize])?)?;
            }
            reaching[member as usize] = onward.and(own)?;
        }
        self.reversed.grow(&mut reaching, Some(live), guards).map(|()| reaching)
    }
}

impl Task for Accepting {
    /// The Emerson-Lei fixpoint: the greatest set of reached vertices from which, within the set, an edge with
    /// each mark can be reached. A product with a vertex left in it has an accepting cycle.
    fn run<S: Set>(&self, block: &Block<S>) -> Result<Vec<S>> {
        if self.accepted.is_none() && self.members.is_empty() {
            return Ok(vec![S::NONE]);
        }
        let mut reached = vec![S::NONE; self.runs.arrows.vertices()];
        reached[0] = block.all.clone();
        self.runs.grow(&mut reached, None, &block.conditions)?;
        let accepted = self.accepted.map_or(S::NONE, |position| reached[position].clone());
        let live = self.members.iter().map(|&position| reached[position as usize].minus(&accepted));
        let mut live = live.collect::<Result<Vec<_>>>()?;
        drop(reached);

        // How many marks in a row have removed nothing.
        let marks = (0..u64::BITS).map(|bit| 1 << bit).filter(|mark| self.wanted & mark != 0);
        let mut stable = 0;
        // This spares the outer loop a round for each vertex of a dead end.
        self.inner.shrink(&self.reversed, &mut live, None, &block.conditions)?;
        for mark in marks.cycle() {
            if stable == self.wanted.count_ones() {
                break;
            }
            let reaching = self.reaching(&live, mark, &block.conditions)?;
            stable += 1;
            if reaching != live {
                (live, stable) = (reaching, 0);
                self.inner.shrink(&self.reversed, &mut live, None, &block.conditions)?;
            }
        }
        Ok(vec![live.iter().try_fold(accepted, |accepted, live| accepted.or(live))?])
    }
}
