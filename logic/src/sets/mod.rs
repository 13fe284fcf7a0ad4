//! Sets of products.
//!
//! Answers are [`ProductSet`]s. The lifted algorithms that compute them are written once, over the
//! [`Set`] trait, and an [`Encoding`] runs them on bit vectors or on BDDs.

mod assignments;
mod bdd;
mod bits;
mod classes;
mod compiled;
mod conjoin;
mod count;
mod encoding;
mod family;
mod lens;
mod order;
mod print;
mod product_set;
mod set;
mod slice;
mod table;
mod variables;
mod versions;

pub use assignments::Assignments;
pub use count::Count;
pub use encoding::{Answers, Encoding};
pub use family::Family;
pub use lens::{Fitted, Lens, Stored};
pub use product_set::ProductSet;
pub use set::{Block, Set, Task};
pub use table::{SetReader, SetTable, SetWriter};
