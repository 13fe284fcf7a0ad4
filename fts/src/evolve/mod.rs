//! Two versions of a model: which products differ, and in what.

mod align;
mod diff;
mod structural;

pub use diff::{Diff, Difference, changed_products};
pub use structural::{Delta, Rule, Survival};
