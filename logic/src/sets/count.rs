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
        let all = BigUint::from(1u8) << variables;
        Self(satisfying(bdd, &all, &mut FxHashMap::default()).count(&all))
    }
}

/// A count as its distance from none or from all, without trailing zeros. Along a conjunction or disjunction of
/// many features it stays a few bits long, where plain counts would take memory quadratic in their number.
#[derive(Clone)]
struct Packed {
    from_all: bool,
    odd: BigUint,
    zeros: u64,
}

impl Packed {
    fn new(count: BigUint, all: &BigUint) -> Self {
        let from_all = count.bits() + 1 >= all.bits();
        let distance = if from_all { all - count } else { count };
        let zeros = distance.trailing_zeros().unwrap_or(0);
        Self { from_all, odd: &distance >> zeros, zeros }
    }

    fn count(&self, all: &BigUint) -> BigUint {
        if self.from_all { all - (&self.odd << self.zeros) } else { &self.odd << self.zeros }
    }
}

/// A node's variable is on in half of all assignments, and neither child depends on it.
fn satisfying(bdd: &Bdd, all: &BigUint, known: &mut FxHashMap<Bdd, Packed>) -> Packed {
    if let Some(count) = known.get(bdd) {
        return count.clone();
    }
    let Some(branch) = bdd.branch() else {
        return Packed { from_all: *bdd == Bdd::TRUE, odd: BigUint::ZERO, zeros: 0 };
    };
    let (on, off) = (satisfying(&branch.on, all, known), satisfying(&branch.off, all, known));
    let count = Packed::new((on.count(all) + off.count(all)) >> 1u8, all);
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
