//! The sets of products that answers are made of.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::PoisonError;

use super::bdd::Bdd;
use super::{Count, Family, Set};
use crate::{Error, ErrorKind, Expr, Product, Result};

/// An exact set of valid products of one [`Family`]. Clones are cheap.
///
/// Operations fail with [`ErrorKind::Limit`] when memory for sets runs out, and with
/// [`ErrorKind::Invalid`] when the operands belong to different families.
#[derive(Clone)]
pub struct ProductSet {
    family: Family,
    /// It implies the feature model, so equal sets have equal diagrams.
    pub(super) bdd: Bdd,
}

impl ProductSet {
    pub(super) fn new(family: &Family, bdd: Bdd) -> Self {
        Self { family: family.clone(), bdd }
    }

    /// The family that the products belong to.
    pub fn family(&self) -> &Family {
        &self.family
    }

    /// Whether the set has no product.
    pub fn is_empty(&self) -> bool {
        self.bdd.is_empty()
    }

    /// The set, if it has a product.
    #[doc(hidden)]
    pub fn non_empty(self) -> Option<Self> {
        (!self.is_empty()).then_some(self)
    }

    /// Whether the set has every valid product.
    pub fn is_all(&self) -> bool {
        self.bdd == self.family.0.valid
    }

    /// The products in both sets.
    pub fn and(&self, other: &Self) -> Result<Self> {
        self.combine(other, Bdd::and)
    }

    /// The products in either set.
    pub fn or(&self, other: &Self) -> Result<Self> {
        self.combine(other, Bdd::or)
    }

    /// The products in this set and not in the other.
    pub fn minus(&self, other: &Self) -> Result<Self> {
        self.combine(other, Bdd::minus)
    }

    fn combine(&self, other: &Self, operation: fn(&Bdd, &Bdd) -> Result<Bdd>) -> Result<Self> {
        if !self.family.is(&other.family) {
            return Err(Error::new(
                ErrorKind::Invalid,
                "these sets of products belong to different families",
            ));
        }
        Ok(Self::new(&self.family, operation(&self.bdd, &other.bdd)?))
    }

    /// The exact number of products.
    pub fn count(&self) -> Count {
        Count::of(&self.bdd, self.family.0.width())
    }

    /// How many different choices among these features the products make.
    #[doc(hidden)]
    pub fn count_over(&self, features: &[String]) -> Result<Count> {
        let (levels, projected) = self.projected(features.iter().map(String::as_str))?;
        Ok(Count::of(&projected, levels.len()))
    }

    /// The levels of these features, ascending, and the set with all other features eliminated.
    pub(super) fn projected<'a>(&self, features: impl Iterator<Item = &'a str>) -> Result<(Vec<usize>, Bdd)> {
        let (levels, others) = self.family.0.split_features(features)?;
        Ok((levels, self.bdd.exists(&others)?))
    }

    /// Whether the product is in the set. One with a feature that the family lacks is not.
    pub fn contains(&self, product: &Product) -> bool {
        let mut node = self.bdd.clone();
        while let Some(branch) = node.branch() {
            node = if product.has(self.family.0.variables.name_at(branch.level)) {
                branch.on
            } else {
                branch.off
            };
        }
        !node.is_empty() && product.features().all(|name| self.family.has_feature(name))
    }

    /// One product of the set, in which no feature can be switched off alone. It is the same on every run.
    pub fn example(&self) -> Option<Product> {
        let (mut node, mut on) = (self.bdd.clone(), Vec::new());
        while let Some(branch) = node.branch() {
            if branch.off.is_empty() {
                on.push(self.family.0.variables.name_at(branch.level));
            }
            node = if branch.off.is_empty() { branch.on } else { branch.off };
        }
        (!node.is_empty()).then(|| on.into_iter().collect())
    }

    /// A short expression that selects exactly this set among the valid products.
    ///
    /// It says nothing that the feature model says already, and is `true` for all products and `false` for none.
    pub fn expr(&self) -> Result<Expr> {
        let printed = || self.family.0.printed.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(expr) = printed().get(&self.bdd) {
            return Ok(expr.clone());
        }
        let expr = super::print::short_expr(&self.family.0, &self.bdd)?;
        printed().insert(self.bdd.clone(), expr.clone());
        Ok(expr)
    }
}

impl PartialEq for ProductSet {
    fn eq(&self, other: &Self) -> bool {
        self.family.is(&other.family) && self.bdd == other.bdd
    }
}

impl Eq for ProductSet {}

impl Hash for ProductSet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.bdd.hash(state);
    }
}

impl fmt::Debug for ProductSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.expr() {
            Ok(expr) => write!(f, "ProductSet({expr})"),
            Err(_) => write!(f, "ProductSet({} products)", self.count()),
        }
    }
}

/// Answers as the sets of an algorithm. `None` is the only empty set; `ProductSet::non_empty` makes it so.
impl Set for Option<ProductSet> {
    const NONE: Self = None;

    fn is_empty(&self) -> bool {
        self.is_none()
    }

    fn and(&self, other: &Self) -> Result<Self> {
        self.as_ref().zip(other.as_ref()).map_or(Ok(None), |(a, b)| a.and(b).map(ProductSet::non_empty))
    }

    fn or(&self, other: &Self) -> Result<Self> {
        match (self, other) {
            (Some(a), Some(b)) => a.or(b).map(Some),
            (None, only) | (only, None) => Ok(only.clone()),
        }
    }

    fn minus(&self, other: &Self) -> Result<Self> {
        self.as_ref()
            .zip(other.as_ref())
            .map_or_else(|| Ok(self.clone()), |(a, b)| a.minus(b).map(ProductSet::non_empty))
    }
}
