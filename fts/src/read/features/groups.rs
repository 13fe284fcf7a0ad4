//! What a group of a feature tree means, as constraints.

use famcheck_logic::{Error, ErrorKind, Expr, Result};

/// The most literals in the constraint for one bound of a group.
const MAX_LITERALS: usize = 2_000_000;

pub(super) fn feature(name: &str) -> Expr {
    Expr::Feature(name.to_owned())
}

pub(super) fn implies(premise: Expr, conclusion: Expr) -> Expr {
    Expr::Implies(Box::new(premise), Box::new(conclusion))
}

/// Each child needs the parent. With the parent, at least `min` of the `counted` children are on, and at most `max` of all.
pub(super) fn group(
    parent: &str,
    children: &[String],
    counted: &[String],
    (min, max): (usize, usize),
) -> Result<Vec<Expr>> {
    let mut constraints: Vec<Expr> =
        children.iter().map(|child| implies(feature(child), feature(parent))).collect();
    let mut room = MAX_LITERALS;
    match at_least(min, counted, &mut room)? {
        Expr::Const(true) => {}
        Expr::And(each) => {
            constraints.extend(each.into_iter().map(|needed| implies(feature(parent), needed)))
        }
        enough => constraints.push(implies(feature(parent), enough)),
    }
    constraints.extend(
        (max < children.len())
            .then(|| at_least(max + 1, children, &mut room))
            .transpose()?
            .map(|too_many| !too_many),
    );
    Ok(constraints)
}

/// Splits the features in halves, so that "at least two" of n has about n log n literals and not n squared.
fn at_least(count: usize, names: &[String], room: &mut usize) -> Result<Expr> {
    if count == 0 || count > names.len() {
        return Ok(Expr::Const(count == 0));
    } else if count == 1 || count == names.len() {
        *room = room.checked_sub(names.len()).ok_or_else(|| {
            Error::new(ErrorKind::Limit, "this group's cardinality needs too large a formula")
        })?;
        let each = names.iter().map(|name| feature(name));
        return Ok(if count == 1 { Expr::any(each) } else { Expr::all(each) });
    }
    let (left, right) = names.split_at(names.len() / 2);
    let splits = count.saturating_sub(right.len())..=count.min(left.len());
    let ways =
        splits.map(|here| Ok(Expr::all([at_least(here, left, room)?, at_least(count - here, right, room)?])));
    Ok(Expr::any(ways.collect::<Result<Vec<_>>>()?))
}
