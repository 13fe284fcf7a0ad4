//! Guards: the distinct sets of products that edges are labelled with.

use famcheck_logic::internal::{Block, Encoding, Set, Task};
use famcheck_logic::{Expr, Product, ProductSet, Result};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Engine;

/// An index into the guards, and so into the conditions of the blocks that they encode.
pub(crate) type GuardId = u32;

/// The guard of all products.
pub(crate) const OPEN: GuardId = 0;
/// The guard of no product.
pub(crate) const NEVER: GuardId = 1;

#[derive(Debug, PartialEq, Eq, Hash)]
enum Recipe {
    /// A presence condition, by its index.
    Condition(usize),
    Both(GuardId, GuardId),
    NoneOf(Vec<GuardId>),
}

/// A table of guards, each made from presence conditions and earlier guards. Several models can share one.
#[derive(Debug)]
pub(crate) struct Guards {
    conditions: IndexSet<Expr, FxBuildHasher>,
    recipes: IndexSet<Recipe, FxBuildHasher>,
}

impl Guards {
    pub(crate) fn new() -> Self {
        let mut guards = Self { conditions: IndexSet::default(), recipes: IndexSet::default() };
        guards.condition(&Expr::Const(true));
        guards.condition(&Expr::Const(false));
        guards
    }

    pub(crate) fn len(&self) -> usize {
        self.recipes.len()
    }

    fn intern(&mut self, recipe: Recipe) -> GuardId {
        self.recipes.insert_full(recipe).0 as GuardId
    }

    pub(crate) fn condition(&mut self, expr: &Expr) -> GuardId {
        let index =
            self.conditions.get_index_of(expr).unwrap_or_else(|| self.conditions.insert_full(expr.clone()).0);
        self.intern(Recipe::Condition(index))
    }

    pub(super) fn both(&mut self, first: GuardId, second: GuardId) -> GuardId {
        match (first.min(second), first.max(second)) {
            (OPEN, other) => other,
            (NEVER, _) => NEVER,
            (low, high) if low == high => low,
            (low, high) => self.intern(Recipe::Both(low, high)),
        }
    }

    pub(super) fn none_of(&mut self, guards: impl Iterator<Item = GuardId> + Clone) -> GuardId {
        if guards.clone().any(|guard| guard == OPEN) {
            return NEVER;
        }
        let mut guards: Vec<GuardId> = guards.collect();
        guards.sort_unstable();
        guards.dedup();
        self.intern(Recipe::NoneOf(guards))
    }

    /// An encoding whose conditions are these guards.
    pub(crate) fn encode(&self, scope: &ProductSet, engine: Engine) -> Result<Encoding> {
        let mut encoding = engine.encode(scope, &self.conditions.iter().cloned().collect::<Vec<_>>())?;
        encoding.rewrite(self)?;
        Ok(encoding)
    }

    /// The guards as one product sees them.
    pub(crate) fn of_product(&self, product: &Product) -> Result<Block<bool>> {
        let conditions = self.conditions.iter().map(|condition| product.satisfies(condition)).collect();
        Ok(Block { all: true, conditions: self.run(&Block { all: true, conditions })? })
    }
}

impl Task for Guards {
    fn run<S: Set>(&self, block: &Block<S>) -> Result<Vec<S>> {
        let mut sets: Vec<S> = Vec::with_capacity(self.recipes.len());
        for recipe in &self.recipes {
            sets.push(match recipe {
                Recipe::Condition(index) => block.conditions[*index].clone(),
                Recipe::Both(first, second) => sets[*first as usize].and(&sets[*second as usize])?,
                Recipe::NoneOf(guards) => guards
                    .iter()
                    .try_fold(block.all.clone(), |rest, &guard| rest.minus(&sets[guard as usize]))?,
            });
        }
        Ok(sets)
    }
}
