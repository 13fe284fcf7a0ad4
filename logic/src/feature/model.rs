//! Feature models as they are written.

use indexmap::IndexSet;

use super::Expr;

/// The features of a product line and the constraints that its valid products meet.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct FeatureModel {
    features: Vec<String>,
    constraints: Vec<Expr>,
}

impl FeatureModel {
    /// A feature model over `features`, then any others that the constraints mention.
    pub fn new(features: impl IntoIterator<Item = String>, constraints: Vec<Expr>) -> Self {
        let mut names: IndexSet<String> = features.into_iter().collect();
        for name in constraints.iter().flat_map(Expr::features) {
            if !names.contains(name) {
                names.insert(name.to_owned());
            }
        }
        Self { features: names.into_iter().collect(), constraints }
    }

    /// The features, in the order of their declaration.
    pub fn features(&self) -> &[String] {
        &self.features
    }

    /// The constraints. A valid product meets them all.
    pub fn constraints(&self) -> &[Expr] {
        &self.constraints
    }
}
