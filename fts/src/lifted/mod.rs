//! What all lifted algorithms stand on: the model as a guarded graph, and the products that reach each state.

mod digraph;
mod engine;
mod graph;
mod guards;
mod reach;
mod space;
mod worklist;

pub(crate) use digraph::{Adjacency, fair_components, shortest_path};
pub use engine::Engine;
pub(crate) use engine::LISTING_LIMIT;
pub(crate) use graph::{Graph, Link};
pub(crate) use guards::{GuardId, Guards, LazyGuards, NEVER};
pub(crate) use reach::spread;
pub(crate) use space::Space;
pub(crate) use worklist::{Order, Worklist};
