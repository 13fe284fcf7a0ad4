//! Which features a formula needs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Printer;
use crate::sets::Set;
use crate::sets::bdd::Bdd;
use crate::{Expr, Result};

/// With more features than this, one pass drops most of them before each is tried on its own.
const FEW_FEATURES: usize = 24;

/// What one pass over a satisfiable diagram tells about each level.
pub(super) struct Survey {
    /// Whether the function depends on the variable.
    pub(super) used: Vec<bool>,
    /// The value that the function forces on the variable, if any.
    pub(super) forced: Vec<Option<bool>>,
}

impl Survey {
    pub(super) fn of(function: &Bdd, levels: usize) -> Self {
        let (mut used, mut possible) = (vec![false; levels], vec![[false; 2]; levels]);
        // An edge that skips a level leaves its variable free. This counts such edges, by their ends.
        let mut skips = vec![0i64; levels + 1];
        let (mut seen, mut pending) = (FxHashSet::default(), vec![(0, function.clone())]);
        while let Some((from, node)) = pending.pop() {
            let branch = node.branch();
            skips[from] += 1;
            skips[branch.as_ref().map_or(levels, |branch| branch.level)] -= 1;
            let Some(branch) = branch.filter(|_| seen.insert(node)) else { continue };
            used[branch.level] = true;
            for (value, child) in
                [branch.off, branch.on].into_iter().enumerate().filter(|(_, child)| !child.is_empty())
            {
                possible[branch.level][value] = true;
                pending.push((branch.level + 1, child));
            }
        }
        let mut skipping = 0;
        let forced = possible.iter().zip(skips).map(|(&[off, on], change)| {
            skipping += change;
            (skipping == 0 && off != on).then_some(on)
        });
        Self { used, forced: forced.collect() }
    }
}

impl Printer<'_> {
    pub(super) fn survey(&self, function: &Bdd) -> Survey {
        Survey::of(function, self.family.variables.diagrams.len())
    }

    /// A literal that is true on all of `inside` and false on all of `outside`; positive, if there is the choice.
    pub(super) fn single_literal(&self, inside: &Bdd, outside: &Bdd) -> Option<Expr> {
        let both = self.survey(inside).forced.into_iter().zip(self.survey(outside).forced).enumerate();
        let telling = both
            .filter_map(|(level, (here, there))| here.filter(|&on| there == Some(!on)).map(|on| (level, on)));
        telling
            .min_by_key(|&(level, on)| (!on, self.family.variables.order[level]))
            .map(|(level, on)| self.literal(level, on))
    }

    /// Eliminates features, the last declared first, while the two sides stay apart. Also returns how many are left.
    pub(super) fn fewest_features(&self, inside: &Bdd, outside: &Bdd) -> Result<(Bdd, Bdd, usize)> {
        let (mut inside, mut outside, variables) =
            (inside.clone(), outside.clone(), &self.family.variables.diagrams);
        let mut levels: Vec<usize> = (0..variables.len()).filter(|&level| self.family.kept[level]).collect();
        if levels.len() > FEW_FEATURES {
            let used = self.survey(&self.between(&inside, &outside)?).used;
            let unused = self.family.variables.cube(levels.extract_if(.., |level| !used[*level]))?;
            (inside, outside) = (inside.exists(&unused)?, outside.exists(&unused)?);
            if inside.not()? == outside {
                return Ok((inside, outside, levels.len()));
            }
        }
        levels.sort_by_key(|&level| std::cmp::Reverse(self.family.variables.order[level]));
        let mut left = 0;
        for level in levels {
            let without = (inside.exists(&variables[level])?, outside.exists(&variables[level])?);
            if without.0.and(&without.1)?.is_empty() { (inside, outside) = without } else { left += 1 }
        }
        Ok((inside, outside, left))
    }

    /// A function that is true on `inside` and false on `outside`, and tests a variable only where it must.
    pub(super) fn between(&self, inside: &Bdd, outside: &Bdd) -> Result<Bdd> {
        if inside.not()? == *outside {
            return Ok(inside.clone());
        }
        self.separate((inside.clone(), outside.clone()), &mut FxHashMap::default())
    }

    fn separate(&self, sides: (Bdd, Bdd), known: &mut FxHashMap<(Bdd, Bdd), Bdd>) -> Result<Bdd> {
        let (inside, outside) = &sides;
        let Some(level) = inside.top_with(outside).filter(|_| !inside.is_empty() && !outside.is_empty())
        else {
            return Ok(Bdd::Const(!inside.is_empty()));
        };
        if let Some(function) = known.get(&sides) {
            return Ok(function.clone());
        }
        let ((in_on, in_off), (out_on, out_off)) = (inside.split(level), outside.split(level));
        let function = if in_on.and(&out_off)?.is_empty() && in_off.and(&out_on)?.is_empty() {
            self.separate((in_on.or(&in_off)?, out_on.or(&out_off)?), known)?
        } else {
            let (on, off) =
                (self.separate((in_on, out_on), known)?, self.separate((in_off, out_off), known)?);
            self.family.variables.diagrams[level].choose(&on, &off)?
        };
        known.insert(sides, function.clone());
        Ok(function)
    }
}
