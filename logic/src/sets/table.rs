//! Many sets of products in one shared decision diagram, for storing.

use rustc_hash::FxHashMap;

use super::bdd::Bdd;
use super::{Family, ProductSet};
use crate::Result;

/// Sets by number: 0 is no product, 1 is all, and `n + 2` is `nodes[n]`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct SetTable {
    /// The features that the nodes test.
    pub features: Vec<String>,
    /// A feature's index, and the sets where it is on and off. Both have lower numbers than the node.
    pub nodes: Vec<[u32; 3]>,
}

impl SetTable {
    /// Whether every number in the table points to something before it.
    pub fn is_well_formed(&self) -> bool {
        self.nodes.iter().zip(2..).all(|(&[feature, on, off], own)| {
            (feature as usize) < self.features.len() && on < own && off < own
        })
    }

    /// The value of a set, from the `known` values, which include those of 0 and 1. `choose` takes a feature's index
    /// and the values where it is on and off.
    pub(super) fn evaluate<S: Clone>(
        &self,
        number: u32,
        known: &mut FxHashMap<u32, S>,
        choose: impl Fn(usize, &S, &S) -> Result<S>,
    ) -> Result<S> {
        // A stored table may be any depth, so this keeps its own stack.
        let mut pending = Vec::new();
        pending.extend((!known.contains_key(&number)).then_some(number));
        while let Some(next) = pending.pop() {
            let [feature, on, off] = self.nodes[next as usize - 2];
            match (known.get(&on), known.get(&off)) {
                (Some(on), Some(off)) => _ = known.insert(next, choose(feature as usize, on, off)?),
                (None, _) => pending.extend([next, on]),
                (_, None) => pending.extend([next, off]),
            }
        }
        Ok(known[&number].clone())
    }
}

/// Fills a table with what sets say about some of the features.
pub struct SetWriter {
    table: SetTable,
    /// The levels of those features, ascending.
    levels: Vec<usize>,
    /// The conjunction of all other features.
    others: Bdd,
    numbers: FxHashMap<Bdd, u32>,
    sets: FxHashMap<Bdd, u32>,
}

impl SetWriter {
    /// A writer that eliminates all but these features.
    pub fn new<'a>(family: &Family, features: impl Iterator<Item = &'a str>) -> Result<Self> {
        let (levels, others) = family.0.split_features(features)?;
        let table = SetTable {
            features: levels.iter().map(|&level| family.0.variables.name_at(level).to_owned()).collect(),
            nodes: Vec::new(),
        };
        Ok(Self { table, levels, others, numbers: FxHashMap::default(), sets: FxHashMap::default() })
    }

    /// The number of a set.
    pub fn add(&mut self, set: &ProductSet) -> Result<u32> {
        if let Some(&known) = self.sets.get(&set.bdd) {
            return Ok(known);
        }
        let number = self.number(set.bdd.exists(&self.others)?);
        self.sets.insert(set.bdd.clone(), number);
        Ok(number)
    }

    fn number(&mut self, bdd: Bdd) -> u32 {
        if let Some(&known) = self.numbers.get(&bdd) {
            return known;
        }
        let Some(branch) = bdd.branch() else { return u32::from(bdd == Bdd::TRUE) };
        let node = [
            self.levels.partition_point(|&level| level < branch.level) as u32,
            self.number(branch.on),
            self.number(branch.off),
        ];
        self.table.nodes.push(node);
        *self.numbers.entry(bdd).or_insert(self.table.nodes.len() as u32 + 1)
    }

    /// The table so far.
    pub fn table(&self) -> &SetTable {
        &self.table
    }
}

/// Reads sets of a well-formed table as they are needed. A feature that the family lacks is off.
pub struct SetReader<'a> {
    table: &'a SetTable,
    within: ProductSet,
    diagrams: FxHashMap<u32, Bdd>,
    sets: FxHashMap<u32, ProductSet>,
}

impl<'a> SetReader<'a> {
    /// A reader whose sets are cut down to `within`.
    pub fn new(table: &'a SetTable, within: &ProductSet) -> Self {
        let diagrams = [(0, Bdd::FALSE), (1, Bdd::TRUE)].into_iter().collect();
        Self { table, within: within.clone(), diagrams, sets: FxHashMap::default() }
    }

    /// The set with a number of the table.
    pub fn get(&mut self, number: u32) -> Result<ProductSet> {
        if let Some(known) = self.sets.get(&number) {
            return Ok(known.clone());
        }
        let family = self.within.family();
        let diagram = self.table.evaluate(number, &mut self.diagrams, |feature, on, off| {
            let name = &self.table.features[feature];
            family.0.refuse_left_out(name)?;
            family
                .0
                .level_of(name)
                .map_or(&Bdd::FALSE, |level| &family.0.variables.diagrams[level])
                .choose(on, off)
        })?;
        let set = ProductSet::new(family, super::Set::and(&diagram, &self.within.bdd)?);
        Ok(self.sets.entry(number).or_insert(set).clone())
    }
}
