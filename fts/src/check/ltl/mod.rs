//! Family-based LTL: a product fails when the automaton of the negated formula accepts one of its runs.

mod emptiness;
mod monitor;
mod runs;

pub(crate) use emptiness::Accepting;
pub(crate) use monitor::Monitor;
pub(crate) use runs::{RunEdge, Runs, STUTTER};
