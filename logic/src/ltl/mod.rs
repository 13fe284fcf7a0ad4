//! Linear temporal logic, and its translation to automata.

mod formula;

pub use formula::{Ltl, LtlAtom};
