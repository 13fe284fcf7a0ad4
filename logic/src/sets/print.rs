//! Short formulas for sets of products.

use super::Set;
use super::bdd::Bdd;
use super::family::Compiled;
use crate::{Expr, Result};

/// A formula that agrees with `set` on the valid products.
pub(super) fn short_expr(family: &Compiled, set: &Bdd) -> Result<Expr> {
    expand(family, set, &family.valid.minus(set)?)
}

/// Shannon expansion of a function that is true on `inside` and false on `outside`.
fn expand(family: &Compiled, inside: &Bdd, outside: &Bdd) -> Result<Expr> {
    let top = [inside, outside].iter().filter_map(|f| f.branch()).map(|branch| branch.level).min();
    let Some(level) = top.filter(|_| !inside.is_empty() && !outside.is_empty()) else {
        return Ok(Expr::Const(!inside.is_empty()));
    };
    let ((in_on, in_off), (out_on, out_off)) = (inside.split(level), outside.split(level));
    let (either_in, either_out) = (in_on.or(&in_off)?, out_on.or(&out_off)?);
    if either_in.and(&either_out)?.is_empty() {
        return expand(family, &either_in, &either_out);
    }
    let feature = Expr::Feature(family.name_at(level).to_owned());
    let on = Expr::all([feature.clone(), expand(family, &in_on, &out_on)?]);
    Ok(Expr::any([on, Expr::all([!feature, expand(family, &in_off, &out_off)?])]))
}
