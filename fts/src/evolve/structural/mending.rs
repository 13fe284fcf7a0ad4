//! A proof while it is mended: the stored cells, read as they are needed, under the ones that have changed.

use std::cell::RefCell;
use std::collections::VecDeque;

use famcheck_logic::internal::{Set, SetReader};
use famcheck_logic::{ProductSet, Result};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Delta;
use crate::check::prepared::Procedure;
use crate::lifted::LazyGuards;
use crate::model::StateId;
use crate::proof::{Cell, Claim, Proof, Stairs};

/// Mending stops after so many visits, and as many more for each edited state; in v-ACTL, for each subformula with
/// a slot. What is then unsettled is undecided.
const VISITS: (usize, usize) = (2000, 50);

pub(super) type Products = Option<ProductSet>;
/// A state of the new model and a slot.
pub(super) type Vertex = (StateId, u32);

pub(super) struct Mending<'a> {
    pub(super) delta: &'a Delta<'a>,
    pub(super) claim: &'a Claim<'a>,
    pub(super) proof: &'a Proof,
    pub(super) guards: LazyGuards<'a>,
    pub(super) scope: ProductSet,
    sets: RefCell<SetReader<'a>>,
    cells: RefCell<FxHashMap<Vertex, Stairs<Products>>>,
    /// The vertices to visit, and for which products.
    queue: VecDeque<Vertex>,
    pending: FxHashMap<Vertex, Products>,
    pub(super) visited: IndexSet<StateId, FxBuildHasher>,
    pub(super) visits: usize,
    /// The products for which some cell has changed.
    pub(super) extended: Products,
    /// The products for which the proof does not hold.
    pub(super) doubtful: Products,
    /// Where the proof gave way, and for which products.
    pub(super) troubles: Vec<(Vertex, Products)>,
}

impl<'a> Mending<'a> {
    pub(super) fn new(
        delta: &'a Delta<'a>,
        claim: &'a Claim<'a>,
        proof: &'a Proof,
        scope: &ProductSet,
    ) -> Self {
        Self {
            delta,
            claim,
            proof,
            guards: LazyGuards::new(&delta.alignment.guards, scope),
            scope: scope.clone(),
            sets: RefCell::new(SetReader::new(&proof.sets, scope)),
            cells: RefCell::default(),
            queue: VecDeque::new(),
            pending: FxHashMap::default(),
            visited: IndexSet::default(),
            visits: 0,
            extended: None,
            doubtful: None,
            troubles: Vec::new(),
        }
    }

    pub(super) fn doubtful(&self) -> ProductSet {
        self.doubtful.clone().unwrap_or_else(|| self.scope.family().none())
    }

    pub(super) fn extended(&self) -> ProductSet {
        self.extended.clone().unwrap_or_else(|| self.scope.family().none())
    }

    pub(super) fn cell(&self, vertex: Vertex) -> Result<Stairs<Products>> {
        if let Some(known) = self.cells.borrow().get(&vertex) {
            return Ok(known.clone());
        }
        let stairs = self.stored(vertex)?;
        self.cells.borrow_mut().insert(vertex, stairs.clone());
        Ok(stairs)
    }

    /// A stored proof may give a product several ranks. The one that serves most others is kept.
    fn stored(&self, (state, slot): Vertex) -> Result<Stairs<Products>> {
        let stored =
            self.delta.alignment.earlier[state as usize].iter().flat_map(|&old| self.proof.cells.of(old));
        let steps = stored
            .filter(|(own, ..)| *own == slot)
            .map(|&(_, rank, set)| Ok((rank, self.sets.borrow_mut().get(set)?.non_empty())));
        let steps = steps.collect::<Result<_>>()?;
        if matches!(self.claim.procedure, Procedure::Ltl(..)) {
            Stairs::highest(steps)
        } else {
            Stairs::lowest(steps)
        }
    }

    /// Replaces a cell, which differs from the old one in `products`.
    pub(super) fn replace(
        &mut self,
        vertex: Vertex,
        stairs: Stairs<Products>,
        products: &Products,
    ) -> Result<()> {
        self.cells.get_mut().insert(vertex, stairs);
        self.extended.absorb(products).map(drop)
    }

    pub(super) fn schedule(&mut self, vertex: Vertex, products: &Products) -> Result<()> {
        if products.is_some() {
            self.queue.extend((!self.pending.contains_key(&vertex)).then_some(vertex));
            self.pending.entry(vertex).or_default().absorb(products)?;
        }
        Ok(())
    }

    /// The next vertex to visit. When the visits are used up, the products that still wait become doubtful.
    pub(super) fn next(&mut self) -> Result<Option<(Vertex, Products)>> {
        let subformulas = self.claim.slots.nodes.len().max(1);
        let allowed = (VISITS.0 + VISITS.1 * self.delta.touched.len()) * subformulas;
        while let Some(vertex) = self.queue.pop_front() {
            let products = self.pending.remove(&vertex).flatten().minus(&self.doubtful)?;
            if self.visits >= allowed {
                self.give_up(vertex, products)?;
            } else if products.is_some() {
                self.visits += 1;
                self.visited.insert(vertex.0);
                return Ok(Some((vertex, products)));
            }
        }
        Ok(None)
    }

    pub(super) fn give_up(&mut self, vertex: Vertex, products: Products) -> Result<()> {
        if self.doubtful.absorb(&products)? {
            self.troubles.push((vertex, products));
        }
        Ok(())
    }

    /// The whole mended proof, for products that are not doubtful.
    pub(super) fn all_cells(&self, products: &ProductSet) -> Result<Vec<Cell>> {
        let (changed, mut cells) = (self.cells.borrow(), Vec::new());
        for vertex in self
            .delta
            .graph()
            .order()
            .vertices()
            .iter()
            .flat_map(|&state| (0..self.claim.width() as u32).map(move |slot| (state, slot)))
        {
            for (rank, set) in
                changed.get(&vertex).map_or_else(|| self.stored(vertex), |known| Ok(known.clone()))?.steps()
            {
                cells.extend(set.and(&Some(products.clone()))?.map(|set| ((vertex.0, vertex.1, *rank), set)));
            }
        }
        Ok(cells)
    }
}
