//! Factoring a sum of products.

use std::collections::BTreeMap;

use super::Printer;
use super::cover::Cube;
use crate::Expr;

impl Printer<'_> {
    /// Takes out the most frequent literal, again and again.
    pub(super) fn factored(&self, mut cubes: Vec<Cube>) -> Expr {
        let mut terms = Vec::new();
        loop {
            let mut frequency: BTreeMap<(usize, bool), usize> = BTreeMap::new();
            cubes.iter().flatten().for_each(|&literal| *frequency.entry(literal).or_default() += 1);
            let Some((&best, &count @ 2..)) = frequency.iter().rev().max_by_key(|(_, count)| **count) else {
                terms.extend(cubes.iter().map(|cube| self.cube(cube)));
                return Expr::any(terms);
            };
            let mut sharing: Vec<Cube> = Vec::with_capacity(count);
            sharing.extend(cubes.extract_if(.., |cube| cube.contains(&best)));
            let common: Cube = sharing[0]
                .iter()
                .copied()
                .filter(|literal| sharing.iter().all(|cube| cube.contains(literal)))
                .collect();
            sharing.iter_mut().for_each(|cube| cube.retain(|literal| !common.contains(literal)));
            terms.push(Expr::all([self.cube(&common), self.factored(sharing)]));
        }
    }

    pub(super) fn cube(&self, cube: &Cube) -> Expr {
        Expr::all(cube.iter().map(|&(level, on)| self.literal(level, on)))
    }
}
