//! Features: expressions over them, feature models and single products.

mod backbone;
mod expr;
mod model;
mod parse;
mod product;
mod propagate;

pub(crate) use backbone::backbone;
pub use expr::Expr;
pub use model::FeatureModel;
pub use parse::{EXPR_DIALECT, parse_expr};
pub use product::Product;
pub(crate) use propagate::propagated;
