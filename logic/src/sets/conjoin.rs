//! From constraints to the diagram of the valid products: whole, or projected onto some features.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::Set;
use super::bdd::Bdd;
use super::variables::{Variables, balanced};
use crate::{Error, ErrorKind, Expr, Result};

/// A feature model is too large to keep whole if a diagram on the way has more nodes than this, and one for each
/// variable.
const MAX_WHOLE_NODES: usize = 60_000;
/// Eliminating the variables of a constraint takes time that is quadratic in their number.
const MAX_PROJECTED_WIDTH: usize = 10_000;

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
        match grown.size() <= MAX_WHOLE_NODES + variables.diagrams.len() {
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
    let mut factors: Vec<Factor> = Vec::new();
    let mut holding: Vec<Vec<usize>> = vec![Vec::new(); kept.len()];
    for constraint in constraints {
        let levels = variables.levels_in(constraint);
        if levels.iter().filter(|&&level| !kept[level]).count() > MAX_PROJECTED_WIDTH {
            let message =
                format!("a constraint with over {MAX_PROJECTED_WIDTH} features cannot be projected");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        levels.iter().for_each(|&level| holding[level].push(factors.len()));
        factors.push(Some((variables.compile(constraint)?, levels)));
    }
    let mut degrees: Vec<usize> = holding.iter().map(|own| neighbours(&factors, own)).collect();
    let mut waiting: BTreeSet<(usize, usize)> =
        (0..kept.len()).filter(|&level| !kept[level]).map(|level| (degrees[level], level)).collect();
    while let Some((_, level)) = waiting.pop_first() {
        let (diagrams, levels): (Vec<Bdd>, Vec<Vec<usize>>) =
            holding[level].iter().filter_map(|&factor| factors[factor].take()).unzip();
        let result = balanced(diagrams, Bdd::TRUE, Bdd::and)?.exists(&variables.diagrams[level])?;
        let used = result.levels();
        used.iter().for_each(|&other| holding[other].push(factors.len()));
        factors.push(Some((result, used)));
        for other in levels.into_iter().flatten().collect::<BTreeSet<usize>>() {
            if waiting.remove(&(degrees[other], other)) {
                holding[other].retain(|&factor| factors[factor].is_some());
                degrees[other] = neighbours(&factors, &holding[other]);
                waiting.insert((degrees[other], other));
            }
        }
    }
    balanced(factors.into_iter().flatten().map(|(diagram, _)| diagram).collect(), Bdd::TRUE, Bdd::and)
}

/// A diagram with its levels, until it is merged into another.
type Factor = Option<(Bdd, Vec<usize>)>;

/// How many variables some factors have. Beside a wide factor, the others are not counted.
fn neighbours(factors: &[Factor], these: &[usize]) -> usize {
    const WIDE: usize = 256;
    let levels = these.iter().flat_map(|&factor| &factors[factor]).map(|(_, levels)| levels);
    let widest = levels.clone().map(Vec::len).max().unwrap_or(0);
    if widest > WIDE { widest } else { levels.flatten().collect::<FxHashSet<_>>().len() }
}
