//! Exact numbers of products.

use std::fmt;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::bdd::Bdd;

/// A number of products, exact at any size. It prints in decimal.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(pub(super) BigUint);

impl Count {
    /// The number, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        u64::try_from(&self.0).ok()
    }

    /// How many assignments to `variables` variables satisfy a function that depends on no others.
    pub(super) fn of(bdd: &Bdd, variables: usize) -> Self {
        Self(satisfying(bdd, &(BigUint::from(1u8) << variables), &mut FxHashMap::default()))
    }
}

/// A node's variable is on in half of all assignments, and neither child depends on it.
fn satisfying(bdd: &Bdd, all: &BigUint, known: &mut FxHashMap<Bdd, BigUint>) -> BigUint {
    if let Some(count) = known.get(bdd) {
        return count.clone();
    }
    let Some(branch) = bdd.branch() else {
        return if *bdd == Bdd::TRUE { all.clone() } else { BigUint::default() };
    };
    let count = (satisfying(&branch.on, all, known) + satisfying(&branch.off, all, known)) >> 1u8;
    known.insert(bdd.clone(), count.clone());
    count
}

impl From<u64> for Count {
    fn from(number: u64) -> Self {
        Self(number.into())
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
