//! v-ACTL: the branching-time logic of VMC.

mod action;
mod formula;

pub use action::{Actions, TAU};
pub use formula::{Actl, Fixpoint, Quantifier, Until};
