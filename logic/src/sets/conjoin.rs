//! From constraints to the diagram of the valid products: whole, or projected onto some features.

use std::collections::BTreeSet;

use super::Set;
use super::bdd::Bdd;
use super::variables::{Variables, balanced};
use crate::{Error, ErrorKind, Expr, Result};

/// A feature model is too large to keep whole if a diagram on the way has more nodes than this.
const MAX_WHOLE_NODES: usize = 60_000;

/// The conjunction. If `bounded`, growing past the bound is an error of kind `Limit`.
pub(super) fn whole(variables: &Variables, constraints: &[Expr], bounded: bool) -> Result<Bdd> {
    let mut parts = constraints.iter().map(|part| variables.compile(part)).collect::<Result<Vec<_>>>()?;
    parts.sort_by_cached_key(|part| std::cmp::Reverse(part.branch().map(|branch| branch.level)));
    if !bounded {
        return balanced(parts, Bdd::TRUE, Bdd::and);
    }
    // From the bottom up, so that each step rebuilds only the top of the diagram and cannot grow it by much.
    parts.chunks(8).try_fold(Bdd::TRUE, |so_far, next| {
        let grown = next.iter().try_fold(so_far, |so_far, part| so_far.and(part))?;
        match grown.size() <= MAX_WHOLE_NODES {
            true => Ok(grown),
            false => Err(Error::new(ErrorKind::Limit, "the feature model is too large to compile whole")),
        }
    })
}

/// The conjunction with every variable eliminated whose level `kept` does not mark.
///
/// This is bucket elimination. The next to go is the variable with the fewest neighbours, so the whole conjunction
/// is never built.
pub(super) fn projected(variables: &Variables, constraints: &[Expr], kept: &[bool]) -> Result<Bdd> {
    let mut factors: Vec<Option<(Bdd, Vec<usize>)>> = Vec::new();
    let mut holding: Vec<Vec<usize>> = vec![Vec::new(); kept.len()];
    let mut neighbours: Vec<BTreeSet<usize>> = vec![BTreeSet::new(); kept.len()];
    for constraint in constraints {
        let levels = variables.levels_in(constraint);
        for &level in &levels {
            holding[level].push(factors.len());
            neighbours[level].extend(levels.iter().filter(|_| !kept[level]));
        }
        factors.push(Some((variables.compile(constraint)?, levels)));
    }
    let mut waiting: BTreeSet<(usize, usize)> =
        (0..kept.len()).filter(|&level| !kept[level]).map(|level| (neighbours[level].len(), level)).collect();
    while let Some((_, level)) = waiting.pop_first() {
        let (diagrams, levels): (Vec<Bdd>, Vec<Vec<usize>>) =
            holding[level].iter().filter_map(|&factor| factors[factor].take()).unzip();
        let result = balanced(diagrams, Bdd::TRUE, Bdd::and)?.exists(&variables.diagrams[level])?;
        let used = result.levels();
        for other in levels.into_iter().flatten().collect::<BTreeSet<usize>>() {
            if waiting.remove(&(neighbours[other].len(), other)) {
                holding[other].extend(used.contains(&other).then_some(factors.len()));
                let own = holding[other].iter().flat_map(|&factor| {
                    factors.get(factor).map_or(Some(&used), |f| f.as_ref().map(|(_, levels)| levels))
                });
                neighbours[other] = own.flatten().copied().collect();
                waiting.insert((neighbours[other].len(), other));
            }
        }
        factors.push(Some((result, used)));
    }
    balanced(factors.into_iter().flatten().map(|(diagram, _)| diagram).collect(), Bdd::TRUE, Bdd::and)
}
