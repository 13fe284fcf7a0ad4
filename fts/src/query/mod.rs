//! Queries: the states, transitions or actions that pass a test, each with the products in which it does.

mod element;
mod glob;
mod parse;
mod run;

pub use element::{Element, Match};
pub use glob::escape_glob;
