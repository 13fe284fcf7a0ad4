//! What all lifted algorithms stand on: the model as a guarded graph, and the products that reach each state.

mod digraph;
mod engine;
mod flow;
mod graph;
mod guards;
mod order;
mod space;
mod worklist;

pub(crate) use digraph::{Adjacency, fair_components, shortest_path};
pub use engine::Engine;
pub(crate) use engine::LISTING_LIMIT;
pub(crate) use flow::Flow;
pub(crate) use graph::{Graph, Link};
pub(crate) use guards::{GuardId, Guards, LazyGuards, NEVER};
pub(crate) use order::Order;
pub(crate) use space::Space;
pub(crate) use worklist::{Sweep, Worklist};
