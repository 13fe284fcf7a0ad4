//! Two versions of a model: which products differ, and in what.

mod align;
mod diff;

pub use diff::{Diff, Difference, changed_products};
