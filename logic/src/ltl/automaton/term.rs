//! Ways to satisfy a formula at one position.

use super::simplify::Id;
use super::too_large;
use crate::Result;

/// The most terms that one formula unfolds into.
const MAX_TERMS: usize = 20_000;
/// The most comparisons of terms in one translation, which take a few seconds.
const MAX_WORK: usize = 1_000_000_000;

/// One demand of a term.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Demand {
    /// A test has this value now.
    Test(u32, bool),
    /// The formula holds from the next position on.
    Next(Id),
    /// An eventuality is put off. An accepted run does not do that for ever.
    Promise(Id),
}

/// A conjunction of demands. One with fewer demands is at least as good.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Term {
    /// Sorted.
    pub(super) demands: Vec<Demand>,
    /// A bit for each demand, to tell quickly that one term is not within another.
    sketch: u128,
}

impl Term {
    /// `None` if a test would need both values.
    pub(super) fn new(mut demands: Vec<Demand>) -> Option<Self> {
        demands.sort_unstable();
        demands.dedup();
        let clash =
            demands.windows(2).any(|pair| matches!(pair, [Demand::Test(a, _), Demand::Test(b, _)] if a == b));
        let bit = |demand: &Demand| match *demand {
            Demand::Test(test, value) => (2 * test + u32::from(value)) % 48,
            Demand::Next(id) => 48 + id % 47,
            Demand::Promise(id) => 95 + id % 33,
        };
        (!clash).then(|| Self {
            sketch: demands.iter().fold(0, |sketch, demand| sketch | 1 << bit(demand)),
            demands,
        })
    }

    fn is_within(&self, other: &Self) -> bool {
        self.sketch & !other.sketch == 0
            && self.demands.iter().all(|demand| other.demands.binary_search(demand).is_ok())
    }
}

/// Combines disjunctions of terms, within limits.
#[derive(Default)]
pub(super) struct Algebra {
    work: usize,
}

impl Algebra {
    /// Drops each term that demands more than another.
    pub(super) fn minimal(&mut self, mut terms: Vec<Term>) -> Result<Vec<Term>> {
        terms.sort_by_key(|term| term.demands.len());
        let mut kept: Vec<Term> = Vec::new();
        for term in terms {
            self.work += kept.len() + 100;
            if kept.len() > MAX_TERMS || self.work > MAX_WORK {
                return Err(too_large("it has too many edges"));
            }
            if !kept.iter().any(|better| better.is_within(&term)) {
                kept.push(term);
            }
        }
        Ok(kept)
    }

    pub(super) fn both(&mut self, left: &[Term], right: &[Term]) -> Result<Vec<Term>> {
        if left.len() * right.len() > 10 * MAX_TERMS {
            return Err(too_large("it has too many edges"));
        }
        let pairs = left.iter().flat_map(|a| {
            right.iter().filter_map(|b| Term::new([a.demands.as_slice(), &b.demands].concat()))
        });
        self.minimal(pairs.collect())
    }
}
