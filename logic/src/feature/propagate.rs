//! Putting known values into constraints.

use rustc_hash::FxHashMap;

use super::Expr;

impl Expr {
    /// The expression with constants for the features that `value` knows, simplified.
    #[doc(hidden)]
    #[must_use]
    pub fn assign(&self, value: &impl Fn(&str) -> Option<bool>) -> Self {
        match self {
            Self::Const(_) => self.clone(),
            Self::Feature(name) => value(name).map_or_else(|| self.clone(), Self::Const),
            Self::Not(inner) => !inner.assign(value),
            Self::And(operands) => Self::all(operands.iter().map(|operand| operand.assign(value))),
            Self::Or(operands) => Self::any(operands.iter().map(|operand| operand.assign(value))),
            Self::Implies(left, right) => Self::any([!left.assign(value), right.assign(value)]),
            Self::Iff(left, right) => {
                parity([left.assign(value), right.assign(value), Self::Const(true)].into_iter())
            }
            Self::Xor(operands) => parity(operands.iter().map(|operand| operand.assign(value))),
        }
    }
}

fn parity(operands: impl Iterator<Item = Expr>) -> Expr {
    let (constants, mut open): (Vec<Expr>, Vec<Expr>) =
        operands.partition(|operand| matches!(operand, Expr::Const(_)));
    let rest = if open.len() > 1 { Expr::Xor(open) } else { open.pop().unwrap_or(Expr::Const(false)) };
    if constants.iter().filter(|constant| **constant == Expr::Const(true)).count() % 2 == 1 {
        !rest
    } else {
        rest
    }
}

/// Constraints that say the same: one literal for each value that is plainly forced, and the rest without those
/// features, as small conjuncts. A feature tree's root and mandatory features would otherwise tie everything together.
pub(crate) fn propagated(constraints: impl IntoIterator<Item = Expr>) -> Vec<Expr> {
    /// A long chain of implications written backwards would need a round for each link.
    const MAX_ROUNDS: usize = 64;
    let (mut known, mut units): (FxHashMap<String, bool>, Vec<Expr>) = Default::default();
    let mut rest: Vec<Expr> = constraints.into_iter().collect();
    for _ in 0..MAX_ROUNDS {
        let (before, mut pending) = (units.len(), std::mem::take(&mut rest));
        pending.reverse();
        while let Some(next) = pending.pop() {
            match next.assign(&|name| known.get(name).copied()) {
                Expr::Const(true) => {}
                Expr::And(parts) => pending.extend(parts.into_iter().rev()),
                Expr::Not(inner) if matches!(*inner, Expr::Or(_)) => {
                    pending.extend(operands(*inner).into_iter().map(|part| !part))
                }
                other => match literal(&other) {
                    Some((name, value)) => {
                        known.insert(name.to_owned(), value);
                        units.push(other);
                    }
                    None => rest.push(other),
                },
            }
        }
        if units.len() == before {
            break;
        }
    }
    units.extend(rest);
    units
}

fn operands(expr: Expr) -> Vec<Expr> {
    if let Expr::Or(operands) = expr { operands } else { vec![expr] }
}

fn literal(expr: &Expr) -> Option<(&str, bool)> {
    match expr {
        Expr::Feature(name) => Some((name, true)),
        Expr::Not(inner) => literal(inner).map(|(name, value)| (name, !value)),
        _ => None,
    }
}
