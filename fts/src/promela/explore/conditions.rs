//! Sets of products by number, with their operations remembered. Exploration meets the same few again and again.

use famcheck_logic::{ProductSet, Result};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(super) type Id = u32;

pub(super) const NONE: Id = 0;
pub(super) const ALL: Id = 1;

pub(super) struct Conditions {
    sets: IndexSet<ProductSet, FxBuildHasher>,
    /// For "and", "or" and "minus".
    known: [FxHashMap<(Id, Id), Id>; 3],
}

impl Conditions {
    /// `all` is not empty.
    pub(super) fn new(all: &ProductSet) -> Self {
        Self { sets: [all.family().none(), all.clone()].into_iter().collect(), known: Default::default() }
    }

    pub(super) fn intern(&mut self, set: ProductSet) -> Id {
        self.sets.insert_full(set).0 as Id
    }

    pub(super) fn get(&self, id: Id) -> &ProductSet {
        &self.sets[id as usize]
    }

    fn compute(&mut self, operation: usize, left: Id, right: Id) -> Result<Id> {
        if let Some(&known) = self.known[operation].get(&(left, right)) {
            return Ok(known);
        }
        let id = self.intern([ProductSet::and, ProductSet::or, ProductSet::minus][operation](
            self.get(left),
            self.get(right),
        )?);
        self.known[operation].insert((left, right), id);
        Ok(id)
    }

    #[inline]
    pub(super) fn and(&mut self, left: Id, right: Id) -> Result<Id> {
        match (left.min(right), left.max(right)) {
            (NONE, _) => Ok(NONE),
            (low, high) if low == ALL || low == high => Ok(high),
            (low, high) => self.compute(0, low, high),
        }
    }

    #[inline]
    pub(super) fn or(&mut self, left: Id, right: Id) -> Result<Id> {
        match (left.min(right), left.max(right)) {
            (ALL, _) => Ok(ALL),
            (low, high) if low == NONE || low == high => Ok(high),
            (low, high) => self.compute(1, low, high),
        }
    }

    #[inline]
    pub(super) fn minus(&mut self, left: Id, right: Id) -> Result<Id> {
        match () {
            () if right == NONE => Ok(left),
            () if left == NONE || right == ALL || left == right => Ok(NONE),
            () => self.compute(2, left, right),
        }
    }
}
