//! Feature models as they are written.

use indexmap::IndexSet;

use super::Expr;

/// The features of a product line and the constraints that its valid products meet.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct FeatureModel {
    /// The features, then the auxiliary variables.
    variables: Vec<String>,
    features: usize,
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
        Self { features: names.len(), variables: names.into_iter().collect(), constraints }
    }

    /// Makes some features auxiliary: a product is then valid if some values for them meet the constraints.
    #[doc(hidden)]
    #[must_use]
    pub fn with_auxiliary(mut self, is_auxiliary: impl Fn(&str) -> bool) -> Self {
        let auxiliary: Vec<String> =
            self.variables.extract_if(..self.features, |name| is_auxiliary(name)).collect();
        self.features -= auxiliary.len();
        self.variables.extend(auxiliary);
        self
    }

    /// The features, in the order of their declaration.
    pub fn features(&self) -> &[String] {
        &self.variables[..self.features]
    }

    /// The variables that the constraints may mention besides the features. They are no part of a product.
    pub fn auxiliary(&self) -> &[String] {
        &self.variables[self.features..]
    }

    /// The constraints. A valid product meets them all.
    pub fn constraints(&self) -> &[Expr] {
        &self.constraints
    }

    pub(crate) fn variables(&self) -> &[String] {
        &self.variables
    }
}
