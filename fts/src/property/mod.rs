//! Properties: as they are written, and with their names found in a model.

mod file;
mod resolve;
mod written;

pub use file::parse_properties;
pub(crate) use resolve::{Formula, Mention, StateAtom};
pub use written::{Logic, Property, features_in, select, select_some};
