//! Family-based v-ACTL: a formula becomes fixpoint equations, which are solved over sets of products.

mod along;
mod equations;
mod plan;
mod solve;
mod translate;

pub(crate) use equations::{Equations, Node, NodeId};
pub(crate) use plan::Stage;
pub(crate) use solve::{Failing, Solution};
