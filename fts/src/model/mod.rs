//! The featured transition system, and how one is put together.

mod builder;
mod derive;
mod fts;
mod names;

pub use builder::Builder;
pub use fts::Fts;
pub(crate) use fts::{ALWAYS, ActionId, ConditionId, State, StateId, Transition};
pub(crate) use names::Names;
