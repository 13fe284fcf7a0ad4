//! Featured transition systems: reading them, and checking all their products at once.

mod model;

pub use model::Fts;

/// What the other famcheck crates build on. It is not part of the API and changes in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::model::Builder;
}
